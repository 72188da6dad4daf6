//! Programs in MONA's language: from a file to a verdict with examples, or to the minimal automaton.
//!
//! MONA's third truth value is carried beside each formula as a second formula (`truth`), so the automata stay
//! two-valued and every classical rewriting is safe.

mod answer;
mod automaton;
mod calls;
mod formulas;
mod graph;
mod includes;
mod predicate;
mod program;
mod scope;
mod shifts;
mod strings;
mod terms;
#[cfg(test)]
mod tests;
mod truth;

pub use answer::{Answer, Example, Row, Stopped, Verdict};
pub use automaton::{Automaton, Decision, DontCare};
pub use graph::{Graph, Letters, Status};
pub use includes::load;
pub use program::Problem;
