//! `--explain`: the proof as a tutor would give it, one obligation at a time.

use std::collections::BTreeSet;

use super::failure::Failure;
use super::obligations::{assumed, conclusion, define_assertion};
use super::response::Wording;
use crate::model::{Argument, Steps};
use crate::report::Goal;
use crate::report::goal::status_cell;
use crate::report::text::stages::define_transition;
use crate::report::text::words::{count, names, quote};
use crate::report::text::{Block, Cell, Document, Table, Tone};
use crate::rule::{Premise, Status};
use crate::verify::Verdict;

impl<'a> Goal<'a> {
    /// The conjuncts on which the goal does not rest, even through other conjuncts.
    fn never_needed(self, needs: &[Vec<usize>]) -> Vec<&'a str> {
        let mut used = BTreeSet::new();
        let mut pending = vec![None];
        while let Some(concluded) = pending.pop() {
            let steps = self.outcome.obligations.iter().zip(needs);
            let needed = steps.filter(|(step, _)| step.obligation.conjunct == concluded).flat_map(|(_, needed)| needed);
            pending.extend(needed.filter(|needed| used.insert(**needed)).map(|needed| Some(*needed)));
        }
        let conjuncts = self.outcome.attempt.conjuncts.iter().enumerate();
        let unused = conjuncts.filter(|(position, _)| !used.contains(position));
        unused.map(|(_, conjunct)| conjunct.name.as_str()).filter(|name| *name != self.name()).collect()
    }

    /// A sentence on the lemmas that a finished proof can do without.
    pub fn idle_lemmas(self) -> Option<String> {
        let unused = self.never_needed(self.outcome.needs.as_ref()?);
        let pronoun = if unused.len() == 1 { "it" } else { "them" };
        match unused.len() {
            0 if self.best_lemmas().is_empty() => None,
            0 => Some("Every lemma was needed by some step.".to_owned()),
            _ => Some(format!("Never needed: {}. The proof stands without {pronoun}.", names(unused))),
        }
    }
}

pub fn walk_through(goal: Goal) -> Document {
    let attempt = &goal.outcome.attempt;
    if let Some(argument) = &attempt.argument {
        let links = goal.links().map(|link| {
            let mut document = walk_through(link);
            document.gap();
            document
        });
        return links.chain([walk_through_argument(goal, argument)]).collect();
    } else if !attempt.goal.is_claim() && goal.outcome.violation.is_some() || goal.outcome.obligations.is_empty() {
        return goal.report();
    }
    let mut document = Document::default();
    document.heading(format!("Proving {}", goal.name()), Tone::Plain);
    document.paragraph(
        "The goal ψ is to hold in every reachable state. The invariance rule shows that by induction over runs, with \
         an assertion φ that may say more than the goal does.",
    );
    if let Some(monitor) = attempt.goal.monitor() {
        document.paragraph(format!(
            "This goal is a timed property, so ψ speaks of a monitor that every transition updates: `{}` says that \
             the property has been triggered, and `{}` says when.",
            monitor.pending, monitor.since
        ));
    }
    define_assertion(&mut document, attempt, |assertion| goal.as_written(assertion));
    document.subheading("P1: φ => ψ", Tone::Plain);
    document.paragraph("Wherever the assertion holds, so does the goal. So φ must imply:");
    obligations(&mut document, goal, Premise::P1);
    induction(&mut document, goal);
    conclude(&mut document, goal, "By P2 and P3, φ holds in every reachable state. By P1, so does the goal.");
    document
}

