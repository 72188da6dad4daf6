//! A network of Discrete Timed Automata, with names resolved and families, constants and predicates expanded.

use super::faults::{Fault, Risk};
use super::members::Arbitrary;
use crate::logic::Block;
use crate::syntax::ast::Urgency;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;

use super::Direction;
use super::{Priorities, Synchronisation};
use crate::logic::{Expr, Var, VarId};
use crate::source::Span;
use crate::syntax::drawing::Drawing;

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
    /// The labels whose outputs take every enabled input with them.
    pub broadcasts: BTreeSet<String>,
    /// What can go wrong, by [`FaultId`].
    pub faults: Vec<Fault>,
    /// The ways in which joint actions happen.
    pub synchronisations: Vec<Synchronisation>,
    pub priorities: Priorities,
    /// It is one size of many.
    pub is_an_instance: bool,
    /// For each array outside the families, the range of its first index as it was written.
    pub array_ranges: BTreeMap<String, String>,
}

impl Network {
    pub fn automaton(&self, id: AutomatonId) -> &Automaton {
        &self.automata[id.0]
    }

    /// Whether it stands for every size.
    pub fn is_general(&self) -> bool {
        self.variables.iter().any(|it| it.role == Role::Size)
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

    pub fn locations(&self) -> impl Iterator<Item = &Location> {
        self.automata.iter().flat_map(|automaton| &automaton.locations)
    }

    /// That the invariant of each current location holds.
    pub fn location_invariants(&self) -> impl Iterator<Item = Clause> {
        let stated = self.locations().filter(|it| it.invariant.formula.as_bool() != Some(true));
        stated.map(|it| Clause {
            formula: it.is_current.clone().implies(it.invariant.formula.clone()),
            span: it.invariant.span,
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
    /// A parameter that a range depends on, in a model for every size.
    Size,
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

#[derive(Clone, Debug, Default)]
pub struct Automaton {
    /// With its index, as in `Place[1]`.
    pub name: String,
    pub instance: Option<Instance>,
    /// If it stands for any member of a family whose size is a parameter.
    pub arbitrary: Option<Arbitrary>,
    pub init: Vec<Clause>,
    pub actions: Vec<Action>,
    /// The first is the initial one. There may be none.
    pub locations: Vec<Location>,
    pub drawing: Option<Arc<Drawing>>,
}

#[derive(Clone, Debug)]
pub struct Location {
    pub name: String,
    /// That the automaton is there.
    pub is_current: Expr,
    /// It is false where it would fault.
    pub invariant: Clause,
    pub risks: Vec<Risk>,
    pub urgency: Urgency,
    pub span: Span,
}

impl Automaton {
    /// That it is in a location of at least this urgency.
    pub fn is_in(&self, urgency: Urgency) -> Expr {
        Expr::or(self.locations.iter().filter(|it| it.urgency >= urgency).map(|it| it.is_current.clone()))
    }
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
    /// With `from`. It is false where it, the deadline or an index of the channel would fault.
    pub precondition: Clause,
    pub deadline: Clause,
    /// With `to`. It has no next state where it would fault.
    pub effect: Clause,
    /// What the effect was made from, unless the action has an `eff`.
    pub statements: Option<Block>,
    /// Faults that make the precondition false.
    pub guard_risks: Vec<Risk>,
    /// Faults of the effect, which count only where the precondition holds.
    pub effect_risks: Vec<Risk>,
    /// The variables, here unprimed, that are primed in the effect before any simplification.
    pub writes: BTreeSet<Var>,
    /// The action's heading.
    pub span: Span,
}

impl Action {
    /// In symbols.
    pub(super) fn size(&self) -> u64 {
        let clauses = [&self.precondition, &self.deadline, &self.effect];
        clauses.iter().map(|clause| clause.formula.size()).sum::<u64>() + self.writes.len() as u64
    }
}

/// Two halves match when their channels are equal in the state before the step.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Channel {
    pub label: String,
    pub indices: Vec<Expr>,
}

impl Channel {
    pub fn is_fixed(&self) -> bool {
        self.indices.iter().all(|index| index.as_value().is_some())
    }

    /// That this is the same channel as `other`.
    pub fn meets(&self, other: &Channel) -> Expr {
        let is_alike = self.label == other.label && self.indices.len() == other.indices.len();
        let equal = |(a, b): (&Expr, &Expr)| {
            if a.sort() == b.sort() { a.clone().equals(b.clone()).by_types() } else { Expr::bool(false) }
        };
        Expr::and(self.indices.iter().zip(&other.indices).map(equal).chain([Expr::bool(is_alike)]))
    }
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.label)?;
        self.indices.iter().try_for_each(|index| write!(f, "[{index}]"))
    }
}
