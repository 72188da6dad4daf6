//! Checking a proposed run against the transition system itself, so that a fault in a search cannot give a verdict.

use super::{Run, Step};
use crate::budget::Budget;
use crate::logic::Sort;
use crate::logic::unused_like;
use crate::logic::{Expr, Frame, Type, Valuation, Var, VarId};
use crate::model::TimeKind;
use crate::model::{Fts, Transition, TransitionId};
use crate::solver::holds;
use crate::states::system::System;
use std::collections::BTreeMap;

/// A proposed run, in the states of a [`System`]. TICK stands for a delay of any length.
#[derive(Clone, Debug)]
pub struct Trail {
    pub initial: Valuation,
    pub steps: Vec<(TransitionId, Valuation)>,
}

impl Trail {
    pub fn states(&self) -> impl DoubleEndedIterator<Item = &Valuation> {
        [&self.initial].into_iter().chain(self.steps.iter().map(|(_, state)| state))
    }
}

/// The run that `trail` describes, if it is one and if `target`, a formula of the transition system, holds at its end.
pub fn replay(system: &System<'_>, trail: &Trail, target: &Expr, budget: &Budget) -> Option<Run> {
    let fts = system.fts;
    let mut run = Run { initial: system.decode_state(&trail.initial)?, steps: Vec::new() };
    for (id, state) in &trail.steps {
        let (before, after) = (run.last_state(), system.decode_state(state)?);
        let delay = after[fts.time()].minus(&before[fts.time()])?.as_number()?;
        if *id != fts.tick() || *before != after {
            run.steps.push(Step { transition: *id, delay, state: after });
        }
    }
    (confirmed(fts, &run, budget) && holds(target, run.last_state(), budget) == Ok(true)).then(|| run.joined())
}

/// Whether `run` is one of `fts`.
pub fn confirmed(fts: &Fts, run: &Run, budget: &Budget) -> bool {
    let is_state =
        |state: &Valuation| fts.variables.iter().all(|it| state.get(&it.var).is_some_and(|v| it.var.ty().contains(v)));
    let before = || [&run.initial].into_iter().chain(run.steps.iter().map(|step| &step.state));
    before().all(is_state)
        && holds(&fts.init, &run.initial, budget) == Ok(true)
        && before().zip(&run.steps).all(|(before, step)| can_follow(fts, before, step, budget))
}

/// Whether `step` leads from `before` to its state.
pub fn can_follow(fts: &Fts, before: &Valuation, step: &Step, budget: &Budget) -> bool {
    let terms = |state: &Valuation| state.iter().map(|(var, value)| (var.clone(), value.into())).collect();
    holds(&leads_to(fts, step.transition, &terms(before), &terms(&step.state)), &Valuation::new(), budget) == Ok(true)
}

/// A term for each variable.
pub type Terms = BTreeMap<Var, Expr>;

/// That a transition leads from `before` to `after`. TICK stands for one tick or more.
pub fn leads_to(fts: &Fts, id: TransitionId, before: &Terms, after: &Terms) -> Expr {
    let transition = fts.transition(id);
    let kept = before
        .iter()
        .filter(|(var, _)| !transition.writes.contains(var))
        .map(|(var, term)| term.clone().equals(after[var].clone()));
    let step = match transition.is_tick() && fts.time_kind() == TimeKind::Discrete {
        true => ticks(transition, before, after, after[fts.time()].clone().minus(before[fts.time()].clone())),
        false => transition.relation().substitute(&|var| {
            if var.frame() == Frame::CURRENT { before.get(var) } else { after.get(&var.unprimed()) }.cloned()
        }),
    };
    Expr::and(kept.chain([step]))
}

/// That `count` ticks lead from `before` to `after`. From the first tick on, each number that has changed is taken to
/// grow by 1 a tick, and all else to stand still.
fn ticks(tick: &Transition, before: &Terms, after: &Terms, count: Expr) -> Expr {
    let with_ticks_left = |var: &Var, left: Expr| match &after[var] {
        end if end.sort() == Sort::Int && before[var] != *end => end.clone().minus(left),
        value => value.clone(),
    };
    let tick_leaving = |left: &Expr, is_first: bool| {
        tick.relation().substitute(&|var| match var.frame() {
            Frame::CURRENT if is_first => before.get(var).cloned(),
            Frame::CURRENT => Some(with_ticks_left(var, left.clone().offset(1))),
            _ => Some(with_ticks_left(&var.unprimed(), left.clone())),
        })
    };
    let (left, rest) =
        (unused_like(&Var::new(VarId::Bound(0), "left", Type::Nat), after.values()), count.clone().offset(-1));
    let later = Expr::from(&left).less_than(rest.clone()).implies(tick_leaving(&Expr::from(&left), false));
    Expr::and([
        Expr::int(0).less_than(count),
        tick_leaving(&rest, true),
        Expr::quantified(crate::logic::Quantifier::All, left, later),
    ])
}
