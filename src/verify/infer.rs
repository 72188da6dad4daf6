//! `--infer`: the missing lemmas, or a run that breaks the goal.

use super::Effort;
use super::states::{ByStates, Decision};
use super::{Outcome, Verdict};
use crate::budget::{Budget, Work};
use crate::infer::{Clause, Facts, counts_cycles, respell};
use crate::infer::{InitialClaim, Lemma, Portfolio, Requirement, SearchResult, gather, named, read_back, remainders};
use crate::model::{Assertion, AssertionKind, Fts, Model};
use crate::rule::{self, Attempt, Settings, are_invariant, rationed};
use crate::solver::Strategy;
use crate::states::system::System;

const EARLY_ROUNDS: [Work; 2] = [Work::millis(150), Work::millis(800)];
const SHORT_TRY: [Work; 1] = [Work::millis(40)];
const FIRST_EXPLORATION: Work = Work::millis(100);
/// For a model whose data may grow without end.
const LAST_EXPLORATION: Work = Work::millis(15_000);
/// Where any verdict will do, the zones get this much before each of the three efforts at lemmas, which are dearer.
const EXPLORATIONS: [Work; 3] = [Work::millis(6000), Work::millis(30_000), Work::millis(60_000)];
const LAST_ROUND: [Work; 1] = [Work::millis(2500)];

/// For each batch of the final obligations, unless the user has asked for the automata and their cost.
const CHECK_WORK: Work = Work::millis(5000);
const PROVED_BY_STATES: &str = "proved by states, which Ctrl-C keeps; ";
/// A proof of more lemmas than this, or of more characters, is worth another try.
const SHORT: (usize, usize) = (14, 3000);

/// Lemmas that are in no file yet.
#[derive(Clone, Default)]
pub struct Found {
    pub guesses: Vec<String>,
    pub clauses: Vec<Clause>,
}

impl Found {
    pub fn lemmas(&self, model: &Model, facts: Facts) -> Vec<Lemma> {
        named(model, [self.guesses.clone(), gather(&self.clauses, facts)].concat())
    }
}

/// `earlier` are lemmas that have served other goals. Gives what the inferred ones were made from.
pub fn infer(model: &Model, outcome: &mut Outcome, effort: Effort, earlier: &[String], settings: &Settings) -> Found {
    let fts = outcome.attempt.fts.clone();
    // Hints that were pasted must not change the proof that the next ones come from.
    let at_hand = if effort == Effort::Hints {
        vec![outcome.attempt.goal.clone()]
    } else {
        lemmas_at_hand(model, &outcome.attempt)
    };
    let (states, budget) = (
        ByStates::new(&fts, &at_hand[0].formula, (effort != Effort::Verdict).then_some(FIRST_EXPLORATION), settings),
        settings.limits.budget(),
    );
    let mut inference =
        Inference { model, fts: &fts, effort, settings, budget, states, outcome, found: Found::default() };
    inference.explore(FIRST_EXPLORATION);
    if at_hand[0].is_for_the_rule() {
        inference.try_guesses(&at_hand[0], earlier.iter().take(SHORT.0).cloned().collect(), &SHORT_TRY);
        inference.run(&at_hand);
    }
    inference.explore_to_the_end();
    settings.limits.remark("");
    let found = inference.found;
    if matches!(outcome.verdict, Verdict::Violated | Verdict::Proved) {
        outcome.tried.clear();
    }
    found
}

/// The goal, and then each of the user's lemmas that could join its proof as it stands.
fn lemmas_at_hand(model: &Model, attempt: &Attempt) -> Vec<Assertion> {
    let is_lemma = |assertion: &&Assertion| {
        matches!(assertion.kind, AssertionKind::Lemma)
            || attempt.conjuncts.iter().any(|conjunct| conjunct.name == assertion.name)
    };
    let lemmas = model
        .assertions
        .iter()
        .filter(is_lemma)
        .filter(|it| is_readable(it, &attempt.fts))
        .filter(|lemma| lemma.name != attempt.goal.name);
    [&attempt.goal].into_iter().chain(lemmas).cloned().collect()
}

fn is_readable(lemma: &Assertion, fts: &Fts) -> bool {
    lemma.formula.free_variables().iter().all(|var| fts.variables.iter().any(|variable| variable.var == *var))
}

