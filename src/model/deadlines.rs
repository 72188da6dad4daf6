//! Deadline removal: time may pass exactly when no enabled action has reached its deadline.

use super::conjunction::both;
use super::faults::Risk;
use super::{Flow, Side};
use super::{Product, ProductAction, Role, TICK, Transition, Variable};
use crate::logic::Expr;
use crate::logic::Quantifier;
use crate::logic::Var;
use std::collections::BTreeSet;

/// The product with its deadlines moved into the precondition of TICK.
#[derive(Clone, Debug)]
pub struct DeadlineFree {
    pub variables: Vec<Variable>,
    pub assumption: Expr,
    /// Of the locations. TICK keeps it.
    pub invariant: Expr,
    pub invariant_risks: Vec<Risk>,
    pub init: Expr,
    pub actions: Vec<Transition>,
    pub tick: Transition,
}

pub fn remove_deadlines(product: &Product) -> DeadlineFree {
    let actions: Vec<Transition> = product.actions.iter().map(without_deadline).collect();
    let nothing_urgent = Expr::and(actions.iter().map(|action| (!action.urgent.clone()).closed(Quantifier::All)));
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

fn tick(product: &Product, may_wait: Expr) -> Transition {
    let advancing = product.variables.iter().filter(|variable| matches!(variable.role, Role::Time | Role::Clock));
    let writes: BTreeSet<Var> = advancing.map(|variable| variable.var.clone()).collect();
    let (flow, time) = (Flow::new(&writes), &product.variables[0].var);
    let timed = |formula: &Expr| Expr::and(formula.conjuncts().iter().filter(|it| flow.moves(it)).cloned());
    let advance = |var: &Var, length: &Expr| var.becomes(Expr::bool(true), Expr::from(var).plus(length.clone()));
    let (precondition, effect) = if time.ty().is_real() {
        let clocks = writes.iter().skip(1).map(|clock| advance(clock, &flow.length()));
        let allowed = [
            flow.throughout(&timed(&may_wait), Side::Before),
            flow.throughout(&timed(&both(&product.assumption, &product.invariant)), Side::At),
        ];
        (
            may_wait,
            Expr::and([Expr::from(time).less_than((&time.primed()).into())].into_iter().chain(clocks).chain(allowed)),
        )
    } else {
        let one = Expr::int(1);
        (
            both(&may_wait, &flow.later(&timed(&product.invariant), &one)),
            Expr::and(writes.iter().map(|var| advance(var, &one))),
        )
    };
    Transition {
        name: TICK.to_owned(),
        label: TICK.to_owned(),
        origins: Vec::new(),
        precondition,
        urgent: Expr::bool(false),
        effect,
        writes,
        statements: None,
        risks: Vec::new(),
    }
}
