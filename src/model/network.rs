//! A network of Discrete Timed Automata, with names resolved and families, constants and predicates expanded.

use std::collections::BTreeSet;
use std::fmt;

use super::Direction;
use crate::logic::{Expr, Var, VarId};
use crate::source::Span;

#[derive(Clone, Debug, Default)]
pub struct Network {
    /// In order of declaration, `T` first. Monitors are not among them.
    pub variables: Vec<Variable>,
    /// Holds in every state: the `where` of each parameter and of each restricted variable.
    pub assumptions: Vec<Clause>,
    /// The shared part of the initial condition, with `T = 0`.
    pub init: Vec<Clause>,
    pub automata: Vec<Automaton>,
    /// The preconditions that the user put on TICK, which only the report's notation can.
    pub tick_precondition: Vec<Clause>,
}

impl Network {
    pub fn automaton(&self, id: AutomatonId) -> &Automaton {
        &self.automata[id.0]
    }

    pub fn action(&self, id: ActionId) -> &Action {
        &self.automaton(id.automaton).actions[id.index]
    }

    /// Every action, automaton by automaton.
    pub fn actions(&self) -> impl Iterator<Item = (ActionId, &Action)> {
        self.automata.iter().enumerate().flat_map(|(number, automaton)| {
            let actions = automaton.actions.iter().enumerate();
            actions.map(move |(index, action)| (ActionId { automaton: AutomatonId(number), index }, action))
        })
    }

    /// The clauses of the initial condition, the shared ones first.
    pub fn initial_clauses(&self) -> impl Iterator<Item = &Clause> {
        self.init.iter().chain(self.automata.iter().flat_map(|automaton| &automaton.init))
    }
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub var: Var,
    pub role: Role,
    /// `None` if it is shared.
    pub owner: Option<AutomatonId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Time,
    Clock,
    Parameter,
    Data,
    /// `pending` or `since` of a timed property.
    Monitor,
}

/// A named integer, after `-D`.
#[derive(Clone, Debug)]
pub struct Constant {
    /// As an assertion would write it: `PERIOD`, or `Sink.DELAY` for an automaton's own.
    pub name: String,
    pub value: i64,
    /// The variables that stand in a comparison with it, which tell what it measures.
    pub compared_with: BTreeSet<VarId>,
}

/// A formula and where it was written. One that was left to its default has no span.
#[derive(Clone, Debug)]
pub struct Clause {
    pub formula: Expr,
    pub span: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AutomatonId(pub usize);

#[derive(Clone, Debug)]
pub struct Automaton {
    /// With its index, as in `Place[1]`.
    pub name: String,
    pub instance: Option<Instance>,
    pub init: Vec<Clause>,
    pub actions: Vec<Action>,
}

/// An automaton's place in a family. All members declare the same variables in the same order.
#[derive(Clone, Debug)]
pub struct Instance {
    pub family: String,
    pub index: i64,
    /// The range of indices as it was written, such as `1..N`.
    pub range: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ActionId {
    pub automaton: AutomatonId,
    pub index: usize,
}

#[derive(Clone, Debug)]
pub struct Action {
    pub channel: Channel,
    pub direction: Direction,
    pub precondition: Clause,
    pub deadline: Clause,
    pub effect: Clause,
    /// The variables, here unprimed, that are primed in the effect before any simplification.
    pub writes: BTreeSet<Var>,
    /// The action's heading.
    pub span: Span,
}

/// Two halves match when their channels are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Channel {
    pub label: String,
    pub index: Option<i64>,
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.label)?;
        self.index.map_or(Ok(()), |index| write!(f, "[{index}]"))
    }
}
