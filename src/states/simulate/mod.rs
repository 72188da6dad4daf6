//! One run of a system, extended by hand or at random, and taken back at will.

mod choose;
#[cfg(test)]
mod tests;
mod time;

use fastrand::Rng;

use super::{Run, Step};
use crate::budget::Budget;
use crate::logic::Rational;
use crate::logic::{Expr, Valuation, Var};
use crate::model::{Assertion, Fts, Monitor, TransitionId};
use crate::solver::{Unknown, holds};
use choose::{choose, next_values, successor};
use time::Time;

/// The longest random delay when no delay is more telling than another.
const IDLE_DELAY: i64 = 10;

/// What can happen in a state.
pub struct Choices {
    pub enabled: Vec<TransitionId>,
    /// Their preconditions hold, but their effects allow no next state.
    pub stuck: Vec<TransitionId>,
    /// The actions whose deadlines stop time.
    pub urgent: Vec<TransitionId>,
    pub passage: Passage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passage {
    Stopped,
    /// After this delay a precondition, a deadline or an assertion changes its truth.
    ChangesAfter(Rational),
    ChangesNothing,
}

pub struct Simulator<'a> {
    fts: &'a Fts,
    assertions: &'a [Assertion],
    time: Time<'a>,
    rng: Rng,
    budget: &'a Budget,
    /// Delays are not joined here, so that each move can be taken back.
    moves: Run,
}

impl<'a> Simulator<'a> {
    /// In a random initial state, if there is one. `fts` is watched by `monitors`.
    pub fn new(
        fts: &'a Fts,
        monitors: &[&Monitor],
        assertions: &'a [Assertion],
        seed: u64,
        budget: &'a Budget,
    ) -> Result<Option<Simulator<'a>>, Unknown> {
        let (time, moves) =
            (Time::new(fts, monitors, assertions), Run { initial: Valuation::new(), steps: Vec::new() });
        let mut simulator = Simulator { fts, assertions, time, rng: Rng::with_seed(seed), budget, moves };
        Ok(simulator.restart(&Expr::bool(true))?.then_some(simulator))
    }

    /// Starts again in an initial state that satisfies `wish`, if there is one.
    pub fn restart(&mut self, wish: &Expr) -> Result<bool, Unknown> {
        let vars: Vec<Var> = self.fts.variables.iter().map(|variable| variable.var.clone()).collect();
        let initial = choose(&Expr::and([self.fts.init.clone(), wish.clone()]), &vars, &mut self.rng, self.budget)?;
        Ok(initial.map(|initial| self.moves = Run { initial, steps: Vec::new() }).is_some())
    }

    pub fn state(&self) -> &Valuation {
        self.moves.last_state()
    }

    /// The run so far, with consecutive delays joined.
    pub fn run(&self) -> Run {
        self.moves.joined()
    }

    /// The moves so far, as they were made.
    pub fn moves(&self) -> &Run {
        &self.moves
    }

    /// The assertions that are false now.
    pub fn broken(&self) -> Result<Vec<&'a Assertion>, Unknown> {
        let mut broken = Vec::new();
        for assertion in self.assertions {
            if !holds(&assertion.formula, self.state(), self.budget)? {
                broken.push(assertion);
            }
        }
        Ok(broken)
    }

    pub fn choices(&self) -> Result<Choices, Unknown> {
        let (state, budget) = (self.state(), self.budget);
        budget.poll()?;
        let passage = match self.time.can_pass(state, budget)? {
            true => self
                .time
                .until_change(state, None, budget)?
                .map_or(Passage::ChangesNothing, |step| Passage::ChangesAfter(step.delay)),
            false => Passage::Stopped,
        };
        let mut choices = Choices { enabled: Vec::new(), stuck: Vec::new(), urgent: Vec::new(), passage };
        for id in self.fts.transition_ids().filter(|id| *id != self.fts.tick()) {
            let action = self.fts.transition(id);
            if holds(&action.precondition, state, budget)? {
                let has_next = next_values(action, &Expr::bool(true), state, &mut self.rng.clone(), budget)?.is_some();
                if has_next { &mut choices.enabled } else { &mut choices.stuck }.push(id);
                choices.urgent.extend(holds(&action.urgent, state, budget)?.then_some(id));
            }
        }
        Ok(choices)
    }

    /// Takes an action to a random next state that satisfies `wish`, if there is one.
    pub fn take(&mut self, transition: TransitionId, wish: &Expr) -> Result<bool, Unknown> {
        let action = self.fts.transition(transition);
        let Some(state) = successor(action, wish, self.moves.last_state(), &mut self.rng, self.budget)? else {
            return Ok(false);
        };
        self.moves.steps.push(Step::action(transition, state));
        Ok(true)
    }

    /// Lets `ticks` pass, or fewer if time stops or an assertion breaks on the way. Gives how many passed.
    pub fn wait(&mut self, ticks: Rational) -> Result<Rational, Unknown> {
        let mut passed = Rational::ZERO;
        let start = self.state().clone();
        while passed < ticks && self.time.can_pass(self.state(), self.budget)? && !self.broke_since(&start)? {
            let Some(step) = self.time.until_change(self.state(), Some(ticks - passed), self.budget)? else { break };
            let continues = passed > Rational::ZERO;
            passed += step.delay;
            if continues { self.moves.push(step) } else { self.moves.steps.push(step) }
        }
        Ok(passed)
    }

    /// Whether the ticks since `start` have made an assertion false.
    fn broke_since(&self, start: &Valuation) -> Result<bool, Unknown> {
        for formula in self.assertions.iter().map(|one| &one.formula).filter(|one| self.fts.varies_with_time(one)) {
            if !holds(formula, self.state(), self.budget)? && holds(formula, start, self.budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Takes a random action or delay, unless nothing can ever happen again.
    /// Half the delays end just where something changes, which is where timing faults hide.
    pub fn random_move(&mut self) -> Result<bool, Unknown> {
        let Choices { enabled, passage, .. } = self.choices()?;
        let delay = match passage {
            Passage::Stopped => None,
            Passage::ChangesAfter(ticks) => Some(if self.rng.bool() || ticks < Rational::ONE {
                ticks
            } else {
                self.rng.i64(1..=ticks.to_integer()).into()
            }),
            Passage::ChangesNothing => (!enabled.is_empty()).then(|| self.rng.i64(1..=IDLE_DELAY).into()),
        };
        // With many actions to choose from, time would hardly ever pass if a delay were just one more.
        let waits = enabled.is_empty() || self.rng.usize(..=enabled.len().min(3)) == 0;
        match (delay, self.rng.choice(enabled)) {
            (Some(ticks), _) if waits => self.wait(ticks).map(|_| true),
            (_, Some(action)) => self.take(action, &Expr::bool(true)),
            _ => Ok(false),
        }
    }

    /// Takes back the last move, if there is one.
    pub fn back(&mut self) -> bool {
        self.moves.steps.pop().is_some()
    }
}
