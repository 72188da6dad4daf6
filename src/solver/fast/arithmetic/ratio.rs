//! Exact fractions of 64-bit numbers. Nearly all are whole, so that case takes no division.

use std::cmp::Ordering;

use num_integer::Integer;

use crate::solver::fast::Failure;

/// In lowest terms, with a positive denominator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ratio {
    numerator: i64,
    denominator: i64,
}

impl Ratio {
    pub const ZERO: Ratio = Ratio { numerator: 0, denominator: 1 };
    pub const ONE: Ratio = Ratio { numerator: 1, denominator: 1 };

    pub fn whole(n: i128) -> Result<Ratio, Failure> {
        Ratio::new(n, 1)
    }

    /// The least `i64` is refused, so that negation cannot fail.
    fn new(numerator: i128, denominator: i128) -> Result<Ratio, Failure> {
        let narrow = |n: i128| i64::try_from(n).ok().filter(|&n| n != i64::MIN).ok_or(Failure::Overflow);
        if denominator == 1 {
            return Ok(Ratio { numerator: narrow(numerator)?, denominator: 1 });
        }
        let divisor = numerator.gcd(&denominator) * denominator.signum();
        Ok(Ratio { numerator: narrow(numerator / divisor)?, denominator: narrow(denominator / divisor)? })
    }

    pub fn parts(self) -> (i128, i128) {
        (self.numerator.into(), self.denominator.into())
    }

    pub fn is_whole(self) -> bool {
        self.denominator == 1
    }

    pub fn floor(self) -> i128 {
        self.numerator.div_euclid(self.denominator).into()
    }

    pub fn negated(self) -> Ratio {
        Ratio { numerator: -self.numerator, ..self }
    }

    pub fn plus(self, other: Ratio) -> Result<Ratio, Failure> {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Ratio::new(a * d + c * b, b * d)
    }

    pub fn times(self, other: Ratio) -> Result<Ratio, Failure> {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Ratio::new(a * c, b * d)
    }

    /// Of a fraction that is not 0.
    pub fn inverse(self) -> Ratio {
        Ratio { numerator: self.denominator * self.numerator.signum(), denominator: self.numerator.abs() }
    }
}

impl Ord for Ratio {
    fn cmp(&self, other: &Ratio) -> Ordering {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        (a * d).cmp(&(c * b))
    }
}

impl PartialOrd for Ratio {
    fn partial_cmp(&self, other: &Ratio) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
