//! A weighted sum as a ranking, for actions that trade one thing for another.
//!
//! The weights are guessed from sample steps, and each step that a guess fails on becomes another sample.

use std::collections::{BTreeMap, BTreeSet};

use super::Oracle;
use super::ranking::{Ranking, distances};
use super::recurrent::Recurrent;
use crate::budget::{Stop, Work};
use crate::logic::{Arithmetic, Expr, Type, Valuation, Var, VarId, value_in};
use crate::model::TransitionId;
use crate::solver::{Satisfiability, Session, Strategy};

const MOST_TERMS: usize = 64;
const MOST_GUESSES: usize = 60;
const GUESS_WORK: Work = Work::millis(50);

#[derive(Default)]
pub struct Weights {
    /// Steps of each action, with both the present and the next values.
    samples: BTreeMap<TransitionId, Vec<Valuation>>,
}

impl Weights {
    /// A sum that every step of `candidate` lowers, and that none of `all` raises.
    pub fn falling_sum(
        &mut self,
        candidate: &Recurrent,
        all: &[Recurrent],
        oracle: &mut Oracle,
    ) -> Result<Option<Ranking>, Stop> {
        let written: BTreeSet<&Var> = all.iter().flat_map(|other| &other.action.writes).collect();
        let terms: Vec<Expr> = written.into_iter().flat_map(terms_of).collect();
        if terms.len() > MOST_TERMS {
            return Ok(None);
        }
        let weights: Vec<Var> =
            (0..terms.len() as u32).map(|nth| Var::new(VarId::Bound(nth), "weight", Type::Nat)).collect();
        let demand = |of: &Recurrent, step: &Valuation| {
            let value = |term: &Expr| {
                term.substitute(&|var| Some(Expr::from(&value_in(step, var)))).evaluate(step).ok()?.as_int()
            };
            let change = |term: &Expr| value(&of.action.after(term))?.checked_sub(value(term)?);
            let parts = weights.iter().zip(&terms).map(|(weight, term)| Some((weight.into(), change(term)?)));
            Some(sum(parts.collect::<Option<Vec<_>>>()?).at_most(Expr::int(-i64::from(of.id == candidate.id))))
        };
        let mut guesses = Session::new(Strategy::Auto);
        for other in all {
            for step in self.samples.get(&other.id).into_iter().flatten() {
                oracle.budget.spend(16 * terms.len() as u64)?;
                demand(other, step).iter().for_each(|demand| guesses.assume(demand));
            }
        }
        'guess: for _ in 0..MOST_GUESSES {
            let guess = oracle.budget.within(GUESS_WORK, || guesses.check(&[], oracle.budget));
            let Satisfiability::Sat(guess) = guess else { break };
            let weighted = terms
                .iter()
                .zip(&weights)
                .filter_map(|(term, weight)| Some((term.clone(), guess.get(weight)?.as_int()?)));
            let ranking = Ranking::Number(sum(weighted));
            let failures = all.iter().map(|other| (other, ranking.rises(other.action)));
            for (other, failure) in [(candidate, !ranking.falls(candidate.action))].into_iter().chain(failures) {
                match oracle.ask(&[other.relation.clone(), failure])? {
                    Satisfiability::Unsat(_) => {}
                    Satisfiability::Unknown(_) => break 'guess,
                    Satisfiability::Sat(step) => {
                        let Some(demand) = demand(other, &step) else { break 'guess };
                        guesses.assume(&demand);
                        self.samples.entry(other.id).or_default().push(step);
                        continue 'guess;
                    }
                }
            }
            return Ok(Some(ranking));
        }
        Ok(None)
    }
}

/// Terms that are never negative: for a number its distances, and otherwise 1 or 0 for having each value.
fn terms_of(var: &Var) -> Vec<Expr> {
    let has = |value| Expr::if_else(Expr::from(var).equals(Expr::from(&value)), Expr::int(1), Expr::int(0));
    match var.ty() {
        Type::Bool | Type::Enum(_) => var.ty().values(MOST_TERMS).into_iter().flatten().map(has).collect(),
        _ => distances(var),
    }
}

fn sum(parts: impl IntoIterator<Item = (Expr, i64)>) -> Expr {
    parts.into_iter().fold(Expr::int(0), |sum, (term, factor)| sum.plus(term.by_constant(Arithmetic::Times, factor)))
}
