//! A goal of a model whose ranges depend on parameters.
//!
//! It is proved only by obligations about an arbitrary member, or at each of the sizes if they are few. Otherwise the
//! instances are searched from the least on, for a run or for a counterexample.

mod checks;
mod general;

use std::sync::Arc;

use super::goals::{by_rules, go_on, prove_each};
use super::infer::Found;
use super::methods::effort_for;
use super::{Effort, Extent, HintStatus, Outcome, Verdict, hints, reachable};
use crate::budget::Work;
use crate::infer::{find_run, read_back};
use crate::model::{Assertion, AssertionKind, Model, NoInstance, Size, Sizes};
use crate::rule::{self, Attempt, Settings, Status};
pub use checks::across_sizes;
use general::{General, Learnt};

/// Of the sizes, so many are searched in turn, unless they are few enough to prove each.
const MOST_SIZES: usize = 12;
/// After so many that a search leaves open, larger ones are hopeless.
const MOST_OPEN: usize = 2;
const RUN_WORK: Work = Work::millis(150);
const MOST_SUSPECTS: usize = 3;
const SUSPECT_WORK: Work = Work::millis(300);

/// For the lemmas at one small size, and for the search of one instance.
fn work_for(effort: Effort) -> (Work, Work) {
    if effort == Effort::Hints {
        (Work::millis(2000), Work::millis(300))
    } else {
        (Work::millis(10_000), Work::millis(3000))
    }
}

pub struct Question<'a> {
    /// The instance that was loaded, of which `goal` is one.
    pub model: &'a Model,
    pub sizes: &'a Sizes,
    pub goal: &'a Assertion,
    pub settings: &'a Settings,
}

/// What the instances have shown, short of a run.
#[derive(Default)]
struct Survey {
    proved: Vec<Size>,
    open: Vec<String>,
    last_proof: Option<Outcome>,
    /// The least instance at which a premise fails.
    failure: Option<Outcome>,
}

fn about(model: &Arc<Model>, extent: Extent, outcome: Outcome) -> Outcome {
    Outcome { sized: Some((model.clone(), extent)), ..outcome }
}

