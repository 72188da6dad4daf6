//! Letting time pass in a concrete state, at a cost that does not depend on how much of it passes.

use num_traits::{CheckedAdd, CheckedSub};
use std::collections::BTreeSet;

use super::choose::session;
use crate::budget::Budget;
use crate::logic::Rational;
use crate::logic::simplest_between;
use crate::logic::{EvalError, Expr, Type, Valuation, Var, VarId};
use crate::model::{Assertion, Fts, Monitor};
use crate::model::{Moment, Side, TimeKind};
use crate::solver::{Unknown, holds};
use crate::states::Step;
use crate::states::runs::delay;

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
        let allowed = if fts.time_kind() == TimeKind::Dense {
            starts_to_pass(fts)
        } else {
            fts.assumption.substitute(&|var| advancing.contains(&var).then(|| Expr::from(var).offset(1)))
        };
        let can_tick = Expr::and([fts.transition(fts.tick()).precondition.clone(), allowed]);
        let monitored =
            monitors.iter().flat_map(|monitor| monitor.watched()).filter(|one| one.sort() == Type::Bool.sort());
        let guards = fts.transitions.iter().map(|transition| &transition.precondition);
        let watched = guards
            .chain([&can_tick, &fts.assumption])
            .chain(monitored)
            .chain(assertions.iter().map(|one| &one.formula));
        Time { fts, advancing, watched: watched.filter(|one| fts.varies_with_time(one)).cloned().collect(), can_tick }
    }

    pub fn can_pass(&self, state: &Valuation, budget: &Budget) -> Result<bool, Unknown> {
        holds(&self.can_tick, state, budget)
    }

    /// Ticks until something watched changes, or `most` times. Time must be able to pass in `start`.
    /// `None` if there is no bound, and nothing would ever change.
    pub fn until_change(
        &self,
        start: &Valuation,
        most: Option<Rational>,
        budget: &Budget,
    ) -> Result<Option<Step>, Unknown> {
        match self.fts.time_kind() {
            TimeKind::Discrete => self.by_ticks(start, most.map(|most| most.to_integer()), budget),
            TimeKind::Dense => self.by_turns(start, most, budget),
        }
    }

    fn truths(&self, state: &Valuation, budget: &Budget) -> Result<Vec<bool>, Unknown> {
        self.watched.iter().map(|one| holds(one, state, budget)).collect()
    }

    /// A change with no first instant is seen at a simple one after it. So is a bound that cannot be reached.
    fn by_turns(&self, start: &Valuation, most: Option<Rational>, budget: &Budget) -> Result<Option<Step>, Unknown> {
        let unclear = || Unknown::Undecidable("it cannot be told when a condition changes".to_owned());
        let mut ends = delay::turns(self.fts, &self.watched, start).ok_or_else(unclear)?;
        ends.retain(|end| *end > Rational::ZERO && most.is_none_or(|most| *end < most));
        let beyond = ends.last().map_or(0, |last| last.to_integer()).saturating_add(2);
        let (now, at_start, mut passed) = (self.fts.time_in(start), self.truths(start, budget)?, Rational::ZERO);
        let step = |length| Some(Step { delay: length, ..delay::pass(self.fts, start, length)?.pop()? });
        for end in ends.into_iter().chain([most.unwrap_or(beyond.into())]) {
            let inside = || simplest_between(now.checked_add(&passed)?, now.checked_add(&end)?)?.checked_sub(&now);
            let (inner, last) = inside().and_then(step).zip(step(end)).ok_or_else(overflow)?;
            if self.truths(&inner.state, budget)? != at_start {
                return Ok(Some(inner));
            }
            if !holds(&self.fts.assumption, &last.state, budget)? {
                return Ok(most.is_none().then_some(inner));
            }
            if Some(end) == most || self.truths(&last.state, budget)? != at_start {
                return Ok(Some(last));
            }
            passed = end;
        }
        Ok(None)
    }

    fn by_ticks(&self, start: &Valuation, most: Option<i64>, budget: &Budget) -> Result<Option<Step>, Unknown> {
        let at_start = self.truths(start, budget)?;
        let mut step = Step::action(self.fts.tick(), start.clone());
        let mut steady = false;
        loop {
            let left = most.map(|most| most - step.delay.to_integer());
            let horizon = if steady { self.horizon(&step.state, &at_start, budget)? } else { Some(1) };
            let Some(ticks) = horizon.into_iter().chain(left).min() else { return Ok(None) };
            // Once the monitors' flags have settled, only the last tick leaves a trace in the monitors.
            let next = delay::after(self.fts, &step.state, ticks.into()).ok_or_else(overflow)?;
            budget.poll()?;
            steady = next.iter().all(|(var, value)| *var.ty() != Type::Bool || *value == step.state[var]);
            step = Step { delay: step.delay + ticks, state: next, ..step };
            if Some(step.delay.to_integer()) == most || self.truths(&step.state, budget)? != at_start {
                return Ok(Some(step));
            }
        }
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

fn overflow() -> Unknown {
    Unknown::Undecidable(EvalError::Overflow.to_string())
}

/// That a short enough dense delay meets no deadline and breaks no invariant.
fn starts_to_pass(fts: &Fts) -> Expr {
    let (flow, all) =
        (fts.flow(), Expr::and([fts.assumption.clone(), fts.transition(fts.tick()).precondition.clone()]));
    Expr::and(
        all.conjuncts().iter().map(|part| flow.of(part).map_or(part.clone(), |it| it.at(&Moment::Start, Side::After))),
    )
}
