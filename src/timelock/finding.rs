//! The answer to one check.

use crate::model::TransitionId;
use crate::rule::progress::Absence;
use crate::rule::progress::{Check, loops::Edge};
use crate::states::Run;
use std::collections::BTreeMap;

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

#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub checks: BTreeMap<Check, Finding>,
    /// Those that kept strong non-Zenoness from holding, if it was tried.
    pub unsafe_edges: Vec<Edge>,
}
