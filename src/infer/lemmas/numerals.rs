//! Numbers in terms of the model's named constants.

use std::collections::BTreeSet;

use crate::logic::{Arithmetic, Expr, Kind, Type, Var, VarId};
use crate::model::Constant;

/// How hard a numeral is to take in.
pub type Complexity = u32;

/// Digits are preferred to anything that is as far-fetched as this.
const DIGITS: Complexity = 14;
/// Up to this, a number is more likely a coincidence than a sum of constants.
const SMALL: i64 = 3;
const MOST_NAMES: usize = 12;
const LARGEST_FACTOR: i64 = 12;

/// A term that prints as `text`.
pub fn word(text: impl Into<String>) -> Expr {
    word_of_type(text.into(), Type::Nat)
}

pub fn word_of_type(text: String, ty: Type) -> Expr {
    let id = text.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(u32::from(byte)));
    Expr::from(&Var::new(VarId::Auxiliary(id), text, ty))
}

pub struct Numerals {
    /// Distinct and above 1, best first.
    names: Vec<(i64, Expr, Complexity)>,
}

impl Numerals {
    /// `in_use` has the numbers that the model compares terms of this kind with.
    pub fn new(constants: &[&Constant], in_use: &BTreeSet<i64>) -> Numerals {
        let mut names: Vec<(i64, Expr, Complexity)> = Vec::new();
        // Of two constants with one value, the later is usually the more specific.
        for Constant { name, value, .. } in
            constants.iter().rev().filter(|constant| (2..1 << 50).contains(&constant.value))
        {
            let is_in_use = in_use.contains(value);
            let is_a_unit = *value > SMALL && in_use.iter().any(|used| used % value == 0);
            if (is_in_use || is_a_unit) && names.iter().all(|(known, ..)| known != value) {
                names.push((*value, word(name), if is_in_use { 2 } else { 7 }));
            }
        }
        names.sort_by_key(|(.., complexity)| *complexity);
        names.truncate(MOST_NAMES);
        Numerals { names }
    }

    /// Addends with their factors, which make up `number`.
    pub fn spell(&self, number: i64) -> (Vec<(Expr, i64)>, Complexity) {
        let digits = (
            vec![(Expr::int(number.saturating_abs()), number.signum())],
            if number.unsigned_abs() <= 1 { 3 * number.unsigned_abs() as Complexity } else { DIGITS },
        );
        let exact = [0, 1, -1].into_iter().filter_map(|rest| {
            let (mut addends, complexity) = self.exactly(number.checked_sub(rest)?)?;
            addends.extend((rest != 0).then(|| (Expr::int(1), rest)));
            Some((addends, complexity + 4 * rest.unsigned_abs() as Complexity))
        });
        let named = exact.filter(|(addends, _)| addends.len() == 1 || number.unsigned_abs() > SMALL as u64);
        [digits].into_iter().chain(named).min_by_key(|(_, complexity)| *complexity).expect("digits always do")
    }

    fn exactly(&self, number: i64) -> Option<(Vec<(Expr, i64)>, Complexity)> {
        let mut found: Vec<(Vec<(Expr, i64)>, Complexity)> = Vec::new();
        for (nth, (a, first, a_complexity)) in self.names.iter().enumerate().filter(|_| number != 0) {
            let factor = number / a;
            if number % a == 0 && factor.abs() <= if *a > SMALL { LARGEST_FACTOR } else { 2 } {
                found.push((
                    vec![(first.clone(), factor)],
                    a_complexity + [0, 0, 3].get(factor.unsigned_abs() as usize).unwrap_or(&6),
                ));
            }
            for (mth, (b, second, b_complexity)) in self.names.iter().enumerate().skip(nth + 1) {
                for (p, q) in [1i64, -1, 2, -2].into_iter().flat_map(|p| [1i64, -1, 2, -2].map(|q| (p, q))) {
                    let complexity = a_complexity + b_complexity + 2 + 3 * (p.abs() + q.abs() - 2) as Complexity;
                    let (two, rest) =
                        (vec![(first.clone(), p), (second.clone(), q)], number.saturating_sub(p * a + q * b));
                    for (c, third, c_complexity) in
                        self.names.iter().skip(mth + 1).filter(|(c, ..)| c.unsigned_abs() == rest.unsigned_abs())
                    {
                        found.push(([&two[..], &[(third.clone(), rest / c)]].concat(), complexity + c_complexity + 3));
                    }
                    found.extend((rest == 0).then_some((two, complexity)));
                }
            }
        }
        found.into_iter().min_by_key(|(_, complexity)| *complexity)
    }

    /// `term`, with the divisor by its name if it is a remainder.
    pub fn with_named_divisor(&self, term: &Expr) -> Expr {
        let Kind::ByConstant(Arithmetic::Mod, inner, divisor) = term.kind() else { return term.clone() };
        let name =
            self.names.iter().find(|(value, ..)| value == divisor && *divisor > SMALL && inner.as_var().is_some());
        name.map_or_else(|| term.clone(), |(_, name, _)| word(format!("({inner} mod {name})")))
    }

    /// `factor * term`, with the factor by its name if it has one.
    pub fn times(&self, factor: i64, term: Expr) -> Expr {
        match self.names.iter().find(|(value, ..)| *value == factor && factor > SMALL) {
            Some((_, name, _)) if term.as_var().is_some() => word(format!("{name} * {term}")),
            _ => term.by_constant(Arithmetic::Times, factor),
        }
    }
}
