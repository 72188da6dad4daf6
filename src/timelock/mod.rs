//! Can time stop? The searches for a run that shows it, and for what the arguments of `rule::progress` need.

mod analysis;
mod instant;
mod lasso;
mod probe;
#[cfg(test)]
mod tests;
mod trap;
mod zeno;

use crate::model::TransitionId;
use crate::rule::progress::Absence;
use crate::states::Run;

pub use analysis::analyse;
pub use probe::probe;

#[derive(Clone, Debug)]
pub enum Finding {
    Absent(Absence),
    Found(Witness),
    /// With a phrase that says what stood in the way.
    Unknown(String),
}

#[derive(Clone, Debug)]
pub struct Witness {
    /// Ends in a state of the kind that the check looks for. In a timelock, no tick follows that state.
    pub run: Run,
    /// For the two Zeno checks, the actions that repeat from there.
    pub cycle: Vec<TransitionId>,
}
