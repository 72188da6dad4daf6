//! The one driver: a model and a goal go in, and an outcome with its warnings comes out.

mod hints;
mod infer;
mod outcome;
mod prove;
mod reachable;
#[cfg(test)]
mod tests;
mod vacuity;

pub use outcome::{Diagnosis, FalseLemma, Hint, HintStatus, Outcome, Reachable, Verdict};
pub use prove::{Effort, prove, prove_each};
pub use vacuity::vacuous_premise;
