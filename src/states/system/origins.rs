//! Clocks, and `T mod m`, as the instants at which they last read 0.

use std::collections::{BTreeMap, BTreeSet};

use crate::logic::{Arithmetic, Expr, Kind, Type, Var, VarId};
use crate::model::{Fts, Role};

/// A clock that was set ahead of `T` has a negative origin. Runs that need one beyond this are not found.
const FAR: i64 = 1 << 56;

#[derive(Clone, Debug)]
pub struct Origins {
    time: Var,
    /// From each clock to its origin, which has the same id and another type.
    clocks: BTreeMap<Var, Var>,
    /// From each `m` in a `T mod m` to the last multiple of `m`.
    periods: BTreeMap<i64, Var>,
}

impl Origins {
    pub fn of(fts: &Fts) -> Origins {
        let time = fts.time().clone();
        let clocks = fts.variables.iter().filter(|variable| variable.role == Role::Clock).map(|variable| {
            let clock = &variable.var;
            (
                clock.clone(),
                Var::new(
                    clock.id(),
                    clock.name(),
                    if clock.ty().is_real() { Type::Real } else { Type::Range(-FAR, FAR) },
                ),
            )
        });
        let mut origins = Origins { time, clocks: clocks.collect(), periods: BTreeMap::new() };
        for transition in &fts.transitions {
            transition.relation().walk(&mut |term| {
                if let Some(period) = origins.period_of(term) {
                    let id = VarId::State(u32::MAX - origins.periods.len() as u32);
                    origins.periods.entry(period).or_insert_with(|| Var::new(id, term.to_string(), Type::Nat));
                }
            });
        }
        origins
    }

    fn period_of(&self, term: &Expr) -> Option<i64> {
        match term.kind() {
            Kind::ByConstant(Arithmetic::Mod, inner, period) if inner.as_var() == Some(&self.time) => Some(*period),
            _ => None,
        }
    }

    fn since(&self, var: &Var) -> Expr {
        Expr::from(&self.time).minus(var.into())
    }

    pub fn periods(&self) -> impl Iterator<Item = (&Var, i64)> {
        self.periods.iter().map(|(period, origin)| (origin, *period))
    }

    pub fn is_clock(&self, var: &Var) -> bool {
        self.clocks.contains_key(var)
    }

    pub fn stand_in(&self, var: &Var) -> Var {
        self.clocks.get(var).unwrap_or(var).clone()
    }

    /// A primed clock is read against the unprimed `T`, which is right for actions.
    pub fn encode(&self, expr: &Expr) -> Expr {
        self.by_origins(&expr.unfolded())
    }

    fn by_origins(&self, expr: &Expr) -> Expr {
        if let Some(origin) = self.period_of(expr).and_then(|period| self.periods.get(&period)) {
            return self.since(origin);
        }
        match expr.as_var().and_then(|var| Some(self.clocks.get(&var.unprimed())?.at(var.frame()))) {
            Some(origin) => self.since(&origin),
            None => expr.map_operands(|operand| self.by_origins(operand)),
        }
    }

    pub fn decode(&self, expr: &Expr) -> Expr {
        expr.substitute(&|var| {
            if let Some((_, period)) = self.periods().find(|(origin, _)| *origin == var) {
                let time = Expr::from(&self.time);
                return Some(time.clone().minus(time.by_constant(Arithmetic::Mod, period)));
            }
            let clock = Var::new(var.id(), var.name(), self.time.ty().clone());
            (self.clocks.get(&clock) == Some(var)).then(|| self.since(&clock))
        })
    }

    pub fn init(&self) -> Expr {
        Expr::and(self.periods.values().map(|origin| Expr::from(origin).equals(Expr::int(0))))
    }

    /// What the types of the clocks, and the meaning of `mod`, say about the origins.
    pub fn invariant(&self) -> Expr {
        let past = self.clocks.values().chain(self.periods.values()).map(|origin| self.not_ahead(origin));
        Expr::and(past.chain(self.periods().map(|(origin, period)| self.since(origin).less_than(Expr::int(period)))))
    }

    pub fn clocks_stay_natural(&self, written: &BTreeSet<Var>) -> Expr {
        let set = self.clocks.values().filter(|origin| written.contains(origin));
        Expr::and(set.map(|origin| self.not_ahead(&origin.primed())))
    }

    fn not_ahead(&self, origin: &Var) -> Expr {
        Expr::from(origin).at_most(Expr::from(&self.time))
    }
}
