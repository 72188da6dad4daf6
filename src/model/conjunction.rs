//! Conjunctions that stay as short as their text.

use rustc_hash::FxHashSet;

use crate::logic::Expr;

/// The conjunction, with no conjunct written twice.
pub(super) fn all(formulas: impl IntoIterator<Item = Expr>) -> Expr {
    let mut seen = FxHashSet::default();
    Expr::and(Expr::and(formulas).conjuncts().iter().filter(|conjunct| seen.insert(*conjunct)).cloned())
}

pub(super) fn both(first: &Expr, second: &Expr) -> Expr {
    all([first.clone(), second.clone()])
}
