//! Deadlines that are written like the location invariants of timed automata, and so mean the opposite.

use super::{Linter, STEPS_PER_SYMBOL};
use crate::logic::{Comparison, Expr, Kind, Linear, Var};
use crate::model::{Action, Fts, TimeKind};
use crate::source::Diagnostic;

impl Linter<'_> {
    /// Reports a deadline in which time occurs only in upper bounds. With a lower bound too it is a window, on purpose.
    pub(super) fn upper_bound(&self, action: &Action) -> Option<Diagnostic> {
        let deadline = &action.deadline.formula;
        self.budget.spend(STEPS_PER_SYMBOL * deadline.size()).ok()?;
        let mut stops = Vec::new();
        for conjunct in beyond(deadline, &action.precondition.formula) {
            gather_stops(conjunct, true, self.fts, &mut stops)?;
        }
        let stop = stops.first()?.substitute(&|var| Some(Expr::from(&as_in_its_automaton(var))));
        Some(
            Diagnostic::warning(format!("the deadline of `{}` is an upper bound on time", action.channel.label))
                .label(action.deadline.span?, "this stops time at once, or else never")
                .note("a deadline says when time must stop, not how long it may pass as a location invariant does")
                .note(format!("to have the action happen by that bound, write `deadline: prec & {stop}`")),
        )
    }
}

/// The conjuncts of a deadline, without its one copy of the precondition if it has that.
fn beyond<'e>(deadline: &'e Expr, precondition: &Expr) -> Vec<&'e Expr> {
    let mut rest: Vec<&Expr> = deadline.conjuncts().iter().collect();
    for conjunct in precondition.conjuncts() {
        match rest.iter().position(|own| *own == conjunct) {
            Some(position) => _ = rest.remove(position),
            None => return deadline.conjuncts().iter().collect(),
        }
    }
    rest
}

/// For each upper bound in `formula`, which is negated unless `positive`, the condition that its last moment has come.
/// `None` if time matters in any other way.
fn gather_stops(formula: &Expr, positive: bool, fts: &Fts, stops: &mut Vec<Expr>) -> Option<()> {
    match formula.kind() {
        Kind::And(all) | Kind::Or(all) => all.iter().try_for_each(|one| gather_stops(one, positive, fts, stops)),
        Kind::Not(inner) => gather_stops(inner, !positive, fts, stops),
        Kind::Implies(premise, conclusion) => {
            gather_stops(premise, !positive, fts, stops)?;
            gather_stops(conclusion, positive, fts, stops)
        }
        _ if !fts.varies_with_time(formula) => Some(()),
        Kind::Compare(comparison, left, right) => {
            let tick = i64::from(fts.time_kind() == TimeKind::Discrete);
            let (low, high, gap) = match if positive { *comparison } else { comparison.negated() } {
                Comparison::Le => (left, right, 0),
                Comparison::Lt => (left, right, tick),
                Comparison::Ge => (right, left, 0),
                Comparison::Gt => (right, left, tick),
                Comparison::Eq | Comparison::Ne => return None,
            };
            let drift = drift(&Linear::difference(low, high)?, fts).filter(|drift| *drift >= 0)?;
            stops.extend((drift > 0).then(|| low.clone().compare(Comparison::Ge, high.clone().offset(-gap))));
            Some(())
        }
        _ => None,
    }
}

/// What a tick adds to the sum, if that is always the same.
fn drift(sum: &Linear, fts: &Fts) -> Option<i64> {
    let mut moving = sum.terms.iter().filter(|(atom, _)| fts.varies_with_time(atom));
    moving.try_fold(0_i64, |drift, (atom, factor)| atom.as_var().and(drift.checked_add(*factor)))
}

fn as_in_its_automaton(var: &Var) -> Var {
    var.renamed(var.name().rsplit('.').next().unwrap_or_default())
}
