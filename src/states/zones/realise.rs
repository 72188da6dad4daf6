//! Times for a sequence of steps, each as early as it can be, and from them a run that the evaluator has replayed.
//!
//! A clock is the time since its origin, so all that the steps require are bounds on differences of instants.

use fastrand::Rng;

use super::path::Leg;
use super::program::{Clock, Program, Reading};
use super::step::Label;
use crate::budget::{Budget, Stop};
use crate::logic::{Frame, Rational, Valuation, Value, Var};
use crate::model::Fts;
use crate::states::runs::{Chooser, Run, Step, confirmed};

/// One of the unknown instants, and this much later.
#[derive(Clone, Copy)]
struct Origin(usize, i64);

/// A whole number, and so many times a very short time.
type Instant = (i64, i64);

/// The instant `later` is at least `gap` after `earlier`.
struct Order {
    later: usize,
    earlier: usize,
    gap: Instant,
}

/// The run, and for each leg the number of steps up to its end. `None` if the evaluator does not confirm it.
pub fn realise(fts: &Fts, program: &Program, legs: &[Leg], budget: &Budget) -> Result<Option<(Run, Vec<usize>)>, Stop> {
    let (mut count, mut orders) = (1, Vec::new());
    let (mut origins, mut history) = (vec![Origin(0, 0); program.layout.clock_count()], Vec::new());
    for Leg { relation, aim } in legs {
        let before =
            Vec::from_iter(origins.iter().copied().chain((count..count + relation.chosen).map(|it| Origin(it, 0))));
        count += relation.chosen;
        origins = relation
            .ages
            .iter()
            .map(|(clock, age)| Origin(before[clock.0].0, before[clock.0].1.saturating_sub(*age)))
            .collect();
        origins[0] = before[relation.now.0];
        for (origins, bounds) in [(&before, &relation.constraints), (&origins, aim)] {
            orders.extend(bounds.iter().map(|it| {
                let (Origin(later, own), Origin(earlier, other)) = (origins[it.plus.0], origins[it.minus.0]);
                let gap = other.saturating_sub(own).saturating_sub(it.bound.constant());
                Order { later, earlier, gap: (gap, it.bound.is_strict().into()) }
            }));
        }
        history.push(origins.clone());
    }
    let Some((instants, parts)) = schedule(count, &mut orders, budget)? else { return Ok(None) };
    let at = |Origin(unknown, offset): Origin| instants[unknown].checked_add(offset.checked_mul(parts)?);
    let state = |leg: &Leg, origins: &[Origin]| -> Option<Valuation> {
        let mut state: Valuation = program.layout.values(&leg.relation.control).collect();
        for clock in program.layout.clocks() {
            let (end, start) = if program.layout.reading(clock) == Reading::Clock {
                (Clock::ZERO, clock)
            } else {
                (clock, Clock::TIME)
            };
            let value = Rational::new(at(origins[end.0])?.checked_sub(at(origins[start.0])?)?, parts);
            state.insert(program.layout.variable(clock).var.clone(), Value::from(value));
        }
        Some(fts.variables.iter().filter_map(|it| state.remove_entry(&it.var)).collect())
    };
    let (mut run, mut ends, rng) =
        (Run { initial: Valuation::new(), steps: Vec::new() }, Vec::new(), &mut Rng::with_seed(1));
    for (leg, origins) in legs.iter().zip(&history) {
        let Some(mut state) = state(leg, origins) else { return Ok(None) };
        let missing = Vec::from_iter(fts.variables.iter().map(|it| &it.var).filter(|var| !state.contains_key(var)));
        match (leg.relation.label, leg.relation.label.action(program)) {
            (Label::Start, _) => {
                Chooser::new(&fts.init, missing.into_iter().cloned()).choose(&mut state, rng, budget)?;
                run.initial = state;
            }
            (_, Some(id)) => {
                let (action, mut both) = (fts.transition(id), run.last_state().clone());
                let written =
                    Vec::from_iter(missing.iter().copied().filter(|var| action.writes.contains(var)).map(Var::primed));
                if !written.is_empty() {
                    both.extend(state.iter().map(|(var, value)| (var.primed(), value.clone())));
                    Chooser::new(&action.effect, written).choose(&mut both, rng, budget)?;
                }
                let value = |var: &Var| Some((var.clone(), both.get(&var.at(Frame::NEXT)).or(both.get(var))?.clone()));
                state.extend(missing.into_iter().filter_map(value));
                run.steps.push(Step::action(id, state));
            }
            _ => {
                let (before, delay) = (run.last_state(), fts.time_in(&state) - fts.time_in(run.last_state()));
                state.extend(missing.into_iter().filter_map(|var| Some((var.clone(), before.get(var)?.clone()))));
                run.steps.extend((delay > Rational::ZERO).then_some(Step { transition: fts.tick(), delay, state }));
            }
        }
        ends.push(run.steps.len());
    }
    Ok(confirmed(fts, &run, budget).then_some((run, ends)))
}

/// The least values of `count` instants, in as few parts of a unit as will do, and the number of those parts.
fn schedule(count: usize, orders: &mut [Order], budget: &Budget) -> Result<Option<(Vec<i64>, i64)>, Stop> {
    let mut instants: Vec<Instant> = vec![(0, 0); count];
    for _ in 0..=count {
        budget.spend(orders.len() as u64 / 8)?;
        let mut has_moved = false;
        for Order { later, earlier, gap } in orders.iter() {
            let least = (instants[*earlier].0.saturating_add(gap.0), instants[*earlier].1.saturating_add(gap.1));
            has_moved |= instants[*later] < least;
            instants[*later] = instants[*later].max(least);
        }
        if !has_moved {
            let most = instants.iter().map(|it| it.1).max().unwrap_or(0) + 1;
            return Ok((1..most.min(16)).chain([most]).find_map(|parts| {
                let scaled = |(whole, short): &Instant| whole.checked_mul(parts)?.checked_add(*short);
                let values: Vec<i64> = instants.iter().map(scaled).collect::<Option<_>>()?;
                let holds = |it: &Order| {
                    i128::from(values[it.later] - values[it.earlier])
                        >= i128::from(it.gap.0) * i128::from(parts) + i128::from(it.gap.1)
                };
                orders.iter().all(holds).then_some((values, parts))
            }));
        }
        orders.reverse();
    }
    Ok(None)
}
