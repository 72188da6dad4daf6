//! From a TChecker model to a network.

mod labels;
mod outline;
mod system;

pub(super) use labels::labels_goal;
pub(super) use system::import;
