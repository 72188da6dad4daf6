//! Everything that may say `proved` or `absent`: the invariance rule P1 to P3, the rules for `leadsto`, and the arguments for time progress.

mod attempt;
mod check;
mod confirm;
mod counterexample;
pub mod endless;
mod general;
mod needed;
mod obligation;
mod part;
mod premises;
pub mod progress;
mod prover;
mod ray;
mod response;
mod shrink;
mod states;
mod suspects;

pub use check::{Settings, check};
pub use confirm::{are_invariant, confirms, rationed};
pub use needed::{needed, needed_for};
pub use obligation::{Attempt, Checked, Counterexample, Obligation, Premise, Status};
pub use premises::{Claim, is_proved, is_proved_given};
pub use ray::{Ray, Unbounded};

#[cfg(test)]
mod tests;

pub use states::{Closed, check_part, check_states};

pub use part::Part;
pub use suspects::suspected_size;
