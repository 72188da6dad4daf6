//! What `dta simulate` says.

use super::relevance::holding_time_back;
use std::collections::BTreeSet;

use super::relevance::reasons;
use super::relevance::{due, has_come};
use super::timeline::{self, assignments};
use super::violation;
use crate::logic::Valuation;
use crate::model::TimeKind;
use crate::model::{Assertion, Fts, Network, Transition, TransitionId};
use crate::report::text::diagnostics::file_and_line;
use crate::report::text::words::{list, names, one_line, quote};
use crate::report::text::{Cell, Document, Table, Tone};
use crate::source::Sources;
use crate::states::Run;
use crate::states::simulate::{Choices, Passage};

const MOST_NAMED: usize = 8;

#[derive(Clone, Copy)]
pub struct Narrator<'a> {
    pub sources: &'a Sources,
    pub network: &'a Network,
    pub fts: &'a Fts,
}

impl Narrator<'_> {
    /// The whole timeline, with every variable in its first row.
    pub fn run(self, document: &mut Document, run: &Run) {
        document.table(timeline::whole(self.fts, run, &run.initial.keys().cloned().collect()));
    }

    /// The steps of `run` after the first `skipped`.
    pub fn moves(self, document: &mut Document, run: &Run, skipped: usize) {
        let rows = timeline::steps(run).skip(skipped).map(|(before, step)| timeline::row(self.fts, before, step));
        let at = |mut row: Vec<Cell>| {
            row[0].text.insert_str(0, "T=");
            row
        };
        document.table(Table { titles: Vec::new(), rows: rows.map(at).collect() });
    }

    pub fn state(self, document: &mut Document, state: &Valuation) {
        document.paragraph(assignments(state.keys(), state));
    }

    pub fn broken(self, document: &mut Document, assertion: &Assertion, state: &Valuation) {
        document.subheading(format!("`{}` is false at T={}", assertion.name, self.fts.time_in(state)), Tone::Bad);
        violation::last_state(document, self.network, self.fts, assertion, state);
        document.gap();
    }

    pub fn held(self, document: &mut Document, assertions: &[Assertion]) {
        if !assertions.is_empty() {
            let all = list(assertions.iter().map(|assertion| format!("`{}`", assertion.name)), MOST_NAMED);
            document.paragraph(format!("{all} held in every state of this run. That is a test, not a proof."));
        }
    }

    /// The enabled actions by number, and what time can do.
    pub fn choices(self, document: &mut Document, choices: &Choices, state: &Valuation) {
        let now = self.fts.time_in(state);
        let lead = if choices.enabled.is_empty() { "no action is enabled." } else { "these actions are enabled:" };
        let rows = (1..).zip(&choices.enabled).map(|(number, id): (usize, _)| {
            let urgent = if choices.urgent.contains(id) { "urgent" } else { "" };
            vec![Cell::plain(number), Cell::plain(&self.fts.transition(*id).name), Cell::new(urgent, Tone::Doubtful)]
        });
        document.paragraph(format!("At T={now} {lead}")).table(Table { titles: Vec::new(), rows: rows.collect() });
        self.prospects(document, choices, state);
    }

    /// Why an action that is not enabled cannot be taken.
    pub fn obstacle(self, id: TransitionId, choices: &Choices, state: &Valuation) -> String {
        let Transition { name, precondition, .. } = self.fts.transition(id);
        if choices.stuck.contains(&id) {
            return format!("the precondition of `{name}` holds, but its effect allows no next state");
        }
        let unmet = precondition.false_conjunct(state);
        match assignments(&reasons(unmet, state), state) {
            values if values.is_empty() => format!("the precondition of `{name}` never holds"),
            values => format!("`{name}` needs {}, but {values}", quote(unmet)),
        }
    }

    /// Why a random run could not go on.
    pub fn dead_end(self, document: &mut Document, choices: &Choices, state: &Valuation) {
        let now = self.fts.time_in(state);
        document.paragraph(format!("The run ends at T={now}, where no action is enabled."));
        self.prospects(document, choices, state);
    }

    fn prospects(self, document: &mut Document, choices: &Choices, state: &Valuation) {
        let now = self.fts.time_in(state);
        if !choices.stuck.is_empty() {
            let stuck = names(choices.stuck.iter().map(|id| &self.fts.transition(*id).name));
            document.paragraph(format!("The precondition holds for {stuck}, but the effect allows no next state."));
        }
        let due = due(self.fts, state);
        document.paragraph(match choices.passage {
            // A dense change need not have a first instant.
            Passage::ChangesAfter(delay) if self.fts.time_kind() == TimeKind::Dense => {
                format!("Time can pass; something changes by T={}.", now + delay)
            }
            Passage::ChangesAfter(ticks) => format!("Time can pass; the next change comes at T={}.", now + ticks),
            Passage::ChangesNothing => "Time can pass for ever, and no precondition changes as it does.".to_owned(),
            Passage::Stopped if due.is_empty() => match holding_time_back(self.network, self.fts, state).as_slice() {
                [] => "Time cannot pass: the model restricts TICK.".to_owned(),
                places => format!("Time is stopped by {}.", list(places.iter().map(|(_, why)| why), MOST_NAMED)),
            },
            Passage::Stopped => {
                format!("Time is stopped by {}.", list(self.deadlines(&due, state), MOST_NAMED))
            }
        });
    }

    fn deadlines(self, urgent: &[TransitionId], state: &Valuation) -> BTreeSet<String> {
        let halves = urgent.iter().flat_map(|id| &self.fts.transition(*id).origins).map(|id| self.network.action(*id));
        let due = halves.filter(|action| has_come(self.fts, &action.deadline.formula, state));
        let written = due.filter_map(|action| Some((action, action.deadline.span?)));
        let told = written.map(|(action, span)| {
            let (text, place) = (one_line(&self.sources.written(span)), file_and_line(self.sources, span));
            match text.split(['[', '!', '?']).next() == Some(&action.channel.label) {
                true => format!("the urgent channel `{}` ({place})", action.channel),
                false => format!("the deadline `{text}` of `{}` ({place})", action.channel),
            }
        });
        told.collect()
    }
}
