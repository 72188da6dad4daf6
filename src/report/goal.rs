//! One goal's outcome, and the words for its parts that every report shares.

use super::text::words::{list, one_line};
use super::{Cell, Tone};
use crate::model::AssertionKind;
use crate::model::Fault;
use crate::model::{Assertion, Fts, Model, Transition};
use crate::rule::{Obligation, Status};
use crate::source::{Diagnostic, Sources, normal_name};
use crate::verify::{Outcome, Verdict};

const MOST_NAMES_LISTED: usize = 12;

/// An outcome, with what is needed to put it in the user's words.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub sources: &'a Sources,
    /// That which the outcome is about.
    pub model: &'a Model,
    /// That which the warnings are about. It differs only if ranges depend on parameters.
    pub loaded: &'a Model,
    pub outcome: &'a Outcome,
}

/// The assertion that a user has asked for, or a message that lists those there are.
pub fn goal_named<'a>(model: &'a Model, name: &str) -> Result<&'a Assertion, Diagnostic> {
    model.assertion(&normal_name(name)).ok_or_else(|| {
        let error = Diagnostic::error(format!("there is no invariant, lemma or property named `{name}`"));
        let known: Vec<&str> = model.stated().map(|assertion| assertion.name.as_str()).collect();
        if known.is_empty() {
            return error.note("the model has none; a formula can be given with --assert");
        }
        let listed = list(known.iter().map(|name| format!("`{name}`")), MOST_NAMES_LISTED);
        error.suggest(name, &known).note(format!("the model has {listed}"))
    })
}

pub fn verdict_cell(verdict: Verdict) -> Cell {
    match verdict {
        Verdict::Proved => Cell::new("proved", Tone::Good),
        Verdict::Violated => Cell::new("violated", Tone::Bad),
        Verdict::Unproved => Cell::new("unproved", Tone::Doubtful),
        Verdict::Unknown => Cell::new("unknown", Tone::Doubtful),
    }
}

pub fn status_cell(status: &Status) -> Cell {
    match status {
        Status::Valid => Cell::new("valid", Tone::Good),
        Status::Invalid(_) => Cell::new("invalid", Tone::Bad),
        Status::Unknown(_) => Cell::new("unknown", Tone::Doubtful),
    }
}

impl<'a> Goal<'a> {
    pub fn new(sources: &'a Sources, loaded: &'a Model, outcome: &'a Outcome) -> Goal<'a> {
        Goal { sources, model: outcome.sized.as_ref().map_or(loaded, |it| &it.0), loaded, outcome }
    }

    pub fn name(self) -> &'a str {
        &self.outcome.attempt.goal.name
    }

    pub fn fts(self) -> &'a Fts {
        &self.outcome.attempt.fts
    }

    pub fn concluded(self, obligation: Obligation) -> &'a Assertion {
        self.outcome.attempt.concluded(obligation)
    }

    pub fn transition(self, obligation: Obligation) -> Option<&'a Transition> {
        obligation.premise.transition().map(|id| self.fts().transition(id))
    }

    /// All that its chain needs, each after its own links.
    pub fn links(self) -> impl Iterator<Item = Goal<'a>> + Clone {
        self.outcome.links.iter().map(move |outcome| Goal { outcome, ..self })
    }

    /// An inferred conjunct has no source to point at.
    pub fn is_inferred(self, conjunct: &Assertion) -> bool {
        self.outcome.inferred.iter().any(|lemma| lemma.name == conjunct.name)
    }

    /// The text of a conjunct, on one line and without comments. For a property, its invariant.
    pub fn as_written(self, conjunct: &Assertion) -> String {
        match self.outcome.inferred.iter().find(|lemma| lemma.name == conjunct.name) {
            Some(lemma) => lemma.formula.clone(),
            None if !matches!(conjunct.kind, AssertionKind::Invariant | AssertionKind::Lemma) => {
                conjunct.formula.to_string()
            }
            None => one_line(&self.sources.written(conjunct.span)),
        }
    }

    /// The other conjuncts that the obligation at `position` needs, if that was asked for.
    pub fn needed(self, position: usize) -> Vec<&'a str> {
        let needed = self.outcome.needs.iter().flat_map(|needs| &needs[position]);
        needed.map(|needed| self.outcome.attempt.conjuncts[*needed].name.as_str()).collect()
    }

    /// For a run that breaks `faultless`, the step that it can attempt and its fault.
    pub fn fault(self) -> Option<(&'a Transition, &'a Fault)> {
        let run = self
            .outcome
            .violation
            .as_ref()
            .filter(|_| matches!(self.outcome.attempt.goal.kind, AssertionKind::Faultless(_)))?;
        self.fts().fault_in(run.last_state()).map(|(transition, id)| (transition, &self.model.network.faults[id.0]))
    }

    pub fn is_false(self, name: &str) -> bool {
        self.outcome.false_lemmas.iter().any(|lemma| lemma.name == name)
    }
}
