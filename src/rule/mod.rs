//! The invariance rule, P1 to P3. Only this folder can say that a goal is proved.

mod attempt;
mod check;
mod counterexample;
mod needed;
mod obligation;
mod premises;
mod prover;
mod shrink;

pub use check::{Settings, check};
pub use needed::needed;
pub use obligation::{Attempt, Checked, Counterexample, Obligation, Premise, Status};
pub use premises::{Claim, is_proved};

#[cfg(test)]
mod tests;
