//! What a formula does beside having a value: the faults that it may meet, and the variables that it writes.

use std::collections::BTreeSet;

use super::{Checked, Checker, Place};
use crate::logic::{Expr, Hazard, Var};
use crate::model::{Fault, FaultId};
use crate::source::Span;

#[derive(Clone, Default)]
pub struct Uses {
    /// In the order of evaluation.
    pub hazards: Vec<Hazard>,
    /// The variables met primed, here unprimed.
    pub primes: BTreeSet<Var>,
    /// Elements that are primed through an index that is not constant, each with the condition that it is the one.
    pub picked: Vec<(Var, Expr)>,
}

impl Uses {
    pub fn extend(&mut self, other: Uses) {
        self.hazards.extend(other.hazards);
        self.primes.extend(other.primes);
        self.picked.extend(other.picked);
    }

    pub fn size(&self) -> u64 {
        let conditions = self.hazards.iter().map(|it| &it.when).chain(self.picked.iter().map(|(_, when)| when));
        conditions.fold(self.primes.len() as u64, |size, when| size.saturating_add(when.size()))
    }
}

/// That none of `hazards` occurs.
pub fn is_safe(hazards: &[Hazard]) -> Expr {
    crate::model::conjunction::all(hazards.iter().map(|hazard| hazard.when.negated()))
}

impl Checker<'_> {
    /// Notes that the text at `span` faults unless `is_fine`.
    pub(super) fn require(&mut self, is_fine: Expr, span: Span, what: impl FnOnce(&Self) -> String) {
        let is_open = |it: &&Expr| self.log.general.as_ref().is_none_or(|general| !general.given.contains(it));
        let when = Expr::and(is_fine.conjuncts().iter().filter(is_open).cloned()).by_types().negated();
        if when.as_bool() != Some(false) && !self.dry {
            let (fault, next) = (Fault { what: what(self), span }, FaultId(self.log.faults.len()));
            let fault = self.log.faults.entry(fault).or_insert(next).number();
            self.uses.hazards.push(Hazard { when, fault });
        }
    }

    /// Runs `task`, whose text is evaluated only where `condition` holds.
    pub(super) fn shielded<T>(
        &mut self,
        condition: impl FnOnce() -> Expr,
        span: Span,
        task: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        let known = self.uses.hazards.len();
        let result = task(self);
        if self.uses.hazards.len() > known {
            let (condition, own) = (condition(), self.uses.hazards.split_off(known));
            self.log.spend(condition.size().saturating_mul(own.len() as u64), span)?;
            let under =
                |Hazard { when, fault }| Hazard { when: crate::model::conjunction::both(&condition, &when), fault };
            self.uses.hazards.extend(own.into_iter().map(under).filter(|hazard| !is_absurd(&hazard.when)));
        }
        result
    }

    /// Runs `task`, and keeps what it uses apart.
    pub(super) fn apart<T>(&mut self, task: impl FnOnce(&mut Self) -> T) -> (T, Uses) {
        let outer = std::mem::take(&mut self.uses);
        (task(self), std::mem::replace(&mut self.uses, outer))
    }

    /// Outside actions, a formula is false if its own terms fault. Theirs are the hazards after the first `known`.
    pub(super) fn false_if_faulty(&mut self, formula: Expr, known: usize) -> Expr {
        if self.uses.hazards.len() == known || matches!(self.place, Place::Guard | Place::Effect | Place::Target) {
            return formula;
        }
        Expr::and([is_safe(&self.uses.hazards.split_off(known)), formula])
    }
}

/// Whether a conjunction has some formula and its negation.
fn is_absurd(formula: &Expr) -> bool {
    let conjuncts = formula.conjuncts();
    conjuncts.last().is_some_and(|last| last.as_bool() == Some(false) || conjuncts.contains(&last.negated()))
}
