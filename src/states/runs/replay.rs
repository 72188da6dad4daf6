//! Checking a proposed run against the transition system itself, so that a fault in a search cannot give a verdict.

use super::{Run, Step};
use crate::budget::Budget;
use crate::logic::{Expr, Frame, Type, Valuation, Value, Var, VarId};
use crate::model::{Fts, Transition, TransitionId};
use crate::solver::holds;
use crate::states::system::System;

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
    let is_true = |formula: &Expr, values: &Valuation| holds(formula, values, budget) == Ok(true);
    let typed = |state| system.decode_state(state).filter(|state| state.iter().all(|(var, v)| var.ty().contains(v)));
    let mut run = Run { initial: typed(&trail.initial).filter(|state| is_true(&fts.init, state))?, steps: Vec::new() };
    for (id, state) in &trail.steps {
        let (transition, before, after) = (fts.transition(*id), run.last_state(), typed(state)?);
        let delay = time_in(fts, &after)?.checked_sub(time_in(fts, before)?)?;
        if transition.is_tick() && *before == after {
            continue;
        }
        let step = Step { transition: *id, delay, state: after };
        if !can_follow(fts, before, &step, budget) {
            return None;
        }
        run.push(step);
    }
    is_true(target, run.last_state()).then_some(run)
}

/// Whether `step` leads from `before` to its state.
pub fn can_follow(fts: &Fts, before: &Valuation, step: &Step, budget: &Budget) -> bool {
    let (transition, after) = (fts.transition(step.transition), &step.state);
    let relation =
        if transition.is_tick() { ticks(transition, before, after, step.delay) } else { Some(transition.relation()) };
    let next = after.iter().map(|(var, value)| (var.primed(), value.clone()));
    let both = before.clone().into_iter().chain(next).collect();
    before.iter().all(|(var, value)| transition.writes.contains(var) || after[var] == *value)
        && relation.is_some_and(|relation| holds(&relation, &both, budget) == Ok(true))
}

fn time_in(fts: &Fts, state: &Valuation) -> Option<i64> {
    state.get(fts.time())?.as_int()
}

/// That `count` ticks lead from `before` to `after`. From the first tick on, each number that has changed is taken to
/// grow by 1 a tick, and all else to stand still.
fn ticks(tick: &Transition, before: &Valuation, after: &Valuation, count: i64) -> Option<Expr> {
    let with_ticks_left = |var: &Var, left: Expr| match &after[var] {
        Value::Int(end) if before[var] != after[var] => Expr::int(*end).minus(left),
        value => value.into(),
    };
    let tick_leaving = |left: &Expr, is_first: bool| {
        tick.relation().substitute(&|var| match var.frame() {
            Frame::CURRENT if is_first => None,
            Frame::CURRENT => Some(with_ticks_left(var, left.clone().offset(1))),
            _ => Some(with_ticks_left(&var.unprimed(), left.clone())),
        })
    };
    let left = Var::new(VarId::Bound(0), "left", Type::Nat);
    let later = Expr::from(&left).less_than(Expr::int(count - 1)).implies(tick_leaving(&Expr::from(&left), false));
    let later = Expr::quantified(crate::logic::Quantifier::All, left, later);
    (count > 0).then(|| Expr::and([tick_leaving(&Expr::int(count - 1), true), later]))
}
