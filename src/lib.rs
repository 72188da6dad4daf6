//! A deductive verifier for Discrete Timed Automata.

pub mod budget;
pub mod source;
