//! Set terms, each given by the formula that says what is in it.

use super::{Formula, Formulas, Replacement, Sort, Term, Var};
use crate::logic::Extreme;

/// The finite set of the values of `element` for which `condition` holds.
#[derive(Clone, Debug)]
pub struct Membership {
    pub element: Var,
    pub condition: Formula,
}

impl Formulas<'_> {
    /// `condition` must hold for finitely many positions only.
    pub fn set_of(&mut self, condition: impl FnOnce(&mut Self, Var) -> Formula) -> Membership {
        let element = self.fresh(Sort::Position);
        Membership { element, condition: condition(self, element) }
    }

    pub fn set_variable(&mut self, set: Var) -> Membership {
        self.set_of(|formulas, element| formulas.member(element, set))
    }

    /// A negative number is in no set.
    pub fn contains(&mut self, set: &Membership, element: impl Into<Term>) -> Formula {
        let element: Term = element.into();
        if element.offset >= 0 {
            return self.substitute(&set.condition, set.element, &Replacement::Position(element));
        }
        let parts = [self.equal(set.element, element), set.condition.clone()];
        let both = self.and(parts);
        self.exists(set.element, both)
    }

    /// The set of the positions for which `combine` holds of their being in `left` and in `right`.
    pub fn combine(
        &mut self,
        left: &Membership,
        right: &Membership,
        combine: impl FnOnce(&mut Self, Formula, Formula) -> Formula,
    ) -> Membership {
        self.set_of(|formulas, element| {
            let (left, right) = (formulas.contains(left, element), formulas.contains(right, element));
            combine(formulas, left, right)
        })
    }

    pub fn is_empty(&mut self, set: &Membership) -> Formula {
        !self.exists(set.element, set.condition.clone())
    }

    pub fn subset(&mut self, left: &Membership, right: &Membership) -> Formula {
        let outside = self.combine(left, right, |formulas, left, right| formulas.and([left, !right]));
        self.is_empty(&outside)
    }

    pub fn equal_sets(&mut self, left: &Membership, right: &Membership) -> Formula {
        if let (Some(left), Some(right)) = (self.as_variable(left), self.as_variable(right)) {
            return self.same(left, right);
        }
        let difference = self.combine(left, right, |formulas, left, right| !formulas.iff(left, right));
        self.is_empty(&difference)
    }

    pub fn as_variable(&mut self, set: &Membership) -> Option<Var> {
        let var = set.condition.vars.iter().copied().find(|var| var.sort() == Sort::Set)?;
        (self.member(set.element, var) == set.condition).then_some(var)
    }

    /// Says that `value` is the least element of `set`, or with `greatest` the greatest. Both are 0 for the empty set.
    pub fn is_extreme(&mut self, value: Var, set: &Membership, extreme: Extreme) -> Formula {
        let greatest = extreme == Extreme::Max;
        let beyond = self.set_of(|formulas, element| {
            let further = if greatest { formulas.less(value, element) } else { formulas.less(element, value) };
            let inside = formulas.contains(set, element);
            formulas.and([further, inside])
        });
        let mut when_absent = vec![self.equal(value, Term::constant(0))];
        when_absent.extend((!greatest).then(|| self.is_empty(set)));
        let candidates = [self.contains(set, value), self.and(when_absent)];
        let parts = [self.or(candidates), self.is_empty(&beyond)];
        self.and(parts)
    }
}
