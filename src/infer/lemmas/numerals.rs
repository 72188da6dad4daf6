//! Numbers in terms of the model's named constants.

use std::collections::BTreeSet;

use crate::logic::{Arithmetic, Expr, Kind, Type, Var, VarId};
use crate::model::Constant;

/// How hard a numeral is to take in.
pub type Complexity = u32;

/// Digits are preferred to anything that is as far-fetched as this.
const DIGITS: Complexity = 14;
/// Up to this, a number is more likely a coincidence than a sum of constants.
pub const SMALL: i64 = 3;
const MOST_NAMES: usize = 12;
const LARGEST_FACTOR: i64 = 12;
/// A constant that the model compares such terms with, and one that it does not.
pub const PLAIN: Complexity = 2;
const UNUSUAL: Complexity = 7;

/// Addends with their factors.
pub type Spelling = Vec<(Expr, i64)>;

/// A term that prints as `text`.
pub fn word(text: impl Into<String>) -> Expr {
    word_of_type(text.into(), Type::Nat)
}

pub fn word_of_type(text: String, ty: Type) -> Expr {
    let id = text.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(u32::from(byte)));
    Expr::from(&Var::new(VarId::Auxiliary(id), text, ty))
}

pub fn digits(number: i64) -> (Spelling, Complexity) {
    let complexity = if number.unsigned_abs() <= 1 { 3 * number.unsigned_abs() as Complexity } else { DIGITS };
    (vec![(Expr::int(number.saturating_abs()), number.signum())], complexity)
}

pub struct Numerals {
    /// Best first.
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
                names.push((*value, word(name), if is_in_use { PLAIN } else { UNUSUAL }));
            }
        }
        names.sort_by_key(|(.., complexity)| *complexity);
        names.truncate(MOST_NAMES);
        Numerals { names }
    }

    /// Every constant, for spellings that are then put to the test.
    pub fn of_all(constants: &[Constant]) -> Numerals {
        let constants = constants.iter().rev().filter(|constant| (1..1 << 50).contains(&constant.value));
        Numerals { names: constants.take(MOST_NAMES).map(|it| (it.value, word(&it.name), PLAIN)).collect() }
    }

    /// The ways to write `number`, the simplest first.
    pub fn spellings(&self, number: i64) -> Vec<(Spelling, Complexity)> {
        let mut all = self.named(number);
        for (nth, (a, first, _)) in self.names.iter().enumerate() {
            for (b, second, _) in self.names.iter().skip(nth + 1).filter(|(b, ..)| *a > 1 && *b > 1) {
                let products = [
                    (*a, *b, format!("{first} * {second}")),
                    (a + 1, *b, format!("({first} + 1) * {second}")),
                    (*a, b + 1, format!("({second} + 1) * {first}")),
                    (a - 1, *b, format!("({first} - 1) * {second}")),
                    (*a, b - 1, format!("({second} - 1) * {first}")),
                ];
                let fitting = products.into_iter().filter(|(a, b, _)| a.checked_mul(*b) == number.checked_abs());
                all.extend(fitting.map(|(.., text)| (vec![(word(text), number.signum())], 3 * PLAIN)));
            }
        }
        all.sort_by_key(|(_, complexity)| *complexity);
        all
    }

    /// Whether several constants have this value.
    pub fn is_ambiguous(&self, number: i64) -> bool {
        self.names.iter().filter(|(value, ..)| value.unsigned_abs() == number.unsigned_abs()).count() > 1
    }

    /// The simplest way to write `number`.
    pub fn spell(&self, number: i64) -> (Spelling, Complexity) {
        let named = self
            .named(number)
            .into_iter()
            .filter(|(addends, _)| addends.len() == 1 || number.unsigned_abs() > SMALL as u64);
        [digits(number)].into_iter().chain(named).min_by_key(|(_, complexity)| *complexity).expect("digits always do")
    }

    fn named(&self, number: i64) -> Vec<(Spelling, Complexity)> {
        let with_rest = |rest: i64| {
            number.checked_sub(rest).into_iter().flat_map(|it| self.exactly(it)).map(
                move |(mut addends, complexity)| {
                    addends.extend((rest != 0).then(|| (Expr::int(1), rest)));
                    (addends, complexity + 4 * rest.unsigned_abs() as Complexity)
                },
            )
        };
        [0, 1, -1].into_iter().flat_map(with_rest).collect()
    }

    fn exactly(&self, number: i64) -> Vec<(Spelling, Complexity)> {
        let mut found: Vec<(Spelling, Complexity)> = Vec::new();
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
        found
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
        let named = self.multiples(factor, &term).next().filter(|_| factor > SMALL);
        named.unwrap_or_else(|| term.by_constant(Arithmetic::Times, factor))
    }

    /// `factor * term`, by each name of the factor.
    pub fn multiples(&self, factor: i64, term: &Expr) -> impl Iterator<Item = Expr> {
        let names =
            self.names.iter().filter(move |(value, ..)| *value == factor && factor > 1 && term.as_var().is_some());
        names.map(move |(_, name, _)| word(format!("{name} * {term}")))
    }
}
