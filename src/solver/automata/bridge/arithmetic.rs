//! Comparisons of numbers. Each is a test of a sum, from which compound summands are removed one by one.
//! In binary, what is left is an atom.

use super::coding::{Code, least};
use super::overflow;
use super::ties::{SMALL_MODULUS, large_numbers};
use super::translate::{Test, Translator};
use crate::logic::{self, Arithmetic, Comparison, Expr, Kind, Linear};
use crate::solver::Unknown;
use crate::solver::automata::formula::{Formula, MAX_SUM, Relation, Sort, Var};

/// The most values of one number to list.
pub const MOST_CASES: i128 = 4096;

/// `sum + factor * term`
pub fn plus(sum: &Linear, term: &Expr, factor: i64) -> Result<Linear, Unknown> {
    let mut sum = sum.clone();
    sum.add(term, factor).map(|()| sum).ok_or_else(overflow)
}

/// The sum without one summand, and that summand with its coefficient.
pub fn without(sum: &Linear, index: usize) -> (Linear, Expr, i64) {
    let mut rest = sum.clone();
    let (term, factor) = rest.terms.remove(index);
    (rest, term, factor)
}

impl Translator<'_> {
    pub fn compare(&mut self, comparison: Comparison, left: &Expr, right: &Expr) -> Result<Formula, Unknown> {
        let (small, large, test, truth) = match comparison {
            Comparison::Eq => (left, right, Test::Zero, true),
            Comparison::Ne => (left, right, Test::Zero, false),
            Comparison::Le => (left, right, Test::AtMostZero, true),
            Comparison::Gt => (left, right, Test::AtMostZero, false),
            Comparison::Ge => (right, left, Test::AtMostZero, true),
            Comparison::Lt => (right, left, Test::AtMostZero, false),
        };
        Ok(self.test(&Linear::difference(small, large).ok_or_else(overflow)?, test)?.is(truth))
    }

    pub fn test(&mut self, sum: &Linear, test: Test) -> Result<Formula, Unknown> {
        self.formulas.budget.spend(4)?;
        let key = (sum.terms.clone(), sum.constant, test);
        if let Some(known) = self.tests.get(&key) {
            return Ok(known.clone());
        }
        let is_unary = |term: &Expr| term.as_var().is_some_and(|var| matches!(self.codes[var], Code::Unary(_)));
        let result = match sum.terms.iter().position(|(term, _)| term.as_var().is_none()) {
            Some(index) => self.remove_compound(sum, index, test)?,
            None if sum.terms.iter().any(|(term, _)| is_unary(term)) => self.unary(sum, test)?,
            None => self.binary(sum, test)?,
        };
        self.tests.insert(key, result.clone());
        Ok(result)
    }

    fn remove_compound(&mut self, sum: &Linear, index: usize, test: Test) -> Result<Formula, Unknown> {
        let (rest, term, factor) = without(sum, index);
        let with = |term: &Expr| plus(&rest, term, factor);
        match *term.kind() {
            Kind::Label(ref label) => self.test(&with(&Expr::int(label.index() as i64))?, test),
            Kind::If(ref condition, ref then, ref otherwise) => {
                let (then, otherwise) = (self.test(&with(then)?, test)?, self.test(&with(otherwise)?, test)?);
                let condition = self.formula(condition)?;
                Ok(self.formulas.if_else(condition, then, otherwise))
            }
            Kind::Extreme(extreme, ref set) => {
                let (set, value) = (self.set(set)?, self.formulas.fresh(Sort::Position));
                let name = self.auxiliary(Code::Unary(value));
                let parts = [self.formulas.is_extreme(value, &set, extreme), self.test(&with(&name)?, test)?];
                Ok(self.exists(&[value], parts))
            }
            Kind::ByConstant(Arithmetic::Mod, ref dividend, divisor)
                if divisor <= SMALL_MODULUS || self.is_unary(sum) =>
            {
                self.by_remainder(dividend, divisor, |this, remainder| this.test(&with(&Expr::int(remainder))?, test))
            }
            Kind::ByConstant(Arithmetic::Div, ref dividend, divisor) if self.is_unary(sum) => {
                let (scaled, test) = scale(&rest, test, divisor).ok_or_else(overflow)?;
                self.by_remainder(dividend, divisor, |this, remainder| {
                    this.test(&plus(&scaled, &dividend.clone().offset(-remainder), factor)?, test)
                })
            }
            Kind::ByConstant(operation, ref dividend, divisor) => {
                // The quotient may be negative, so it is the difference of two naturals.
                let vars = [(); 3].map(|()| self.formulas.fresh(Sort::Set));
                let [above, below, remainder] = vars.map(|var| self.auxiliary(Code::Binary(var)));
                let quotient = above.minus(below);
                let whole = quotient.clone().by_constant(Arithmetic::Times, divisor).plus(remainder.clone());
                let parts = [
                    self.compare(Comparison::Eq, dividend, &whole)?,
                    self.compare(Comparison::Lt, &remainder, &Expr::int(divisor))?,
                    self.test(&with(if operation == Arithmetic::Div { &quotient } else { &remainder })?, test)?,
                ];
                Ok(self.exists(&vars, parts))
            }
            _ => unreachable!("expressions are well sorted"),
        }
    }

    fn exists(&mut self, vars: &[Var], conjuncts: impl IntoIterator<Item = Formula>) -> Formula {
        let body = self.formulas.and(conjuncts);
        self.formulas.exists_all(vars, body)
    }

    fn is_unary(&self, sum: &Linear) -> bool {
        let mut numbers = Vec::new();
        sum.terms.iter().for_each(|(term, _)| large_numbers(term, &mut numbers));
        numbers.iter().any(|number| number.as_var().is_none_or(|var| matches!(self.codes[var], Code::Unary(_))))
    }

    /// The disjunction of `case` for each remainder, given that `dividend` has it.
    fn by_remainder(
        &mut self,
        dividend: &Expr,
        divisor: i64,
        mut case: impl FnMut(&mut Self, i64) -> Result<Formula, Unknown>,
    ) -> Result<Formula, Unknown> {
        self.by_cases(dividend, 0, i128::from(divisor) - 1, Test::MultipleOf(divisor), &mut case)
    }

    /// The disjunction of `case` for each value from `low` to `low + width`, given that `term - value` passes `test`.
    pub fn by_cases(
        &mut self,
        term: &Expr,
        low: i64,
        width: i128,
        test: Test,
        case: &mut dyn FnMut(&mut Self, i64) -> Result<Formula, Unknown>,
    ) -> Result<Formula, Unknown> {
        if width >= MOST_CASES {
            return Err(self.not_ws1s());
        }
        let term = Linear::of(term).ok_or_else(overflow)?;
        let mut cases = Vec::new();
        for distance in 0..=width {
            let value = low.checked_add(distance as i64).ok_or_else(overflow)?;
            let consequence = case(self, value)?;
            if consequence.as_constant() != Some(false) {
                let condition = self.test(&plus(&term, &Expr::int(value), -1)?, test)?;
                cases.push(self.formulas.and([condition, consequence]));
            }
        }
        Ok(self.formulas.or(cases))
    }

    /// The variables of a sum of variables, with their coefficients.
    pub fn variables(sum: &Linear) -> impl Iterator<Item = (&logic::Var, i128)> {
        sum.terms.iter().filter_map(|(term, factor)| Some((term.as_var()?, i128::from(*factor))))
    }

    /// The value of a sum of variables when each has the least value of its type.
    pub fn base(sum: &Linear) -> Result<i128, Unknown> {
        let mut products = Self::variables(sum).map(|(var, factor)| factor * i128::from(least(var.ty())));
        let base = products.try_fold(i128::from(sum.constant), i128::checked_add);
        base.filter(|base| base.unsigned_abs() < MAX_SUM).ok_or_else(overflow)
    }

    fn binary(&mut self, sum: &Linear, test: Test) -> Result<Formula, Unknown> {
        let base = Self::base(sum)?;
        let mut terms: Vec<_> =
            Self::variables(sum).flat_map(|(var, factor)| self.codes[var].summands(factor)).collect();
        Ok(match test {
            Test::AtMostZero => self.formulas.sum(&terms, Relation::AtMost, -base),
            Test::Zero => self.formulas.sum(&terms, Relation::Equal, -base),
            Test::MultipleOf(modulus) => {
                let (modulus, quotient) = (i128::from(modulus), self.formulas.fresh(Sort::Set));
                terms.iter_mut().for_each(|(_, factor)| *factor = factor.rem_euclid(modulus));
                terms.push((quotient, -modulus));
                let equation = self.formulas.sum(&terms, Relation::Equal, -base.rem_euclid(modulus));
                self.formulas.exists(quotient, equation)
            }
        })
    }

    pub fn not_ws1s(&self) -> Unknown {
        self.refusal("needs arithmetic beyond constant offsets on numbers that are tied to a set")
    }

    pub fn refusal(&self, why: &str) -> Unknown {
        Unknown::Undecidable(format!("`{}` {why}", self.origins[self.formulas.origin.0].excerpt()))
    }
}

/// `factor * sum`, and what `test` then is if `factor` is positive.
pub fn scale(sum: &Linear, test: Test, factor: i64) -> Option<(Linear, Test)> {
    let terms = sum.terms.iter().map(|(term, own)| Some((term.clone(), own.checked_mul(factor)?)));
    let test = if let Test::MultipleOf(modulus) = test { Test::MultipleOf(modulus.checked_mul(factor)?) } else { test };
    Some((Linear { terms: terms.collect::<Option<_>>()?, constant: sum.constant.checked_mul(factor)? }, test))
}
