//! What is said of faults when `faultless` is not among the goals.

use super::Caveat;
use super::states::{ByStates, Decision};
use crate::budget::{Budget, Work};
use crate::infer::{Invariance, decide_invariance};
use crate::logic::Expr;
use crate::model::{Assertion, AssertionKind, Fts, Model, Standing};
use crate::rule::{Attempt, Settings, are_invariant, check_states, confirms};
use crate::solver::{Answer, Strategy, decide};

const VALIDITY_WORK: Work = Work::millis(100);
const STATES_WORK: Work = Work::millis(10);
const SEARCH_WORK: Work = Work::millis(150);

/// Takes `faultless` from the goals if no state at all can attempt a fault.
pub fn settle_by_types(model: &mut Model, fts: &Fts, budget: &Budget) {
    let Some(goal) = model.open_faults().filter(|goal| goal.proof.is_none()) else { return };
    let claim = fts.assumption.clone().implies(goal.formula.clone());
    if budget.within(VALIDITY_WORK, || decide(&claim, Strategy::Auto, budget)).answer == Answer::Valid {
        model.assertions.last_mut().expect("it is the last").kind = AssertionKind::Faultless(Standing::OnRequest);
    }
}

pub fn caveat(model: &Model, fts: &Fts, budget: &Budget) -> Option<Caveat> {
    if model.is_imported() {
        return by_states(fts, &model.open_faults()?.formula, budget);
    }
    let goal = model.open_faults().filter(|goal| !confirms(&Attempt::new(model, fts, goal), budget.limits()))?;
    match decide_invariance(model, fts, &goal.formula, &[], SEARCH_WORK, budget) {
        Invariance::Broken(run) => Some(Caveat::Fault(run)),
        Invariance::Inductive { lemmas, .. } => {
            let conjuncts =
                [goal.clone()].into_iter().chain(lemmas.into_iter().map(|it| Assertion::unwritten("lemma", it)));
            (!are_invariant(fts, conjuncts.collect(), budget.limits())).then_some(Caveat::FaultsOpen)
        }
        Invariance::Closed(space) => {
            let settings = Settings { limits: budget.limits().clone(), ..Settings::default() };
            check_states(fts, &!goal.formula.clone(), &space, &settings).is_err().then_some(Caveat::FaultsOpen)
        }
        Invariance::Unknown => Some(Caveat::FaultsOpen),
    }
}

/// Such a model has no lemmas that could make `faultless` inductive.
fn by_states(fts: &Fts, faultless: &Expr, budget: &Budget) -> Option<Caveat> {
    let settings = Settings { limits: budget.limits().clone(), ..Settings::default() };
    let mut states = ByStates::new(fts, faultless, Some(STATES_WORK), &settings);
    budget.within(STATES_WORK, || states.advance(STATES_WORK, budget));
    match states.decision {
        Some(Decision::Closed(_)) => None,
        Some(Decision::Broken(run)) => Some(Caveat::Fault(run)),
        _ => Some(Caveat::FaultsOpen),
    }
}
