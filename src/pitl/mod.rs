//! Propositional interval temporal logic, decided by the automata for WS1S.

mod decide;
mod evaluate;
mod expand;
mod formula;
mod mona;
mod shortcuts;
#[cfg(test)]
mod tests;
mod translate;

pub use decide::{Answer, Interval, decide};
pub use expand::{Problem, expand};
pub use mona::program;
