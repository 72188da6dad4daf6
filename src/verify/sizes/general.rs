//! Lemmas for every size. They are learnt from small instances as text, and the rule judges them in the general model.

use crate::logic::{Function, Kind};
use std::collections::BTreeSet;
use std::sync::Arc;

use crate::budget::{Budget, Work};
use crate::infer::{Clause, Facts, Lemma, named, read_back, typical_values};
use crate::model::{Assertion, Model, Size, Sizes};
use crate::rule::{self, Attempt, Settings, Status};
use crate::verify::infer::{Found, infer};
use crate::verify::{Effort, Outcome, Verdict};

/// Three members show what two have to do with a third. More show what three only seemed to.
const MEMBERS: [i64; 3] = [3, 4, 5];
/// For each batch of obligations about lemmas that were guessed.
const CHECK_WORK: Work = Work::millis(1500);

/// A goal in the model for every size.
pub struct General {
    pub model: Arc<Model>,
    pub attempt: Attempt,
}

#[derive(Default)]
pub struct Learnt {
    /// With its names of the user's assertions, and what its lemmas were made from.
    pub proof: Option<(Outcome, Vec<Assertion>, Found)>,
    /// Lemmas that served at some size.
    pub lemmas: Vec<String>,
    /// Where a run breaks the goal. It need not be a size that the goal is about.
    pub broken_at: Option<Size>,
    /// The last attempt for every size, and an obligation of it that fails.
    pub failed: Option<Outcome>,
    pub why: Option<String>,
}

impl General {
    /// `goal` is one of the loaded instance.
    pub fn learn(
        &self,
        sizes: &Sizes,
        goal: &Assertion,
        earlier: &[String],
        work: Work,
        settings: &Settings,
    ) -> Learnt {
        let (mut learnt, mut pool, mut seen) = (Learnt::default(), Found::default(), BTreeSet::new());
        let (search, check) = [work, CHECK_WORK]
            .map(|work| Settings { limits: settings.limits.rationed(work), ..settings.clone() })
            .into();
        for (size, mut sample) in
            MEMBERS.into_iter().filter_map(|it| sizes.sample(it)).filter(|it| seen.insert(it.0.clone()))
        {
            // The learner multiplies an index only by a constant, which the lemma then names.
            for (name, value) in
                if self.has_products() { typical_values(&sample.fts(), &search.limits.budget()) } else { Vec::new() }
            {
                sample = sample.redefined(&name, value).map_or(sample, Arc::new);
            }
            let Ok(goal) = sample.restate(goal) else { continue };
            let mut trial = Outcome::open(Attempt::new(&sample, &sample.fts(), &goal));
            let found = infer(&sample, &mut trial, Effort::Lemmas, earlier, &search);
            if trial.verdict != Verdict::Proved || trial.closed.is_some() {
                learnt.broken_at = trial.violation.map(|_| size.clone());
                learnt.why.get_or_insert(format!("no lemmas were found that prove it at {size}"));
                break;
            }
            let own = trial.attempt.conjuncts.iter().filter(|it| trial.inferred.iter().all(|new| new.name != it.name));
            let Ok(own) = own
                .map(|it| if it.name == goal.name { Ok(self.attempt.goal.clone()) } else { self.model.restate(it) })
                .collect::<Result<Vec<_>, _>>()
            else {
                continue;
            };
            learnt.lemmas = trial.inferred.into_iter().map(|it| it.formula).collect();
            learnt.why = Some(format!("the lemmas that prove it at {size} do not prove it for every size"));
            pool.guesses.extend(found.guesses.clone());
            pool.clauses.extend(found.clauses.clone());
            settings.limits.announce("checking the lemmas for every size");
            let outcome = self.check(&own, &found, &check);
            if outcome.verdict == Verdict::Proved {
                return Learnt { proof: Some((outcome, own, found)), ..learnt };
            }
            learnt.failed = Some(outcome);
            if let Some((own, kept)) = self.inductive_part(&own, &pool, &check, &search.limits.budget()) {
                let outcome = self.check(&own, &kept, &check);
                if outcome.verdict == Verdict::Proved {
                    return Learnt { proof: Some((outcome, own, kept)), ..learnt };
                }
            }
        }
        learnt
    }

    fn has_products(&self) -> bool {
        let Attempt { fts, goal, .. } = &self.attempt;
        let mut formulas = fts.transitions.iter().flat_map(|it| [&it.precondition, &it.effect]).chain([&goal.formula]);
        formulas.any(|it| it.contains(&|part| matches!(part.kind(), Kind::Apply(Function::Product, _))))
    }

    /// Those of `lemmas` that can be stated for every size.
    fn stated(&self, lemmas: Vec<Lemma>) -> (Vec<Lemma>, Vec<Assertion>) {
        let read = |lemma: Lemma| Some((lemma.clone(), read_back(&self.model, &[lemma])?.pop()?));
        lemmas.into_iter().filter_map(read).unzip()
    }

    fn check(&self, own: &[Assertion], found: &Found, settings: &Settings) -> Outcome {
        let (inferred, new) = self.stated(found.lemmas(&self.model, Facts::Together));
        let attempt = Attempt { conjuncts: [own, &new].concat(), ..self.attempt.clone() };
        let checked = rule::check(&attempt, settings);
        Outcome { inferred, ..Outcome::of(attempt, checked) }
    }

    /// What is left of `own` and `pool` once all that is not inductive, or not needed, is gone. `None` if the goal goes.
    fn inductive_part(
        &self,
        own: &[Assertion],
        pool: &Found,
        settings: &Settings,
        budget: &Budget,
    ) -> Option<(Vec<Assertion>, Found)> {
        let texts = BTreeSet::from_iter(pool.guesses.iter().cloned().chain(pool.clauses.iter().map(Clause::text)));
        let (lemmas, new) = self.stated(named(&self.model, texts.into_iter().collect()));
        let mut attempt = Attempt { conjuncts: [own, &new].concat(), ..self.attempt.clone() };
        loop {
            let checked = rule::check(&attempt, settings);
            let failing = checked.iter().filter(|it| !matches!(it.status, Status::Valid));
            let failing = BTreeSet::from_iter(failing.map(|it| attempt.concluded(it.obligation).name.clone()));
            if failing.contains(&attempt.goal.name) {
                return None;
            } else if failing.is_empty() {
                break;
            }
            attempt.conjuncts.retain(|it| !failing.contains(&it.name));
        }
        let mut used = BTreeSet::from_iter(0..attempt.conjuncts.len());
        if let Some(needs) = rule::needed(&attempt, budget) {
            let (obligations, mut open) = (attempt.obligations(), vec![None]);
            used.clear();
            while let Some(concluded) = open.pop() {
                let needed =
                    obligations.iter().zip(&needs).filter(|(it, _)| it.conjunct == concluded).flat_map(|it| it.1);
                open.extend(needed.filter(|it| used.insert(**it)).map(|it| Some(*it)));
            }
        }
        let is_used =
            |name: &str| name == attempt.goal.name || used.iter().any(|it| attempt.conjuncts[*it].name == name);
        let mut kept = BTreeSet::from_iter(lemmas.into_iter().filter(|it| is_used(&it.name)).map(|it| it.formula));
        let guesses = pool.guesses.iter().filter(|it| kept.remove(*it)).cloned().collect();
        let clauses = pool.clauses.iter().filter(|it| kept.remove(&it.text())).cloned().collect();
        Some((own.iter().filter(|it| is_used(&it.name)).cloned().collect(), Found { guesses, clauses }))
    }
}
