//! Deadlines that have no first instant in dense time, and so stop it before their action is due.

use super::{Linter, STEPS_PER_SYMBOL, when};
use crate::model::{Action, Transition};
use crate::source::Diagnostic;

impl Linter<'_> {
    /// The strict bound may also stand in a precondition, `action`'s own or its partner's.
    pub(super) fn open_deadline(&self, transition: &Transition, action: &Action) -> Option<Diagnostic> {
        let (span, urgent) = (action.deadline.span?, &transition.urgent);
        let is_about_to_hold = self.fts.just_after(urgent).filter(|later| later != urgent)?;
        self.budget.spend(STEPS_PER_SYMBOL * urgent.size()).ok()?;
        let is_the_cause = self.fts.just_after(&action.deadline.formula)?;
        let example = when(&self.witness(&[!urgent.clone(), is_about_to_hold, is_the_cause])?, &[urgent]);
        Some(
            Diagnostic::warning(format!("the deadline of `{}` has no first instant", action.channel.label))
                .label(span, format!("{example}, `{}` is not yet due, but is after any delay", transition.name))
                .note("in dense time that stops time, perhaps with no action enabled")
                .note("write `>=` for `>`, or give the deadline a later bound, as in `prec: x > 5  deadline: x >= 6`"),
        )
    }
}
