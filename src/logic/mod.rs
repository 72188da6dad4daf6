//! Typed, shared formulas: building, rewriting, printing, and evaluation in a concrete state.

mod build;
mod eval;
mod expr;
mod linear;
mod print;
mod rewrite;
mod test_points;
mod value;
mod variable;

pub use eval::EvalError;
pub use expr::{Arithmetic, Comparison, Expr, Extreme, Kind, Quantifier, SetOperation};
pub use linear::Linear;
pub use print::{Level, shorten};
pub use rewrite::unused_like;
pub use value::{Valuation, Value};
pub use variable::{Enumeration, Frame, Label, Sort, Type, Var, VarId};

#[cfg(test)]
mod tests;
