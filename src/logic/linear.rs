//! A numeric term as a sum of multiples.

use super::{Arithmetic, Expr, Kind};
use crate::logic::Sort;

/// `constant + Σ coefficient * atom`, where an atom is a variable or a term that is not a sum or a multiple.
/// Atoms are distinct and in order of first occurrence, and no coefficient is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Linear {
    pub terms: Vec<(Expr, i64)>,
    pub constant: i64,
}

impl Linear {
    /// `None` on overflow.
    pub fn of(term: &Expr) -> Option<Linear> {
        let mut sum = Linear::default();
        sum.add(term, 1)?;
        Some(sum)
    }

    /// `left - right`, or `None` on overflow.
    pub fn difference(left: &Expr, right: &Expr) -> Option<Linear> {
        let mut sum = Linear::of(left)?;
        sum.add(right, -1)?;
        Some(sum)
    }

    /// Adds `factor * term`, or gives `None` on overflow.
    pub fn add(&mut self, term: &Expr, factor: i64) -> Option<()> {
        match term.kind() {
            Kind::Int(n) => self.constant = self.constant.checked_add(n.checked_mul(factor)?)?,
            Kind::Add(left, right) => {
                self.add(left, factor)?;
                self.add(right, factor)?;
            }
            Kind::Sub(left, right) => {
                self.add(left, factor)?;
                self.add(right, factor.checked_neg()?)?;
            }
            Kind::ByConstant(Arithmetic::Times, inner, times) => self.add(inner, factor.checked_mul(*times)?)?,
            _ => {
                match self.terms.iter_mut().find(|(atom, _)| atom == term) {
                    Some((_, coefficient)) => *coefficient = coefficient.checked_add(factor)?,
                    None => self.terms.push((term.clone(), factor)),
                }
                self.terms.retain(|(_, coefficient)| *coefficient != 0);
            }
        }
        Some(())
    }
}

impl Expr {
    /// A comparison of numbers with like terms gathered, which may leave a constant. Anything else stays as it is.
    pub fn gathered(&self) -> Expr {
        let gathered = || {
            let Kind::Compare(comparison, left, right) = self.kind() else { return None };
            let sum = (left.sort() == Sort::Int).then(|| Linear::difference(left, right))??;
            let mut sides = [Expr::int(0), Expr::int(0)];
            for (term, coefficient) in sum.terms {
                let side = &mut sides[usize::from(coefficient < 0)];
                *side = side.clone().plus(term.by_constant(Arithmetic::Times, coefficient.checked_abs()?));
            }
            let [left, right] = sides;
            Some(left.compare(*comparison, right.offset(sum.constant.checked_neg()?)))
        };
        gathered().unwrap_or_else(|| self.clone())
    }
}
