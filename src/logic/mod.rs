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
pub use print::shorten;
pub use rewrite::unused_like;
pub use value::{Valuation, Value, described, value_in};
pub use variable::{Enumeration, Frame, Label, Sort, Type, Var, VarId};

#[cfg(test)]
mod tests;
