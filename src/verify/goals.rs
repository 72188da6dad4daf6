//! Each goal in turn, by the method for its kind.

use std::collections::VecDeque;

use super::prove::{Effort, by_rule, search};
use super::{Outcome, Verdict, bounds, liveness};
use crate::model::{Assertion, AssertionKind, Model, ProofStyle};
use crate::rule::{Attempt, Settings};

/// The outcomes in order, each as soon as it is known. The rule has had its turn at every goal before a search starts,
/// so that a search that runs into a limit costs no other goal its proof.
pub fn prove_each<'a>(
    model: &'a Model,
    attempts: impl Iterator<Item = Attempt> + 'a,
    effort: Effort,
    settings: &'a Settings,
) -> impl Iterator<Item = Outcome> + 'a {
    let mut untried = attempts.map(|attempt| by_rule(model, attempt, settings));
    let (mut tried, mut earlier) = (VecDeque::new(), Vec::new());
    std::iter::from_fn(move || {
        let outcome = tried.pop_front().or_else(|| untried.next())?;
        if outcome.verdict != Verdict::Proved {
            tried.extend(&mut untried);
        }
        let effort = effort_for(model, &outcome.attempt.goal, effort);
        let outcome = answer(model, outcome, effort, &earlier, settings);
        let is_shared = effort == Effort::Infer && outcome.bound.is_none();
        for lemma in outcome.inferred.iter().filter(|_| is_shared) {
            earlier.extend((!earlier.contains(&lemma.formula)).then(|| lemma.formula.clone()));
        }
        Some(outcome)
    })
}

/// Goes on from what the rule has said.
pub(super) fn answer(
    model: &Model,
    outcome: Outcome,
    effort: Effort,
    earlier: &[String],
    settings: &Settings,
) -> Outcome {
    match outcome.attempt.goal.kind.clone() {
        _ if outcome.attempt.argument.is_some() => search(model, outcome, effort, earlier, settings),
        AssertionKind::Bound(measure) => bounds::find(model, outcome, &measure, effort, settings),
        AssertionKind::Liveness(liveness) => liveness::decide(outcome.attempt, &liveness, settings),
        AssertionKind::Unsupported(why) => Outcome { tried: vec![why], ..outcome },
        _ => search(model, outcome, effort, earlier, settings),
    }
}

/// A question has no proof to check unless one is written for it, and nor has a goal in another tool's model.
pub(super) fn effort_for(model: &Model, goal: &Assertion, asked: Effort) -> Effort {
    let is_question = !goal.is_claim() || matches!(goal.kind, AssertionKind::Faultless(_));
    match &goal.proof {
        _ if asked == Effort::Infer || goal.argument.is_some() => asked,
        Some(proof) if proof.style == ProofStyle::States => Effort::Verdict,
        None if model.is_imported() => Effort::Verdict,
        None if is_question => Effort::Answer,
        _ => asked,
    }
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
