//! The method for each kind of goal, and how hard it tries.

use super::prove::{Effort, search};
use super::{Outcome, bounds, liveness};
use crate::model::{Assertion, AssertionKind, Model, ProofStyle};
use crate::rule::Settings;

/// Goes on from what the invariance rule has said.
pub(super) fn answer(
    model: &Model,
    outcome: Outcome,
    effort: Effort,
    earlier: &[String],
    settings: &Settings,
) -> Outcome {
    match outcome.attempt.goal.kind.clone() {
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
