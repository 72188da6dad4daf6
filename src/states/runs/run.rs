//! A finite run of a transition system.

use std::collections::BTreeSet;

use crate::logic::Rational;
use crate::logic::{Valuation, Var};
use crate::model::{Fts, TransitionId};

#[derive(Clone, Debug)]
pub struct Run {
    pub initial: Valuation,
    pub steps: Vec<Step>,
}

/// An action, or all the ticks between two actions.
#[derive(Clone, Debug)]
pub struct Step {
    pub transition: TransitionId,
    /// 0 for an action.
    pub delay: Rational,
    /// The whole state after the step.
    pub state: Valuation,
}

impl Step {
    pub fn action(transition: TransitionId, state: Valuation) -> Step {
        Step { transition, delay: Rational::ZERO, state }
    }

    pub fn is_delay(&self) -> bool {
        self.delay > Rational::ZERO
    }
}

impl Run {
    pub fn last_state(&self) -> &Valuation {
        self.steps.last().map_or(&self.initial, |step| &step.state)
    }

    /// The same run of a system that has only the variables of `fts`.
    pub fn projected(mut self, fts: &Fts) -> Run {
        let kept: BTreeSet<&Var> = fts.variables.iter().map(|variable| &variable.var).collect();
        let states = [&mut self.initial].into_iter().chain(self.steps.iter_mut().map(|step| &mut step.state));
        states.for_each(|state| state.retain(|var, _| kept.contains(var)));
        self
    }

    /// With consecutive delays as one step.
    pub fn joined(&self) -> Run {
        let mut run = Run { initial: self.initial.clone(), steps: Vec::new() };
        self.steps.iter().for_each(|step| run.push(step.clone()));
        run
    }

    /// Appends `step`, joining it to a delay that it continues.
    pub fn push(&mut self, step: Step) {
        match self.steps.last_mut() {
            Some(last) if last.is_delay() && step.is_delay() => *last = Step { delay: last.delay + step.delay, ..step },
            _ => self.steps.push(step),
        }
    }
}

pub fn transitions_of(steps: &[Step]) -> Vec<TransitionId> {
    steps.iter().map(|step| step.transition).collect()
}