fn walk_through_argument(goal: Goal, argument: &Argument) -> Document {
    let (attempt, mut document) = (&goal.outcome.attempt, Document::default());
    document.heading(format!("Proving {}", goal.name()), Tone::Plain).paragraph(match argument.steps {
        Steps::Due(_) => {
            "The single-step rule follows a wait from P to Q. A term t says by what time Q is due. If that is soon \
             enough, no step puts it off, and time cannot pass it, then Q comes in time."
        }
        Steps::Chain(_) => {
            "Transitivity joins properties that are proved on their own. If each ends where Q holds or a later one \
             starts, then Q comes after at most all of them."
        }
    });
    define_assertion(&mut document, attempt, |assertion| goal.as_written(assertion));
    if !attempt.conjuncts.is_empty() {
        document.gap().paragraph("First the invariance rule proves φ, which every later premise may then assume.");
        induction(&mut document, goal);
    }
    let premises = Vec::from_iter(goal.outcome.obligations.iter().map(|it| it.obligation));
    for group in premises.chunk_by(|a, b| a.premise.name() == b.premise.name()) {
        let Some(words) = Wording::of(group[0].premise) else { continue };
        document
            .subheading(format!("{}: {}", group[0].premise.name(), words.formula), Tone::Plain)
            .paragraph(words.reason);
        for obligation in group {
            match (goal.transition(*obligation), assumed(attempt, *obligation)) {
                (Some(transition), _) => define_transition(&mut document, transition),
                (None, Some(given)) => _ = document.gap().paragraph(format!("From {}:", quote(&given))),
                (None, None) => {}
            }
            obligations(&mut document, goal, obligation.premise);
        }
    }
    let because = match argument.steps {
        Steps::Due(_) => {
            "While Q is awaited, P stays true and t does not grow, by S2. By S3 T never passes t, and by S1 t was within the bound."
        }
        Steps::Chain(_) => "By C1, a run goes from P through some of the links, in order, to Q.",
    };
    conclude(&mut document, goal, because);
    document
}

fn induction(document: &mut Document, goal: Goal) {
    let attempt = &goal.outcome.attempt;
    document.subheading("P2: Θ => φ", Tone::Plain);
    document.paragraph("The base case: each conjunct holds in every initial state. So Θ must imply:");
    obligations(document, goal, Premise::P2);
    document.subheading("P3: φ & ρ => φ'", Tone::Plain).paragraph(format!(
        "The step: from any state in which all of φ holds, reachable or not, a transition ρ leads to one in which each \
         conjunct holds again. A prime marks a value after the step. The system has {}, and under each stands \
         what φ & ρ must imply.",
        count(attempt.fts.transitions.len(), "transition")
    ));
    for id in attempt.fts.transition_ids() {
        define_transition(document, attempt.fts.transition(id));
        obligations(document, goal, Premise::P3(id));
    }
}

fn obligations(document: &mut Document, goal: Goal, premise: Premise) {
    let own = goal.outcome.obligations.iter().enumerate().filter(|(_, one)| one.obligation.premise == premise);
    let mut rows = Vec::new();
    for (position, checked) in own.clone() {
        let name = Cell::plain(goal.outcome.attempt.subject(checked.obligation));
        rows.push(vec![name, status_cell(&checked.status), conclusion(&goal.outcome.attempt, checked)]);
        let needed = goal.needed(position);
        let remark = match &checked.status {
            Status::Unknown(reason) => reason.to_string(),
            _ if needed.is_empty() => continue,
            _ => format!("needs {}", names(needed)),
        };
        rows.push(vec![Cell::plain(""), Cell::plain(""), Cell::new(remark, Tone::Doubtful)]);
    }
    document.gap().table(Table { titles: Vec::new(), rows });
    own.filter_map(|(position, _)| Failure::at(goal, position)).for_each(|failure| failure.tell(document));
}

fn conclude(document: &mut Document, goal: Goal, because: &str) {
    document.gap().push(Block::Heading(goal.headline()));
    goal.tell_result(document);
    if goal.outcome.verdict == Verdict::Proved {
        document.gap().paragraph(because);
    }
    if let Some(conclusion) = goal.idle_lemmas() {
        document.paragraph(conclusion);
    }
    goal.tell_prospects(document);
}
