//! The rule first, and the searches for what it leaves open.

use super::{Outcome, Verdict};
use crate::model::Model;
use crate::rule::{self, Attempt, Settings, Status};

/// How hard to search when a premise fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// About two seconds, for a run or for hints.
    Hints,
    /// Until the lemmas or a run are found, or the methods are used up.
    Infer,
}

pub fn prove(_model: &Model, attempt: &Attempt, _effort: Effort, settings: &Settings) -> Outcome {
    let obligations = rule::check(attempt, settings);
    let verdict = if rule::is_proved(attempt, &obligations) {
        Verdict::Proved
    } else if obligations.iter().any(|checked| matches!(checked.status, Status::Invalid(_))) {
        Verdict::Unproved
    } else {
        Verdict::Unknown
    };
    Outcome {
        verdict,
        attempt: attempt.clone(),
        obligations,
        violation: None,
        false_lemmas: Vec::new(),
        diagnoses: Default::default(),
        hints: Vec::new(),
        hints_finish_proof: false,
        inferred: Vec::new(),
        tried: Vec::new(),
    }
}
