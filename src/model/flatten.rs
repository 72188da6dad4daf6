//! Flattening: each action of the deadline-free automaton, and TICK, becomes a transition.

use std::collections::{BTreeMap, BTreeSet};

use super::{DeadlineFree, Fts, Transition};
use crate::logic::{Expr, Var};

/// The assumption is made part of Θ and of each effect that could break it, so it holds in every reachable state.
pub fn flatten(automaton: &DeadlineFree) -> Fts {
    let restrictions = automaton.assumption.conjuncts();
    let mut restricting: BTreeMap<Var, Vec<usize>> = BTreeMap::new();
    for (position, restriction) in restrictions.iter().enumerate() {
        restriction.free_variables().into_iter().for_each(|var| restricting.entry(var).or_default().push(position));
    }
    let transition = |action: &Transition| {
        let at_risk: BTreeSet<&usize> = action.writes.iter().filter_map(|var| restricting.get(var)).flatten().collect();
        let kept = at_risk.into_iter().map(|position| action.after(&restrictions[*position]));
        Transition { effect: Expr::and([action.effect.clone()].into_iter().chain(kept)), ..action.clone() }
    };
    Fts {
        variables: automaton.variables.clone(),
        assumption: automaton.assumption.clone(),
        init: Expr::and([automaton.init.clone(), automaton.assumption.clone()]),
        transitions: automaton.actions.iter().chain([&automaton.tick]).map(transition).collect(),
    }
}
