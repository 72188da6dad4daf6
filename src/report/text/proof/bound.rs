//! The value of a `bound`, and the run that attains it.

use crate::logic::Extreme;
use crate::model::AssertionKind;
use crate::report::goal::Goal;
use crate::report::text::document::Document;
use crate::report::text::run::relevance::reasons;
use crate::report::text::run::timeline::{self, assignments};
use crate::report::text::words::quote;
use crate::verify::{Bound, BoundValue, Verdict};

impl Goal<'_> {
    pub(super) fn tell_bound(self, bound: &Bound, document: &mut Document) {
        let goal = &self.outcome.attempt.goal;
        let (AssertionKind::Bound(measure), Some(run)) = (&goal.kind, &bound.run) else {
            document.paragraph(format!("No reachable state is there to be measured{}.", self.by_what()));
            return;
        };
        let (state, further) = (run.last_state(), if measure.extreme == Extreme::Max { "higher" } else { "lower" });
        let value = measure.term.evaluate(state).map_or(String::new(), |value| value.to_string());
        let (shown, end) = match &measure.monitor {
            Some(monitor) => (
                monitor.watched().into_iter().flat_map(|it| it.free_variables()).collect(),
                format!("By its end, {} has been awaited for {value}.", quote(monitor.watched()[1])),
            ),
            None => {
                let shown = &reasons(&measure.term, state) | &reasons(&measure.when, state);
                let end = format!("It ends with {}.", assignments(&shown, state));
                (shown.clone(), if shown.is_empty() { String::new() } else { end })
            }
        };
        document.paragraph(if bound.value == BoundValue::Unbounded {
            "This run from an initial state shows the way:".to_owned()
        } else {
            format!("This run from an initial state attains {value}:")
        });
        document.gap().timeline(timeline::abridged(self.fts(), run, &shown), run).gap().paragraph(end);
        match (&bound.value, self.outcome.verdict, bound.repeats) {
            (BoundValue::Unbounded, _, Some(steps)) => document.paragraph(format!(
                "From T={} to T={} it can be repeated any number of times, and each time it goes {further}.",
                steps.0, steps.1
            )),
            (BoundValue::Unbounded, ..) => document
                .paragraph(format!("The same steps, with longer waits or other values, go {further} than any number.")),
            (BoundValue::Approached(limit), Verdict::Proved, _) => document
                .paragraph(format!("Other runs come ever nearer to {limit}. None attains it{}.", self.by_what()))
                .gap(),
            (_, Verdict::Proved, _) => document.paragraph(format!("No run goes {further}{}.", self.by_what())).gap(),
            (_, Verdict::Violated, _) => document.paragraph(format!(
                "The search kept finding runs that go {further}, and no proof that they have no end."
            )),
            _ => document
                .paragraph(format!("No run is known to go {further}, but {} is not proved.", quote(&goal.formula)))
                .gap(),
        };
    }
}
