//! The rule first, and the searches for what it leaves open.

use crate::model::{Assertion, AssertionKind, ProofStyle};
use std::collections::VecDeque;

use super::{Outcome, Verdict, hints, infer, reachable};
use crate::model::Model;
use crate::rule::{self, Attempt, Settings};

/// How hard to search when a premise fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// About two seconds, for a run or for hints.
    Hints,
    /// Until the lemmas or a run are found, or the methods are used up.
    Infer,
    /// The same, but once the zones have the verdict, lemmas get only one short try.
    Answer,
    /// Until any method has the verdict, be it without lemmas.
    Verdict,
}

/// The outcomes in order, each as soon as it is known. The rule has had its turn at every goal before a search starts,
/// so that a search that runs into a limit costs no other goal its proof.
pub fn prove_each<'a>(
    model: &'a Model,
    attempts: impl Iterator<Item = Attempt> + 'a,
    effort: Effort,
    settings: &'a Settings,
) -> impl Iterator<Item = Outcome> + 'a {
    let mut untried = attempts.map(|attempt| by_rule(model, attempt, settings));
    let mut tried = VecDeque::new();
    std::iter::from_fn(move || {
        let outcome = tried.pop_front().or_else(|| untried.next())?;
        if outcome.verdict != Verdict::Proved {
            tried.extend(&mut untried);
        }
        let effort = effort_for(model, &outcome.attempt.goal, effort);
        Some(match outcome.attempt.goal.kind.clone() {
            AssertionKind::Bound(measure) => super::bounds::find(model, outcome, &measure, effort, settings),
            AssertionKind::Liveness(liveness) => super::liveness::decide(outcome.attempt, &liveness, settings),
            AssertionKind::Unsupported(why) => Outcome { tried: vec![why], ..outcome },
            _ => search(model, outcome, effort, settings),
        })
    })
}

/// A question has no proof to check unless one is written for it, and nor has a goal in another tool's model.
fn effort_for(model: &Model, goal: &Assertion, asked: Effort) -> Effort {
    let is_question = !goal.is_claim() || matches!(goal.kind, AssertionKind::Faultless(_));
    match &goal.proof {
        _ if asked == Effort::Infer => asked,
        Some(proof) if proof.style == ProofStyle::States => Effort::Verdict,
        None if model.is_imported() => Effort::Verdict,
        None if is_question => Effort::Answer,
        _ => asked,
    }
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

pub(super) fn search(model: &Model, mut outcome: Outcome, effort: Effort, settings: &Settings) -> Outcome {
    if outcome.verdict == Verdict::Proved {
        return outcome;
    }
    let budget = settings.limits.budget();
    match (budget.poll(), effort) {
        (Err(stop), _) if outcome.verdict == Verdict::Unproved || outcome.obligations.is_empty() => {
            outcome.tried.push(format!("no search was begun: {stop}"))
        }
        (Err(_), _) => {}
        (_, Effort::Hints) => hints::advise(model, &mut outcome, &settings.limits),
        (_, Effort::Infer | Effort::Answer | Effort::Verdict) => infer::infer(model, &mut outcome, effort, settings),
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

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::testing::models::load;

    #[test]
    fn the_rule_has_had_every_goal_before_the_first_search() {
        let model = load("invariant a: T >= 0  invariant b: T < 5  invariant c: T + 1 > 0  invariant d: T + 2 > 0");
        let (fts, taken) = (model.fts(), Cell::new(0));
        let attempts =
            model.goals().map(|goal| Attempt::new(&model, &fts, goal)).inspect(|_| taken.set(taken.get() + 1));
        let settings = Settings::default();
        let mut outcomes = prove_each(&model, attempts, Effort::Hints, &settings).map(|outcome| outcome.verdict);
        assert_eq!((outcomes.next(), taken.get()), (Some(Verdict::Proved), 1));
        assert_eq!((outcomes.next(), taken.get()), (Some(Verdict::Violated), 4));
        settings.limits.interrupt();
        assert_eq!(outcomes.collect::<Vec<_>>(), [Verdict::Proved; 2]);
    }
}
