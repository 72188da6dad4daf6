//! Making a counterexample small: first the sets, then each other variable in order of declaration, `T` first.
//!
//! If the work allowed suffices, the numbers are the least in that order, whatever model the solver found first.

use crate::budget::{Budget, Work};
use crate::logic::Arithmetic;
use crate::logic::{Expr, Extreme, Type, Valuation, Value, Var};
use crate::solver::{Satisfiability, Session};

const ALLOWANCE: Work = Work::millis(60);

/// `model` satisfies `question` in `session`, and so does the result.
pub(super) fn shrink(model: Valuation, question: Vec<Expr>, session: &mut Session, budget: &Budget) -> Valuation {
    let (sets, others): (Vec<Var>, Vec<Var>) = model.keys().cloned().partition(|var| *var.ty() == Type::Set);
    let mut shrinker = Shrinker { model, question, session, budget };
    budget.within(ALLOWANCE, || {
        sets.iter().for_each(|set| shrinker.thin_out(set));
        others.iter().for_each(|var| shrinker.lower(var));
        for set in &sets {
            shrinker.lower_number(Expr::from(set).extreme(Extreme::Max), 0);
            shrinker.lower_number(Expr::from(set).extreme(Extreme::Min), 0);
        }
    });
    shrinker.model
}

struct Shrinker<'a> {
    model: Valuation,
    /// With the choices made so far.
    question: Vec<Expr>,
    session: &'a mut Session,
    budget: &'a Budget,
}

impl Shrinker<'_> {
    /// Makes `wish` hold from now on, if it can.
    fn grant(&mut self, wish: Expr) -> bool {
        let met = wish.holds(&self.model) == Ok(true);
        self.question.push(wish);
        if met {
            return true;
        }
        if let Satisfiability::Sat(model) = self.session.check(&self.question, self.budget) {
            self.model = model;
            return true;
        }
        self.question.pop();
        false
    }

    /// Asks for no element, or else one, or else two.
    fn thin_out(&mut self, set: &Var) {
        let ends = [Extreme::Min, Extreme::Max].map(|end| Expr::from(set).extreme(end));
        (0..=ends.len()).any(|count| self.grant(Expr::from(set).subset_of(Expr::set(ends[..count].to_vec()))));
    }

    fn lower(&mut self, var: &Var) {
        match var.ty().least() {
            _ if *var.ty() == Type::Int => {
                let sign = if self.grant(Expr::int(0).at_most(var.into())) { 1 } else { -1 };
                self.lower_number(Expr::from(var).by_constant(Arithmetic::Times, sign), 0);
            }
            Value::Int(least) => self.lower_number(Expr::from(var), least),
            _ => {
                let values = var.ty().values(usize::MAX).unwrap_or_default();
                values.iter().any(|value| self.grant(Expr::from(var).equals(Expr::from(value))));
            }
        }
    }

    /// Tries the least value, then one below the present one, as either mostly settles it, and then bisects.
    fn lower_number(&mut self, term: Expr, mut least: i64) {
        for attempt in 0.. {
            let Some(present) = term.evaluate(&self.model).ok().and_then(|it| it.as_number()) else { return };
            let present = num_integer::div_ceil(*present.numer(), *present.denom());
            if present <= least || self.budget.spend(1).is_err() {
                // A whole time reads best.
                _ = term.is_real() && self.grant(term.clone().equals(Expr::int(present)));
                self.question.push(term.at_most(Expr::int(present)));
                return;
            }
            let limit = match attempt {
                0 => least,
                1 => present - 1,
                _ => least.midpoint(present).min(present - 1),
            };
            if !self.grant(term.clone().at_most(Expr::int(limit))) {
                least = limit + 1;
            }
        }
    }
}
