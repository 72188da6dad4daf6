//! Round numbers: those that a few of the model's constants add up to. A bound that samples only approach, or that
//! has been refuted again and again, is moved to the next of them.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::cube::{Literal, Sum};
use super::family::Member;
use super::features::Features;
use super::templates::Comparisons;
use super::units::Unit;

/// With more constants than this, sums of three are so many that any number is round.
const FEW_CONSTANTS: usize = 4;

pub struct Rounding {
    durations: BTreeSet<i64>,
    counts: BTreeSet<i64>,
    /// The levels of a real sum at and just below each round duration.
    real: BTreeSet<i64>,
    /// The model's own numbers and their neighbours, for counts and for times.
    plain: [BTreeSet<i64>; 2],
    /// How often a sum's bound may be refuted before it must be round.
    patience: u32,
    refutations: FxHashMap<Sum, u32>,
}

impl Rounding {
    pub fn new(comparisons: &Comparisons, patience: u32) -> Rounding {
        let (durations, counts) = (round_numbers(&comparisons.durations), round_numbers(&comparisons.counts));
        let real = durations.iter().flat_map(|number| [2 * number - 1, 2 * number]).collect();
        let plain = [&comparisons.counts, &comparisons.durations].map(|own| sums_of(own, 1));
        Rounding { durations, counts, real, plain, patience, refutations: FxHashMap::default() }
    }

    pub fn refute(&mut self, sum: &Sum, features: &Features) {
        *self.refutations.entry(for_any_member(sum, features)).or_default() += 1;
    }

    /// The narrowest literal that `bound` implies, and that denies `sum <= n` for a plain number `n`.
    pub fn plain_below(&self, sum: &Sum, bound: &Literal, features: &Features) -> Option<Literal> {
        let Literal::AtLeast(_, least) = bound else { return None };
        let is_timed = sum.terms().iter().any(|(id, _)| features[*id].unit != Unit::Count);
        let mut levels = self.plain[usize::from(is_timed)].iter().rev().map(|number| sum.level_of(*number));
        Some(Literal::AtLeast(sum.clone(), levels.find(|level| level <= least)?.saturating_add(1).min(*least)))
    }

    /// The levels that a bound on `sum` must be among. `None` if any will do.
    pub fn choices(&self, sum: &Sum, features: &Features) -> Option<&BTreeSet<i64>> {
        let refuted =
            || self.refutations.get(&for_any_member(sum, features)).is_some_and(|count| *count >= self.patience);
        let is_timed = sum.terms().iter().any(|(id, _)| features[*id].unit != Unit::Count);
        (self.patience == 0 || !self.refutations.is_empty() && refuted()).then_some(if sum.is_real() {
            &self.real
        } else if is_timed {
            &self.durations
        } else {
            &self.counts
        })
    }
}

fn for_any_member(sum: &Sum, features: &Features) -> Sum {
    Sum::new(sum.terms().iter().map(|(id, factor)| (features.renamed(*id, &|_| Member(0)), *factor)), features)
}

fn round_numbers(constants: &BTreeSet<i64>) -> BTreeSet<i64> {
    sums_of(constants, if constants.len() <= FEW_CONSTANTS { 3 } else { 2 })
}

/// Give or take 1.
fn sums_of(constants: &BTreeSet<i64>, count: usize) -> BTreeSet<i64> {
    let addends = |count| constants.iter().take(count).flat_map(|constant| [*constant, -constant]).chain([0]);
    let mut numbers = BTreeSet::from([-1, 0, 1]);
    for _ in 0..count {
        numbers = numbers.iter().flat_map(|number| addends(64).map(move |addend| number + addend)).collect();
    }
    numbers
}
