//! The one driver: a model and a goal go in, and an outcome with its warnings comes out.

mod arguments;
mod bounds;
mod faults;
mod goals;
mod hints;
mod infer;
mod liveness;
mod methods;
mod names;
mod outcome;
mod prove;
mod reachable;
mod sizes;
mod states;
#[cfg(test)]
mod tests;
mod vacuity;
mod verifier;

pub use bounds::{Bound, BoundValue};
pub use outcome::{Caveat, Diagnosis, Divergence, Extent, FalseLemma, Hint, HintStatus, Outcome, Reachable, Verdict};
pub use prove::Effort;
pub use verifier::{Dependencies, Request, Verifier};
