//! Runs, reachable states, hints, inference and timelocks.
//!
//! Nothing here is trusted: lemmas go through the plain rule, and runs are replayed by the evaluator.

mod outcome;
mod prove;
pub mod runs;
pub mod simulate;
pub mod system;
pub mod zones;

pub use outcome::{Diagnosis, FalseLemma, Hint, HintStatus, Lemma, Outcome, Reachable, Verdict};
pub use prove::{Effort, prove};
pub use runs::{Run, Step};
