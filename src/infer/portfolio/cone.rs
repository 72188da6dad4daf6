//! The part of a large system that the goal depends on.
//!
//! The rest can only hold time back, so the part has every run of the whole and its invariants are those of the whole.
//! A run that is found in it shows nothing.

use std::collections::BTreeSet;

use super::{Portfolio, SearchResult};
use crate::budget::Budget;
use crate::logic::{Expr, Var};
use crate::model::{Fts, Role, Transition};

impl Portfolio<'_> {
    /// A proof that needs only what the given claims depend on.
    pub(super) fn search_cone(&self, budget: &Budget) -> Option<SearchResult> {
        let fts = cone(self.fts, self.given.iter().map(|given| &given.formula))?;
        let given = self.given.clone();
        let small = Portfolio { model: self.model, fts: &fts, given, rounds: self.rounds, ctis: Vec::new() };
        Some(small.search(budget)).filter(|result| result.is_proof && result.runs.iter().all(Option::is_none))
    }
}

/// `None` if it has every action of `fts` that changes anything.
fn cone<'a>(fts: &Fts, claims: impl Iterator<Item = &'a Expr>) -> Option<Fts> {
    let is_common = |role| matches!(role, Role::Time | Role::Parameter);
    let common: BTreeSet<Var> = fts.variables.iter().filter(|it| is_common(it.role)).map(|it| it.var.clone()).collect();
    let (tick, actions) = fts.transitions.split_last()?;
    // Once a variable on the left is kept, so are all on the right.
    let by_action =
        actions.iter().map(|action| (action.writes.clone(), &action.writes | &action.relation().unprimed_variables()));
    let loose = [&tick.precondition, &tick.effect, &fts.init, &fts.assumption].into_iter().flat_map(Expr::conjuncts);
    let mut links: Vec<_> =
        by_action.chain(loose.map(Expr::unprimed_variables).map(|read| (&read - &common, read))).collect();
    let mut kept: BTreeSet<Var> = claims.flat_map(Expr::unprimed_variables).chain(common.iter().cloned()).collect();
    loop {
        let known = kept.len();
        let brought: Vec<_> = links.extract_if(.., |(cause, _)| !cause.is_disjoint(&kept)).collect();
        kept.extend(brought.into_iter().flat_map(|(_, all)| all));
        if kept.len() == known {
            break;
        }
    }
    actions.iter().find(|action| !action.writes.is_empty() && action.writes.is_disjoint(&kept))?;
    let inside = |formula: &Expr| {
        Expr::and(formula.conjuncts().iter().filter(|it| it.unprimed_variables().is_subset(&kept)).cloned())
    };
    let (precondition, effect) = (inside(&tick.precondition), inside(&tick.effect));
    let tick = Transition { precondition, effect, writes: &tick.writes & &kept, ..tick.clone() };
    Some(Fts {
        variables: fts.variables.iter().filter(|variable| kept.contains(&variable.var)).cloned().collect(),
        assumption: inside(&fts.assumption),
        init: inside(&fts.init),
        monitors: fts.monitors.iter().filter(|monitor| kept.contains(&monitor.pending)).cloned().collect(),
        transitions: actions.iter().filter(|action| !action.writes.is_disjoint(&kept)).cloned().chain([tick]).collect(),
    })
}
