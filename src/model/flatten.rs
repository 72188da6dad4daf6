//! Flattening: each action of the deadline-free automaton, and TICK, becomes a transition.

use super::faults::Risk;
use super::next_state::stated_values;
use crate::logic::Aspect;
use crate::logic::Frame;
use crate::logic::Quantifier;
use std::collections::{BTreeMap, BTreeSet};

use super::{DeadlineFree, Fts, Transition};
use crate::logic::{Expr, Var};

/// The assumption and the invariants of locations are made part of Θ and of each effect that could break them, so they
/// hold in every reachable state.
pub fn flatten(automaton: &DeadlineFree) -> Fts {
    let assumption = Expr::and([automaton.assumption.clone(), automaton.invariant.clone()]);
    let restrictions = assumption.conjuncts();
    let mut restricting: BTreeMap<Var, Vec<usize>> = BTreeMap::new();
    for (position, restriction) in restrictions.iter().enumerate() {
        restriction.free_variables().into_iter().for_each(|var| restricting.entry(var).or_default().push(position));
    }
    let transition = |action: &Transition| {
        let mut at_risk: BTreeSet<&usize> =
            action.writes.iter().filter_map(|var| restricting.get(var)).flatten().collect();
        at_risk.retain(|position| !action.is_tick() || **position < automaton.assumption.conjuncts().len());
        // Where an action sets the location, the invariants of the others fall away.
        let mut target = stated_values(&action.effect);
        target.retain(|var, _| var.aspect() == Aspect::Location && var.frame() == Frame::NEXT);
        let kept = at_risk.into_iter().map(|position| action.after(&restrictions[*position]).with_values(&target));
        let leads_to = |when: &Expr| {
            let after = action.after(when).with_values(&target);
            if after.is(when) || action.is_tick() {
                return Expr::bool(false);
            }
            let effect = Expr::and([action.effect.clone(), after]);
            Expr::and([action.precondition.clone(), Transition { effect, ..action.clone() }.has_next_state()])
                .closed(Quantifier::Exists)
        };
        Transition {
            effect: Expr::and([action.effect.clone()].into_iter().chain(kept)),
            risks: [action.risks.clone(), Risk::map_all(&automaton.invariant_risks, leads_to)].concat(),
            ..action.clone()
        }
    };
    Fts {
        variables: automaton.variables.clone(),
        init: Expr::and([automaton.init.clone(), assumption.clone()]),
        transitions: automaton.actions.iter().chain([&automaton.tick]).map(transition).collect(),
        assumption: assumption.clone(),
        monitors: Vec::new(),
    }
}
