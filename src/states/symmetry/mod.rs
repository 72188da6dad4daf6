//! Automata that can change places: the scalar sets of Ip and Dill (1996), found in any model and confirmed by the solver.

mod check;
mod guess;

use std::collections::BTreeSet;

use crate::budget::Budget;
use crate::logic::{Expr, Frame, Valuation, Var};
use crate::model::{AutomatonId, Fts};
use crate::states::system::constants_in;

/// Fewer do not repay the sorting.
const FEWEST_MEMBERS: usize = 3;

/// One of those that can change places.
#[derive(Clone, Debug)]
pub struct Member {
    automata: Vec<AutomatonId>,
    /// Those at the same position correspond.
    pub variables: Vec<Var>,
    /// The value by which a pointer names it.
    pub number: i64,
}

/// To permute the members is to move the values of their variables, and to change the pointers to match.
#[derive(Clone, Debug)]
pub struct Interchange {
    pub members: Vec<Member>,
    /// Variables whose value may be a member's number. They are shared, or a member's own.
    pub pointers: BTreeSet<Var>,
}

/// Each permutation maps steps to steps and keeps some formulas as they are. Only this module makes one.
pub struct Symmetry(Interchange);

impl Symmetry {
    /// The largest that it finds for `fts` and `formulas`.
    pub fn of(fts: &Fts, formulas: &[Expr], budget: &Budget) -> Option<Symmetry> {
        let fixed = fixed_values(fts);
        let checker = check::Checker { fts, fixed: &fixed, budget };
        guess::interchanges(fts, &fixed).into_iter().find_map(|it| checker.confirmed(it, formulas)).map(Symmetry)
    }

    pub fn interchange(&self) -> &Interchange {
        &self.0
    }
}

/// The variables that start with one value and are never written.
fn fixed_values(fts: &Fts) -> Valuation {
    let written = BTreeSet::from_iter(fts.transitions.iter().flat_map(|it| &it.writes));
    constants_in(&fts.init, Frame::CURRENT).into_iter().filter(|(var, _)| !written.contains(var)).collect()
}
