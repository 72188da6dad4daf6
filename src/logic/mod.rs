//! Typed, shared formulas: building, rewriting, printing, and evaluation in a concrete state.

mod build;
mod counts;
mod eval;
mod execution;
mod expr;
mod function;
mod interval;
mod linear;
mod print;
mod rewrite;
mod slots;
mod statement;
mod tables;
mod test_points;
mod tidy;
mod value;
mod variable;

pub use eval::EvalError;
pub use execution::Execution;
pub use expr::{Arithmetic, Comparison, Expr, Extreme, Kind, Quantifier, SetOperation};
pub use function::{Function, Operation, position};
pub use linear::Linear;
pub use print::shorten;
pub use rewrite::unused_like;
pub use statement::{Block, Hazard, MOST_STATEMENTS, Output, Routine, Statement, assigned};
pub use tables::counted_at;
pub use value::{
    Content, Rational, Valuation, Value, content, contents, contents_of, described, simplest_between, value_in, wholes,
};
pub use variable::{Aspect, Enumeration, Frame, Label, Sort, Type, Var, VarId};

#[cfg(test)]
mod tests;
