//! The rule on what a search proposes, with a bound on its work.

use std::num::NonZeroUsize;

use super::{Attempt, Settings, check, is_proved};
use crate::budget::{Limits, Work};
use crate::model::{Assertion, Fts};
use crate::solver::Strategy;

/// What a batch of obligations may take beyond its size. Lemmas that need more go unconfirmed.
const CONFIRM_WORK: Work = Work::millis(500);

/// The steps for each transition and each symbol of the assertion.
const STEPS_A_SYMBOL: u64 = 40;

/// Whether the rule proves all of `conjuncts` by one induction.
pub fn are_invariant(fts: &Fts, conjuncts: Vec<Assertion>, limits: &Limits) -> bool {
    let Some(goal) = conjuncts.first().cloned() else { return true };
    confirms(&Attempt { fts: fts.clone(), goal, conjuncts, argument: None }, limits)
}

pub fn confirms(attempt: &Attempt, limits: &Limits) -> bool {
    let settings =
        Settings { strategy: Strategy::Auto, jobs: NonZeroUsize::MIN, limits: rationed(limits, attempt, CONFIRM_WORK) };
    is_proved(attempt, &check(attempt, &settings))
}

/// Limits under which the rule ends even on lemmas that the solver finds very hard.
pub fn rationed(limits: &Limits, attempt: &Attempt, spare: Work) -> Limits {
    let size: u64 = attempt.conjuncts.iter().map(|conjunct| conjunct.formula.size()).sum();
    limits.rationed(Work(spare.0 + size.saturating_mul(attempt.fts.transitions.len() as u64 * STEPS_A_SYMBOL)))
}
