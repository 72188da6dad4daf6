//! The report on one goal: its verdict, the three premises, and what to do next.

use crate::logic::shorten;
use crate::model::{AssertionKind, Fts, TimeKind};
use crate::source::Severity;
use std::collections::BTreeMap;

use super::failure::Failure;
use super::response::Wording;
use crate::logic::Expr;
use crate::model::Assertion;
use crate::report::Goal;
use crate::report::goal::verdict_cell;
use crate::report::text::run::violation;
use crate::report::text::timelock::Timelocks;
use crate::report::text::words::{count, join, list, one_line, quote, sentence};
use crate::report::text::{Block, Cell, Document, Table, Tone};
use crate::rule::{Checked, Premise, Status};
use crate::source::Diagnostic;
use crate::verify::{Caveat, Verdict};

const LONGEST_QUERY: usize = 300;
const MOST_FAILURES_TOLD: usize = 3;
const MOST_FAILURES_NAMED: usize = 12;
const MOST_UNKNOWN_NAMED: usize = 2;

impl<'a> Goal<'a> {
    pub fn report(self) -> Document {
        let mut document = Document::default();
        document.push(Block::Heading(self.headline()));
        self.tell_result(&mut document);
        self.tell_failures(&mut document);
        self.tell_prospects(&mut document);
        document
    }

    /// A warning for each bad reason for which the goal may hold.
    pub fn warnings(self) -> impl Iterator<Item = Diagnostic> {
        let own = self
            .loaded
            .sizes
            .as_ref()
            .filter(|_| !self.outcome.caveats.is_empty())
            .map(|sizes| (self.loaded.fts(), &sizes.own));
        self.outcome.caveats.iter().map(move |caveat| {
            let warning = self.warning(caveat, own.as_ref().map_or(self.fts(), |it| &it.0));
            own.iter()
                .filter(|_| !matches!(caveat, Caveat::FaultsOpen))
                .fold(warning, |warning, (_, size)| warning.note(format!("this is at {size}")))
        })
    }

    fn warning(self, caveat: &Caveat, fts: &Fts) -> Diagnostic {
        match caveat {
            Caveat::Vacuous(premise) => vacuity(&self.outcome.attempt.goal, premise),
            Caveat::Fault(run) => {
                let warning =
                    Diagnostic::warning("a run can attempt a step that faults, and that step does not happen");
                let fault = fts
                    .fault_in(run.last_state())
                    .map(|(transition, id)| (transition, &self.loaded.network.faults[id.0]));
                let warning = fault.into_iter().fold(warning, |warning, (transition, it)| {
                    warning.label(it.span, format!("in `{}`, {}", transition.name, it.what))
                });
                warning.note("a goal may hold for that reason alone; `--goal faultless` shows the run")
            }
            Caveat::NoRuns => Diagnostic::warning(format!("`{}` is vacuous: no run lets time diverge", self.name()))
                .at(self.outcome.attempt.goal.span)
                .note("it speaks only of such runs; `dta timelock` shows where time stops"),
            Caveat::FaultsOpen => Diagnostic::new(
                Severity::Note,
                "a fault has not been ruled out, and a step that faults does not happen",
            )
            .note("`--goal faultless --infer` looks for a proof or a run"),
            Caveat::TimeStops(check, witness) => Timelocks { model: self.loaded, fts }.warning(*check, witness),
        }
    }

    /// `latency: proved`
    pub fn headline(self) -> Cell {
        let verdict = verdict_cell(self.outcome.answer());
        let value = match self.outcome.bound.as_ref().filter(|_| self.outcome.answer() == Verdict::Proved) {
            Some(bound) => format!(", with the value {}", bound.value),
            None => String::new(),
        };
        let time = if self.fts().time_kind() == TimeKind::Dense {
            " in dense time"
        } else if self.model.is_imported() {
            " in discrete time"
        } else {
            ""
        };
        Cell::new(format!("{}: {}{time}{value}{}", self.name(), verdict.text, self.for_which_sizes()), verdict.tone)
    }

