//! From text to syntax trees with spans: our language, the report's notation, and MONA's.

pub mod ast;
mod explain;
mod formula;
mod items;
mod parser;

pub use parser::{parse_formula, parse_items};

use crate::source::{Diagnostic, Span, limits};

/// What to tell a user who wrote something else for a type.
pub const TYPES: &str =
    "the types are `bool`, `nat`, `set`, `clock`, a range such as `0..4`, and an enumeration such as `{Idle, Busy}`";

fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(format!("this formula is nested deeper than the limit of {} levels", limits::NESTING)).at(span)
}

fn too_large(span: Span) -> Diagnostic {
    Diagnostic::error("this number is too large").at(span).note(format!("the largest is {}", i64::MAX))
}
