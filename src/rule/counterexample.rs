//! From the solver's model to whole states that the evaluator has confirmed.

use super::{Attempt, Claim, Counterexample, Obligation};
use crate::budget::Budget;
use crate::logic::{Valuation, Var};
use crate::solver::{self, Unknown};

pub(super) fn counterexample(
    attempt: &Attempt,
    obligation: Obligation,
    claim: &Claim,
    mut model: Valuation,
    budget: &Budget,
) -> Result<Counterexample, Unknown> {
    let variables = || attempt.fts.variables.iter().map(|variable| &variable.var);
    let transition = obligation.premise.transition().map(|id| attempt.fts.transition(id));
    for var in variables() {
        let value = model.entry(var.clone()).or_insert_with(|| var.ty().least()).clone();
        // A written variable that nothing constrains is least distracting if it keeps its value.
        if transition.is_some_and(|transition| transition.writes.contains(var)) {
            model.entry(var.primed()).or_insert(value);
        }
    }
    let well_typed = model.iter().all(|(var, value)| var.ty().contains(value));
    if !well_typed || solver::holds(&claim.formula(), &model, budget)? {
        return Err(Unknown::Undecidable("the solver's counterexample did not pass the evaluator".to_owned()));
    }
    let state = |read: &dyn Fn(&Var) -> Var| variables().map(|var| (var.clone(), model[&read(var)].clone())).collect();
    let after = transition.map(|it| state(&|var| if it.writes.contains(var) { var.primed() } else { var.clone() }));
    Ok(Counterexample { before: state(&Var::clone), after })
}
