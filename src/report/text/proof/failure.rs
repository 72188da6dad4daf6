//! A failed premise: which part of the assertion breaks, by which action, and in what state.

use super::response;
use crate::logic::Content;
use crate::logic::content;
use crate::logic::contents_of;
use crate::model::AssertionKind;
use crate::model::TimeKind;
use crate::report::text::run::relevance::taking_part;
use std::collections::BTreeSet;

use crate::logic::{Expr, Valuation, Var};
use crate::model::{Action, Argument, Assertion, Part, Transition};
use crate::report::Goal;
use crate::report::text::run::relevance::{missed_deadline, named_in, reasons};
use crate::report::text::run::violation::{broken_part, part_labels};
use crate::report::text::words::{list, quote, sentence};
use crate::report::text::{Cell, Document, Table, Tone};
use crate::rule::{Counterexample, Premise, Status};
use crate::source::Span;
use crate::verify::{Diagnosis, Reachable};

const MOST_TWINS_NAMED: usize = 3;

/// An invalid obligation.
pub struct Failure<'a> {
    goal: Goal<'a>,
    /// Among the goal's obligations.
    pub position: usize,
    premise: Premise,
    /// If the premise is one of its own.
    argument: Option<&'a Argument>,
    pub conjunct: &'a Assertion,
    transition: Option<&'a Transition>,
    counterexample: &'a Counterexample,
    diagnosis: Option<&'a Diagnosis>,
    part: Part,
    /// Other transitions that break the same conjunct through the same lines of source.
    twins: Vec<&'a str>,
}

impl<'a> Failure<'a> {
    /// The failure of the obligation at that position, if it is invalid.
    pub fn at(goal: Goal<'a>, position: usize) -> Option<Failure<'a>> {
        let checked = &goal.outcome.obligations[position];
        let Status::Invalid(counterexample) = &checked.status else { return None };
        let conjunct = goal.concluded(checked.obligation);
        let argument = goal.outcome.attempt.argument.as_deref().filter(|_| checked.obligation.premise.is_of_response());
        let part = match argument {
            Some(argument) => {
                let link = if let Premise::C1(done) = checked.obligation.premise {
                    argument.links()[..done].last()
                } else {
                    None
                };
                Part::whole(Expr::bool(true), link.map_or(argument.span, |link| link.span))
            }
            None => broken_part(conjunct, counterexample.after.as_ref().unwrap_or(&counterexample.before)),
        };
        Some(Failure {
            goal,
            argument,
            position,
            premise: checked.obligation.premise,
            conjunct,
            transition: goal.transition(checked.obligation),
            counterexample,
            diagnosis: goal.outcome.diagnoses.get(&position),
            part,
            twins: Vec::new(),
        })
    }

    /// One failure for each cause.
    pub fn distinct(goal: Goal<'a>) -> Vec<Failure<'a>> {
        let mut causes = Vec::new();
        let mut failures: Vec<Failure> = Vec::new();
        for failure in (0..goal.outcome.obligations.len()).filter_map(|position| Failure::at(goal, position)) {
            let cause = (failure.subject(), failure.premise.name(), failure.culprits());
            match causes.iter().position(|known| *known == cause) {
                Some(first) => failures[first].twins.extend(failure.transition.map(|twin| twin.name.as_str())),
                None => {
                    causes.push(cause);
                    failures.push(failure);
                }
            }
        }
        failures
    }

    fn subject(&self) -> &'a str {
        self.goal.outcome.attempt.subject(self.goal.outcome.obligations[self.position].obligation)
    }

    pub fn headline(&self) -> String {
        let name = self.subject();
        match self.transition {
            step if self.argument.is_some() => response::headline(self.premise, name, step.map_or("", |it| &it.name)),
            Some(transition) => format!("P3 fails: {} can break `{name}`", transition.name),
            None if self.premise == Premise::P1 => format!("P1 fails: the assertion does not imply `{name}`"),
            None => format!("P2 fails: `{name}` can be false at the start"),
        }
    }

    pub fn tell(&self, document: &mut Document) {
        document.subheading(self.headline(), Tone::Bad);
        let remark = match (&self.conjunct.kind, self.transition) {
            _ if self.argument.is_some() => "the proof",
            (AssertionKind::Faultless(_), Some(_)) => "can fault after the step",
            (AssertionKind::Faultless(_), None) => "can fault here",
            (AssertionKind::Reachable, _) => "the assertion denies this, but it can come true",
            (_, Some(_)) => "false after the step",
            (_, None) => "false here",
        };
        if self.goal.is_inferred(self.conjunct) {
            document.paragraph(format!("{} is {remark}.", quote(&self.part.formula))).excerpt(self.action_labels());
        } else {
            document.excerpt([part_labels(&self.part, remark), self.action_labels()].concat());
        }
        let table = self.table();
        if self.argument.is_none() || !table.rows.is_empty() {
            document.gap().table(table);
        }
        document.gap();
        if let Some(argument) = self.argument {
            document.paragraph(response::cause(argument, self.premise, self.counterexample));
        } else if self.conjunct.monitor().is_some() {
            document.paragraph(format!("Over its monitor, the property says {}.", quote(&self.conjunct.formula)));
        }
        if self.transition.is_some_and(Transition::is_tick) {
            let passes = match self.goal.fts().time_kind() {
                TimeKind::Discrete => "One unit of time passes",
                TimeKind::Dense => "Time passes",
            };
            document.paragraph(match self.missed_deadline() {
                Some((action, unmet)) => format!(
                    "{passes}. The deadline of {} would forbid that, but {} is false.",
                    action.name,
                    quote(unmet)
                ),
                None => format!("{passes}, which no deadline forbids here."),
            });
        }
        if self.premise != Premise::C2 {
            document.paragraph(self.reachability());
        }
        if !self.twins.is_empty() {
            document.paragraph(format!(
                "Through the same lines, {} can break it too.",
                list(&self.twins, MOST_TWINS_NAMED)
            ));
        }
    }

    fn missed_deadline(&self) -> Option<(&'a Transition, &'a Expr)> {
        let Counterexample { before, after } = self.counterexample;
        missed_deadline(self.goal.fts(), &self.read(after.as_ref()?), before)
    }

    /// What makes the part false in `state`, or all that a premise of `due` or `by` reads.
    fn read(&self, state: &Valuation) -> BTreeSet<Var> {
        let Some(argument) = self.argument else { return reasons(&self.part.formula, state) };
        let terms = match self.premise {
            Premise::C2 => {
                argument.links().iter().map(|it| &it.claim).chain([&argument.claim]).flat_map(|it| &it.bound).collect()
            }
            _ => Vec::from_iter(argument.terms()),
        };
        let time = (self.premise == Premise::S1).then(|| self.goal.fts().time().clone());
        terms.into_iter().flat_map(Expr::free_variables).chain(time).collect()
    }

    fn halves(&self) -> impl Iterator<Item = &'a Action> {
        let (network, Counterexample { before, after }) = (&self.goal.model.network, self.counterexample);
        self.transition
            .zip(after.as_ref())
            .into_iter()
            .flat_map(|(it, after)| taking_part(network, it, before, after))
            .map(|id| network.action(id))
    }

