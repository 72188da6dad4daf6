//! What became of a goal: its verdict, its obligations, the failures among them, and the lemmas to add.

mod bound;
pub mod explain;
pub mod failure;
mod lemmas;
mod liveness;
pub mod obligations;
mod response;
pub mod saved;
mod sizes;
mod verdict;

pub use verdict::summary;
