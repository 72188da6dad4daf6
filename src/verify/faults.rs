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
    if model.sizes.is_some() && !model.is_imported() {
        let is_open = general(model).is_none_or(|general| {
            let is_valid = |goal: &Assertion| {
                confirms(
                    &Attempt { fts: general.fts(), goal: goal.clone(), conjuncts: Vec::new(), argument: None },
                    budget.limits(),
                )
            };
            general.open_faults().is_some_and(|goal| goal.proof.is_some() || !is_valid(goal))
        });
        if let Some(Assertion { kind: AssertionKind::Faultless(standing), .. }) = model.assertions.last_mut() {
            *standing = if is_open { Standing::Goal } else { Standing::OnRequest };
        }
        return;
    }
    let Some(goal) = model.open_faults().filter(|goal| goal.proof.is_none()) else { return };
    let claim = fts.assumption.clone().implies(goal.formula.clone());
    if budget.within(VALIDITY_WORK, || decide(&claim, Strategy::Auto, budget)).answer == Answer::Valid {
        model.assertions.last_mut().expect("it is the last").kind = AssertionKind::Faultless(Standing::OnRequest);
    }
}

fn general(model: &Model) -> Option<std::sync::Arc<Model>> {
    model.sizes.as_ref()?.general.clone().ok()
}

pub fn caveat(model: &Model, fts: &Fts, budget: &Budget) -> Option<Caveat> {
    let own = at_this_size(model, fts, budget);
    let is_open = |general: &Model| {
        general
            .open_faults()
            .is_some_and(|goal| !confirms(&Attempt::new(general, &general.fts(), goal), budget.limits()))
    };
    let is_elsewhere =
        model.sizes.is_some() && model.open_faults().is_some() && general(model).is_none_or(|it| is_open(&it));
    own.or(is_elsewhere.then_some(Caveat::FaultsOpen))
}

fn at_this_size(model: &Model, fts: &Fts, budget: &Budget) -> Option<Caveat> {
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