struct Inference<'a> {
    model: &'a Model,
    fts: &'a Fts,
    settings: &'a Settings,
    budget: Budget,
    effort: Effort,
    states: ByStates<'a>,
    outcome: &'a mut Outcome,
    found: Found,
}

impl<'a> Inference<'a> {
    /// `at_hand` has the goal first.
    fn run(&mut self, at_hand: &[Assertion]) {
        let goal = &at_hand[..1];
        if self.is_open()
            && let Some(result) = self.portfolio(at_hand, &EARLY_ROUNDS).search_abstractions(&self.budget)
        {
            self.adopt(at_hand, &[], result);
        }
        if self.effort == Effort::Answer && matches!(self.states.decision, Some(Decision::Closed(_))) {
            if self.is_open() {
                self.adopt(at_hand, &[], self.portfolio(at_hand, &SHORT_TRY).search(&self.budget));
            }
            return;
        }
        if self.effort == Effort::Verdict && at_hand.len() == 1 {
            self.explore(EXPLORATIONS[0]);
        }
        // The user's lemmas may be what it takes. They may also be harder than the goal, so they take turns with it.
        if at_hand.len() > 1 && self.is_open() {
            self.adopt(at_hand, &[], self.portfolio(at_hand, &EARLY_ROUNDS[..1]).search(&self.budget));
        }
        if self.effort == Effort::Verdict && self.fts.has_finite_data() {
            if self.is_open() {
                self.adopt(goal, &[], self.portfolio(goal, &EARLY_ROUNDS[..1]).search(&self.budget));
            }
            self.explore(EXPLORATIONS[1]);
        }
        if self.effort != Effort::Verdict || !self.fts.has_finite_data() {
            self.try_rates(goal);
        }
        if self.is_open() {
            self.adopt(goal, &[], self.portfolio(goal, &EARLY_ROUNDS).search(&self.budget));
        }
        self.explore(if self.effort == Effort::Verdict && self.fts.has_finite_data() {
            EXPLORATIONS[2]
        } else {
            LAST_ROUND[0]
        });
        if at_hand.len() > 1 && self.could_be_better() {
            self.adopt(at_hand, &[], self.portfolio(at_hand, &EARLY_ROUNDS[1..]).search(&self.budget));
        }
        if self.could_be_better() {
            let guesses = self.budget.within(EARLY_ROUNDS[0], || remainders(&System::new(self.fts), &self.budget));
            self.try_guesses(&goal[0], guesses, &EARLY_ROUNDS[..1]);
        }
        if self.is_open() {
            self.adopt(goal, &[], self.portfolio(goal, &LAST_ROUND).search(&self.budget));
        }
    }

    /// Zones that prove the goal are kept back if lemmas are wanted.
    fn explore(&mut self, work: Work) {
        let takes_zones = !matches!(self.effort, Effort::Hints | Effort::Lemmas);
        if self.is_open() && (takes_zones || work == FIRST_EXPLORATION) {
            self.states.advance(work, &self.budget);
        }
        match self.states.decision {
            Some(Decision::Broken(_)) => self.states.conclude(self.outcome, &self.budget),
            Some(Decision::Closed(_)) if self.effort == Effort::Verdict => {
                self.states.conclude(self.outcome, &self.budget)
            }
            Some(Decision::Closed(_)) if self.is_open() && takes_zones => self.settings.limits.remark(PROVED_BY_STATES),
            _ => {}
        }
    }

    fn explore_to_the_end(&mut self) {
        self.explore(LAST_EXPLORATION);
        while self.effort == Effort::Verdict
            && self.fts.has_finite_data()
            && self.states.decision.is_none()
            && self.is_open()
        {
            self.explore(LAST_EXPLORATION);
        }
        self.states.conclude(self.outcome, &self.budget);
    }

    fn is_open(&self) -> bool {
        matches!(self.outcome.verdict, Verdict::Unproved | Verdict::Unknown) && self.budget.poll().is_ok()
    }

    fn could_be_better(&self) -> bool {
        let is_long = self.outcome.inferred.len() > SHORT.0 || length(&self.outcome.inferred) > SHORT.1;
        self.is_open() || is_long && self.outcome.verdict == Verdict::Proved
    }

