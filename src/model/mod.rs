//! From syntax tree to network, and from there by composition, deadline removal and flattening to a transition system.

mod argument;
mod assertion;
mod change;
mod compose;
mod conjunction;
mod deadlines;
mod definitions;
mod elaborate;
mod faults;
mod flatten;
mod flow;
mod foreign;
mod fts;
mod import;
mod includes;
mod load;
mod matching;
mod members;
mod origin;

mod monitor;
mod network;
mod next_state;
mod priorities;
mod synchronisation;
mod tchecker;
#[cfg(test)]
mod tests;
mod uppaal;

pub use crate::syntax::ast::Definition;
pub use argument::{Argument, Link, Response, Steps};
pub use assertion::{Assertion, AssertionKind, Liveness, Measure, Monitor, Part, Proof, Property, Standing, deadlock};
pub use compose::{Product, ProductAction, compose};
pub use deadlines::{DeadlineFree, remove_deadlines};
pub use definitions::{Definitions, Purpose};
pub use faults::{Fault, FaultId, Risk};
pub use flatten::flatten;
pub use flow::{Flow, Moment, Side};
pub use fts::{Fts, Transition, TransitionId};
pub use load::Model;
pub use load::{NoInstance, Size, Sizes};
pub use matching::Halves;
pub use network::{
    Action, ActionId, Automaton, AutomatonId, Channel, Clause, Constant, Instance, Location, Network, Role, Variable,
};
pub use next_state::{defined_value, is_primed, stated_values};
pub use priorities::{Level, Priorities};
pub use synchronisation::{Participation, Strength, Synchronisation};

pub use crate::syntax::ast::{Direction, ProofStyle, TimeKind};
pub use crate::syntax::{TICK, drawing};
