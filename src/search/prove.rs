//! The rule first, and the searches for what it leaves open.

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
}

pub fn prove(model: &Model, attempt: &Attempt, effort: Effort, settings: &Settings) -> Outcome {
    let mut outcome = Outcome::of(attempt.clone(), rule::check(attempt, settings));
    if outcome.verdict == Verdict::Proved || settings.limits.budget().poll().is_err() {
        return outcome;
    }
    match effort {
        Effort::Hints => hints::advise(model, &mut outcome, &settings.limits),
        Effort::Infer => infer::infer(model, &mut outcome, settings),
    }
    reachable::try_to_reach(&mut outcome, &settings.limits.budget());
    outcome
}
