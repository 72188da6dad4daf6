//! The errors, warnings and notes about a model that need the solver.
//!
//! Each check of an action has a share of counted work, and stays silent about what it cannot decide within it.

mod bounds;
mod effects;
mod guards;
mod initial;
mod narrowing;
mod open_deadlines;
#[cfg(test)]
mod tests;

pub use initial::initial_condition;
use std::collections::BTreeMap;

use crate::budget::{Budget, Work};
use crate::logic::{Expr, Valuation, Var, contents_of};
use crate::model::{Action, Fts, Model, Network, Transition};
use crate::solver::{Satisfiability, Session, Strategy};
use crate::source::{Diagnostic, Severity, Span, limits};

/// What setting up a question costs, which the solver does not count.
const STEPS_PER_QUESTION: u64 = 400;
const STEPS_PER_SYMBOL: u64 = 20;
/// Values named in one example.
const MOST_SHOWN: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Thoroughness {
    /// Errors and warnings, with little work for each.
    Prove,
    /// Notes too, and more work.
    Check,
}

impl Thoroughness {
    /// For one question, and for all the actions together.
    fn shares(self) -> (Work, Work) {
        match self {
            Thoroughness::Prove => (Work::millis(3), Work::millis(50)),
            Thoroughness::Check => (Work::millis(200), Work::millis(3_000)),
        }
    }
}

/// `model.warnings` are not repeated. An error means that the model must be refused.
pub fn check(model: &Model, fts: &Fts, thoroughness: Thoroughness, budget: &Budget) -> Vec<Diagnostic> {
    let mut writers: BTreeMap<&Var, Vec<&Transition>> = BTreeMap::new();
    for transition in &fts.transitions {
        transition.writes.iter().for_each(|var| writers.entry(var).or_default().push(transition));
    }
    let linter = Linter { network: &model.network, fts, writers, thoroughness, budget };
    let mut found = Vec::from_iter(initial_condition(&model.network, budget));
    // The other checks are for slips in our own language.
    if model.is_imported() || found.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
        return found;
    }
    budget.within(thoroughness.shares().1, || {
        found.extend(linter.narrowing_values().or_else(|| linter.narrowed_parameters()))
    });
    budget.within(thoroughness.shares().1, || {
        for written in linter.written_actions() {
            if budget.poll().is_err() || found.len() >= limits::WARNINGS {
                break;
            }
            found.extend(linter.action(&written));
        }
    });
    found
}

struct Linter<'a> {
    network: &'a Network,
    fts: &'a Fts,
    writers: BTreeMap<&'a Var, Vec<&'a Transition>>,
    thoroughness: Thoroughness,
    budget: &'a Budget,
}

/// An action as it stands in the file, which in a family has many instances.
#[derive(Default)]
struct Written<'a> {
    instances: Vec<&'a Action>,
    /// Each with the instance that takes part in it.
    transitions: Vec<(&'a Transition, &'a Action)>,
}

impl<'a> Linter<'a> {
    fn written_actions(&self) -> impl Iterator<Item = Written<'a>> {
        let mut written: BTreeMap<Span, Written> = BTreeMap::new();
        for (_, action) in self.network.actions() {
            written.entry(action.span).or_default().instances.push(action);
        }
        for transition in &self.fts.transitions {
            // A broadcast does not need its inputs, so what holds of the whole says nothing about them.
            let count = if self.network.broadcasts.contains(&transition.label) { 1 } else { usize::MAX };
            for action in transition.origins.iter().take(count).map(|origin| self.network.action(*origin)) {
                written.entry(action.span).or_default().transitions.push((transition, action));
            }
        }
        written.into_values()
    }

    fn action(&self, written: &Written) -> Vec<Diagnostic> {
        if let Some(warning) = self.never_enabled(written).or_else(|| self.dead(written)) {
            return vec![warning];
        }
        // The mend for an early deadline, `prec & ...`, would only hide an upper bound.
        let bound = self.sample(&written.instances).find_map(|action| self.upper_bound(action));
        let deadline = bound.or_else(|| self.sample(&written.instances).find_map(|action| self.early_deadline(action)));
        let deadline = deadline.or_else(|| {
            self.sample(&written.transitions).find_map(|(transition, action)| self.open_deadline(transition, action))
        });
        if written.instances.iter().all(|action| action.statements.is_some()) {
            return Vec::from_iter(deadline);
        }
        let free = self.sample(&written.transitions).find_map(|(transition, action)| self.free(transition, action));
        let unprimed = self.sample(&written.instances).find_map(|action| self.unprimed(action));
        let mut noted = self.sample(&written.transitions).take_while(|_| self.is_thorough());
        let stuck = noted.find_map(|(transition, action)| self.stuck(transition, action));
        [deadline, free, unprimed, stuck].into_iter().flatten().collect()
    }

    fn is_thorough(&self) -> bool {
        self.thoroughness == Thoroughness::Check
    }

    /// The instances to look at. Those of a family seldom differ, except at its ends.
    fn sample<'i, T>(&self, instances: &'i [T]) -> impl Iterator<Item = &'i T> {
        let step = if self.is_thorough() { 1 } else { instances.len().saturating_sub(1).max(1) };
        instances.iter().step_by(step).take_while(|_| self.budget.poll().is_ok())
    }

    /// Can the formulas hold together, in a state that meets the model's `where`s?
    fn ask(&self, formulas: &[Expr]) -> Satisfiability {
        let question = Expr::and(formulas.iter().chain([&self.fts.assumption]).cloned());
        if question.as_bool() == Some(false) {
            return Satisfiability::Unsat(Vec::new());
        }
        if let Err(stop) = self.budget.spend(STEPS_PER_QUESTION + STEPS_PER_SYMBOL * question.size()) {
            return Satisfiability::Unknown(stop.into());
        }
        self.budget
            .within(self.thoroughness.shares().0, || Session::new(Strategy::Auto).check(&[question], self.budget))
    }

    fn witness(&self, formulas: &[Expr]) -> Option<Valuation> {
        match self.ask(formulas) {
            Satisfiability::Sat(values) => Some(values),
            _ => None,
        }
    }

    fn is_impossible(&self, formulas: &[Expr]) -> bool {
        matches!(self.ask(formulas), Satisfiability::Unsat(_))
    }
}

/// "when x = 1 and y = 2", for the variables that `relevant` reads.
fn when(values: &Valuation, relevant: &[&Expr]) -> String {
    let read = |var| relevant.iter().any(|formula| formula.mentions(var));
    let shown = contents_of(values.keys().filter(|var| **var == var.unprimed() && read(*var)), values);
    let mut parts: Vec<String> =
        shown.iter().map(|(var, content)| content.stated_of(var)).take(MOST_SHOWN + 1).collect();
    parts.iter_mut().skip(MOST_SHOWN).for_each(|rest| *rest = "so on".to_owned());
    match parts.split_last() {
        None => "whatever the state is".to_owned(),
        Some((only, [])) => format!("when {only}"),
        Some((last, others)) => format!("when {} and {last}", others.join(", ")),
    }
}
