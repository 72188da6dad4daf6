//! A deductive verifier for timed automata.
//!
//! Read a [`Model`], and ask it to prove a goal by the invariance rule:
//!
//! ```
//! use dta::{Model, Options, Verdict};
//!
//! let model = Model::parse(
//!     "automaton Lamp {
//!        var on: bool = false
//!        var age: clock
//!        action press { eff: on' & age' = 0 }
//!        action fade { prec: on & age = 30  deadline: prec  eff: ~on' }
//!      }
//!      invariant brief: Lamp.on => Lamp.age <= 30
//!      invariant briefer: Lamp.on => Lamp.age < 30",
//!     &[],
//! )?;
//! assert_eq!(model.prove("brief", &Options::default())?.verdict(), Verdict::Proved);
//! assert_eq!(model.prove("briefer", &Options::default())?.verdict(), Verdict::Violated);
//! # Ok::<(), dta::Error>(())
//! ```

#![warn(missing_docs)]

// In the order of the pipeline. A module imports only from those in the groups above it.
mod budget;
mod logic;
mod source;

mod syntax;

mod model;

mod solver;

mod lint;
mod pitl;
mod ws1s;

mod states;

mod rule;

mod infer;
mod timelock;

mod verify;

mod export;
mod report;

mod api;
#[doc(hidden)]
pub mod benchmarking;
mod cli;
#[doc(hidden)]
pub mod fuzzing;
#[cfg(test)]
mod testing;

pub use api::{
    Bound, Decision, Error, Finding, Model, Options, Outcome, Run, Satisfiability, State, Step, Timelocks, Value,
    decide_ws1s,
};
#[doc(hidden)]
pub use cli::main;
pub use infer::Lemma;
pub use model::TimeKind;
pub use verify::Verdict;
