//! Can time stop? The searches for a run that shows it, and for what the arguments of `rule::progress` need.

mod analysis;
mod finding;
mod instant;
mod lasso;
mod probe;
mod states;
#[cfg(test)]
mod tests;
mod trap;
mod zeno;

pub use analysis::analyse;
pub use probe::probe;

pub use finding::{Finding, Findings, Witness};