impl Question<'_> {
    /// `earlier` are lemmas that have served other goals.
    pub fn answer(&self, asked: Effort, earlier: &[String]) -> Outcome {
        let (effort, general, only) = (effort_for(self.model, self.goal, asked), self.general(), self.sizes.only());
        let mut learnt = Learnt { why: general.as_ref().err().cloned(), ..Learnt::default() };
        if let Ok(general) = &general {
            let first = by_rules(&general.model, general.attempt.clone(), self.settings);
            if first.verdict == Verdict::Proved {
                return about(&general.model, Extent::Every, first);
            } else if self.goal.is_for_the_rule()
                && (effort != Effort::Hints || only.is_none() && self.goal.argument.is_none())
            {
                learnt = general.learn(self.sizes, self.goal, earlier, work_for(effort).0, self.settings);
            }
            if let Some((proof, ..)) = learnt.proof.take_if(|_| effort != Effort::Hints) {
                return about(&general.model, Extent::Every, proof);
            }
            learnt.failed = learnt.failed.filter(|_| effort != Effort::Hints).or(Some(first));
        }
        if let Some(size) = &only
            && let Ok((model, attempt)) = self.at(size)
        {
            let outcome = prove_each(&model, [attempt].into_iter(), asked, self.settings)
                .next()
                .expect("each goal has an outcome");
            return about(&model, Extent::At(size.clone()), outcome);
        }
        let mut survey = match self.survey(effort, &learnt) {
            Ok(survey) => survey,
            Err(violated) => return *violated,
        };
        if let Some(failure) = survey.failure.take_if(|_| effort == Effort::Hints) {
            return self.with_hints(failure, general.ok(), learnt);
        }
        match survey.last_proof.take() {
            Some(proof) if self.sizes.are_few() && survey.open.is_empty() => {
                let model = proof.sized.clone().expect("it is about an instance").0;
                about(&model, Extent::Each(survey.proved), proof)
            }
            _ => self.unknown(general.ok(), learnt, survey),
        }
    }

    /// The reason if the goal cannot be stated for every size.
    pub fn general(&self) -> Result<General, String> {
        if matches!(self.goal.kind, AssertionKind::Bound(_))
            || !self.goal.is_for_the_rule() && self.goal.argument.is_none()
        {
            return Err("a goal of this kind is answered at one size at a time, which -D can give".to_owned());
        }
        let stated = self.sizes.general.clone().and_then(|model| Ok((model.restate(self.goal)?, model)));
        let (goal, model) =
            stated.map_err(|error| format!("it cannot be stated for every size: {}", self.model.located(&error)))?;
        let attempt = Attempt::new(&model, &model.fts(), &goal);
        for assertion in attempt.conjuncts.iter().chain([&goal]) {
            if let AssertionKind::Unsupported(why) = &assertion.kind {
                return Err(format!("`{}` cannot be stated for every size: {why}", assertion.name));
            }
        }
        Ok(General { attempt, model })
    }

    fn at(&self, size: &Size) -> Result<(Arc<Model>, Attempt), NoInstance> {
        let model = self.sizes.instance(size)?;
        let goal = model.restate(self.goal).map_err(NoInstance::Refused)?;
        let attempt = Attempt::new(&model, &model.fts(), &goal);
        Ok((model, attempt))
    }

    /// The error is the outcome at the first size that a run breaks.
    fn survey(&self, effort: Effort, learnt: &Learnt) -> Result<Survey, Box<Outcome>> {
        let mut survey = Survey::default();
        if matches!(self.goal.kind, AssertionKind::Bound(_)) {
            return Ok(survey);
        }
        let mut visited = Vec::new();
        for size in self.sizes.choices() {
            let is_enough =
                !self.sizes.are_few() && survey.proved.len() >= MOST_SIZES || survey.open.len() >= MOST_OPEN;
            if is_enough || survey.failure.is_some() && learnt.proof.is_some() {
                break;
            }
            self.visit(&size, effort, learnt, &mut survey)?;
            visited.push(size);
        }
        let failed = learnt.failed.iter().filter(|_| survey.failure.is_none() || learnt.proof.is_none());
        let failing = failed.flat_map(|it| it.obligations.iter().map(move |one| (&it.attempt, one)));
        let budget = self.settings.limits.rationed(SUSPECT_WORK);
        let suspects = failing.filter(|(_, it)| !matches!(it.status, Status::Valid)).take(MOST_SUSPECTS);
        let suspects =
            suspects.filter_map(|(attempt, it)| rule::suspected_size(attempt, it.obligation, &budget.budget()));
        for size in std::collections::BTreeSet::from_iter(suspects.chain(learnt.broken_at.clone())) {
            if !visited.contains(&size) && self.sizes.may_have(&size) {
                self.visit(&size, effort, learnt, &mut survey)?;
            }
        }
        Ok(survey)
    }

    fn visit(&self, size: &Size, effort: Effort, learnt: &Learnt, survey: &mut Survey) -> Result<(), Box<Outcome>> {
        if let Err(stop) = self.settings.limits.budget().poll() {
            survey.open.push(format!("at {size}, {stop}"));
            return Ok(());
        }
        let (model, attempt) = match self.at(size) {
            Ok(instance) => instance,
            Err(NoInstance::Outside) => return Ok(()),
            Err(NoInstance::Refused(error)) => {
                survey.open.push(format!("at {size}, {}", self.model.located(&error)));
                return Ok(());
            }
        };
        let (lemma_work, work) = work_for(effort);
        let work = if learnt.broken_at.as_ref() == Some(size) { lemma_work } else { work };
        let settings = Settings { limits: self.settings.limits.rationed(work), ..self.settings.clone() };
        let at_size = |outcome| about(&model, Extent::At(size.clone()), outcome);
        let mut outcome = by_rules(&model, attempt, &settings);
        if outcome.verdict == Verdict::Unproved {
            survey.failure.get_or_insert_with(|| at_size(outcome.clone()));
        }
        if !outcome.attempt.goal.is_for_the_rule() {
            outcome = prove_each(&model, [outcome.attempt].into_iter(), Effort::Verdict, &settings)
                .next()
                .expect("it has an outcome");
        } else if learnt.proof.is_none() {
            outcome = go_on(&model, outcome, Effort::Verdict, &learnt.lemmas, &settings);
            if matches!(outcome.verdict, Verdict::Unproved | Verdict::Unknown) {
                // The zones may have had all the work.
                let (goal, budget) = ([outcome.attempt.goal.clone()], self.settings.limits.budget());
                let run = find_run(&outcome.attempt.fts, &goal[0].formula, RUN_WORK, &budget);
                outcome.take_runs(&goal, &mut [run], &budget);
            }
        }
        match outcome.verdict {
            Verdict::Violated => return Err(at_size(outcome).into()),
            Verdict::Proved => {
                survey.proved.push(size.clone());
                survey.last_proof = Some(at_size(outcome));
            }
            Verdict::Unproved | Verdict::Unknown => {
                survey.open.push(format!("at {size}, neither a proof nor a run was found"))
            }
        }
        Ok(())
    }

    /// A hint is `proved` only if it is so for every size.
    fn with_hints(&self, mut outcome: Outcome, general: Option<General>, learnt: Learnt) -> Outcome {
        let (model, limits) = (outcome.sized.clone().expect("it is about an instance").0, &self.settings.limits);
        if outcome.attempt.argument.is_some() {
            return outcome;
        }
        hints::advise(&model, &mut outcome, self.settings);
        outcome.hints.iter_mut().for_each(|hint| hint.status = HintStatus::Candidate);
        outcome.lemmas_to_go = None;
        if let Some((_, own, Found { guesses, clauses })) =
            learnt.proof.filter(|_| outcome.verdict == Verdict::Unproved)
        {
            let own = own
                .iter()
                .filter_map(|it| model.assertion(&it.name).or(Some(&outcome.attempt.goal)).cloned())
                .collect();
            let clauses = clauses.iter().filter_map(|clause| clause.for_all_members(&model)).collect();
            hints::advise_from(&model, &mut outcome, own, Found { guesses, clauses }, limits);
        }
        let finishes = |General { model, mut attempt }| {
            attempt.conjuncts.retain(|it| outcome.false_lemmas.iter().all(|lemma| lemma.name != it.name));
            attempt
                .conjuncts
                .extend(read_back(&model, &Vec::from_iter(outcome.hints.iter().map(|it| it.lemma.clone())))?);
            Some(rule::confirms(&attempt, limits))
        };
        outcome.hints_finish_proof = outcome.hints_finish_proof && general.and_then(finishes) == Some(true);
        reachable::try_to_reach(&mut outcome, &limits.budget());
        outcome
    }

    fn unknown(&self, general: Option<General>, learnt: Learnt, survey: Survey) -> Outcome {
        let broken = learnt.broken_at.map(|size| format!("at {size}, a run breaks it"));
        let why = learnt.why.filter(|_| broken.is_none());
        let tried = why.into_iter().chain(broken).chain(survey.open).collect();
        let (model, outcome) = match (general, learnt.failed) {
            (Some(general), Some(failed)) if failed.inferred.is_empty() => (general.model, failed),
            (Some(general), _) => (general.model, Outcome::open(general.attempt)),
            (None, _) => {
                (Arc::new(self.model.clone()), Outcome::open(Attempt::new(self.model, &self.model.fts(), self.goal)))
            }
        };
        about(&model, Extent::Open(survey.proved), Outcome { verdict: Verdict::Unknown, tried, ..outcome })
    }
}
