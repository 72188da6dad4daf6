//! The variables that nothing of interest depends on, such as counters that are kept only to be looked at.
//!
//! Whatever is stored in them fits, so leaving them out neither adds a step nor takes one away.

use std::collections::{BTreeMap, BTreeSet};

use crate::logic::{Expr, Frame, Statement, Var};
use crate::model::{Fts, Role, defined_value};

#[derive(Default)]
struct Reads {
    kept: BTreeSet<Var>,
    /// What must be kept if a variable is.
    needs: BTreeMap<Var, BTreeSet<Var>>,
}

impl Reads {
    fn keep(&mut self, expr: &Expr) {
        self.kept.extend(expr.unprimed_variables());
    }

    fn statement(&mut self, statement: &Statement) {
        let Statement::Assign(pairs) = statement else {
            self.kept.extend(if let Statement::Choose(var, _) = statement { Some(var.clone()) } else { None });
            return statement.expressions().into_iter().for_each(|expr| self.keep(expr));
        };
        for (target, value) in pairs {
            let read = &target.free_variables() | &value.free_variables();
            target.places().into_iter().for_each(|var| self.needs.entry(var.clone()).or_default().extend(read.clone()));
        }
    }

    fn effect(&mut self, effect: &Expr) {
        let mut defined = BTreeSet::new();
        for conjunct in effect.conjuncts() {
            let next = Vec::from_iter(conjunct.free_variables().into_iter().filter(|var| var.frame() == Frame::NEXT));
            let fits = |var: &Var, value: Expr| {
                (var.ty().is_real() || !value.is_real()) && value.in_type(var.ty()).by_types().as_bool() == Some(true)
            };
            match &next[..] {
                [var]
                    if defined_value(conjunct, var).is_some_and(|it| fits(var, it)) && defined.insert(var.clone()) =>
                {
                    self.needs.entry(var.unprimed()).or_default().extend(conjunct.unprimed_variables());
                }
                _ => self.keep(conjunct),
            }
        }
    }
}

/// `start` is the initial condition, as an effect.
pub(super) fn idle_variables(fts: &Fts, start: &Expr, observed: &[Expr]) -> BTreeSet<Var> {
    let mut reads = Reads::default();
    let watched = fts.monitors.iter().flat_map(|monitor| monitor.triggers());
    let preconditions = fts.transitions.iter().map(|it| &it.precondition);
    observed.iter().chain([&fts.assumption]).chain(watched).chain(preconditions).for_each(|it| reads.keep(it));
    let is_timed = |role| matches!(role, Role::Time | Role::Clock | Role::Monitor);
    reads.kept.extend(fts.variables.iter().filter(|it| is_timed(it.role)).map(|it| it.var.clone()));
    reads.effect(start);
    for action in fts.transitions.iter().filter(|it| !it.is_tick()) {
        match &action.statements {
            Some(statements) => statements.iter().for_each(|it| it.walk(&mut |statement| reads.statement(statement))),
            None => reads.effect(&action.effect),
        }
    }
    let mut open = Vec::from_iter(reads.kept.iter().cloned());
    while let Some(var) = open.pop() {
        open.extend(reads.needs.remove(&var).into_iter().flatten().filter(|other| reads.kept.insert(other.clone())));
    }
    fts.variables.iter().map(|it| it.var.clone()).filter(|var| !reads.kept.contains(var)).collect()
}
