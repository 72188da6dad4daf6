//! `--infer`: the missing lemmas, or a run that breaks the goal.

use super::lemmas::{Duty, Given, gather};
use super::portfolio::{Findings, Quest};
use super::proposal::{are_invariant, named, read_back};
use super::{Outcome, Verdict};
use crate::budget::Work;
use crate::model::{Assertion, AssertionKind, Model};
use crate::rule::{self, Attempt, Settings};

const ROUNDS: [Work; 3] = [Work::millis(150), Work::millis(800), Work::millis(4500)];
/// A listing is the last resort, but one that is short need not wait for the last round.
const MOST_LISTED: [usize; 3] = [0, 1500, usize::MAX];

pub fn infer(model: &Model, outcome: &mut Outcome, settings: &Settings) {
    let budget = settings.limits.budget();
    let (fts, at_hand) = (outcome.attempt.fts.clone(), lemmas_at_hand(model, &outcome.attempt));
    let given = |claims: &[Assertion]| -> Vec<Given> {
        let given = |(position, claim): (usize, &Assertion)| {
            let named = claim.proof.iter().flat_map(|proof| &proof.lemmas).filter(|_| position > 0);
            let brings = named.filter_map(|name| claims.iter().position(|other| other.name == *name)).collect();
            Given {
                formula: claim.formula.clone(),
                duty: if position == 0 { Duty::Required } else { Duty::Optional },
                brings,
            }
        };
        claims.iter().enumerate().map(given).collect()
    };
    // The user's lemmas may be what it takes. They may also be harder than the goal, so they get the early rounds only.
    let with_lemmas = (at_hand.len() > 1).then_some((&at_hand[..], &ROUNDS[..2], &[][..]));
    for (claims, rounds, listing) in with_lemmas.into_iter().chain([(&at_hand[..1], &ROUNDS[..], &MOST_LISTED[..])]) {
        let mut findings =
            Quest { model, fts: &fts, given: given(claims), rounds, listing, suspects: Vec::new() }.pursue(&budget);
        outcome.take_runs(claims, &mut findings.runs, &budget);
        if outcome.verdict != Verdict::Violated {
            adopt(model, claims, findings, outcome, settings);
        }
        if matches!(outcome.verdict, Verdict::Violated | Verdict::Proved) {
            outcome.tried.clear();
            return;
        }
    }
}

/// The goal, and then each of the user's lemmas that could join its proof as it stands.
fn lemmas_at_hand(model: &Model, attempt: &Attempt) -> Vec<Assertion> {
    let is_lemma = |assertion: &&Assertion| {
        matches!(assertion.kind, AssertionKind::Lemma)
            || attempt.conjuncts.iter().any(|conjunct| conjunct.name == assertion.name)
    };
    let is_readable = |lemma: &&Assertion| {
        lemma
            .formula
            .free_variables()
            .iter()
            .all(|var| attempt.fts.variables.iter().any(|variable| variable.var == *var))
    };
    let lemmas =
        model.assertions.iter().filter(is_lemma).filter(is_readable).filter(|lemma| lemma.name != attempt.goal.name);
    [&attempt.goal].into_iter().chain(lemmas).cloned().collect()
}

/// Makes the findings part of `outcome`, as far as the rule confirms them.
fn adopt(model: &Model, claims: &[Assertion], findings: Findings, outcome: &mut Outcome, settings: &Settings) {
    outcome.tried = findings.tried;
    let lemmas = named(model, gather(&Vec::from_iter(&findings.induction.clauses)));
    let Some(inferred) = read_back(model, &lemmas) else {
        return outcome.tried.push("the lemmas that were found cannot be written in the language".to_owned());
    };
    let conjuncts = findings.induction.given.iter().map(|position| claims[*position].clone()).chain(inferred).collect();
    if !findings.is_proof {
        if !lemmas.is_empty() && are_invariant(&outcome.attempt.fts, conjuncts, &settings.limits) {
            outcome.inferred = lemmas;
        }
        return;
    }
    let attempt = Attempt { conjuncts, ..outcome.attempt.clone() };
    let obligations = rule::check(&attempt, settings);
    if rule::is_proved(&attempt, &obligations) {
        let false_lemmas = std::mem::take(&mut outcome.false_lemmas);
        *outcome = Outcome { inferred: lemmas, false_lemmas, ..Outcome::of(attempt, obligations) };
    } else {
        outcome.tried.push("the rule could not confirm the lemmas that were found".to_owned());
    }
}
