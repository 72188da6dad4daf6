//! That a term has no bound. Two runs with the same steps are the first of endlessly many, in which each number goes
//! on changing as it does from the first to the second. The solver checks all of them at once.

use crate::budget::Budget;
use crate::logic::Rational;
use crate::logic::{Arithmetic, Expr, Sort, Type, Valuation, Var, VarId};
use crate::model::{Fts, Measure, TransitionId};
use crate::solver::{Answer, Strategy, decide};
use crate::states::runs::{Terms, leads_to};

pub struct Ray {
    /// Each leads to the next state. TICK stands for one tick or more.
    pub steps: Vec<TransitionId>,
    pub first: Vec<Valuation>,
    pub second: Vec<Valuation>,
    /// Positions of two states, of which the first is in each run what the second is in the run before.
    /// What comes before the first is then taken only once, and the states of `second` there play no part.
    pub cycle: Option<(usize, usize)>,
}

/// Only [`Ray::check`] makes one.
#[derive(Clone, Debug)]
pub struct Unbounded(Option<(Rational, Rational)>);

impl Unbounded {
    /// The times between which the first run repeats, if it does.
    pub fn repeats(&self) -> Option<(Rational, Rational)> {
        self.0
    }
}

impl Ray {
    pub fn check(&self, fts: &Fts, measure: &Measure, budget: &Budget) -> Option<Unbounded> {
        let round = Expr::from(&Var::new(VarId::Bound(u32::MAX >> 8), "round", Type::Nat));
        let (zero, next, start) = (Expr::int(0), round.clone().offset(1), self.cycle.map_or(0, |(start, _)| start));
        let inside = |formula: &Expr, state: &Terms| formula.substitute(&|var| state.get(var).cloned());
        let mut claims = vec![inside(&fts.init, &self.state(0, if self.cycle.is_some() { &zero } else { &round })?)];
        for (position, id) in self.steps.iter().enumerate() {
            let round = if position < start { &zero } else { &round };
            claims.push(leads_to(fts, *id, &self.state(position, round)?, &self.state(position + 1, round)?));
        }
        for position in 0..=self.steps.len() {
            let state = self.state(position, if position < start { &zero } else { &round })?;
            claims.extend(state.into_iter().map(|(var, term)| term.in_type(var.ty())));
        }
        if let Some((start, end)) = self.cycle {
            claims.extend(
                self.state(end, &round)?
                    .into_values()
                    .zip(self.state(start, &next)?.into_values())
                    .map(|(a, b)| a.equals(b)),
            );
        }
        let [last, further] = [&round, &next].map(|round| self.state(self.steps.len(), round));
        let (last, further) = (last?, further?);
        claims.push(inside(&measure.when, &last));
        claims.push(inside(&measure.score(), &last).offset(1).at_most(inside(&measure.score(), &further)));
        let time = |position: usize| fts.time_in(&self.first[position]);
        let is_valid = Expr::and(claims)
            .conjuncts()
            .iter()
            .all(|claim| decide(claim, Strategy::Auto, budget).answer == Answer::Valid);
        is_valid.then(|| Unbounded(self.cycle.map(|(start, end)| (time(start), time(end)))))
    }

    /// The state at `position` in the run of that number. `None` if more than whole numbers change.
    fn state(&self, position: usize, round: &Expr) -> Option<Terms> {
        let term = |(var, value): (&Var, _)| {
            let other = &self.second[position][var];
            let change = if var.ty().sort() == Sort::Int {
                other.minus(value)?.as_int()?
            } else {
                (other == value).then_some(0)?
            };
            Some((
                var.clone(),
                if change == 0 {
                    value.into()
                } else {
                    Expr::from(value).plus(round.clone().by_constant(Arithmetic::Times, change))
                },
            ))
        };
        self.first[position].iter().map(term).collect()
    }
}
