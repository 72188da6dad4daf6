//! What the names in a formula stand for.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::logic::{Expr, Var};

#[derive(Default)]
pub struct Names {
    /// Each value mentions earlier names only. A name is encoded as its value is, and has no symbol.
    pub values: BTreeMap<Var, Expr>,
    pub by_value: FxHashMap<Expr, Var>,
    /// A function was left uninterpreted, so a model may be none.
    pub is_loose: bool,
}

impl Names {
    pub fn value(&self, name: &Var) -> &Expr {
        &self.values[name]
    }

    /// `formula` with a definition for each name in it, for the evaluator.
    pub fn closed(&self, formula: &Expr) -> Expr {
        let (mut closed, mut needed) = (formula.clone(), formula.free_variables());
        while let Some(var) = needed.pop_last() {
            if let Some(value) = self.values.get(&var) {
                needed.extend(value.free_variables());
                closed = Expr::named(var, value.clone(), closed);
            }
        }
        closed
    }
}
