//! Linear sums over the solver's symbols.

use super::Failure;

/// Coefficients and constants stay below this, so that a product of two, or a long sum, fits in 128 bits.
const LARGEST_COEFFICIENT: i128 = 1 << 60;
const LARGEST_CONSTANT: i128 = 1 << 66;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SymbolId(pub u32);

impl SymbolId {
    /// The number 0, which turns a bound on one symbol into a difference of two.
    pub const ZERO: SymbolId = SymbolId(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Symbols in increasing order, each with a coefficient that is not 0.
pub type Terms = Vec<(SymbolId, i128)>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sum {
    pub terms: Terms,
    pub constant: i128,
}

impl Sum {
    pub fn constant(constant: i64) -> Sum {
        Sum { terms: Vec::new(), constant: constant.into() }
    }

    pub fn symbol(symbol: SymbolId) -> Sum {
        Sum { terms: vec![(symbol, 1)], constant: 0 }
    }

    /// `self + factor * other`
    pub fn plus(&self, factor: i64, other: &Sum) -> Result<Sum, Failure> {
        let add = |own: i128, other: i128, largest: i128| {
            let sum = other.checked_mul(factor.into()).and_then(|product| product.checked_add(own));
            sum.filter(|sum| (-largest..=largest).contains(sum)).ok_or(Failure::Overflow)
        };
        let mut terms = self.terms.clone();
        for &(symbol, coefficient) in &other.terms {
            let place = terms.partition_point(|&(own, _)| own < symbol);
            if terms.get(place).is_none_or(|&(own, _)| own != symbol) {
                terms.insert(place, (symbol, 0));
            }
            terms[place].1 = add(terms[place].1, coefficient, LARGEST_COEFFICIENT)?;
        }
        terms.retain(|&(_, coefficient)| coefficient != 0);
        Ok(Sum { terms, constant: add(self.constant, other.constant, LARGEST_CONSTANT)? })
    }

    /// `None` if a symbol has no value, or on overflow.
    pub fn value(&self, value_of: impl Fn(SymbolId, i128) -> Option<i128>) -> Option<i128> {
        self.terms.iter().try_fold(self.constant, |sum, &(symbol, coefficient)| {
            sum.checked_add(value_of(symbol, coefficient)?.checked_mul(coefficient)?)
        })
    }
}
