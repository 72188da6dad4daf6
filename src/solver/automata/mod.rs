//! The complete decision procedure: WS1S by finite automata.
//!
//! `formula` is the logic, `dfa` the automata, `compile` leads from one to the other, and `search` finds a shortest model
//! while building as little as it can. `bridge` writes the formulas of models in this logic.

mod bridge;
mod compile;
pub mod dfa;
pub mod formula;
mod goals;
mod intersection;
mod machines;
mod search;

use crate::budget::Work;
pub use bridge::find_model;
pub use compile::{Solver, Tracks};
pub use machines::automaton_of;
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
    /// In that search, put off costly automata and use the values at hand.
    pub instances: Option<Alternative>,
    /// In that search, keep a product as BDDs.
    pub symbolic: Option<Alternative>,
    /// In that search, try the whole automaton after all, whose factors may come in a better order.
    pub whole: Option<Alternative>,
}

/// A second method that takes turns with the first, since nothing tells beforehand which is faster.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alternative {
    /// It is not tried on anything cheaper.
    after: Work,
    /// Its work, as a share of that of the first method.
    percent: u64,
}

impl Alternative {
    fn share(self, work: Work) -> Work {
        Work(work.0.saturating_mul(self.percent) / 100)
    }
}

impl Default for Options {
    fn default() -> Options {
        let alternative = |millis, percent| Some(Alternative { after: Work::millis(millis), percent });
        Options {
            rewrite: true,
            share: true,
            prune: true,
            lazy: true,
            instances: alternative(5, 50),
            symbolic: alternative(5, 30),
            whole: alternative(10, 40),
        }
    }
}

#[cfg(test)]
impl Options {
    /// All on, each one off, all off, and each alternative put first, which small formulas would not reach otherwise.
    pub fn variants() -> [Options; 10] {
        let (all, first) = (Options::default(), Some(Alternative { after: Work(1), percent: 2_000_000 }));
        [
            all,
            Options { rewrite: false, ..all },
            Options { share: false, ..all },
            Options { prune: false, ..all },
            Options { lazy: false, ..all },
            Options { instances: None, symbolic: None, whole: None, ..all },
            Options { instances: first, ..all },
            Options { symbolic: first, ..all },
            Options { whole: first, ..all },
            Options {
                rewrite: false,
                share: false,
                prune: false,
                lazy: false,
                instances: None,
                symbolic: None,
                whole: None,
            },
        ]
    }
}
