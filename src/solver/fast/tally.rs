//! A sum with conditional addends.

use std::collections::BTreeMap;

use super::circuit::Signal;
use super::sum::Sum;

/// A sum, and what each condition adds to it where it holds.
#[derive(Clone, Default)]
pub struct Tally {
    pub base: Sum,
    pub weights: BTreeMap<Signal, i64>,
}

impl Tally {
    pub fn plus(mut self, factor: i64, other: &Tally) -> Option<Tally> {
        self.base = self.base.plus(factor, &other.base).ok()?;
        for (condition, weight) in &other.weights {
            let own = self.weights.entry(*condition).or_default();
            *own = own.checked_add(weight.checked_mul(factor)?)?;
        }
        self.weights.retain(|_, weight| *weight != 0);
        Some(self)
    }
}
