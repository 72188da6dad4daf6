//! The searches for a run that breaks an assertion, and for the lemmas that make it inductive.
//!
//! They only propose: lemmas go through the rule, and runs are replayed by the evaluator.

mod lemmas;
mod portfolio;
mod proposal;
mod reachability;

pub use lemmas::{Clause, Duty, Given, Induction, conjunction, gather, inductive_subset, remainders};
pub use portfolio::{Findings, Quest};
pub use proposal::{Lemma, are_invariant, confirms, named, rationed, read_back, unwritten};
pub use reachability::{Settled, settle};
