//! An application of the rule, its obligations, and what became of them.

use crate::logic::Valuation;
use crate::model::{Assertion, Fts, TransitionId};
use crate::solver::{Engine, Unknown};

/// A goal ψ and the assertion φ that is to prove it.
#[derive(Clone, Debug)]
pub struct Attempt {
    /// With the monitors that the goal or the assertion reads.
    pub fts: Fts,
    pub goal: Assertion,
    /// The named conjuncts of φ. The goal comes first if it is among them.
    pub conjuncts: Vec<Assertion>,
}

impl Attempt {
    /// The goal or conjunct that an obligation concludes.
    pub fn concluded(&self, obligation: Obligation) -> &Assertion {
        obligation.conjunct.map_or(&self.goal, |position| &self.conjuncts[position])
    }

    /// Such as `P3 for latency under TICK`.
    pub fn describe(&self, obligation: Obligation) -> String {
        let name = &self.concluded(obligation).name;
        match obligation.premise {
            Premise::P1 => format!("P1 for {name}"),
            Premise::P2 => format!("P2 for {name}"),
            Premise::P3(id) => format!("P3 for {name} under {}", self.fts.transition(id).name),
        }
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Obligation {
    pub premise: Premise,
    /// Which of [`Attempt::conjuncts`] is concluded. `None` for P1, which concludes the goal.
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
    /// Only for P3.
    pub after: Option<Valuation>,
}
