//! Time, one region after the other. A region is named by one of its points.
//!
//! Invariant: the unit is even, and fractions differ by even amounts. So 1 leads from an instant into the next region.

use std::collections::BTreeSet;

use super::evaluate::{CLOCKS, PHASE, State};
use super::observer::{Arrival, Property};
use super::{LARGEST_BOUND, LARGEST_RESET, Network, Time};

/// The observer's clock.
pub const AGE: usize = 3;
/// The value of a clock that is past its ceiling. Time leaves it alone.
pub const BEYOND: i64 = 1 << 50;
pub(super) const UNIT: i64 = 2 * CLOCKS as i64 + 2;

/// A network, and what is told apart in it.
#[derive(Clone)]
pub struct Lens<'n> {
    pub network: &'n Network,
    /// Of the network's clocks.
    pub ceilings: [i64; 3],
    pub property: Option<Property>,
    /// Whether the moments at which `T` is whole are marked, to tell if time diverges.
    pub marks_ticks: bool,
}

impl<'n> Lens<'n> {
    pub fn of(network: &'n Network) -> Lens<'n> {
        Lens { network, ceilings: [LARGEST_BOUND; 3], property: None, marks_ticks: false }
    }

    pub(super) fn started(&self, mut state: State) -> State {
        state.clocks[AGE] = BEYOND;
        self.observed(state, Arrival::AtOnce)
    }

    pub(super) fn observed(&self, mut state: State, arrival: Arrival) -> State {
        self.property.iter().for_each(|it| it.observe(&mut state, arrival));
        state
    }

    /// The state in the next region, or after `most` if that comes first, and the time that has passed.
    pub(super) fn later(&self, state: &State, most: i64) -> Option<(State, i64)> {
        let network = self.network;
        let fractions = || state.clocks.iter().filter(|it| **it != BEYOND).map(|it| it % state.unit);
        let (length, arrival) = match network.vocabulary.time {
            Time::Discrete => (state.unit, Arrival::Tick),
            Time::Dense if fractions().any(|it| it == 0) => (1, Arrival::Inside(1)),
            Time::Dense => (most.min(state.unit - fractions().max().unwrap_or(0)), Arrival::AtOnce),
        };
        let mut next = state.clone();
        next.clocks.iter_mut().filter(|it| **it != BEYOND).for_each(|it| *it += length);
        next.clocks[PHASE] = self.wrapped(&next);
        // Instants inside an open stretch come before the end of any delay that gets there.
        let is_held = network.is_urgent(state) || matches!(arrival, Arrival::Inside(_)) && network.is_urgent(&next);
        (!is_held && network.is_legal(&next)).then(|| (self.observed(next, arrival), length))
    }

    pub(super) fn wrapped(&self, state: &State) -> i64 {
        match state.clocks[PHASE] {
            BEYOND => BEYOND,
            time => time % (self.network.vocabulary.period.max(1) * state.unit),
        }
    }

    /// The point that names the region of `state`.
    pub(super) fn region(&self, mut state: State) -> State {
        let (vocabulary, unit) = (&self.network.vocabulary, state.unit);
        let count = vocabulary.clocks.len();
        state.clocks[count..AGE].fill(BEYOND);
        if vocabulary.has_differences {
            close_gaps(&mut state.clocks[..count], self.ceilings.iter().max().expect("three") + LARGEST_RESET, unit);
        }
        let own = self.ceilings.into_iter().enumerate().filter(|_| !vocabulary.has_differences);
        for (clock, ceiling) in own.chain([(AGE, self.property.as_ref().map_or(-1, Property::ceiling))]) {
            if state.clocks[clock] > ceiling * unit {
                state.clocks[clock] = BEYOND;
            }
        }
        if !self.marks_ticks && vocabulary.period == 0 {
            state.clocks[PHASE] = BEYOND;
        }
        let fractions: BTreeSet<i64> = state.clocks.iter().filter(|it| **it != BEYOND).map(|it| it % unit).collect();
        for value in state.clocks.iter_mut().filter(|it| **it != BEYOND) {
            let rank = fractions.iter().filter(|it| (1..=*value % unit).contains(it)).count();
            *value = *value / unit * UNIT + 2 * rank as i64;
        }
        State { unit: UNIT, ..state }
    }
}

/// Takes whole units out of each gap between neighbouring values, as long as it stays above `widest`.
fn close_gaps(clocks: &mut [i64], widest: i64, unit: i64) {
    let mut order = Vec::from_iter(0..clocks.len());
    order.sort_by_key(|it| clocks[*it]);
    let (mut below, mut removed) = (0, 0);
    for clock in order {
        removed += ((clocks[clock] - below - 1) / unit - widest).max(0) * unit;
        below = clocks[clock];
        clocks[clock] -= removed;
    }
}
