//! From a goal and the `proof` items to the assertion φ.

use std::collections::BTreeSet;

use super::Attempt;
use crate::logic::Expr;
use crate::model::{Assertion, Fts, Model, ProofStyle};

impl Attempt {
    /// The attempt at the invariance rule that the `proof` items describe. `fts` is the model's, without monitors.
    pub fn new(model: &Model, fts: &Fts, goal: &Assertion) -> Attempt {
        let conjuncts = conjuncts(model, goal);
        let fts = watched(model, fts, goal, conjuncts.iter().chain([goal]).map(|it| &it.formula));
        Attempt { fts, goal: goal.clone(), conjuncts, argument: None }
    }

    /// The attempt at the goal's proof with `due` or `by`, if it has one.
    ///
    /// The goal's monitor runs here too, as in dense time it ends a delay where the trigger or the response changes.
    pub fn argued(&self, model: &Model) -> Option<Attempt> {
        let argument = self.goal.argument.clone()?;
        let conjuncts = closure(model, argument.lemmas.iter().filter_map(|name| model.assertion(name)).collect());
        let fts = watched(model, &self.fts, &self.goal, conjuncts.iter().map(|it| &it.formula).chain(argument.terms()));
        Some(Attempt { fts, goal: self.goal.clone(), conjuncts, argument: Some(argument) })
    }
}

/// `fts` with the monitor of the goal, and those that `terms` read.
fn watched<'a>(model: &Model, fts: &Fts, goal: &Assertion, terms: impl Iterator<Item = &'a Expr>) -> Fts {
    let mut read: BTreeSet<_> = terms.flat_map(Expr::free_variables).collect();
    read.extend(goal.monitor().map(|monitor| monitor.pending.clone()));
    // A monitor may watch an earlier one, which must then run too.
    let mut monitors = Vec::new();
    for monitor in [goal].into_iter().chain(model.assertions.iter().rev()).filter_map(Assertion::monitor) {
        if read.contains(&monitor.pending) || read.contains(&monitor.since) {
            read.extend(monitor.watched().into_iter().flat_map(Expr::free_variables));
            monitors.insert(0, monitor);
        }
    }
    fts.with_monitors(&monitors)
}

/// The goal unless it is proved `from` others, then what its proof names, and what their proofs name.
fn conjuncts(model: &Model, goal: &Assertion) -> Vec<Assertion> {
    let mut found = closure(model, vec![goal]);
    let is_named = found.iter().flat_map(|it| &it.proof).any(|proof| proof.lemmas.contains(&goal.name));
    if !is_named && goal.proof.as_ref().is_some_and(|proof| proof.style == ProofStyle::From) {
        found.remove(0);
    }
    found
}

/// Each of `named` once, and what their proofs name.
fn closure<'a>(model: &'a Model, mut named: Vec<&'a Assertion>) -> Vec<Assertion> {
    let mut seen = BTreeSet::new();
    named.retain(|it| seen.insert(&it.name));
    let mut next = 0;
    while let Some(&assertion) = named.get(next) {
        let lemmas = assertion.proof.iter().flat_map(|proof| &proof.lemmas);
        named.extend(lemmas.filter(|name| seen.insert(name)).filter_map(|name| model.assertion(name)));
        next += 1;
    }
    named.into_iter().cloned().collect()
}
