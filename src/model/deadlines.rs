//! Deadline removal: time may pass exactly when no enabled action has reached its deadline.

use super::compose::both;
use super::faults::Risk;
use super::{Product, ProductAction, Role, TICK, Transition, Variable};
use crate::logic::Expr;
use crate::logic::Var;
use std::collections::BTreeSet;

/// The product with its deadlines moved into the precondition of TICK.
#[derive(Clone, Debug)]
pub struct DeadlineFree {
    pub variables: Vec<Variable>,
    pub assumption: Expr,
    /// Of the locations. TICK keeps it by its precondition.
    pub invariant: Expr,
    pub invariant_risks: Vec<Risk>,
    pub init: Expr,
    pub actions: Vec<Transition>,
    pub tick: Transition,
}

pub fn remove_deadlines(product: &Product) -> DeadlineFree {
    let actions: Vec<Transition> = product.actions.iter().map(without_deadline).collect();
    let nothing_urgent = Expr::and(actions.iter().map(|action| !action.urgent.clone()));
    DeadlineFree {
        variables: product.variables.clone(),
        assumption: product.assumption.clone(),
        invariant: product.invariant.clone(),
        invariant_risks: product.invariant_risks.clone(),
        init: product.init.clone(),
        tick: tick(product, both(&product.tick_precondition, &nothing_urgent)),
        actions,
    }
}

fn without_deadline(action: &ProductAction) -> Transition {
    Transition {
        name: action.name.clone(),
        label: action.label.clone(),
        origins: action.origins.clone(),
        precondition: action.precondition.clone(),
        urgent: both(&action.precondition, &action.deadline),
        effect: action.change.effect.clone(),
        writes: action.change.writes.clone(),
        statements: action.change.statements.clone(),
        risks: action.change.risks.clone(),
    }
}

fn tick(product: &Product, precondition: Expr) -> Transition {
    let advancing = product.variables.iter().filter(|variable| matches!(variable.role, Role::Time | Role::Clock));
    let writes: BTreeSet<Var> = advancing.map(|variable| variable.var.clone()).collect();
    let later = |var: &Var| Expr::from(var).offset(1);
    let timed = product.invariant.conjuncts().iter().filter(|it| !it.free_variables().is_disjoint(&writes));
    let stays_inside = Expr::and(timed.cloned()).substitute(&|var| writes.contains(var).then(|| later(var)));
    Transition {
        name: TICK.to_owned(),
        label: TICK.to_owned(),
        origins: Vec::new(),
        precondition: both(&precondition, &stays_inside),
        urgent: Expr::bool(false),
        effect: Expr::and(writes.iter().map(|var| Expr::from(&var.primed()).equals(later(var)))),
        writes,
        statements: None,
        risks: Vec::new(),
    }
}
