//! A run that breaks an assertion, told in the assertion's own terms.

use super::overdue;
use super::relevance::reasons;
use super::timeline::{self, assignments};
use crate::logic::{Aspect, Rational};
use crate::logic::{Expr, Valuation, Value};
use crate::model::{Assertion, AssertionKind, Fts, Monitor, Network, Part, Property};
use crate::model::{Fault, deadlock};
use crate::report::text::Document;
use crate::report::text::words::{join, quote};
use crate::source::Span;
use crate::states::Run;

/// The first part of `assertion` that is false in `state`, or all of it if the evaluator can single out none.
pub fn broken_part(assertion: &Assertion, state: &Valuation) -> Part {
    let broken = assertion.parts.iter().find(|part| part.formula.holds(state) == Ok(false)).cloned();
    broken.unwrap_or_else(|| Part::whole(assertion.formula.clone(), assertion.span))
}

/// Points at a part, and names the member of its family.
pub fn part_labels(part: &Part, remark: &str) -> Vec<(Span, String)> {
    let indices = join(part.indices.iter().map(|(name, value)| format!("{name} = {value}")), ", ");
    let own = (part.span, if indices.is_empty() { remark.to_owned() } else { format!("{remark}, for {indices}") });
    [own].into_iter().chain(part.used_at.map(|span| (span, "as used here".to_owned()))).collect()
}

/// The timeline of `run`, then what is wrong with its last state.
pub fn tell(document: &mut Document, network: &Network, fts: &Fts, assertion: &Assertion, run: &Run) {
    let shown = reasons(&broken_part(assertion, run.last_state()).formula, run.last_state());
    document.gap().timeline(timeline::abridged(fts, run, &shown), run).gap();
    // A property's invariant reads its monitor, which every transition writes.
    let read = match assertion.monitor() {
        Some(monitor) => monitor.watched().into_iter().flat_map(Expr::free_variables).collect(),
        None => shown,
    };
    if let Some(sentence) = overdue::sentence(network, fts, run, &read).filter(|_| assertion.is_claim()) {
        document.paragraph(sentence);
    }
    last_state(document, network, fts, assertion, run.last_state());
}

/// Why `assertion` is false in `state`, which ends a run.
pub fn last_state(document: &mut Document, network: &Network, fts: &Fts, assertion: &Assertion, state: &Valuation) {
    let part = broken_part(assertion, state);
    let values = assignments(reasons(&part.formula, state).iter().filter(|var| state.contains_key(var)), state);
    if assertion.formula.mentions(&deadlock())
        && assertion.formula.replace(&deadlock(), &Expr::bool(false)).holds(state) == Ok(true)
    {
        let places = assignments(state.keys().filter(|var| var.aspect() == Aspect::Location), state);
        document.paragraph(format!(
            "The run ends in a deadlock, with {places}: no action is possible, now or after any delay."
        ));
        return;
    }
    if let (AssertionKind::Faultless(_), Some((transition, id))) = (&assertion.kind, fts.fault_in(state)) {
        let (Fault { what, span }, with) =
            (&network.faults[id.0], if values.is_empty() { values } else { format!(", with {values}") });
        document.paragraph(format!(
            "Then `{}` can be attempted{with}, and {what}. Such a step does not happen.",
            transition.name
        ));
        document.excerpt(vec![(*span, "the fault".to_owned())]);
        return;
    }
    if !assertion.is_claim() {
        document.paragraph(if values.is_empty() {
            "It holds in every state.".to_owned()
        } else {
            format!("The run ends with {values}.")
        });
        return;
    }
    document.paragraph(match &assertion.kind {
        AssertionKind::Property(monitor) => story(monitor, state, fts.time_in(state)),
        _ if values.is_empty() => "It is false in every state.".to_owned(),
        _ => format!("The run ends with {values}."),
    });
    document.excerpt(part_labels(&part, "false at the end of the run"));
}

fn story(monitor: &Monitor, state: &Valuation, now: Rational) -> String {
    let since = state[&monitor.since].as_number().unwrap_or_default();
    let value = |bound: &Expr| bound.evaluate(state).map_or_else(|_| bound.to_string(), |value| value.to_string());
    match &monitor.property {
        Property::BoundedResponse { trigger, response, bound } => format!(
            "Requested at T={since}, still unanswered at T={now}: {} must follow {} within {}, and {} have passed.",
            quote(response),
            quote(trigger),
            value(bound),
            now - since
        ),
        Property::BoundedInvariance { trigger, condition, bound } => {
            let start = if trigger.holds(state) == Ok(true) { now } else { since };
            format!(
                "Triggered at T={start}, already broken at T={now}: from {} on, {} must hold for {}, and it lasted {}.",
                quote(trigger),
                quote(condition),
                value(bound),
                now - start
            )
        }
        Property::WaitingFor { trigger, condition, release } => format!(
            "Broken at T={now} before its release: {} {}, and {} is false although {} has not held since.",
            quote(trigger),
            if state[&monitor.pending] == Value::Bool(true) { "held earlier" } else { "holds now" },
            quote(condition),
            quote(release)
        ),
    }
}
