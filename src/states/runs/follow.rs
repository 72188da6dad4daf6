//! Values and delays for a given sequence of actions.

use super::{Trail, Unrolling};
use crate::budget::Budget;
use crate::logic::Expr;
use crate::model::TransitionId;
use crate::solver::Unknown;
use crate::states::system::System;

/// A trail that takes the actions of `path`, each followed by a delay, and ends in `target`. TICK is a further delay.
pub fn follow(
    system: &System<'_>,
    path: &[TransitionId],
    target: &Expr,
    budget: &Budget,
) -> Result<Option<Trail>, Unknown> {
    along(system, path, budget)?.reach(target, budget)
}

/// All the trails that [`follow`] chooses from.
pub fn along<'a>(system: &'a System<'a>, path: &[TransitionId], budget: &Budget) -> Result<Unrolling<'a>, Unknown> {
    let mut unrolling = Unrolling::new(system);
    for id in path {
        budget.spend(system.delay.effect.size() * 4)?;
        if let Some(action) = system.actions.iter().find(|action| action.transition == *id) {
            unrolling.take(action);
        }
        unrolling.take(&system.delay);
    }
    Ok(unrolling)
}

/// A trail to `target` with as many of the actions of `trail` left out as the budget allows to try.
pub fn shorten(system: &System<'_>, mut trail: Trail, target: &Expr, budget: &Budget) -> Trail {
    let is_implicit = |id: &TransitionId| system.delay_is_transitive && *id == system.delay.transition;
    let mut path: Vec<TransitionId> = trail.steps.iter().map(|(id, _)| *id).filter(|id| !is_implicit(id)).collect();
    let mut adopt = |path: &[TransitionId]| {
        follow(system, path, target, budget).map(|found| found.map(|found| trail = found).is_some())
    };
    let mut try_all = || -> Result<(), Unknown> {
        for width in (1..=path.len()).rev().filter(|width| width.is_power_of_two() || *width <= 6) {
            let mut start = 0;
            while start + width <= path.len() {
                let rest = [&path[..start], &path[start + width..]].concat();
                if adopt(&rest)? {
                    path = rest;
                } else {
                    start += width.div_ceil(8);
                }
            }
        }
        adopt(&path).map(drop)
    };
    // A longer run is still a run.
    try_all().ok();
    trail
}
