//! The invariance rule, P1 to P3. Only this folder can say that a goal is proved.

mod obligation;

pub use obligation::{Attempt, Checked, Counterexample, Obligation, Premise, Status};
