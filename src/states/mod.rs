//! The states of a transition system: single steps, zones, runs and their replay, and the simulator.

pub mod runs;
pub mod simulate;
mod symmetry;
pub mod system;
pub mod zones;

pub use runs::{Run, Step};
