//! Helpers that the unit tests share.

pub mod formulas;
pub mod models;
pub mod networks;
pub mod tools;
