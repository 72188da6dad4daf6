//! A transition system in the form that the searches want: a whole delay is one move, and only `T` advances.
//!
//! A clock `c` is replaced by its origin `T - c`, the instant at which it read 0, and `T mod m` likewise. All that a
//! model says about time is then a matter of differences between instants.

mod atoms;
mod delay;
mod eliminate;
mod origins;
mod slice;
mod units;

use std::collections::BTreeSet;

pub use atoms::{boundaries, comparisons, constants_in, lift_conditionals, solve_for, turning_points};
pub use eliminate::{after_some_delay, without_quantifiers};
use origins::Origins;
pub use units::{classes, instants, tickets};

use crate::logic::{Expr, Valuation, Var};
use crate::model::{Fts, Role, TransitionId};

#[derive(Clone, Debug)]
pub struct System<'a> {
    pub fts: &'a Fts,
    /// `T` first.
    pub variables: Vec<Var>,
    /// Holds in every state. `init` and the moves keep it.
    pub assumption: Expr,
    pub init: Expr,
    pub actions: Vec<Move>,
    /// Any number of ticks, zero included.
    pub delay: Move,
    /// Exactly one TICK.
    pub tick: Move,
    /// Whether two delays in a row never reach more than one does.
    pub delay_is_transitive: bool,
    origins: Origins,
}

#[derive(Clone, Debug)]
pub struct Move {
    pub transition: TransitionId,
    pub guard: Expr,
    pub effect: Expr,
    pub writes: BTreeSet<Var>,
}

impl Move {
    pub fn relation(&self) -> Expr {
        Expr::and([self.guard.clone(), self.effect.clone()])
    }

    pub fn after(&self, formula: &Expr) -> Expr {
        formula.substitute(&|var| self.writes.contains(var).then(|| Expr::from(&var.primed())))
    }
}

impl<'a> System<'a> {
    pub fn new(fts: &'a Fts) -> System<'a> {
        let origins = Origins::of(fts);
        let action = |id: TransitionId| {
            let transition = fts.transition(id);
            let writes: BTreeSet<Var> = transition.writes.iter().map(|var| origins.stand_in(var)).collect();
            let effect = Expr::and([origins.encode(&transition.effect), origins.clocks_stay_natural(&writes)]);
            Move { transition: id, guard: origins.encode(&transition.precondition), effect, writes }
        };
        let actions = fts.transition_ids().filter(|id| *id != fts.tick()).map(action).collect();
        let passage = delay::passage_of_time(fts, &origins);
        let assumption = Expr::and([origins.encode(&fts.assumption), origins.invariant(), padding(fts)]);
        let declared = fts.variables.iter().map(|variable| origins.stand_in(&variable.var));
        System {
            fts,
            variables: declared.chain(origins.periods().map(|(origin, _)| origin.clone())).collect(),
            init: Expr::and([origins.encode(&fts.init), origins.init(), assumption.clone()]),
            assumption,
            actions,
            delay: passage.delay,
            tick: passage.tick,
            delay_is_transitive: passage.is_transitive,
            origins,
        }
    }

    pub fn time(&self) -> &Var {
        &self.variables[0]
    }

    pub fn is_parameter(&self, var: &Var) -> bool {
        self.fts.variables.iter().any(|variable| variable.role == Role::Parameter && variable.var == *var)
    }

    /// A formula about the states of `fts`, as one about the states of this system.
    pub fn encode(&self, formula: &Expr) -> Expr {
        self.origins.encode(formula)
    }

    /// The inverse of [`System::encode`].
    pub fn decode(&self, formula: &Expr) -> Expr {
        self.origins.decode(formula)
    }

    /// `None` on overflow.
    pub fn encode_state(&self, state: &Valuation) -> Option<Valuation> {
        let value = |var: &Var| Some((var.clone(), self.decode(&Expr::from(var)).evaluate(state).ok()?));
        self.variables.iter().map(value).collect()
    }

    /// `None` on overflow, or if `state` is not whole.
    pub fn decode_state(&self, state: &Valuation) -> Option<Valuation> {
        let value = |var: &Var| Some((var.clone(), self.encode(&Expr::from(var)).evaluate(state).ok()?));
        self.fts.variables.iter().map(|variable| value(&variable.var)).collect()
    }

    /// Every formula that describes the system.
    pub fn formulas(&self) -> impl Iterator<Item = &Expr> {
        self.actions.iter().chain([&self.tick]).flat_map(|step| [&step.guard, &step.effect]).chain([&self.init])
    }
}

/// That each slot beyond the end of its queue holds the least value, as the initial condition and every step leave it.
fn padding(fts: &Fts) -> Expr {
    let vars: Vec<&Var> = fts.variables.iter().map(|variable| &variable.var).collect();
    Expr::and(vars.iter().filter_map(|slot| {
        Some(slot.is_held()?.negated().implies(Expr::from(*slot).equals(Expr::from(&slot.ty().least()))))
    }))
}
