//! A model that has passed its checks, and the questions that can be asked of it.

use super::sizes::Question;
use crate::model::AssertionKind;
use std::cell::OnceCell;

use super::goals::prove_each;
use super::names::LemmaNames;
use super::vacuity::vacuous_premise;
use super::{Caveat, Divergence, Effort, Extent, Outcome, Verdict, arguments, liveness};
use crate::budget::Limits;
use crate::lint::{self, Thoroughness};
use crate::model::{Assertion, Fts, Model};
use crate::rule::{self, Attempt, Settings};
use crate::source::{Diagnostic, Severity};
use crate::timelock::{self, Finding, Findings};

#[derive(Debug)]
pub struct Verifier {
    pub model: Model,
    /// Without monitors.
    pub fts: Fts,
    /// What is legal but probably a slip.
    pub warnings: Vec<Diagnostic>,
}

/// How to prove.
#[derive(Clone, Debug)]
pub struct Request {
    pub effort: Effort,
    pub dependencies: Dependencies,
    pub settings: Settings,
}

/// Whether to find the conjuncts that each obligation of a finished proof rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dependencies {
    Skip,
    Find,
}

impl Verifier {
    /// Refuses a model that no state can start. The errors come with the warnings that were found before them.
    pub fn new(mut model: Model, thoroughness: Thoroughness, limits: &Limits) -> Result<Verifier, Vec<Diagnostic>> {
        limits.announce("checking the model");
        let fts = model.fts();
        super::faults::settle_by_types(&mut model, &fts, &limits.budget());
        let mut warnings = model.warnings.clone();
        warnings.extend(lint::check(&model, &fts, thoroughness, &limits.budget()));
        if let Some(sizes) = &model.sizes {
            warnings = super::sizes::across_sizes(&model, sizes, warnings, thoroughness, &limits.budget());
        }
        let is_refused = warnings.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
        if is_refused { Err(warnings) } else { Ok(Verifier { model, fts, warnings }) }
    }

    fn attempt(&self, goal: &Assertion) -> Attempt {
        Attempt::new(&self.model, &self.fts, goal)
    }

    /// What the rule has to check for `goal` and its links. For a question that takes a search. The error says why
    /// there is nothing.
    pub fn obligations(&self, goal: &Assertion, settings: &Settings) -> Result<Vec<Attempt>, String> {
        let link = |it: &Assertion| {
            self.own_obligations(it, settings).map_err(|why| format!("its link `{}` has none: {why}", it.name))
        };
        arguments::links(&self.model, goal)
            .into_iter()
            .map(link)
            .chain([self.own_obligations(goal, settings)])
            .collect()
    }

    fn own_obligations(&self, goal: &Assertion, settings: &Settings) -> Result<Attempt, String> {
        let argued = |model: &Model, attempt: Attempt| attempt.argued(model).unwrap_or(attempt);
        if goal.is_temporal() {
            return Err("it is about endless runs".to_owned());
        } else if goal.argument.is_some() || goal.is_claim() && super::prove::has_proof(&self.model, goal) {
            return match &self.model.sizes {
                Some(sizes) => Question { model: &self.model, sizes, goal, settings }
                    .general()
                    .map(|it| argued(&it.model, it.attempt)),
                None => Ok(argued(&self.model, self.attempt(goal))),
            };
        }
        let outcome = self
            .outcomes(std::slice::from_ref(goal), Effort::Infer, settings)
            .next()
            .expect("each goal has an outcome");
        let is_whole = matches!(outcome.sized, None | Some((_, Extent::Every)));
        let has_some = is_whole && outcome.violation.is_none() && !outcome.obligations.is_empty();
        has_some.then_some(outcome.attempt).ok_or("it is answered by a run or by the states".to_owned())
    }

    fn outcomes<'a>(
        &'a self,
        goals: &'a [Assertion],
        effort: Effort,
        settings: &'a Settings,
    ) -> Box<dyn Iterator<Item = Outcome> + 'a> {
        let Some(sizes) = &self.model.sizes else {
            return Box::new(prove_each(&self.model, goals.iter().map(|goal| self.attempt(goal)), effort, settings));
        };
        let mut earlier = Vec::new();
        Box::new(goals.iter().map(move |goal| {
            let outcome = Question { model: &self.model, sizes, goal, settings }.answer(effort, &earlier);
            earlier.extend(outcome.inferred.iter().map(|lemma| lemma.formula.clone()));
            outcome
        }))
    }

    /// The outcomes in order, each as soon as it is known. No two of them give a new lemma the same name.
    pub fn prove<'a>(&'a self, goals: &'a [Assertion], request: &'a Request) -> impl Iterator<Item = Outcome> + 'a {
        let Request { effort, dependencies, settings } = request;
        let (mut names, stop) = (LemmaNames::default(), OnceCell::new());
        let asks_for_faults = goals.iter().any(|goal| matches!(goal.kind, AssertionKind::Faultless(_)));
        self.outcomes(goals, *effort, settings).enumerate().map(move |(position, mut outcome)| {
            outcome.links.iter_mut().for_each(|link| names.reconcile(&self.model, link));
            names.reconcile(&self.model, &mut outcome);
            if outcome.attempt.goal.is_temporal() && outcome.attempt.argument.is_some() {
                outcome.divergence = liveness::divergence(&outcome.attempt.fts, settings);
            }
            if outcome.sized.as_ref().is_some_and(|(_, extent)| !matches!(extent, Extent::At(_))) {
                outcome.divergence = None;
            }
            outcome.caveats.extend((outcome.divergence == Some(Divergence::Impossible)).then_some(Caveat::NoRuns));
            if position + 1 == goals.len() && !asks_for_faults {
                settings.limits.announce("looking for faults");
                outcome.caveats.extend(super::faults::caveat(&self.model, &self.fts, &settings.limits.budget()));
            }
            if outcome.verdict == Verdict::Proved {
                let budget = || settings.limits.budget();
                if *dependencies == Dependencies::Find && outcome.closed.is_none() {
                    settings.limits.announce("finding the lemmas that each step needs");
                    outcome.needs = rule::needed(&outcome.attempt, &budget());
                }
                if outcome.sized.is_none() {
                    outcome.caveats.extend(vacuous_premise(&outcome.attempt, &budget()).map(Caveat::Vacuous));
                }
                let stop = stop.get_or_init(|| timelock::probe(&self.model, &self.fts, &budget()));
                outcome.caveats.extend(stop.clone().map(|(check, witness)| Caveat::TimeStops(check, witness)));
            }
            outcome
        })
    }

    pub fn timelocks(&self, limits: &Limits) -> Findings {
        let mut findings = timelock::analyse(&self.model, &self.fts, limits);
        if let Some(sizes) = self.model.sizes.as_ref().filter(|sizes| sizes.only().is_none()) {
            for finding in findings.checks.values_mut().filter(|it| matches!(it, Finding::Absent(_))) {
                *finding = Finding::Unknown(format!(
                    "there is none at {}, but other sizes are asked one at a time, with -D",
                    sizes.own
                ));
            }
        }
        findings
    }
}
