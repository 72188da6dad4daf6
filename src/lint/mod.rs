//! The errors, warnings and notes about a model that need the solver.

use crate::budget::Budget;
use crate::model::{Fts, Model};
use crate::solver::Strategy;
use crate::source::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Thoroughness {
    /// Errors and warnings, with little work for each.
    Prove,
    /// Notes too, and more work.
    Check,
}

/// `model.warnings` are not repeated. An error means that the model must be refused.
pub fn check(_: &Model, _: &Fts, _: Thoroughness, _: Strategy, _: &Budget) -> Vec<Diagnostic> {
    Vec::new()
}
