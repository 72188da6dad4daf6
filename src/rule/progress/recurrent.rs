//! The actions that a run without a tick may take infinitely often.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::logic::{Expr, Frame, Var};
use crate::model::{Transition, TransitionId};

/// An action that may be taken infinitely often.
#[derive(Clone)]
pub struct Recurrent<'a> {
    pub id: TransitionId,
    pub action: &'a Transition,
    pub guard: Expr,
    /// Holds of every step that the action takes, from some point of the run on.
    pub relation: Expr,
    /// The variables of `relation`, unprimed.
    involved: Rc<BTreeSet<Var>>,
}

impl<'a> Recurrent<'a> {
    /// `guard` implies the action's precondition.
    pub fn new(id: TransitionId, action: &'a Transition, guard: Expr) -> Recurrent<'a> {
        let relation = Expr::and([guard.clone(), action.effect.clone()]);
        let involved = &relation.unprimed_variables() | &action.writes;
        Recurrent { id, action, guard, relation, involved: Rc::new(involved) }
    }

    /// Conditions that hold just before or just after each of its steps.
    pub fn recurring(&self) -> Vec<Expr> {
        let is_about_next = |part: &&Expr| {
            part.free_variables().iter().all(|var| var.frame() == Frame::NEXT || !self.action.writes.contains(var))
        };
        let next = self.action.effect.conjuncts().iter().filter(is_about_next);
        let next = next.map(|part| part.substitute(&|var| Some(Expr::from(&var.unprimed()))));
        self.guard.conjuncts().iter().cloned().chain(next).collect()
    }
}

/// Takes into account that `fact` holds in every state, from some point of the run on.
pub fn restrict(recurrent: &mut [Recurrent], fact: &Expr) {
    for part in fact.conjuncts() {
        let read = part.free_variables();
        for candidate in recurrent.iter_mut().filter(|candidate| !candidate.involved.is_disjoint(&read)) {
            let next = Some(candidate.action.after(part)).filter(|next| next != part);
            candidate.relation = Expr::and([candidate.relation.clone(), part.clone()].into_iter().chain(next));
        }
    }
}
