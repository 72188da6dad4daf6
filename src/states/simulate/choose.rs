//! A random solution of a formula, where "there is none" must be the truth and not a search that gave up.

use fastrand::Rng;

use crate::budget::Budget;
use crate::logic::{Expr, Valuation, Var};
use crate::model::Transition;
use crate::solver::{Session, Strategy, Unknown};
use crate::states::runs::Chooser;

pub(super) fn session(formula: &Expr) -> Session {
    let mut session = Session::new(Strategy::Auto);
    session.assume(formula);
    session
}

/// Values for `vars`, which include all those free in `formula`. `None` if there is no solution.
pub(super) fn choose(
    formula: &Expr,
    vars: &[Var],
    rng: &mut Rng,
    budget: &Budget,
) -> Result<Option<Valuation>, Unknown> {
    let mut guessed = Valuation::new();
    if Chooser::new(formula, vars.iter().cloned()).guess(&mut guessed, rng, budget)? {
        return Ok(Some(guessed));
    }
    let value = |found: &Valuation, var: &Var| found.get(var).cloned().unwrap_or_else(|| var.ty().least());
    let found = session(formula).check(&[], budget).model()?;
    Ok(found.map(|found| vars.iter().map(|var| (var.clone(), value(&found, var))).collect()))
}

/// The part of a [`successor`] that is written, under primed names.
pub(super) fn next_values(
    transition: &Transition,
    wish: &Expr,
    state: &Valuation,
    rng: &mut Rng,
    budget: &Budget,
) -> Result<Option<Valuation>, Unknown> {
    let step = Expr::and([transition.relation(), transition.after(wish)]).with_values(state);
    choose(&step, &Vec::from_iter(transition.writes.iter().map(Var::primed)), rng, budget)
}

/// A random state to which `transition` leads from `state`, and in which `wish` holds.
pub(super) fn successor(
    transition: &Transition,
    wish: &Expr,
    state: &Valuation,
    rng: &mut Rng,
    budget: &Budget,
) -> Result<Option<Valuation>, Unknown> {
    let Some(next) = next_values(transition, wish, state, rng, budget)? else { return Ok(None) };
    Ok(Some(state.clone().into_iter().chain(next.into_iter().map(|(var, value)| (var.unprimed(), value))).collect()))
}
