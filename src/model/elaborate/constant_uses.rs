//! Which variables each constant is compared with. Constants are folded away, so this is all that is left of their use.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::logic::{Expr, Var, VarId};
use crate::model::Constant;

/// A larger comparison says little about any one constant.
const LARGEST_COMPARISON: u64 = 64;
/// Each member of a family has its own constants, and all share the variables.
const MOST_VARIABLES: usize = 64;

#[derive(Default)]
pub struct ConstantUses {
    /// The constants in the innermost comparison that is being checked.
    met: Met,
    /// By the constant's bare name.
    variables: FxHashMap<String, BTreeSet<VarId>>,
}

/// `None` outside a comparison.
#[derive(Default)]
pub struct Met(Option<BTreeSet<String>>);

impl ConstantUses {
    /// Starts a comparison, and gives what [`ConstantUses::close`] needs to go on with the one around it.
    pub fn open(&mut self) -> Met {
        Met(self.met.0.replace(BTreeSet::new()))
    }

    pub fn meet(&mut self, constant: &str) {
        self.met.0.iter_mut().for_each(|met| met.extend([constant.to_owned()]));
    }

    pub fn close(&mut self, outer: Met, comparison: Option<&Expr>) {
        let met = std::mem::replace(&mut self.met, outer).0.unwrap_or_default();
        let Some(comparison) = comparison.filter(|comparison| comparison.size() <= LARGEST_COMPARISON) else { return };
        for constant in met {
            let read = comparison.free_variables();
            let state = read.iter().map(Var::id).filter(|id| matches!(id, VarId::State(_)));
            self.variables.entry(constant).or_default().extend(state);
        }
    }

    pub fn describe(&self, constant: &mut Constant) {
        let known = constant.name.rsplit('.').next().and_then(|name| self.variables.get(name));
        constant.compared_with.extend(known.into_iter().flatten().take(MOST_VARIABLES));
    }
}
