//! The report on one goal: its verdict, the three premises, and what to do next.

use std::collections::BTreeMap;

use super::explain::Needs;
use super::failure::Failure;
use super::words::{count, join, list, one_line, sentence};
use super::{Cell, Document, Table, Tone, violation};
use crate::model::{Assertion, Fts, Model, Transition};
use crate::rule::{Checked, Obligation, Premise, Status};
use crate::search::{Outcome, Verdict};
use crate::source::Sources;

const MOST_FAILURES_TOLD: usize = 4;
const MOST_FAILURES_NAMED: usize = 12;
const MOST_UNKNOWN_NAMED: usize = 2;

/// An outcome, with what is needed to put it in the user's words.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub sources: &'a Sources,
    pub model: &'a Model,
    pub outcome: &'a Outcome,
    /// Found only for the reports that show them.
    pub needs: Option<&'a Needs>,
}

pub(super) fn verdict_cell(verdict: Verdict) -> Cell {
    match verdict {
        Verdict::Proved => Cell::new("proved", Tone::Good),
        Verdict::Violated => Cell::new("violated", Tone::Bad),
        Verdict::Unproved => Cell::new("unproved", Tone::Doubtful),
        Verdict::Unknown => Cell::new("unknown", Tone::Doubtful),
    }
}

pub(super) fn status_cell(status: &Status) -> Cell {
    match status {
        Status::Valid => Cell::new("valid", Tone::Good),
        Status::Invalid(_) => Cell::new("invalid", Tone::Bad),
        Status::Unknown(_) => Cell::new("unknown", Tone::Doubtful),
    }
}

pub(super) fn premise_name(premise: Premise) -> &'static str {
    match premise {
        Premise::P1 => "P1",
        Premise::P2 => "P2",
        Premise::P3(_) => "P3",
    }
}

