//! Sums of numbers that are tied to a set. Only `x + c` against `y` is an atom, and the rest is split into cases where
//! there are finitely many.

use num_integer::Integer;

use super::arithmetic::{MOST_CASES, plus, scale, without};
use super::coding::{Code, least, width};
use super::overflow;
use super::translate::{Test, Translator};
use crate::logic::{Expr, Linear};
use crate::solver::Unknown;
use crate::solver::automata::formula::{Formula, MAX_POSITION, Term, Var};

impl Translator<'_> {
    /// A sum of unary numbers and of values of small types.
    pub fn unary(&mut self, sum: &Linear, test: Test) -> Result<Formula, Unknown> {
        let mut positions = Vec::new();
        for (index, (var, factor)) in Self::variables(sum).enumerate() {
            match self.codes[var] {
                Code::Unary(position) => positions.push((position, factor)),
                _ => return self.by_value(sum, index, width(var.ty()).unwrap_or(MOST_CASES), test),
            }
        }
        let base = Self::base(sum)?;
        if let Test::MultipleOf(modulus) = test {
            return self.unary_multiple(sum, positions[0].0, modulus);
        }
        let divisor = positions.iter().fold(0, |divisor, (_, factor)| factor.gcd(&divisor));
        if test == Test::Zero && base % divisor != 0 {
            return Ok(Formula::constant(false));
        }
        let side = |sign: i128| positions.iter().find(|(_, factor)| *factor == sign * divisor).map(|&(var, _)| var);
        let (left, right) = (side(1), side(-1));
        if left.iter().chain(&right).count() < positions.len() {
            return self.bounded_cases(sum, base, test);
        }
        let offset = i64::try_from(Integer::div_ceil(&base, &divisor))
            .ok()
            .filter(|offset| offset.unsigned_abs() <= MAX_POSITION as u64);
        let offset =
            offset.ok_or_else(|| self.refusal("has a constant that is too large for numbers tied to a set"))?;
        let (left, right) = (Term { var: left, offset }, Term { var: right, offset: 0 });
        Ok(if test == Test::Zero { self.formulas.equal(left, right) } else { self.formulas.at_most(left, right) })
    }

    /// Splits on the remainder of the first summand, which is coded as `position`.
    fn unary_multiple(&mut self, sum: &Linear, position: Var, modulus: i64) -> Result<Formula, Unknown> {
        if i128::from(modulus) > MOST_CASES {
            return Err(self.not_ws1s());
        }
        let (rest, term, factor) = without(sum, 0);
        let value = Term::from(position).plus(term.as_var().map_or(0, |var| least(var.ty()).rem_euclid(modulus)));
        let mut cases = Vec::new();
        for remainder in 0..modulus {
            let mut rest = plus(&rest, &Expr::int(remainder), factor.rem_euclid(modulus))?;
            rest.constant = rest.constant.rem_euclid(modulus);
            let parts =
                [self.formulas.remainder(value, modulus, remainder), self.test(&rest, Test::MultipleOf(modulus))?];
            cases.push(self.formulas.and(parts));
        }
        Ok(self.formulas.or(cases))
    }

    /// The last resort for a sum that WS1S cannot express: one of its variables may have few values that matter.
    fn bounded_cases(&mut self, sum: &Linear, base: i128, test: Test) -> Result<Formula, Unknown> {
        if Self::variables(sum).all(|(_, factor)| factor < 0) {
            let (negated, _) = scale(sum, test, -1).ok_or_else(overflow)?;
            let is_zero = test == Test::Zero;
            return Ok(self.test(&plus(&negated, &Expr::int(1), i64::from(!is_zero))?, test)?.is(is_zero));
        }
        let all_positive = Self::variables(sum).all(|(_, factor)| factor > 0);
        let widths = Self::variables(sum).enumerate().filter_map(|(index, (var, factor))| {
            let guarded = self.bounds.get(var).map(|&bound| i128::from(bound) - i128::from(least(var.ty())));
            let own = all_positive.then(|| (-base).div_euclid(factor));
            Some(([width(var.ty()), guarded, own].into_iter().flatten().min()?, index))
        });
        let (width, index) = widths.min().ok_or_else(|| self.not_ws1s())?;
        self.by_value(sum, index, width, test)
    }

    /// Splits on the value of one variable, from the least of its type to `width` above that.
    fn by_value(&mut self, sum: &Linear, index: usize, width: i128, test: Test) -> Result<Formula, Unknown> {
        let (rest, term, factor) = without(sum, index);
        let low = term.as_var().map_or(0, |var| least(var.ty()));
        self.by_cases(&term, low, width, Test::Zero, &mut |this, value| {
            this.test(&plus(&rest, &Expr::int(value), factor)?, test)
        })
    }
}
