//! From an Uppaal model to a network: one automaton for each process of the system line, and a goal for each query.

mod edges;
mod priorities;
mod processes;
mod queries;
mod system;

pub(super) use queries::goals_of;
pub(super) use system::import;
