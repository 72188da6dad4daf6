//! Where an instant is dead: it will be written before anything reads it.
//!
//! The analysis follows one explicit variable at a time, which is enough for a timer that an automaton reads in only
//! some of its locations.

use super::{Layout, Slot, code_of};
use crate::budget::{Budget, Stop};
use crate::logic::{Expr, Value, Var};
use crate::states::system::{Move, System};

const MOST_LOCATIONS: usize = 64;

/// For each slot, the values of explicit variables, as position and code, each of which makes it dead.
pub struct Liveness(Vec<Vec<(usize, i64)>>);

impl Liveness {
    pub fn new(system: &System<'_>, layout: &Layout, observed: &[Expr], budget: &Budget) -> Result<Liveness, Stop> {
        let always: Vec<&Expr> = observed.iter().chain([&system.tick.guard]).flat_map(Expr::conjuncts).collect();
        let mut dead = vec![Vec::new(); Slot::TIME.0 + 1];
        for instant in &layout.instants[1..] {
            let moves = || system.actions.iter().chain([&system.tick]);
            let mut readers: Vec<Expr> = always.iter().copied().filter(|f| f.mentions(instant)).cloned().collect();
            readers.extend(system.actions.iter().map(Move::relation).filter(|f| f.mentions(instant)));
            readers.extend(system.tick.effect.conjuncts().iter().filter(|f| f.mentions(instant)).cloned());
            budget.spend(moves().count() as u64 * 8)?;
            let keepers: Vec<&Move> = moves().filter(|step| !step.writes.contains(instant)).collect();
            let mut places = Vec::new();
            for (position, location) in layout.explicit.iter().enumerate() {
                if readers.first().is_none_or(|reader| reader.mentions(location)) {
                    let values = dead_at(instant, location, &readers, &keepers, budget)?;
                    places.extend(values.iter().map(|value| (position, code_of(value))));
                }
            }
            dead.push(places);
        }
        Ok(Liveness(dead))
    }

    /// For [`super::Zone::rearranged`]: each slot, unless it is dead.
    pub fn live_slots(&self, control: &[i64]) -> Vec<Option<Slot>> {
        let is_live = |places: &[(usize, i64)]| places.iter().all(|(position, code)| control[*position] != *code);
        self.0.iter().enumerate().map(|(slot, places)| is_live(places).then_some(Slot(slot))).collect()
    }
}

fn dead_at(
    instant: &Var,
    location: &Var,
    readers: &[Expr],
    keepers: &[&Move],
    budget: &Budget,
) -> Result<Vec<Value>, Stop> {
    let Some(values) = location.ty().values(MOST_LOCATIONS) else { return Ok(Vec::new()) };
    budget.spend(readers.iter().map(Expr::size).sum::<u64>() * values.len() as u64)?;
    let is_read =
        |value: &Value| readers.iter().any(|reader| reader.replace(location, &value.into()).mentions(instant));
    let (mut live, mut dead): (Vec<Value>, Vec<Value>) = values.into_iter().partition(is_read);
    let movers: Vec<Expr> =
        keepers.iter().filter(|step| step.writes.contains(location)).map(|step| step.relation()).collect();
    while let Some(target) = live.pop() {
        budget.spend(movers.iter().map(Expr::size).sum::<u64>() * (1 + dead.len() as u64))?;
        let arrivals: Vec<Expr> =
            movers.iter().map(|mover| mover.replace(&location.primed(), &(&target).into())).collect();
        let leads_there = |source: &mut Value| {
            arrivals.iter().any(|arrival| arrival.replace(location, &(&*source).into()).as_bool() != Some(false))
        };
        live.extend(dead.extract_if(.., leads_there));
    }
    Ok(dead)
}
