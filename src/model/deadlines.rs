//! Deadline removal: time may pass exactly when no enabled action has reached its deadline.

use super::compose::both;
use super::{Product, ProductAction, Role, TICK, Transition, Variable};
use crate::logic::Expr;

/// The product with its deadlines moved into the precondition of TICK.
#[derive(Clone, Debug)]
pub struct DeadlineFree {
    pub variables: Vec<Variable>,
    pub assumption: Expr,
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
        init: product.init.clone(),
        tick: tick(&product.variables, both(&product.tick_precondition, &nothing_urgent)),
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
        effect: action.effect.clone(),
        writes: action.writes.clone(),
    }
}

fn tick(variables: &[Variable], precondition: Expr) -> Transition {
    let advancing = variables.iter().filter(|variable| matches!(variable.role, Role::Time | Role::Clock));
    let advancing = advancing.map(|variable| &variable.var);
    Transition {
        name: TICK.to_owned(),
        label: TICK.to_owned(),
        origins: Vec::new(),
        precondition,
        urgent: Expr::bool(false),
        effect: Expr::and(advancing.clone().map(|var| Expr::from(&var.primed()).equals(Expr::from(var).offset(1)))),
        writes: advancing.cloned().collect(),
    }
}
