//! Reachability by zones: finite data is explicit, and instants are kept as bounds on their differences.
//!
//! The graph over-approximates. It forgets instants that cannot be read again, and differences beyond the largest
//! constant that they are compared with. So its zones hold every reachable state and are closed under every move,
//! but a path in it is a run only once `runs` has found values for it.

mod constraint;
mod dbm;
mod extrapolation;
mod graph;
mod image;
mod layout;
mod liveness;

pub use dbm::{Difference, Slot, Zone};
pub use extrapolation::Precision;
pub use graph::{ZoneGraph, explore};
pub use layout::{Control, Layout, Place, code_of, value_of};