    fn is_culprit(&self, half: &Action) -> bool {
        half.writes.iter().any(|var| self.part.formula.mentions(var))
    }

    /// For a step, the places of its actions that write what the broken part reads, or else of them all.
    fn culprits(&self) -> Option<Vec<Span>> {
        let has_culprit = self.halves().any(|half| self.is_culprit(half));
        self.transition
            .map(|_| self.halves().filter(|half| !has_culprit || self.is_culprit(half)).map(|half| half.span).collect())
    }

    fn action_labels(&self) -> Vec<(Span, String)> {
        let mut labels = Vec::new();
        for (half, action) in self.halves().enumerate() {
            labels.push((action.span, if half == 0 { "the step" } else { "its partner" }.to_owned()));
            if self.is_culprit(action) {
                let line = |span| self.goal.sources.position(span).line;
                let own_line = action.effect.span.filter(|span| line(*span) != line(action.span));
                labels.extend(own_line.map(|span| (span, String::new())));
            }
        }
        labels
    }

    /// What makes the part false, what lets the step happen and gives the part its new values, and what is explained.
    fn relevant(&self) -> BTreeSet<Var> {
        let Counterexample { before, after } = self.counterexample;
        let mut relevant = self.read(after.as_ref().unwrap_or(before));
        if let (Some(transition), Some(after)) = (self.transition, after) {
            let both: Valuation =
                after.iter().map(|(var, value)| (var.primed(), value.clone())).chain(before.clone()).collect();
            let effects = transition.effect.conjuncts().iter();
            let feeding = effects.filter(|effect| relevant.iter().any(|var| effect.mentions(&var.primed())));
            let read: Vec<Var> = feeding.flat_map(|effect| reasons(effect, &both)).collect();
            relevant.extend(read);
            if transition.is_tick() {
                relevant.insert(self.goal.fts().time().clone());
                relevant.extend(self.missed_deadline().into_iter().flat_map(|(_, unmet)| reasons(unmet, before)));
            } else {
                relevant.extend(reasons(&transition.precondition, before));
            }
        }
        relevant.extend(self.explanation().iter().flat_map(|explanation| named_in(explanation, before)));
        relevant
    }

    fn table(&self) -> Table {
        let Counterexample { before, after } = self.counterexample;
        let row = |(var, old): (&Var, Content)| {
            let mut row = vec![Cell::plain(var.name()), Cell::plain(&old)];
            row.extend(after.iter().flat_map(|after| content(after, var)).flat_map(|new| match new == old {
                true => [Cell::new(new, Tone::Faint), Cell::plain("")],
                false => [Cell::new(new, Tone::Doubtful), Cell::new("changed", Tone::Doubtful)],
            }));
            row
        };
        let titles = if after.is_some() { vec!["", "before", "after", ""] } else { vec!["", "value"] };
        Table { titles, rows: contents_of(&self.relevant(), before).into_iter().map(row).collect() }
    }

    fn explanation(&self) -> Option<&'a str> {
        self.diagnosis?.explanation.as_deref()
    }

    fn reachability(&self) -> String {
        let state = if self.transition.is_some() { "The state before the step" } else { "This state" };
        let verdict = match self.diagnosis.map_or(Reachable::Unknown, |diagnosis| diagnosis.reachable) {
            _ if self.premise == Premise::P2 => "This is an initial state.".to_owned(),
            Reachable::Yes => format!("{state} is reachable, so no lemma can exclude it."),
            Reachable::No => format!("{state} satisfies the assertion, but no run reaches it."),
            Reachable::Unknown => format!("{state} satisfies the assertion, but it may be unreachable."),
        };
        self.explanation().map_or(verdict.clone(), |explanation| format!("{verdict} {}", sentence(explanation)))
    }
}
