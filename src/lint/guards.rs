//! Preconditions that never hold, and deadlines that come before them.

use super::{Linter, Written, when};
use crate::logic::Expr;
use crate::model::{Action, TimeKind, Transition};
use crate::source::Diagnostic;

impl Linter<'_> {
    /// In a family, a precondition such as `i > 1` rules out some instances on purpose. So all must be ruled out.
    pub(super) fn never_enabled(&self, written: &Written) -> Option<Diagnostic> {
        let (_, action) = written.transitions.first()?;
        if !written.transitions.iter().all(|(transition, _)| self.never_holds(&transition.precondition)) {
            return None;
        }
        let own = || written.instances.iter().map(|instance| &instance.precondition.formula);
        let remark = if own().all(|formula| self.is_impossible(std::slice::from_ref(formula))) {
            "this is false in every state"
        } else if own().all(|formula| self.never_holds(formula)) {
            "this is false at the start, and no step makes it true"
        } else {
            "no partner is ever enabled at the same time"
        };
        let warning = Diagnostic::warning(format!("the action `{}` can never be enabled", action.channel.label));
        Some(warning.label(action.precondition.span.unwrap_or(action.span), remark))
    }

    fn never_holds(&self, formula: &Expr) -> bool {
        self.is_impossible(std::slice::from_ref(formula))
            || self.is_thorough() && formula.conjuncts().iter().any(|conjunct| self.stays_false(conjunct))
    }

    /// Whether its negation is an inductive invariant. TICK counts as always enabled, which keeps the question small.
    fn stays_false(&self, formula: &Expr) -> bool {
        let keeps_false = |transition: &&Transition| {
            let flow = self.fts.flow();
            let becomes_true = match self.fts.time_kind() {
                _ if !transition.is_tick() => Expr::and([transition.relation(), transition.after(formula)]),
                TimeKind::Discrete => flow.later(formula, &Expr::int(1)),
                TimeKind::Dense => {
                    Expr::and([Expr::int(0).less_than(flow.length()), flow.later(formula, &flow.length())])
                }
            };
            self.is_impossible(&[!formula.clone(), becomes_true])
        };
        let read = formula.free_variables();
        read.iter().filter_map(|var| self.writers.get(var)).flatten().all(keeps_false)
            && self.is_impossible(&[self.fts.init.clone(), formula.clone()])
    }

    pub(super) fn early_deadline(&self, action: &Action) -> Option<Diagnostic> {
        let (precondition, deadline) = (&action.precondition.formula, &action.deadline.formula);
        if deadline.conjuncts().starts_with(precondition.conjuncts()) {
            return None;
        }
        let example = when(&self.witness(&[deadline.clone(), !precondition.clone()])?, &[deadline, precondition]);
        Some(
            Diagnostic::warning(format!("the deadline of `{}` does not imply its precondition", action.channel.label))
                .label(action.deadline.span?, format!("this holds {example}..."))
                .label(action.precondition.span?, "...but this does not")
                .note(
                    "a deadline stops time only while its action is enabled; to say so, write `deadline: prec & ...`",
                ),
        )
    }
}