    /// Plain lemmas get a short try first, since they read better.
    fn try_rates(&mut self, goal: &[Assertion]) {
        if self.is_open() && counts_cycles(self.fts) {
            self.adopt(goal, &[], self.portfolio(goal, &EARLY_ROUNDS[..1]).search(&self.budget));
            if self.is_open() {
                self.adopt(goal, &[], self.portfolio(goal, &LAST_ROUND).search_rates(&self.budget));
            }
        }
    }

    fn try_guesses(&mut self, goal: &Assertion, guesses: Vec<String>, rounds: &'a [Work]) {
        let read = |text: String| Some((read_back(self.model, &named(self.model, vec![text.clone()]))?.pop()?, text));
        let (lemmas, guesses): (Vec<_>, Vec<_>) =
            guesses.into_iter().filter_map(read).filter(|(it, _)| is_readable(it, self.fts)).unzip();
        if !lemmas.is_empty() && self.could_be_better() {
            let claims = [vec![goal.clone()], lemmas].concat();
            self.adopt(&claims, &guesses, self.portfolio(&claims, rounds).search(&self.budget));
        }
    }

    fn portfolio(&self, claims: &[Assertion], rounds: &'a [Work]) -> Portfolio<'a> {
        let given = |(position, claim): (usize, &Assertion)| {
            let named = claim.proof.iter().flat_map(|proof| &proof.lemmas).filter(|_| position > 0);
            let brings = named.filter_map(|name| claims.iter().position(|other| other.name == *name)).collect();
            InitialClaim {
                formula: claim.formula.clone(),
                requirement: if position == 0 { Requirement::Required } else { Requirement::Optional },
                brings,
            }
        };
        let given = claims.iter().enumerate().map(given).collect();
        Portfolio { model: self.model, fts: self.fts, given, rounds, ctis: Vec::new() }
    }

    /// Makes the result part of the outcome, as far as they are better and the rule confirms them.
    /// The last of `claims` are in no file, and `guesses` has their text.
    fn adopt(&mut self, claims: &[Assertion], guesses: &[String], mut result: SearchResult) {
        let (outcome, written) = (&mut *self.outcome, claims.len() - guesses.len());
        outcome.take_runs(&claims[..written], &mut result.runs, &self.budget);
        outcome.tried = result.tried;
        let (own, guessed): (Vec<usize>, Vec<usize>) =
            result.induction.given.iter().partition(|position| **position < written);
        let guesses = guessed.into_iter().map(|position| guesses[position - written].clone()).collect();
        let mut found = Found { guesses, clauses: result.induction.clauses };
        if result.is_proof && matches!(self.effort, Effort::Infer | Effort::Hints | Effort::Lemmas) {
            respell(self.model, self.fts, &mut found.clauses, &self.settings.limits.budget());
        }
        let lemmas = found.lemmas(self.model, Facts::Together);
        let is_better = match outcome.verdict {
            Verdict::Violated => false,
            Verdict::Proved => result.is_proof && length(&lemmas) < length(&outcome.inferred),
            Verdict::Unproved | Verdict::Unknown => result.is_proof || !lemmas.is_empty(),
        };
        if !is_better {
            return;
        }
        let Some(inferred) = read_back(self.model, &lemmas) else {
            return outcome.tried.push("the lemmas that were found cannot be written in the language".to_owned());
        };
        let conjuncts = own.into_iter().map(|position| claims[position].clone()).chain(inferred).collect();
        if !result.is_proof {
            if are_invariant(self.fts, conjuncts, &self.settings.limits) {
                (outcome.inferred, self.found) = (lemmas, found);
            }
            return;
        }
        let attempt = Attempt { conjuncts, ..outcome.attempt.clone() };
        let mut settings = self.settings.clone();
        if settings.strategy == Strategy::Auto {
            settings.limits = rationed(&settings.limits, &attempt, CHECK_WORK);
        }
        let obligations = rule::check(&attempt, &settings);
        if rule::is_proved(&attempt, &obligations) {
            let false_lemmas = std::mem::take(&mut outcome.false_lemmas);
            *outcome = Outcome { inferred: lemmas, false_lemmas, ..Outcome::of(attempt, obligations) };
            self.found = found;
        } else {
            outcome.tried.push("the rule could not confirm the lemmas that were found".to_owned());
        }
    }
}

fn length(lemmas: &[Lemma]) -> usize {
    lemmas.iter().map(|lemma| lemma.formula.len()).sum()
}
