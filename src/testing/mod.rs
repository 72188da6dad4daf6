//! Helpers that the unit tests share.

pub mod formulas;
