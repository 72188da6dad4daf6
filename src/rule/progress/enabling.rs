//! What can happen in a state, as formulas about that state.

use rustc_hash::FxHashSet;

use super::Oracle;
use super::ranking::is_location;
use super::recurrent::Recurrent;
use crate::budget::{Budget, Stop};
use crate::logic::{Expr, Var, described};
use crate::model::{Fts, Transition, TransitionId};
use crate::states::Step;
use crate::states::system::{after_some_delay, solve_for, without_quantifiers};

pub struct Conditions<'a> {
    pub fts: &'a Fts,
    /// For each transition, that its precondition holds and its effect has a next state.
    enabled: Vec<Expr>,
}

impl<'a> Conditions<'a> {
    pub fn new(fts: &'a Fts, oracle: &mut Oracle) -> Result<Conditions<'a>, Stop> {
        let mut enabled = Vec::new();
        for transition in &fts.transitions {
            oracle.budget.spend(transition.effect.size() * (1 + transition.writes.len() as u64))?;
            let mut parts = vec![transition.precondition.clone()];
            for demand in without_quantifiers(&transition.has_next_state(), oracle.budget).conjuncts() {
                let denied = !demand.clone();
                if oracle.possible(&[&denied])? && oracle.possible(&[&transition.precondition, &denied])? {
                    parts.push(demand.clone());
                }
            }
            enabled.push(Expr::and(parts));
        }
        Ok(Conditions { fts, enabled })
    }

    /// Every transition but TICK.
    pub fn actions(&self) -> impl Iterator<Item = (TransitionId, &'a Transition)> + use<'a> {
        self.fts.transition_ids().zip(&self.fts.transitions).filter(|(_, transition)| !transition.is_tick())
    }

    pub fn enabled(&self, id: TransitionId) -> &Expr {
        &self.enabled[id.0]
    }

    pub fn can_tick(&self) -> &Expr {
        self.enabled(self.fts.tick())
    }

    pub fn can_act(&self) -> Expr {
        Expr::or(self.actions().map(|(id, _)| self.enabled(id).clone()))
    }

    pub fn time_actionlock(&self) -> Expr {
        Expr::and([!self.can_tick().clone(), !self.can_act()])
    }

    /// Time cannot pass, and no action whose deadline says so can be taken.
    pub fn blocked(&self) -> Expr {
        let due = self.actions().map(|(id, action)| Expr::and([action.urgent.clone(), self.enabled(id).clone()]));
        Expr::and([!self.can_tick().clone(), !Expr::or(due)])
    }

    /// Each action where its deadline has come.
    pub fn when_due(&self) -> Vec<Recurrent<'a>> {
        let urgent = self.actions().filter(|(_, action)| action.urgent.as_bool() != Some(false));
        urgent.map(|(id, action)| Recurrent::new(id, action, action.urgent.clone())).collect()
    }

    /// However long the wait, no action becomes enabled and nothing stops time.
    pub fn deadlock(&self, budget: &Budget) -> Expr {
        let advancing: FxHashSet<&Var> = self.fts.advancing().collect();
        // The deadline of an action that always has a next state says no more than its being enabled.
        let total = self.actions().filter(|(id, action)| *self.enabled(*id) == action.precondition);
        let covered: FxHashSet<Expr> = total.map(|(_, action)| !action.urgent.clone()).collect();
        let stops = self.can_tick().conjuncts().iter().filter(|part| !covered.contains(part)).map(|part| !part.clone());
        let events = self.actions().map(|(id, _)| self.enabled(id).clone()).chain(stops);
        !Expr::or(events.map(|event| after_some_delay(&event, &|var| advancing.contains(var), budget)))
    }

    /// States from which the actions of `steps` can lead to one that satisfies `target`. Where an effect chooses among
    /// a few values, it chooses as in `steps`: all the choices together would make the formula grow exponentially.
    pub fn leading_to(&self, target: &Expr, steps: &[Step], budget: &Budget) -> Result<Expr, Stop> {
        steps.iter().rev().try_fold(target.clone(), |target, step| {
            let action = self.fts.transition(step.transition);
            let is_assigned = |var: &Var| action.effect.conjuncts().iter().any(|it| solve_for(it, var).is_some());
            let chosen = action.writes.iter().filter(|var| is_location(var) && !is_assigned(&var.primed()));
            let choices = action.after(&described(chosen.map(|var| (var, &step.state[var]))));
            budget.spend(target.size().saturating_mul(4 + action.writes.len() as u64))?;
            let aimed = Transition {
                effect: Expr::and([choices, action.effect.clone(), action.after(&target)]),
                ..action.clone()
            };
            let source = Expr::and([action.precondition.clone(), without_quantifiers(&aimed.has_next_state(), budget)]);
            let mut seen = FxHashSet::default();
            Ok(Expr::and(source.conjuncts().iter().filter(|part| seen.insert(*part)).cloned()))
        })
    }
}
