//! From a goal and the `proof` items to the assertion φ.

use std::collections::BTreeSet;

use super::Attempt;
use crate::logic::Expr;
use crate::model::{Assertion, Fts, Model, ProofStyle};

impl Attempt {
    /// The attempt that the `proof` items describe. `fts` is the model's, without monitors.
    pub fn new(model: &Model, fts: &Fts, goal: &Assertion) -> Attempt {
        let conjuncts = conjuncts(model, goal);
        let mut read: BTreeSet<_> = conjuncts.iter().chain([goal]).flat_map(|it| it.formula.free_variables()).collect();
        read.extend(goal.monitor().map(|monitor| monitor.pending.clone()));
        // A monitor may watch an earlier one, which must then run too.
        let mut monitors = Vec::new();
        for monitor in [goal].into_iter().chain(model.assertions.iter().rev()).filter_map(Assertion::monitor) {
            if read.contains(&monitor.pending) || read.contains(&monitor.since) {
                read.extend(monitor.watched().into_iter().flat_map(Expr::free_variables));
                monitors.insert(0, monitor);
            }
        }
        Attempt { fts: fts.with_monitors(&monitors), goal: goal.clone(), conjuncts }
    }
}

/// The goal unless it is proved `from` others, then what its proof names, and what their proofs name.
fn conjuncts(model: &Model, goal: &Assertion) -> Vec<Assertion> {
    let mut found = vec![goal];
    let mut goal_is_conjunct = goal.proof.as_ref().is_none_or(|proof| proof.style != ProofStyle::From);
    let mut next = 0;
    while let Some(&assertion) = found.get(next) {
        for name in assertion.proof.iter().flat_map(|proof| &proof.lemmas) {
            goal_is_conjunct |= *name == goal.name;
            if found.iter().all(|known| known.name != *name) {
                found.extend(model.assertion(name));
            }
        }
        next += 1;
    }
    found.into_iter().skip(usize::from(!goal_is_conjunct)).cloned().collect()
}
