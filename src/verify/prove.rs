//! The rule first, and the searches for what it leaves open.

use super::{Outcome, Verdict, hints, infer, reachable};
use crate::model::{Assertion, Model, ProofStyle};
use crate::rule::{self, Attempt, Settings};

/// How hard to search when a premise fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// A few seconds at most, for a run or for hints.
    Hints,
    /// Until the lemmas or a run are found, or the methods are used up.
    Infer,
    /// The same, but once the zones have the verdict, lemmas get only one short try.
    Answer,
    /// For lemmas alone, as zones say nothing of other sizes.
    Lemmas,
    /// Until any method has the verdict, be it without lemmas.
    Verdict,
}

/// Whether the goal comes with something for the rule to check.
pub(super) fn has_proof(model: &Model, goal: &Assertion) -> bool {
    goal.is_for_the_rule()
        && goal.proof.as_ref().map_or(!model.is_imported(), |proof| proof.style != ProofStyle::States)
}

pub(super) fn by_rule(model: &Model, attempt: Attempt, settings: &Settings) -> Outcome {
    if !has_proof(model, &attempt.goal) {
        return Outcome::open(attempt);
    }
    let checked = rule::check(&attempt, settings);
    Outcome::of(attempt, checked)
}

pub(super) fn search(
    model: &Model,
    mut outcome: Outcome,
    effort: Effort,
    earlier: &[String],
    settings: &Settings,
) -> Outcome {
    if outcome.verdict == Verdict::Proved {
        return outcome;
    }
    let budget = settings.limits.budget();
    match (budget.poll(), effort) {
        (Err(stop), _) if outcome.verdict == Verdict::Unproved || outcome.obligations.is_empty() => {
            outcome.tried.push(format!("no search was begun: {stop}"))
        }
        (Err(_), _) => {}
        (_, Effort::Hints) => hints::advise(model, &mut outcome, settings),
        (_, Effort::Infer | Effort::Answer | Effort::Lemmas | Effort::Verdict) => {
            drop(infer::infer(model, &mut outcome, effort, earlier, settings))
        }
    }
    // The user has claimed nothing that a counterexample could be about.
    if outcome.verdict == Verdict::Unproved
        && outcome.attempt.goal.proof.is_none()
        && !outcome.attempt.goal.is_claim()
        && budget.poll().is_err()
    {
        return Outcome { tried: outcome.tried, ..Outcome::open(outcome.attempt) };
    }
    reachable::try_to_reach(&mut outcome, &budget);
    outcome
}
