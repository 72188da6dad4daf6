//! A quick look for a state in which time stops, for `dta prove`. Finding none says nothing.

use super::Witness;
use super::analysis::needs_states;
use super::finding::Finding;
use super::instant::Instant;
use super::lasso::lasso_in_trap;
use super::states::by_states;
use super::trap::{Continuation, continuation};
use crate::budget::{Budget, Stop, Work};
use crate::model::{Fts, Model};
use crate::rule::progress::{Arguments, Check, Conditions, Oracle};
use crate::solver::Unknown;
use crate::states::runs::{Trail, Walker, replay};
use crate::states::system::System;

const ARGUMENT_WORK: Work = Work::millis(4);
const STATES_WORK: Work = Work::millis(5);
const WALK_WORK: Work = Work::millis(40);
/// Spent only on a state that looks like a timelock.
const CONFIRM_WORK: Work = Work::millis(100);
/// A walk is looked at after this many steps.
const STRETCH: usize = 24;

/// `fts` has no monitors.
pub fn probe(model: &Model, fts: &Fts, budget: &Budget) -> Option<(Check, Witness)> {
    if needs_states(model, fts) {
        let checks = [Check::TimeActionlock, Check::ZenoTimelock];
        let found =
            |(check, finding)| if let Finding::Found(witness) = finding { Some((check, witness)) } else { None };
        return budget.within(STATES_WORK, || by_states(fts, &checks, budget)).into_iter().find_map(found);
    }
    let mut oracle = Oracle::new(&fts.assumption, budget);
    let conditions = budget.within(WALK_WORK, || Conditions::new(fts, &mut oracle)).ok()?;
    if budget.within(ARGUMENT_WORK, || time_can_always_pass(Arguments::new(&conditions, oracle))) == Ok(true) {
        return None;
    }
    let system = System::new(fts);
    let mut instant = Instant::new(&conditions, budget);
    let (check, trail) = budget.within(WALK_WORK, || walk_to_a_stop(&system, &mut instant)).ok()??;
    budget.within(CONFIRM_WORK, || {
        let run = replay(&system, &trail, &!conditions.can_tick().clone(), budget)?;
        Some(match check {
            Check::TimeActionlock => (check, Witness { run, cycle: Vec::new() }),
            _ => (check, lasso_in_trap(run.last_state(), &mut instant).ok()?.after(run)),
        })
    })
}

fn time_can_always_pass(mut arguments: Arguments) -> Result<bool, Stop> {
    let Some(reduction) = arguments.deadlines_run_out()? else { return Ok(false) };
    Ok(reduction.by_facts(&mut arguments.oracle)?.is_some())
}

/// The first walk goes from deadline to deadline, and gets most of the work, since a model may stop late. The others
/// are short.
fn walk_to_a_stop(system: &System, instant: &mut Instant) -> Result<Option<(Check, Trail)>, Unknown> {
    let budget = instant.budget;
    let (mut walker, mut end_of_walk) = (Walker::new(system, &[]), budget.spent().0 + WALK_WORK.0 * 3 / 4);
    walker.in_a_hurry = true;
    while let Some(initial) = walker.initial_state(budget)? {
        let mut trail = Trail { initial, steps: Vec::new() };
        loop {
            let start = trail.states().next_back().expect("a trail has a state").clone();
            let stretch = walker.walk(start, STRETCH, budget)?;
            let ticks = stretch.steps.iter().filter(|(id, _)| *id == system.fts.tick()).count();
            let is_cut_short = stretch.steps.len() < STRETCH;
            trail.steps.extend(stretch.steps);
            let end = || trail.states().next_back().and_then(|end| system.decode_state(end));
            if let Some(end) = (ticks == 0 || is_cut_short).then(end).flatten() {
                match continuation(&end, instant)? {
                    Continuation::Trapped => return Ok(Some((Check::ZenoTimelock, trail))),
                    Continuation::Locks(path) if path.is_empty() => return Ok(Some((Check::TimeActionlock, trail))),
                    Continuation::Locks(_) | Continuation::Escapes(_) | Continuation::Unclear => {}
                }
            }
            if is_cut_short || ticks == STRETCH || budget.spent().0 >= end_of_walk {
                break;
            }
        }
        (walker.in_a_hurry, end_of_walk) = (false, budget.spent().0 + WALK_WORK.0 / 20);
    }
    Ok(None)
}
