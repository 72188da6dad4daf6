//! Everything that is known about one goal once the rule and the searches have had their turn.

use super::bounds::Bound;
use super::bounds::BoundValue;
use crate::model::AssertionKind;
use crate::model::{Model, Size};
use std::collections::BTreeMap;
use std::sync::Arc;

use crate::infer::{Lemma, Tail};
use crate::logic::Expr;
use crate::rule::progress::Check;
use crate::rule::{Attempt, Checked, Closed, Status, is_proved};
use crate::states::Run;
use crate::timelock::Witness;

/// What is known of a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Every premise of the rule is valid, or a checked set of zones has all reachable states.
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
    /// On the formula of the attempt. [`Outcome::answer`] is what the user is told.
    pub verdict: Verdict,
    pub bound: Option<Bound>,
    /// If it is proved by states. There are then no obligations.
    pub closed: Option<Closed>,
    /// How the violation goes on, if that is what matters.
    pub tail: Option<Tail>,
    /// For a temporal property, if it is known.
    pub divergence: Option<Divergence>,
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
    /// If the hints come from a whole proof, how many more lemmas that has.
    pub lemmas_to_go: Option<usize>,
    /// Lemmas found by inference and proved by the rule, even if they did not suffice for the goal.
    pub inferred: Vec<Lemma>,
    /// When inference gives up, a sentence on each method that it tried.
    pub tried: Vec<String>,
    /// For each obligation of a finished proof, the positions of the other conjuncts that suffice for it, if asked for.
    pub needs: Option<Vec<Vec<usize>>>,
    pub caveats: Vec<Caveat>,
    /// For a chain, every property that it needs, each after its own links. They have no `links` themselves.
    pub links: Vec<Outcome>,
    /// If ranges depend on parameters: the model that `attempt` is about, and the sizes that the verdict is about.
    pub sized: Option<(Arc<Model>, Extent)>,
}

/// Whether the model has a run in which time diverges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Divergence {
    Possible,
    Impossible,
}

#[derive(Clone, Debug)]
pub enum Extent {
    /// By obligations about an arbitrary member.
    Every,
    /// These are all there are, and each was proved on its own.
    Each(Vec<Size>),
    /// That of the run, of the counterexamples, or the only one.
    At(Size),
    /// These were proved, and the others are open.
    Open(Vec<Size>),
}

/// A bad reason for which a goal may hold.
#[derive(Clone, Debug)]
pub enum Caveat {
    /// This premise or trigger holds in no reachable state.
    Vacuous(Expr),
    TimeStops(Check, Witness),
    /// A temporal property speaks of no run at all.
    NoRuns,
    /// At the end of this run a step can attempt a fault.
    Fault(Run),
    /// No fault is known, and none is ruled out.
    FaultsOpen,
}

impl Outcome {
    /// The verdict on the goal as it was asked.
    pub fn answer(&self) -> Verdict {
        match (&self.attempt.goal.kind, self.verdict) {
            (kind, Verdict::Proved) if kind.seeks_a_run() => Verdict::Violated,
            (kind, Verdict::Violated) if kind.seeks_a_run() => Verdict::Proved,
            (AssertionKind::Bound(_), Verdict::Violated)
                if self.bound.as_ref().is_some_and(|it| it.value == BoundValue::Unbounded) =>
            {
                Verdict::Proved
            }
            (AssertionKind::Bound(_), Verdict::Violated) => Verdict::Unknown,
            (_, verdict) => verdict,
        }
    }

    /// The run that the answer rests on.
    pub fn run(&self) -> Option<&Run> {
        self.bound.as_ref().map_or(self.violation.as_ref(), |bound| bound.run.as_ref())
    }

    /// Before anything has been tried.
    pub(super) fn open(attempt: Attempt) -> Outcome {
        Outcome { verdict: Verdict::Unknown, ..Outcome::of(attempt, Vec::new()) }
    }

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
            bound: None,
            closed: None,
            tail: None,
            divergence: None,
            links: Vec::new(),
            attempt,
            obligations,
            violation: None,
            false_lemmas: Vec::new(),
            diagnoses: BTreeMap::new(),
            hints: Vec::new(),
            hints_finish_proof: false,
            lemmas_to_go: None,
            inferred: Vec::new(),
            tried: Vec::new(),
            needs: None,
            caveats: Vec::new(),
            sized: None,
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
