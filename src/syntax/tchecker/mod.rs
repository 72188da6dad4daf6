//! TChecker's format, which has one declaration a line.

mod attributes;
mod grammar;
mod lines;
mod tree;

pub use lines::parse;
pub use tree::*;
