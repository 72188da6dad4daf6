//! Letting time pass in a concrete state, at a cost that does not depend on how much of it passes.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::choose::{session, successor};
use crate::budget::Budget;
use crate::logic::{EvalError, Expr, Type, Valuation, Var, VarId};
use crate::model::{Assertion, Fts, Monitor, Role};
use crate::solver::{Unknown, holds};
use crate::states::Step;

pub(super) struct Time<'a> {
    fts: &'a Fts,
    /// `T` and the clocks.
    advancing: BTreeSet<&'a Var>,
    can_tick: Expr,
    /// While none of these changes its truth, one tick is like the next.
    watched: Vec<Expr>,
}

impl<'a> Time<'a> {
    pub fn new(fts: &'a Fts, monitors: &[&Monitor], assertions: &[Assertion]) -> Time<'a> {
        let advancing: BTreeSet<&Var> = fts.advancing().collect();
        let allowed = fts.assumption.substitute(&|var| advancing.contains(&var).then(|| Expr::from(var).offset(1)));
        let can_tick = Expr::and([fts.transition(fts.tick()).precondition.clone(), allowed]);
        let monitored =
            monitors.iter().flat_map(|monitor| monitor.watched()).filter(|one| one.sort() == Type::Bool.sort());
        let guards = fts.transitions.iter().map(|transition| &transition.precondition);
        let watched = guards.chain([&can_tick]).chain(monitored).chain(assertions.iter().map(|one| &one.formula));
        Time { fts, advancing, watched: watched.filter(|one| fts.varies_with_time(one)).cloned().collect(), can_tick }
    }

    pub fn can_pass(&self, state: &Valuation, budget: &Budget) -> Result<bool, Unknown> {
        holds(&self.can_tick, state, budget)
    }

    /// Ticks until something watched changes, or `most` times. Time must be able to pass in `start`.
    /// `None` if there is no bound, and nothing would ever change.
    pub fn until_change(&self, start: &Valuation, most: Option<i64>, budget: &Budget) -> Result<Option<Step>, Unknown> {
        let truths =
            |state: &Valuation| self.watched.iter().map(|one| holds(one, state, budget)).collect::<Result<Vec<_>, _>>();
        let at_start = truths(start)?;
        let mut step = Step { transition: self.fts.tick(), delay: 0, state: start.clone() };
        let mut steady = false;
        loop {
            let left = most.map(|most| most - step.delay);
            let horizon = if steady { self.horizon(&step.state, &at_start, budget)? } else { Some(1) };
            let Some(ticks) = horizon.into_iter().chain(left).min() else { return Ok(None) };
            // Once the monitors' flags have settled, only the last tick leaves a trace in the monitors.
            let next = self.tick(&self.shifted(&step.state, ticks - 1)?, budget)?;
            steady = next.iter().all(|(var, value)| *var.ty() != Type::Bool || *value == step.state[var]);
            step = Step { delay: step.delay + ticks, state: next, ..step };
            if Some(step.delay) == most || truths(&step.state)? != at_start {
                return Ok(Some(step));
            }
        }
    }

    fn tick(&self, state: &Valuation, budget: &Budget) -> Result<Valuation, Unknown> {
        budget.poll()?;
        let shifted = self.shifted(state, 1)?;
        if self.fts.variables.iter().all(|variable| variable.role != Role::Monitor) {
            return Ok(shifted);
        }
        // TICK has one next state, so chance plays no part.
        let tick = self.fts.transition(self.fts.tick());
        Ok(successor(tick, &Expr::bool(true), state, &mut Rng::with_seed(0), budget)?.unwrap_or(shifted))
    }

    fn shifted(&self, state: &Valuation, ticks: i64) -> Result<Valuation, Unknown> {
        self.fts.later(state, ticks).ok_or_else(|| Unknown::Undecidable(EvalError::Overflow.to_string()))
    }

    /// The fewest ticks after which something watched no longer has the truth that it has now.
    fn horizon(&self, state: &Valuation, truths: &[bool], budget: &Budget) -> Result<Option<i64>, Unknown> {
        // `T` itself is free to stand for the delay, since its value is put in.
        let delay = Var::new(VarId::State(0), "delay", Type::Nat);
        let later = |var: &Var| {
            let now = Expr::from(state.get(var)?);
            Some(if self.advancing.contains(&var) { now.plus(Expr::from(&delay)) } else { now })
        };
        let changes =
            self.watched.iter().zip(truths).map(|(one, truth)| one.substitute(&later).iff(Expr::bool(!truth)));
        let mut session = session(&Expr::or(changes));
        let mut within = |most: Option<i64>| {
            let bound: Vec<Expr> = most.map(|most| Expr::from(&delay).at_most(Expr::int(most))).into_iter().collect();
            Ok::<_, Unknown>(session.check(&bound, budget).model()?.and_then(|found| found.get(&delay)?.as_int()))
        };
        let Some(mut high) = within(None)? else { return Ok(None) };
        let mut low = 1;
        while low < high {
            let middle = low.midpoint(high);
            match within(Some(middle))? {
                Some(sooner) => high = sooner,
                None => low = middle + 1,
            }
        }
        Ok(Some(high))
    }
}
