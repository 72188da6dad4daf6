//! Taking a run as far as its steps can go, for a `bound`. The cost grows with the logarithm of the constants.

use num_integer::div_floor;

use crate::budget::{Budget, Work};
use crate::logic::{Comparison, Expr, Type, Valuation, Value, Var};
use crate::model::{Fts, Measure, TransitionId};
use crate::rule::{Ray, Unbounded};
use crate::states::Run;
use crate::states::runs::{Trail, Unrolling, along, replay};
use crate::states::system::System;

const WORK: Work = Work::millis(1500);
/// Steps that go this much further are taken to have no end, and checked for that.
const FAR: i64 = 1 << 44;
/// A multiple of the small numbers, so that remainders stay as they are.
const STRIDE: i64 = 720_720;
const MOST_CYCLES_TRIED: usize = 12;

pub struct Reach {
    /// It ends in a state that is measured.
    pub run: Run,
    pub ray: Option<Unbounded>,
}

pub fn stretch(fts: &Fts, measure: &Measure, run: Run, budget: &Budget) -> Reach {
    let system = System::new(fts);
    let mut reach = Reach { run, ray: None };
    budget.within(WORK, || {
        let delays = if system.delay_is_transitive { 0 } else { 2 };
        let path = reach
            .run
            .steps
            .iter()
            .flat_map(|step| vec![step.transition; if step.transition == fts.tick() { delays } else { 1 }]);
        let path: Vec<TransitionId> = path.chain(vec![fts.tick(); delays]).collect();
        let trails = along(&system, &path, budget).ok()?;
        Stretcher { system: &system, measure, trails, budget }.improve(&mut reach)
    });
    reach
}

struct Stretcher<'a> {
    system: &'a System<'a>,
    measure: &'a Measure,
    trails: Unrolling<'a>,
    budget: &'a Budget,
}

