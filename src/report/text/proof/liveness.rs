//! The answer to `leadsto`, `A<>`, `E[]` or `-->`, and the endless run that it rests on.

use std::collections::BTreeSet;

use crate::infer::Tail;
use crate::logic::Expr;
use crate::model::Liveness;
use crate::report::goal::Goal;
use crate::report::text::document::Document;
use crate::report::text::run::timeline;
use crate::report::text::words::quote;
use crate::states::Run;
use crate::verify::Verdict;

impl Goal<'_> {
    pub(super) fn tell_liveness(self, liveness: &Liveness, document: &mut Document) {
        let paths = if self.outcome.attempt.goal.is_temporal() { "run in which time diverges" } else { "maximal path" };
        let (all, one, read): (String, String, Vec<&Expr>) = match liveness {
            Liveness::Inevitable(goal) => (
                format!("Every maximal path gets to {}.", quote(goal)),
                format!("never gets to {}", quote(goal)),
                vec![goal],
            ),
            Liveness::Sustainable(good) => {
                (format!("No maximal path keeps {}.", quote(good)), format!("keeps {}", quote(good)), vec![good])
            }
            Liveness::LeadsTo(trigger, response) | Liveness::Response(trigger, response) => (
                format!("After {}, every {paths} gets to {}.", quote(trigger), quote(response)),
                format!("gets to {}, and from there never to {}", quote(trigger), quote(response)),
                vec![trigger, response],
            ),
        };
        let Some((run, tail)) = self.outcome.violation.as_ref().zip(self.outcome.tail) else {
            if self.outcome.verdict == Verdict::Proved {
                document.paragraph(all);
            }
            return;
        };
        let shown = BTreeSet::from_iter(
            read.into_iter().flat_map(Expr::free_variables).filter(|it| run.initial.contains_key(it)),
        );
        let length = tail.start(run).unwrap_or(run.steps.len());
        let stem = Run { initial: run.initial.clone(), steps: run.steps[..length].to_vec() };
        let lap = Run { initial: stem.last_state().clone(), steps: run.steps[length..].to_vec() };
        document.paragraph(format!("This run from an initial state {one}:"));
        document.gap().timeline(timeline::abridged(self.fts(), &stem, &shown), &stem).gap();
        document.paragraph(match tail {
            Tail::Idles => "From there it waits for ever, as nothing forces a step.",
            Tail::Repeats(_) => "From there it repeats these steps for ever, while time diverges:",
            Tail::Zeno(_) => "From there it repeats these steps for ever, in bounded time:",
            Tail::Stops => "There it ends: no action is possible, and time cannot diverge.",
        });
        if matches!(tail, Tail::Repeats(_) | Tail::Zeno(_)) {
            let mut steps = timeline::abridged(self.fts(), &lap, &shown);
            // The loop has no start of its own.
            steps.rows.remove(0);
            document.gap().timeline(steps, &lap).gap();
        }
        if matches!(tail, Tail::Zeno(_) | Tail::Stops) {
            document.paragraph(
                "Only a Zeno run or a timelock does that: no run in which time diverges does. `dta timelock` says more.",
            );
        }
    }
}
