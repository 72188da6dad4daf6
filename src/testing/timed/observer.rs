//! Timed properties, by an observer with one clock that sees each region of a run.

use super::Formula;
use super::evaluate::State;
use super::regions::{AGE, BEYOND};

#[derive(Clone)]
pub enum Property {
    LeadsTo(Formula, Formula, i64),
    KeepsFor(Formula, Formula, i64),
    KeepsUnless(Formula, Formula, Formula),
}

/// How a state follows the one before it.
#[derive(Clone, Copy)]
pub enum Arrival {
    /// By an action, or as the end of an open stretch of time.
    AtOnce,
    /// By a discrete tick.
    Tick,
    /// It lies this far inside an open stretch of time, all of whose instants are alike.
    Inside(i64),
}

impl Property {
    pub(super) fn ceiling(&self) -> i64 {
        match self {
            Property::LeadsTo(_, _, bound) | Property::KeepsFor(_, _, bound) => *bound,
            Property::KeepsUnless(..) => 0,
        }
    }

    pub(super) fn observe(&self, state: &mut State, arrival: Arrival) {
        let (was_pending, inside) = (state.pending, if let Arrival::Inside(length) = arrival { length } else { 0 });
        match self {
            Property::LeadsTo(trigger, response, _) => {
                state.pending = (was_pending || trigger.holds(state)) && !response.holds(state);
                state.due = state.pending || was_pending && inside == 0;
                match (state.due, was_pending) {
                    (false, _) => state.clocks[AGE] = BEYOND,
                    (true, false) => state.clocks[AGE] = inside,
                    (true, true) => {}
                }
            }
            // Here `pending` says that the trigger holds, and the clock starts when it ceases to.
            Property::KeepsFor(trigger, ..) => {
                state.pending = trigger.holds(state);
                match (state.pending, was_pending, arrival) {
                    (true, ..) => state.clocks[AGE] = BEYOND,
                    (false, true, Arrival::Tick) => state.clocks[AGE] = state.unit,
                    (false, true, _) => state.clocks[AGE] = inside,
                    (false, false, _) => {}
                }
            }
            Property::KeepsUnless(trigger, _, release) => {
                state.pending = (was_pending || trigger.holds(state)) && !release.holds(state);
            }
        }
    }

    pub fn is_broken(&self, state: &State) -> bool {
        match self {
            Property::LeadsTo(_, _, bound) => state.due && state.clocks[AGE] > bound * state.unit,
            Property::KeepsFor(_, condition, bound) => {
                let age = if state.pending { 0 } else { state.clocks[AGE] };
                age < bound * state.unit && !condition.holds(state)
            }
            Property::KeepsUnless(_, condition, _) => state.pending && !condition.holds(state),
        }
    }
}