    /// The run that breaks the goal, or else the premises and the runs that break lemmas.
    pub fn tell_result(self, document: &mut Document) {
        let goal = &self.outcome.attempt.goal;
        if self.model.is_imported() && !matches!(goal.kind, AssertionKind::Faultless(_)) {
            document.code(shorten(&one_line(&self.sources.written(goal.span)), LONGEST_QUERY));
        }
        self.tell_sizes(document);
        match (&self.outcome.bound, &self.outcome.violation, &goal.kind) {
            (_, _, AssertionKind::Liveness(liveness)) => self.tell_liveness(liveness, document),
            (Some(bound), ..) => self.tell_bound(bound, document),
            (_, Some(run), kind) => {
                let verb = match kind {
                    AssertionKind::Reachable => "reaches it",
                    AssertionKind::Faultless(_) => "leads to a fault",
                    _ => "breaks it",
                };
                document.paragraph(format!("This run from an initial state {verb}:"));
                violation::tell(document, &self.model.network, self.fts(), goal, run);
            }
            (_, _, AssertionKind::Reachable | AssertionKind::Bound(_)) if self.outcome.verdict == Verdict::Proved => {
                _ = document.paragraph(format!("No run reaches it{}.", self.by_what()))
            }
            (_, _, AssertionKind::Bound(_)) => _ = document.paragraph("No state to measure has been found so far."),
            (_, _, AssertionKind::Reachable) => {
                _ = document
                    .paragraph(format!("No run is known to reach it, and {} is not proved.", quote(&goal.formula)))
            }
            _ => {}
        }
        if let Some(closed) = &self.outcome.closed {
            document.paragraph(format!(
                "This rests on the reachable states: a check has confirmed that {} in {} cover them all.",
                count(closed.zones, "zone"),
                count(closed.control_states, "control state")
            ));
            if let Some(members) = closed.interchangeable {
                document.paragraph(format!("The solver has confirmed that {members} automata can change places, so each zone stands for all its permutations."));
            }
            if let Some(automata) = &closed.automata {
                let names = list(
                    automata.iter().map(|id| format!("`{}`", self.model.network.automaton(*id).name)),
                    MOST_FAILURES_NAMED,
                );
                document.paragraph(format!(
                    "They speak only of {}: it holds whatever the rest does.",
                    if automata.is_empty() { "shared variables" } else { &names }
                ));
            }
            self.tell_false_lemmas(document);
        }
        if self.outcome.violation.is_some() || self.outcome.obligations.is_empty() {
            return;
        }
        let conjuncts = self.outcome.attempt.conjuncts.iter().map(|conjunct| &conjunct.name);
        if conjuncts.len() > 0 {
            document.paragraph(format!("Assertion: {}", join(conjuncts, " & ")));
        }
        document.table(self.premises());
        if !self.outcome.links.is_empty() {
            let row = |link: Goal| vec![Cell::plain(link.name()), verdict_cell(link.outcome.answer())];
            document.paragraph("Links:").table(Table { titles: Vec::new(), rows: self.links().map(row).collect() });
        }
        self.tell_false_lemmas(document);
    }

    /// The end of a sentence on what no run does.
    pub(super) fn by_what(self) -> String {
        if self.outcome.closed.is_some() {
            String::new()
        } else {
            format!(": the rule proves {}", quote(&self.outcome.attempt.goal.formula))
        }
    }

    /// What is left open, and the lemmas that were found.
    pub fn tell_prospects(self, document: &mut Document) {
        if self.outcome.verdict == Verdict::Violated {
            return;
        }
        for link in self.links().filter(|it| it.outcome.verdict != Verdict::Proved || !it.outcome.inferred.is_empty()) {
            let verdict = verdict_cell(link.outcome.verdict);
            document.subheading(format!("The link `{}` is {}", link.name(), verdict.text), verdict.tone);
            link.tell_result(document);
            link.tell_failures(document);
            link.tell_prospects(document);
        }
        self.tell_undecided(document);
        if !self.outcome.tried.is_empty() {
            let is_tried = !matches!(self.outcome.attempt.goal.kind, AssertionKind::Unsupported(_));
            document.subheading(if is_tried { "Inference gave up" } else { "Not supported" }, Tone::Doubtful);
            self.outcome.tried.iter().for_each(|method| _ = document.paragraph(sentence(method)));
        }
        self.tell_next_step(document);
        self.tell_lemmas(document);
    }

