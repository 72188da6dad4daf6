//! A deductive verifier for Discrete Timed Automata.

pub mod budget;
pub mod cli;
#[doc(hidden)]
pub mod fuzzing;
pub mod lint;
pub mod logic;
pub mod model;
pub mod report;
pub mod rule;
pub mod search;
pub mod solver;
pub mod source;
pub mod syntax;
#[cfg(test)]
mod testing;
pub mod ws1s;
