//! Forgetting how long ago an instant was, once that is longer than anything it is compared with.
//!
//! The constants are learnt from the constraints as they are compiled, since a bound may depend on explicit data.

use super::{Difference, Slot, Zone};

/// With comparisons between two past instants, extrapolation can add states that behave differently from all real
/// ones. `Fine` keeps more, which usually removes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Standard,
    Fine,
}

/// How many times the largest constant `Fine` keeps.
const FINE_FACTOR: i64 = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ceilings {
    precision: Precision,
    /// For each slot, the greatest age that matters.
    ages: Vec<i64>,
    /// How far ahead of another instant one is ever set.
    lead: i64,
    /// Pairs of a slot and one that it is set from.
    copies: Vec<(Slot, Slot)>,
    grown: bool,
}

/// A side of a bound, as a slot of the state.
#[derive(Clone, Copy)]
pub struct Side {
    pub slot: Slot,
    pub is_next: bool,
}

impl Ceilings {
    pub fn new(slot_count: usize, precision: Precision) -> Ceilings {
        Ceilings { precision, ages: vec![0; slot_count], lead: 0, copies: Vec::new(), grown: false }
    }

    /// Takes note of a bound `plus - minus <= most`.
    pub fn note(&mut self, plus: Side, minus: Side, most: i64) {
        let is_set = |side: Side| side.is_next && side.slot != Slot::TIME;
        if is_set(plus) && most > self.lead {
            (self.lead, self.grown) = (most, true);
        }
        for (side, other) in [(plus, minus), (minus, plus)] {
            let is_copy = is_set(side) && !is_set(other) && other.slot != Slot::TIME;
            // Every written instant is bounded below by 0, which makes it no copy of 0.
            if is_copy && !(other.slot == Slot::ZERO && most <= 0) && !self.copies.contains(&(side.slot, other.slot)) {
                self.copies.push((side.slot, other.slot));
            }
            self.raise(side.slot, most.abs());
        }
        for (target, source) in self.copies.clone() {
            self.raise(source, self.ages[target.0]);
        }
    }

    fn raise(&mut self, slot: Slot, age: i64) {
        if slot != Slot::TIME && age > self.ages[slot.0] {
            (self.ages[slot.0], self.grown) = (age, true);
        }
    }

    /// Whether a ceiling has risen since the last call, so that earlier zones forgot too much.
    pub fn take_growth(&mut self) -> bool {
        std::mem::take(&mut self.grown)
    }

    pub fn extrapolate(&self, zone: &mut Zone) {
        let slack = match self.precision {
            Precision::Standard => self.lead,
            Precision::Fine => FINE_FACTOR * self.ages.iter().fold(self.lead, |most, age| most.max(*age)).max(1),
        };
        zone.relax(|Difference { plus, minus, most }| {
            (most <= self.ages[minus.0] + slack).then(|| most.max(-1 - self.ages[plus.0] - slack))
        });
    }
}