    fn premises(self) -> Table {
        let transitions = match self.fts().transitions.len() {
            1 => "TICK preserves it".to_owned(),
            2 => "both transitions preserve it".to_owned(),
            number => format!("all {number} transitions preserve it"),
        };
        let groups =
            self.outcome.obligations.chunk_by(|a, b| a.obligation.premise.name() == b.obligation.premise.name());
        let rows = groups.map(|own| {
            let premise = own[0].obligation.premise;
            let claim = match (premise, Wording::of(premise)) {
                (_, Some(words)) => words.claim,
                (Premise::P1, _) => "it implies the goal",
                (Premise::P2, _) => "it holds at the start",
                _ => &transitions,
            };
            [vec![Cell::plain(premise.name()), Cell::plain(claim)], tally(own)].concat()
        });
        Table { titles: Vec::new(), rows: rows.collect() }
    }

    fn tell_false_lemmas(self, document: &mut Document) {
        for lemma in &self.outcome.false_lemmas {
            let Some(assertion) = self.model.assertion(&lemma.name) else { continue };
            document.subheading(format!("The lemma `{}` is false", lemma.name), Tone::Bad);
            document.paragraph("No proof can use it as it stands. This run from an initial state breaks it:");
            violation::tell(document, &self.model.network, self.fts(), assertion, &lemma.run);
        }
    }

    /// Those that no run accounts for.
    fn open_failures(self) -> Vec<Failure<'a>> {
        let is_open = |failure: &Failure| self.outcome.violation.is_none() && !self.is_false(&failure.conjunct.name);
        Failure::distinct(self).into_iter().filter(is_open).collect()
    }

    fn tell_failures(self, document: &mut Document) {
        let failures = self.open_failures();
        // Mending a false lemma may well remove the other failures.
        let most = if self.outcome.false_lemmas.is_empty() { MOST_FAILURES_TOLD } else { 0 };
        let (told, rest) = failures.split_at(failures.len().min(most));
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
            by_reason.entry(reason.to_string()).or_default().push(self.outcome.attempt.describe(checked.obligation));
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
        if outcome.verdict != Verdict::Unproved || outcome.hints_finish_proof {
            return;
        }
        if outcome.attempt.argument.is_some() {
            return self.tell_next_step_of_argument(document);
        }
        let mut advice = format!(
            "No run is known to break {}.",
            if outcome.attempt.goal.is_claim() {
                format!("`{}`", self.name())
            } else {
                quote(&outcome.attempt.goal.formula)
            }
        );
        if !outcome.false_lemmas.is_empty() {
            advice += " Mend each false lemma, or take it out of the proof.";
        }
        if !self.open_failures().is_empty() {
            advice += " The rule looks at every state that the assertion allows, reachable or not, so the next step \
                       is a lemma that excludes the states shown";
            advice += &match self.suggested_proof() {
                Some(_) => ".".to_owned(),
                None => format!(": write `lemma NAME: FORMULA`, and name it in `proof {} using NAME`.", self.name()),
            };
        }
        if outcome.tried.is_empty() {
            advice += " With --infer, dta searches for the whole proof.";
        }
        document.gap().paragraph(advice);
    }

    fn tell_next_step_of_argument(self, document: &mut Document) {
        let advice = match self.outcome.obligations.iter().any(|it| matches!(it.status, Status::Invalid(_))) {
            true => "Change the steps of the proof, or exclude the states shown by a lemma after `using`.",
            false => "It waits for its links.",
        };
        let more = if self.outcome.tried.is_empty() { " With --infer, dta looks for another proof." } else { "" };
        document.gap().paragraph(format!("No run is known to break `{}`. {advice}{more}", self.name()));
    }
}

/// The worst status among `obligations`, and how many each engine decided.
fn tally(obligations: &[Checked]) -> Vec<Cell> {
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

/// The warning for a proved goal whose `premise` holds in no reachable state.
fn vacuity(goal: &Assertion, premise: &Expr) -> Diagnostic {
    let role = if goal.monitor().is_some() { "trigger" } else { "premise" };
    Diagnostic::warning(format!("`{}` is vacuous: its {role} never holds", goal.name)).at(goal.span).note(format!(
        "no run reaches a state with {}, so the rest of the goal is never put to the test",
        quote(premise)
    ))
}

/// A last line for several goals that are not all proved, whose verdicts may have scrolled away.
pub fn summary(goals: &[Goal]) -> String {
    if goals.len() < 2 || goals.iter().all(|goal| goal.outcome.answer() == Verdict::Proved) {
        return String::new();
    }
    let verdicts = goals.iter().map(|goal| format!("{} {}", goal.name(), verdict_cell(goal.outcome.answer()).text));
    format!("\nIn all: {}.\n", join(verdicts, ", "))
}
