//! One question: is this formula valid, and if not, where does it fail?
//!
//! Every free variable ranges over its type.

mod answer;
pub mod automata;
mod fast;
mod session;

pub use answer::{Answer, Decision, Engine, Satisfiability, Strategy, Unknown};
pub use session::{Session, decide, holds};

#[cfg(test)]
mod tests;
