//! Dropping the variables that nothing of interest depends on.

use std::collections::BTreeSet;

use super::{Move, System, solve_for};
use crate::logic::{Expr, Frame, Kind, Type, Var};

impl<'a> System<'a> {
    /// The system without the variables that no guard and none of `observed` reads, directly or through others.
    /// It has every run of `self`, so its invariants are invariants of `self`.
    pub fn sliced(&self, observed: &[Expr]) -> System<'a> {
        let moves = || self.actions.iter().chain([&self.tick]);
        let guards = moves().map(|step| &step.guard);
        let mut kept: BTreeSet<Var> =
            guards.chain(observed).chain([&self.assumption]).flat_map(Expr::unprimed_variables).collect();
        kept.extend(self.tick.writes.iter().cloned());
        let mut waiting: Vec<&Expr> = moves().flat_map(|step| step.effect.conjuncts()).collect();
        loop {
            let (needed, idle): (Vec<_>, Vec<_>) = waiting.iter().partition(|conjunct| matters(conjunct, &kept));
            if needed.is_empty() {
                break;
            }
            kept.extend(needed.into_iter().flat_map(Expr::unprimed_variables));
            waiting = idle;
        }
        let keep = |formula: &Expr| {
            let is_inside = |conjunct: &&Expr| conjunct.unprimed_variables().is_subset(&kept);
            Expr::and(formula.conjuncts().iter().filter(is_inside).cloned())
        };
        let slice = |step: &Move| Move { effect: keep(&step.effect), writes: &step.writes & &kept, ..step.clone() };
        System {
            variables: self.variables.iter().filter(|var| kept.contains(var)).cloned().collect(),
            init: keep(&self.init),
            actions: self.actions.iter().map(slice).collect(),
            ..self.clone()
        }
    }
}

/// Whether a conjunct of an effect sets a variable that is kept, or may leave the action without a next state.
fn matters(conjunct: &Expr, kept: &BTreeSet<Var>) -> bool {
    let written: Vec<Var> = conjunct.free_variables().into_iter().filter(|var| var.frame() == Frame::NEXT).collect();
    let [var] = &written[..] else { return true };
    let may_be_negative = |value: &Expr| {
        value.mentions(&var.unprimed()) && value.contains(&|term| matches!(term.kind(), Kind::Sub(..) | Kind::Int(..0)))
    };
    kept.contains(&var.unprimed())
        || match (var.ty(), solve_for(conjunct, var)) {
            (Type::Bool | Type::Enum(_) | Type::Set, value) => {
                value.is_none() && conjunct.free_variables().iter().any(|other| kept.contains(other))
            }
            (Type::Int | Type::Real, value) => value.is_none(),
            (Type::Nat | Type::Time, value) => value.is_none_or(|value| may_be_negative(&value)),
            (Type::Range(..), _) => true,
        }
}
