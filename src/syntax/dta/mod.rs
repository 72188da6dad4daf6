//! Our own language. `grammar.pest` has its grammar.

mod actions;
mod errors;
mod formula;
mod grammar;
mod items;
mod keywords;
mod parser;
#[cfg(test)]
mod tests;
pub(super) mod tokens;

pub use grammar::is_name;
pub use parser::{parse_formula, parse_items, starts_with_item};
