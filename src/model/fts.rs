//! The fair transition system that a network flattens to. Fairness and idling do not affect invariance and are left out.

use super::faults::{FaultId, Risk};
use super::{Flow, Monitor, TimeKind};
use super::{Moment, Side};
use crate::logic::Rational;
use crate::logic::{Block, Type};
use std::collections::BTreeSet;

use super::{ActionId, Role, Variable};
use crate::logic::{Expr, Valuation, Var};

#[derive(Clone, Debug)]
pub struct Fts {
    /// `T` first. Parameters are among them, and so are the monitors in use.
    pub variables: Vec<Variable>,
    /// Holds in every state, by construction: [`super::Network::assumptions`], and the invariants of locations.
    pub assumption: Expr,
    /// Θ
    pub init: Expr,
    /// The product actions, and TICK last.
    pub transitions: Vec<Transition>,
    /// Those whose variables the transitions update.
    pub monitors: Vec<Monitor>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TransitionId(pub usize);

#[derive(Clone, Debug)]
pub struct Transition {
    /// Unique and readable, such as `sinkIn(Place[1], Sink)`.
    pub name: String,
    /// The bare label, or `TICK`.
    pub label: String,
    /// The internal action, or the output and then each input that may take part. Empty for TICK.
    pub origins: Vec<ActionId>,
    pub precondition: Expr,
    /// `p & d`: where this action stops time. Already part of TICK's precondition, and kept to explain it.
    pub urgent: Expr,
    /// Mentions the next value only of variables in `writes`.
    pub effect: Expr,
    /// Unprimed. Every other variable keeps its value.
    pub writes: BTreeSet<Var>,
    /// What the effect was made from, if it was. They do not update monitors, nor see to the assumption.
    pub statements: Option<Block>,
    pub risks: Vec<Risk>,
}

impl Transition {
    pub fn is_tick(&self) -> bool {
        self.origins.is_empty()
    }

    /// ρ, without the frame: [`Transition::after`] leaves unwritten variables unprimed instead.
    pub fn relation(&self) -> Expr {
        Expr::and([self.precondition.clone(), self.effect.clone()])
    }

    /// φ′ for this transition. It is the same node as `formula` if that reads nothing that is written.
    pub fn after(&self, formula: &Expr) -> Expr {
        formula.substitute(&|var| self.writes.contains(var).then(|| Expr::from(&var.primed())))
    }
}

impl Fts {
    pub fn time(&self) -> &Var {
        &self.variables[0].var
    }

    /// Whether it stands for every size. Only the rule can then work with it.
    pub fn is_general(&self) -> bool {
        self.sizes().next().is_some()
    }

    pub fn sizes(&self) -> impl Iterator<Item = &Var> {
        self.variables.iter().filter(|it| it.role == Role::Size).map(|it| &it.var)
    }

    /// `T` and the clocks.
    pub fn advancing(&self) -> impl Iterator<Item = &Var> {
        self.variables.iter().filter(|it| matches!(it.role, Role::Time | Role::Clock)).map(|it| &it.var)
    }

    /// Whether all variables but `T`, the clocks and the monitors have finitely many values.
    pub fn has_finite_data(&self) -> bool {
        let mut data = self.variables.iter().filter(|it| matches!(it.role, Role::Data | Role::Parameter));
        data.all(|it| matches!(it.var.ty(), Type::Bool | Type::Enum(_) | Type::Range(..)))
    }

    /// A step that can attempt a fault in `state`, and the fault.
    pub fn fault_in(&self, state: &Valuation) -> Option<(&Transition, FaultId)> {
        self.transitions.iter().find_map(|it| Some((it, it.risks.iter().find_map(|risk| risk.fault_in(state))?)))
    }

    pub fn flow(&self) -> Flow {
        Flow::new(self.advancing())
    }

    /// In dense time, that `formula` holds throughout every short enough delay, if that can be said.
    pub fn just_after(&self, formula: &Expr) -> Option<Expr> {
        let flow = (self.time_kind() == TimeKind::Dense).then(|| self.flow())?;
        Some(flow.of(formula)?.at(&Moment::Start, Side::After))
    }

    pub fn time_kind(&self) -> TimeKind {
        if self.time().ty().is_real() { TimeKind::Dense } else { TimeKind::Discrete }
    }

    pub fn time_in(&self, state: &Valuation) -> Rational {
        state[self.time()].as_number().expect("`T` is a number")
    }

    /// `state` with `T` and the clocks moved on by `delay`, and nothing else. `None` on overflow.
    pub fn later(&self, state: &Valuation, delay: Rational) -> Option<Valuation> {
        let mut later = state.clone();
        for var in self.advancing() {
            later.insert(var.clone(), state[var].plus(&delay.into())?);
        }
        Some(later)
    }

    /// Whether TICK writes something that `expr` reads.
    pub fn varies_with_time(&self, expr: &Expr) -> bool {
        let written = &self.transition(self.tick()).writes;
        expr.contains(&|part| part.as_var().is_some_and(|var| written.contains(var)))
    }

    pub fn transition(&self, id: TransitionId) -> &Transition {
        &self.transitions[id.0]
    }

    pub fn transition_ids(&self) -> impl Iterator<Item = TransitionId> + use<> {
        (0..self.transitions.len()).map(TransitionId)
    }

    pub fn tick(&self) -> TransitionId {
        TransitionId(self.transitions.len() - 1)
    }
}
