//! Showing that the state of a counterexample is reachable, by a run.

use super::{Diagnosis, FalseLemma, Outcome, Reachable, Verdict};
use crate::budget::{Budget, Work};
use crate::logic::{Expr, Valuation, Value, Var};
use crate::model::Assertion;
use crate::model::TimeKind;
use crate::rule::{Attempt, Counterexample, Premise, Status};
use crate::solver::holds;
use crate::states::runs::{Unrolling, can_follow, replay};
use crate::states::system::System;
use crate::states::{Run, Step};

const WORK: Work = Work::millis(60);
const MOST_ACTIONS: usize = 8;

const REACHABLE: Diagnosis = Diagnosis { reachable: Reachable::Yes, explanation: None };

impl Outcome {
    /// Takes over the runs that break `claims`, the first of which is the goal.
    pub(super) fn take_runs(&mut self, claims: &[Assertion], runs: &mut [Option<Run>], budget: &Budget) {
        for (position, claim) in claims.iter().enumerate() {
            let Some(run) = runs[position].take() else { continue };
            self.show_last_step(&run, budget);
            if position == 0 {
                (self.verdict, self.violation) = (Verdict::Violated, Some(run));
            } else if self.attempt.conjuncts.iter().any(|conjunct| conjunct.name == claim.name)
                && self.false_lemmas.iter().all(|known| known.name != claim.name)
            {
                self.false_lemmas.push(FalseLemma { name: claim.name.clone(), run });
            }
        }
    }

    /// Where the last step of `run` is a counterexample to an obligation, it replaces one that may not be reachable.
    fn show_last_step(&mut self, run: &Run, budget: &Budget) {
        let Some((last, earlier)) = run.steps.split_last() else { return };
        let start = earlier.last().map_or(&run.initial, |step| &step.state);
        let tick_earlier = |(var, value): (&_, &Value)| match value {
            Value::Int(number) if start[var] != *value => (Clone::clone(var), Value::Int(number - 1)),
            _ => (Clone::clone(var), value.clone()),
        };
        let is_long = last.delay > 1.into() && self.attempt.fts.time_kind() == TimeKind::Discrete;
        let before: Valuation = if is_long { last.state.iter().map(tick_earlier).collect() } else { start.clone() };
        let shorter = Step { delay: last.delay - 1, state: before.clone(), ..*last };
        if is_long && !can_follow(&self.attempt.fts, start, &shorter, budget) {
            return;
        }
        let both = before
            .clone()
            .into_iter()
            .chain(last.state.iter().map(|(var, value)| (var.primed(), value.clone())))
            .collect();
        for (position, checked) in self.obligations.iter_mut().enumerate() {
            if matches!(checked.status, Status::Invalid(_))
                && checked.obligation.premise == Premise::P3(last.transition)
                && holds(&self.attempt.claim(checked.obligation).formula(), &both, budget) == Ok(false)
            {
                checked.status =
                    Status::Invalid(Counterexample { before: before.clone(), after: Some(last.state.clone()) });
                self.diagnoses.insert(position, REACHABLE);
            }
        }
    }
}

/// Looks for short runs to the counterexamples of which nothing is known yet.
pub fn try_to_reach(outcome: &mut Outcome, budget: &Budget) {
    let mut open: Vec<(usize, Expr)> = Vec::new();
    for (position, checked) in outcome.obligations.iter().enumerate() {
        match (&checked.status, checked.obligation.premise) {
            (Status::Invalid(_), Premise::P2) => drop(outcome.diagnoses.insert(position, REACHABLE)),
            (Status::Invalid(Counterexample { before, .. }), _) if !outcome.diagnoses.contains_key(&position) => {
                let shown = before.iter().filter(|(var, _)| !is_idle(&outcome.attempt, var));
                open.push((position, Expr::and(shown.map(|(var, value)| Expr::from(var).equals(value.into())))));
            }
            _ => {}
        }
    }
    if open.is_empty() {
        return;
    }
    let system = System::new(&outcome.attempt.fts);
    let mut unrolling = Unrolling::new(&system);
    budget.within(WORK, || {
        for _ in (0..=MOST_ACTIONS).take_while(|_| budget.poll().is_ok()) {
            open.retain(|(position, state)| {
                let trail = unrolling.reach(&system.encode(state), budget).ok().flatten();
                let is_reached = trail.is_some_and(|trail| replay(&system, &trail, state, budget).is_some());
                outcome.diagnoses.extend(is_reached.then_some((*position, REACHABLE)));
                !is_reached
            });
            unrolling.deepen();
        }
    });
}

/// Whether `var` belongs to the goal's monitor, and its proof with `due` or `by` does not read it.
fn is_idle(attempt: &Attempt, var: &Var) -> bool {
    let Some((argument, monitor)) = attempt.argument.as_ref().zip(attempt.goal.monitor()) else { return false };
    let mut terms = argument.terms().chain(attempt.conjuncts.iter().map(|it| &it.formula));
    [&monitor.pending, &monitor.since].contains(&var) && !terms.any(|term| term.mentions(var))
}
