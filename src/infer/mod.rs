//! The searches for a run that breaks an assertion, and for the lemmas that make it inductive.
//!
//! They only propose: lemmas go through the rule, and runs are replayed by the evaluator.

mod exploration;
mod highest;
mod instances;
mod lemmas;
mod parts;
mod portfolio;
mod proposal;
mod reachability;
mod respelling;
mod stretch;
pub mod survey;

pub use lemmas::{Clause, Facts, InitialClaim, Requirement, counts_cycles, gather, inductive_subset, remainders};
pub use portfolio::{Portfolio, SearchResult, find_run, find_runs};
pub use proposal::{Lemma, named, read_back};
pub use reachability::{Invariance, decide_invariance};
pub use stretch::{Reach, stretch};

pub use exploration::{Exploration, Explored, SYMMETRY_WORK};
pub use highest::{Peak, Prospect, endless_growth, highest};
pub use survey::Tail;

pub use instances::typical_values;
pub use parts::Parts;
pub use respelling::respell;
