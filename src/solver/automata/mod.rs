//! The complete decision procedure: WS1S by finite automata.
//!
//! `formula` is the logic, `dfa` the automata, `compile` leads from one to the other, and `search` finds a shortest model
//! while building as little as it can. `bridge` writes the formulas of models in this logic.

mod bridge;
mod compile;
pub mod dfa;
pub mod formula;
mod goals;
mod machines;
mod search;

pub use bridge::find_model;
pub use compile::{Solver, Tracks};
pub use search::tracks_of;

/// The optimisations. None changes a verdict or a least length, which the tests check by turning each off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// Substitute definitions and push quantifiers inward.
    pub rewrite: bool,
    /// Make one automaton for formulas that differ only in names.
    pub share: bool,
    /// Leave simulated states out of subsets.
    pub prune: bool,
    /// Search the outermost operations instead of building them.
    pub lazy: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { rewrite: true, share: true, prune: true, lazy: true }
    }
}

#[cfg(test)]
impl Options {
    /// All on, each one off, and all off.
    pub fn variants() -> [Options; 6] {
        let all = Options::default();
        [
            all,
            Options { rewrite: false, ..all },
            Options { share: false, ..all },
            Options { prune: false, ..all },
            Options { lazy: false, ..all },
            Options { rewrite: false, share: false, prune: false, lazy: false },
        ]
    }
}
