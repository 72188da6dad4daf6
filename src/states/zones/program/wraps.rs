//! `T mod m`, and with it `(T + c) mod m`, as a clock of its own, which a silent step sets back from `m` to 0.

use std::collections::BTreeMap;

use crate::logic::{Arithmetic, Block, Expr, Hazard, Kind, Linear, Statement, Type, Var, VarId};
use crate::model::{Fts, Role, Transition, Variable};

/// Each `m`, and its clock.
#[derive(Clone, Debug, Default)]
pub struct Wraps(BTreeMap<i64, Var>);

impl Wraps {
    pub fn of(fts: &Fts, observed: &[Expr]) -> Wraps {
        let mut wraps = Wraps::default();
        let formulas = fts.transitions.iter().flat_map(|it| [&it.precondition, &it.effect]).chain(observed);
        for formula in formulas.filter(|_| !fts.time().ty().is_real()) {
            formula.walk(&mut |term| {
                if let Some((period, _)) = period_of(term) {
                    let id = VarId::State(u32::MAX - wraps.0.len() as u32);
                    wraps.0.entry(period).or_insert_with(|| Var::new(id, format!("T mod {period}"), Type::Nat));
                }
            });
        }
        wraps
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn clocks(&self) -> impl Iterator<Item = (&Var, i64)> {
        self.0.iter().map(|(period, clock)| (clock, *period))
    }

    pub fn formula(&self, expr: &Expr) -> Expr {
        match period_of(expr).and_then(|(period, lead)| Some((period, lead, Expr::from(self.0.get(&period)?)))) {
            Some((period, 0, clock)) => Expr::if_else(clock.clone().less_than(Expr::int(period)), clock, Expr::int(0)),
            Some((period, lead, clock)) => {
                let is_early = clock.clone().less_than(Expr::int(period - lead));
                Expr::if_else(is_early, clock.clone().offset(lead), clock.offset(lead - period))
            }
            None if self.is_empty() => expr.clone(),
            None => expr.map_operands(|operand| self.formula(operand)),
        }
    }

    fn block(&self, statements: &Block) -> Block {
        let formula = |expr: &Expr| self.formula(expr);
        let statement = |statement: &Statement| match statement {
            Statement::Assign(pairs) => {
                Statement::Assign(pairs.iter().map(|(a, b)| (formula(a), formula(b))).collect())
            }
            Statement::Choose(var, ends) => {
                Statement::Choose(var.clone(), ends.as_ref().map(|(a, b)| (formula(a), formula(b))))
            }
            Statement::Assume(condition) => Statement::Assume(formula(condition)),
            Statement::Check(Hazard { when, fault }) => {
                Statement::Check(Hazard { when: formula(when), fault: fault.clone() })
            }
            Statement::If(condition, a, b) => Statement::If(formula(condition), self.block(a), self.block(b)),
            Statement::While(condition, body) => Statement::While(formula(condition), self.block(body)),
            Statement::Call(name, body) => Statement::Call(name.clone(), self.block(body)),
            Statement::Return => Statement::Return,
        };
        statements.iter().map(statement).collect()
    }

    /// `fts` with the clocks, which time cannot carry past their periods. It lacks the silent steps.
    pub fn system(&self, fts: &Fts) -> Fts {
        let transition = |it: &Transition| Transition {
            precondition: self.formula(&it.precondition),
            effect: self.formula(&it.effect),
            statements: it.statements.as_ref().map(|statements| self.block(statements)),
            ..it.clone()
        };
        let clocks = self.clocks().map(|(var, _)| Variable { var: var.clone(), role: Role::Clock, owner: None });
        let limits = self.clocks().map(|(var, period)| Expr::from(var).at_most(Expr::int(period)));
        Fts {
            variables: fts.variables.iter().cloned().chain(clocks).collect(),
            assumption: Expr::and([self.formula(&fts.assumption)].into_iter().chain(limits)),
            init: Expr::and(
                self.clocks().map(|(var, _)| Expr::from(var).equals(Expr::int(0))).chain([fts.init.clone()]),
            ),
            transitions: fts.transitions.iter().map(transition).collect(),
            monitors: fts.monitors.iter().map(|monitor| monitor.map(|term| self.formula(term))).collect(),
        }
    }
}

/// `m` and `c mod m`. TICK asks about `T + 1` wherever the invariant of a location asks about `T`.
fn period_of(term: &Expr) -> Option<(i64, i64)> {
    let Kind::ByConstant(Arithmetic::Mod, inner, period) = term.kind() else { return None };
    let sum = Linear::of(inner)?;
    let [(time, 1)] = &sum.terms[..] else { return None };
    (time.as_var()?.id() == VarId::State(0)).then(|| (*period, sum.constant.rem_euclid(*period)))
}
