//! Runs, reachable states, hints, inference and timelocks.
//!
//! Nothing here is trusted: lemmas go through the plain rule, and runs are replayed by the evaluator.

mod hints;
mod infer;
mod lemmas;
mod outcome;
mod portfolio;
mod proposal;
mod prove;
mod reachable;
pub mod runs;
mod settle;
pub mod simulate;
pub mod system;
pub mod timelock;
mod vacuity;
pub mod zones;

pub use lemmas::inductive_subset;
pub use outcome::{Diagnosis, FalseLemma, Hint, HintStatus, Lemma, Outcome, Reachable, Verdict};
pub use prove::{Effort, prove, prove_each};
pub use runs::{Run, Step};
pub use settle::{Settled, settle};
pub use vacuity::vacuous_premise;

#[cfg(test)]
mod tests;
