//! From syntax tree to network, and from there by composition, deadline removal and flattening to a transition system.

mod assertion;
mod fts;
mod network;

pub use assertion::{Assertion, AssertionKind, Monitor, Part, Proof, ProofStyle, Property};
pub use fts::{Fts, Transition, TransitionId};
pub use network::{
    Action, ActionId, Automaton, AutomatonId, Channel, Clause, Constant, Direction, Instance, Network, Role, Variable,
};
