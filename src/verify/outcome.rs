//! Everything that is known about one goal once the rule and the searches have had their turn.

use std::collections::BTreeMap;

use crate::infer::Lemma;
use crate::logic::Expr;
use crate::rule::progress::Check;
use crate::rule::{Attempt, Checked, Status, is_proved};
use crate::states::Run;
use crate::timelock::Witness;

/// What is known of a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Every premise of the rule is valid.
    Proved,
    /// A run from an initial state breaks the goal.
    Violated,
    /// A premise fails, and no run is known to break the goal.
    Unproved,
    /// A limit was reached, or a formula cannot be decided.
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub verdict: Verdict,
    /// When inference succeeds this is the final proof, with the inferred lemmas among its conjuncts.
    pub attempt: Attempt,
    pub obligations: Vec<Checked>,
    /// Ends in a state that breaks the goal. Present exactly when the verdict is `Violated`.
    pub violation: Option<Run>,
    pub false_lemmas: Vec<FalseLemma>,
    /// For invalid obligations, by their position in `obligations`. A missing one means that nothing is known.
    pub diagnoses: BTreeMap<usize, Diagnosis>,
    pub hints: Vec<Hint>,
    /// The rule has proved the goal from the hints and the user's lemmas that are not false.
    pub hints_finish_proof: bool,
    /// Lemmas found by inference and proved by the rule, even if they did not suffice for the goal.
    pub inferred: Vec<Lemma>,
    /// When inference gives up, a sentence on each method that it tried.
    pub tried: Vec<String>,
    /// For each obligation of a finished proof, the positions of the other conjuncts that suffice for it, if asked for.
    pub needs: Option<Vec<Vec<usize>>>,
    pub caveats: Vec<Caveat>,
}

/// A bad reason for which a proved goal may hold.
#[derive(Clone, Debug)]
pub enum Caveat {
    /// This premise or trigger holds in no reachable state.
    Vacuous(Expr),
    TimeStops(Check, Witness),
}

impl Outcome {
    /// What the rule alone says.
    pub(super) fn of(attempt: Attempt, obligations: Vec<Checked>) -> Outcome {
        let verdict = if is_proved(&attempt, &obligations) {
            Verdict::Proved
        } else if obligations.iter().any(|checked| matches!(checked.status, Status::Invalid(_))) {
            Verdict::Unproved
        } else {
            Verdict::Unknown
        };
        Outcome {
            verdict,
            attempt,
            obligations,
            violation: None,
            false_lemmas: Vec::new(),
            diagnoses: BTreeMap::new(),
            hints: Vec::new(),
            hints_finish_proof: false,
            inferred: Vec::new(),
            tried: Vec::new(),
            needs: None,
            caveats: Vec::new(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct FalseLemma {
    pub name: String,
    /// Ends in a state that breaks the lemma.
    pub run: Run,
}

/// About the state before a counterexample's step.
#[derive(Clone, Debug)]
pub struct Diagnosis {
    pub reachable: Reachable,
    /// A sentence on what is impossible about the state.
    pub explanation: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reachable {
    Yes,
    No,
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Hint {
    pub lemma: Lemma,
    pub status: HintStatus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HintStatus {
    Proved,
    Candidate,
}
