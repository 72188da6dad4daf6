//! An application of the rule, its obligations, and what became of them.

use std::sync::Arc;

use crate::logic::Valuation;
use crate::model::{Argument, Assertion, Fts, TransitionId};
use crate::solver::{Engine, Unknown};

/// A goal ψ and the assertion φ that is to prove it.
#[derive(Clone, Debug)]
pub struct Attempt {
    /// With the monitors that the goal or the assertion reads.
    pub fts: Fts,
    pub goal: Assertion,
    /// The named conjuncts of φ. The goal comes first if it is among them.
    pub conjuncts: Vec<Assertion>,
    /// The goal's own, if its premises take the place of P1.
    pub argument: Option<Arc<Argument>>,
}

impl Attempt {
    /// The goal or conjunct that an obligation concludes.
    pub fn concluded(&self, obligation: Obligation) -> &Assertion {
        obligation.conjunct.map_or(&self.goal, |position| &self.conjuncts[position])
    }

    /// The name of what it concludes, or for C1 of the link that has just ended.
    pub fn subject(&self, obligation: Obligation) -> &str {
        match (obligation.premise, &self.argument) {
            (Premise::C1(done @ 1..), Some(argument)) => &argument.links()[done - 1].name,
            _ => &self.concluded(obligation).name,
        }
    }

    /// Such as `P3 for latency under TICK`.
    pub fn describe(&self, obligation: Obligation) -> String {
        let under = obligation.premise.transition().map(|id| format!(" under {}", self.fts.transition(id).name));
        format!("{} for {}{}", obligation.premise.name(), self.subject(obligation), under.unwrap_or_default())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Premise {
    /// φ ⇒ ψ
    P1,
    /// Θ ⇒ φ
    P2,
    /// φ & ρ ⇒ φ′
    P3(TransitionId),
    /// The response is due within the bound.
    S1,
    /// No step puts it off.
    S2(TransitionId),
    /// TICK does not pass it.
    S3(TransitionId),
    /// After so many links, the response has come or a later link starts.
    C1(usize),
    /// The bounds of the links add up.
    C2,
}

impl Premise {
    pub fn name(self) -> &'static str {
        match self {
            Premise::P1 => "P1",
            Premise::P2 => "P2",
            Premise::P3(_) => "P3",
            Premise::S1 => "S1",
            Premise::S2(_) => "S2",
            Premise::S3(_) => "S3",
            Premise::C1(_) => "C1",
            Premise::C2 => "C2",
        }
    }

    pub fn transition(self) -> Option<TransitionId> {
        if let Premise::P3(id) | Premise::S2(id) | Premise::S3(id) = self { Some(id) } else { None }
    }

    /// Whether it belongs to `due` or `by`.
    pub fn is_of_response(self) -> bool {
        !matches!(self, Premise::P1 | Premise::P2 | Premise::P3(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Obligation {
    pub premise: Premise,
    /// Which of [`Attempt::conjuncts`] is concluded. `None` for the premises that are about the goal.
    pub conjunct: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Checked {
    pub obligation: Obligation,
    pub status: Status,
    pub engine: Engine,
}

#[derive(Clone, Debug)]
pub enum Status {
    Valid,
    Invalid(Counterexample),
    Unknown(Unknown),
}

/// Whole states, confirmed by the evaluator.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub before: Valuation,
    /// Only for a premise about a step.
    pub after: Option<Valuation>,
}
