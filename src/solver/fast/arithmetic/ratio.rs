//! Exact fractions of up to 120 bits, since pivoting multiplies a model's constants. Nearly all are whole, so that
//! case takes no division.

use std::cmp::Ordering;

use num_rational::Ratio as Fraction;
use num_traits::{CheckedAdd, CheckedMul};

use crate::solver::fast::Failure;

/// Leaves room to negate a part, and to add a few.
const LIMIT: u128 = 1 << 120;

/// In lowest terms, with a positive denominator.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Ratio(Fraction<i128>);

impl Ratio {
    pub const ZERO: Ratio = Ratio(Fraction::new_raw(0, 1));
    pub const ONE: Ratio = Ratio(Fraction::new_raw(1, 1));

    pub fn whole(n: i128) -> Result<Ratio, Failure> {
        Ratio::checked(Some(Fraction::new_raw(n, 1)))
    }

    fn checked(fraction: Option<Fraction<i128>>) -> Result<Ratio, Failure> {
        let fits = |it: &Fraction<i128>| it.numer().unsigned_abs() < LIMIT && it.denom().unsigned_abs() < LIMIT;
        fraction.filter(fits).map(Ratio).ok_or(Failure::Overflow)
    }

    pub fn parts(self) -> (i128, i128) {
        self.0.into_raw()
    }

    pub fn is_whole(self) -> bool {
        self.parts().1 == 1
    }

    pub fn floor(self) -> i128 {
        self.parts().0.div_euclid(self.parts().1)
    }

    pub fn negated(self) -> Ratio {
        Ratio(-self.0)
    }

    pub fn plus(self, other: Ratio) -> Result<Ratio, Failure> {
        match (self.parts(), other.parts()) {
            ((a, 1), (b, 1)) => Ratio::whole(a + b),
            _ => Ratio::checked(self.0.checked_add(&other.0)),
        }
    }

    pub fn times(self, other: Ratio) -> Result<Ratio, Failure> {
        match (self.parts(), other.parts()) {
            ((a, 1), (b, 1)) => Ratio::whole(a.checked_mul(b).ok_or(Failure::Overflow)?),
            _ => Ratio::checked(self.0.checked_mul(&other.0)),
        }
    }

    /// Of a fraction that is not 0.
    pub fn inverse(self) -> Ratio {
        Ratio(self.0.recip())
    }
}

impl PartialEq for Ratio {
    fn eq(&self, other: &Ratio) -> bool {
        self.parts() == other.parts()
    }
}

impl Ord for Ratio {
    fn cmp(&self, other: &Ratio) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Ratio {
    fn partial_cmp(&self, other: &Ratio) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A fraction plus a multiple of an infinitesimal, which is how a strict bound becomes a weak one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point {
    standard: Ratio,
    small: Ratio,
}

impl Point {
    pub const ZERO: Point = Point { standard: Ratio::ZERO, small: Ratio::ZERO };

    pub fn new(whole: i128, small: i128) -> Result<Point, Failure> {
        Ok(Point { standard: Ratio::whole(whole)?, small: Ratio::whole(small)? })
    }

    pub fn is_whole(self) -> bool {
        self.standard.is_whole() && self.small == Ratio::ZERO
    }

    pub fn floor(self) -> i128 {
        self.standard.floor() - i128::from(self.standard.is_whole() && self.small.parts().0 < 0)
    }

    pub fn negated(self) -> Point {
        Point { standard: self.standard.negated(), small: self.small.negated() }
    }

    pub fn plus(self, other: Point) -> Result<Point, Failure> {
        Ok(Point { standard: self.standard.plus(other.standard)?, small: self.small.plus(other.small)? })
    }

    pub fn times(self, factor: Ratio) -> Result<Point, Failure> {
        let small = if self.small == Ratio::ZERO { self.small } else { self.small.times(factor)? };
        Ok(Point { standard: self.standard.times(factor)?, small })
    }

    /// The number, if the infinitesimal is taken to be `unit`.
    pub fn at(self, unit: Ratio) -> Result<Ratio, Failure> {
        self.standard.plus(self.small.times(unit)?)
    }
}
