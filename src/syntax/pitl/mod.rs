//! Propositional interval temporal logic, for `dta pitl`.

mod grammar;
mod reader;
pub mod tree;

pub use reader::{parse_file, parse_formula};