impl<'a> Goal<'a> {
    pub fn name(self) -> &'a str {
        &self.outcome.attempt.goal.name
    }

    pub(super) fn fts(self) -> &'a Fts {
        &self.outcome.attempt.fts
    }

    pub(super) fn concluded(self, obligation: Obligation) -> &'a Assertion {
        let attempt = &self.outcome.attempt;
        obligation.conjunct.map_or(&attempt.goal, |conjunct| &attempt.conjuncts[conjunct])
    }

    pub(super) fn transition(self, obligation: Obligation) -> Option<&'a Transition> {
        match obligation.premise {
            Premise::P3(transition) => Some(self.fts().transition(transition)),
            Premise::P1 | Premise::P2 => None,
        }
    }

    /// An inferred conjunct has no source to point at.
    pub(super) fn is_inferred(self, conjunct: &Assertion) -> bool {
        self.outcome.inferred.iter().any(|lemma| lemma.name == conjunct.name)
    }

    /// The text of a conjunct, on one line and without comments.
    pub(super) fn as_written(self, conjunct: &Assertion) -> String {
        match self.outcome.inferred.iter().find(|lemma| lemma.name == conjunct.name) {
            Some(lemma) => lemma.formula.clone(),
            None => one_line(self.sources.text(conjunct.span)),
        }
    }

    pub(super) fn is_false(self, name: &str) -> bool {
        self.outcome.false_lemmas.iter().any(|lemma| lemma.name == name)
    }

    pub fn report(self) -> Document {
        let verdict = verdict_cell(self.outcome.verdict);
        let mut document = Document::default();
        document.heading(format!("{}: {}", self.name(), verdict.text), verdict.tone);
        self.tell(&mut document);
        document
    }

    /// All of the report but its heading.
    pub(super) fn tell(self, document: &mut Document) {
        self.tell_around(document, Goal::tell_failures);
    }

    /// The same, for a reader who has been shown each failure already.
    pub(super) fn tell_without_failures(self, document: &mut Document) {
        self.tell_around(document, |_, _| {});
    }

    fn tell_around(self, document: &mut Document, failures: fn(Self, &mut Document)) {
        if let Some(run) = &self.outcome.violation {
            document.paragraph("This run from an initial state breaks it:");
            return violation::tell(document, self.fts(), &self.outcome.attempt.goal, run);
        }
        let conjuncts = self.outcome.attempt.conjuncts.iter().map(|conjunct| &conjunct.name);
        document.paragraph(format!("Assertion: {}", join(conjuncts, " & "))).table(self.premises());
        self.tell_false_lemmas(document);
        failures(self, document);
        self.tell_undecided(document);
        if !self.outcome.tried.is_empty() {
            document.subheading("Inference gave up", Tone::Doubtful);
            self.outcome.tried.iter().for_each(|method| _ = document.paragraph(sentence(method)));
        }
        self.tell_next_step(document);
        self.tell_lemmas(document);
    }

    fn premises(self) -> Table {
        let transitions = format!("every transition preserves it ({} with TICK)", self.fts().transitions.len());
        let claims = [("P1", "it implies the goal"), ("P2", "it holds at the start"), ("P3", &transitions)];
        let rows = claims.map(|(premise, claim)| {
            let own = self.outcome.obligations.iter().filter(|one| premise_name(one.obligation.premise) == premise);
            [vec![Cell::plain(premise), Cell::plain(claim)], tally(&own.collect::<Vec<_>>())].concat()
        });
        Table { titles: Vec::new(), rows: rows.to_vec() }
    }

    fn tell_false_lemmas(self, document: &mut Document) {
        for lemma in &self.outcome.false_lemmas {
            let Some(assertion) = self.model.assertion(&lemma.name) else { continue };
            document.subheading(format!("The lemma `{}` is false", lemma.name), Tone::Bad);
            document.paragraph("No proof can use it as it stands. This run from an initial state breaks it:");
            violation::tell(document, self.fts(), assertion, &lemma.run);
        }
    }

    fn open_failures(self) -> Vec<Failure<'a>> {
        Failure::distinct(self).into_iter().filter(|failure| !self.is_false(&failure.conjunct.name)).collect()
    }

    fn tell_failures(self, document: &mut Document) {
        let failures = self.open_failures();
        let (told, rest) = failures.split_at(failures.len().min(MOST_FAILURES_TOLD));
        told.iter().for_each(|failure| failure.tell(document));
        if !rest.is_empty() {
            document.subheading(count(rest.len(), "more failure"), Tone::Bad);
            rest.iter().take(MOST_FAILURES_NAMED).for_each(|failure| _ = document.paragraph(failure.headline()));
            document.paragraph("--explain and --html show every counterexample.");
        }
    }

    fn tell_undecided(self, document: &mut Document) {
        let mut by_reason: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for checked in &self.outcome.obligations {
            let Status::Unknown(reason) = &checked.status else { continue };
            let step =
                self.transition(checked.obligation).map_or(String::new(), |step| format!(" under {}", step.name));
            let (premise, conjunct) = (premise_name(checked.obligation.premise), self.concluded(checked.obligation));
            by_reason.entry(reason.to_string()).or_default().push(format!("{premise} for `{}`{step}", conjunct.name));
        }
        if !by_reason.is_empty() {
            document.subheading("Not decided", Tone::Doubtful);
        }
        for (reason, obligations) in by_reason {
            document.paragraph(format!("{}: {reason}.", list(obligations, MOST_UNKNOWN_NAMED)));
        }
    }

    fn tell_next_step(self, document: &mut Document) {
        let outcome = self.outcome;
        if outcome.verdict != Verdict::Unproved {
            return;
        }
        let mut advice = format!("No run is known to break `{}`, so it may well be true.", self.name());
        if !outcome.false_lemmas.is_empty() {
            advice += " Mend each false lemma, or take it out of the proof.";
        }
        if !self.open_failures().is_empty() {
            advice += " The rule looks at every state that the assertion allows, reachable or not. The next step is a \
                       lemma that excludes the states shown";
            advice += &match self.suggested_proof() {
                Some(_) => ".".to_owned(),
                None => format!(": write `lemma NAME: FORMULA`, and name it in `proof {} using NAME`.", self.name()),
            };
        }
        if outcome.tried.is_empty() && !outcome.hints_finish_proof {
            advice += " With --infer, dta searches for the whole proof.";
        }
        document.gap().paragraph(advice);
    }
}

/// The worst status among `obligations`, and how many each engine decided.
fn tally(obligations: &[&Checked]) -> Vec<Cell> {
    let mut engines = BTreeMap::new();
    let (mut invalid, mut unknown) = (0, 0);
    for checked in obligations {
        invalid += usize::from(matches!(checked.status, Status::Invalid(_)));
        match checked.status {
            Status::Unknown(_) => unknown += 1,
            _ => *engines.entry(checked.engine).or_insert(0) += 1,
        }
    }
    let total = obligations.len();
    let status = match (invalid, unknown) {
        (0, 0) => Cell::new("valid", Tone::Good),
        (0, _) => Cell::new(format!("{unknown} of {total} unknown"), Tone::Doubtful),
        _ => Cell::new(format!("{invalid} of {total} invalid"), Tone::Bad),
    };
    let decided = engines.iter().enumerate().map(|(position, (engine, number))| match position {
        0 => format!("{} by {engine}", count(*number, "obligation")),
        _ => format!("{number} by {engine}"),
    });
    vec![status, Cell::new(join(decided, ", "), Tone::Faint)]
}

/// A last line for several goals that are not all proved, whose verdicts may have scrolled away.
pub fn summary(goals: &[Goal]) -> String {
    if goals.len() < 2 || goals.iter().all(|goal| goal.outcome.verdict == Verdict::Proved) {
        return String::new();
    }
    let verdicts = goals.iter().map(|goal| format!("{} {}", goal.name(), verdict_cell(goal.outcome.verdict).text));
    format!("\nIn all: {}.\n", join(verdicts, ", "))
}