impl Stretcher<'_> {
    fn target(&self, score: i64) -> Expr {
        Expr::and([self.measure.when.clone(), self.measure.score().compare(Comparison::Ge, Expr::int(score))])
    }

    fn find(&mut self, score: i64) -> Option<Trail> {
        self.trails.find(&self.system.encode(&self.target(score)), self.budget).ok()?
    }

    fn earliest(&mut self, score: i64) -> Option<Trail> {
        self.trails.reach(&self.system.encode(&self.target(score)), self.budget).ok()?
    }

    fn score(&self, state: &Valuation) -> Option<i64> {
        let score = self.measure.score().evaluate(state).ok()?.as_number()?;
        Some(div_floor(*score.numer(), *score.denom()))
    }

    fn improve(&mut self, reach: &mut Reach) -> Option<()> {
        let start = self.score(reach.run.last_state())?;
        let far = start.checked_add(FAR)?;
        if let Some(first) = self.earliest(far) {
            let second = self.earliest(far.checked_add(STRIDE)?);
            reach.ray = second.and_then(|second| self.ray(&first, &second)).or_else(|| self.onward(&first));
            if reach.ray.is_some() {
                return None;
            }
        }
        let (mut best, mut leap, mut has_missed) = (start, 1i64, false);
        while leap > 0 {
            match best.checked_add(leap).and_then(|score| self.find(score)) {
                Some(_) => best += leap,
                None => has_missed = true,
            }
            leap = if has_missed { leap / 2 } else { leap.saturating_mul(2) };
        }
        let trail = self.earliest(best)?;
        reach.run = replay(self.system, &trail, &self.target(best), self.budget)?;
        reach.ray = self.cycle(&trail);
        Some(())
    }

    fn states(&self, trail: &Trail) -> Option<Vec<Valuation>> {
        trail.states().map(|state| self.system.decode_state(state)).collect()
    }

    /// Leaves out the delays that last no time in either run.
    fn check(
        &self,
        trail: &Trail,
        first: &[Valuation],
        second: &[Valuation],
        cycle: Option<(usize, usize)>,
    ) -> Option<Unbounded> {
        let is_idle = |nth: usize| trail.steps[nth - 1].0 == self.system.fts.tick() && first[nth] == first[nth - 1];
        let kept: Vec<usize> = (0..first.len()).filter(|nth| *nth == 0 || !is_idle(*nth)).collect();
        let position = |nth: usize| kept.partition_point(|other| *other <= nth) - 1;
        let [first, second] = [first, second].map(|states| kept.iter().map(|nth| states[*nth].clone()).collect());
        let steps = kept[1..].iter().map(|nth| trail.steps[nth - 1].0).collect();
        let ray = Ray { steps, first, second, cycle: cycle.map(|(start, end)| (position(start), position(end))) };
        ray.check(self.system.fts, self.measure, self.budget)
    }

    fn ray(&self, first: &Trail, second: &Trail) -> Option<Unbounded> {
        self.check(first, &self.states(first)?, &self.states(second)?, None)
    }

    /// In dense time two runs seldom have the same fractions. So each number of this one, which has gone [`FAR`], is
    /// taken further in proportion to how far it has come.
    fn onward(&self, trail: &Trail) -> Option<Unbounded> {
        let further = |(var, value): (&Var, &Value)| {
            let come = i128::from(value.as_number().map_or(0, |it| it.to_integer()));
            let change = div_floor(come * i128::from(STRIDE) + i128::from(FAR / 2), FAR.into()) as i64;
            Some((var.clone(), if change == 0 { value.clone() } else { value.plus(&Value::Int(change))? }))
        };
        let first = self.states(trail)?;
        let second: Option<Vec<Valuation>> = first.iter().map(|state| state.iter().map(further).collect()).collect();
        self.check(trail, &first, &second?, None)
    }

    /// Looks for two states that differ only in numbers without bounds, so that all that follows can be shifted.
    fn cycle(&self, trail: &Trail) -> Option<Unbounded> {
        let states = self.states(trail)?;
        let shifted = |state: &Valuation, (start, end): (usize, usize)| -> Option<Valuation> {
            let shift = |(var, value): (&Var, &Value)| match (&states[start][var], &states[end][var]) {
                (a, b) if a == b => Some((var.clone(), value.clone())),
                (a, b) if matches!(var.ty(), Type::Nat | Type::Int | Type::Time) => {
                    // A ray changes only by whole numbers.
                    let change = Value::Int(b.minus(a)?.as_int()?);
                    Some((var.clone(), value.plus(&change).filter(|_| b > a || *var.ty() == Type::Int)?))
                }
                _ => None,
            };
            state.iter().map(shift).collect()
        };
        let last = states.last()?;
        let goes_further = |cycle: &(usize, usize)| {
            let is_measured = |state: &Valuation| self.measure.when.holds(state) == Ok(true);
            shifted(last, *cycle)
                .is_some_and(|further| is_measured(&further) && self.score(&further) > self.score(last))
        };
        let pairs = (1..states.len()).rev().flat_map(|end| (0..end).rev().map(move |start| (start, end)));
        let after_actions =
            pairs.filter(|(start, end)| *start == 0 || trail.steps[start - 1].0 == trail.steps[end - 1].0);
        let likely = after_actions.take_while(|_| self.budget.spend(last.len() as u64).is_ok()).filter(goes_further);
        let repeats = |cycle: &(usize, usize)| {
            let (Some(before), Some(state)) =
                (shifted(&states[cycle.0], *cycle), shifted(&states[cycle.0 + 1], *cycle))
            else {
                return false;
            };
            let step = crate::states::Step::action(trail.steps[cycle.0].0, state);
            before != step.state && crate::states::runs::can_follow(self.system.fts, &before, &step, self.budget)
        };
        likely.filter(repeats).take(MOST_CYCLES_TRIED).find_map(|cycle| {
            let second: Option<Vec<Valuation>> = states.iter().map(|state| shifted(state, cycle)).collect();
            self.check(trail, &states, &second?, Some(cycle))
        })
    }
}
