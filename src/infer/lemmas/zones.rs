//! The zones that a search has found, in the terms of a [`System`]: bounds on differences of instants,
//! in the whole numbers that points have.
//!
//! Position 0 is the instant 0, position 1 is `T`, and the others are origins of clocks and time stamps.

use super::features::GRAIN;
use crate::budget::Budget;
use crate::budget::Stop;
use crate::logic::{Valuation, Var};
use crate::states::zones::{Bound, Clock, Cursor, Difference, Space, Zone};

/// A larger bound is left out, since sums of such would overflow.
const FARTHEST: i64 = 1 << 52;

#[derive(Clone)]
pub struct ZoneGraph {
    /// By position, from 1 on.
    instants: Vec<Var>,
    pub states: Vec<(Valuation, Vec<Zone>)>,
}

impl ZoneGraph {
    pub fn of(space: &Space, budget: &Budget) -> Result<ZoneGraph, Stop> {
        let (layout, mut cursor) = (&space.program.layout, Cursor::new(space.context(budget)));
        let instants = Vec::from_iter(
            layout.clocks().filter(|it| *it != layout.spare()).map(|it| layout.variable(it).var.clone()),
        );
        let unit = if instants[0].ty().is_real() { GRAIN } else { 1 };
        let unwrapped = space.program.wraps.clocks().filter_map(|(clock, period)| {
            Some(Difference::new(1, 1 + instants.iter().position(|it| it == clock)?, Bound::at_most(period - 1)))
        });
        let (unwrapped, mut states) = (Vec::from_iter(unwrapped), Vec::new());
        for control in space.store.controls() {
            cursor.move_to(space.store.control(control));
            // An instant is `T` less its age.
            let position = |own: usize| match cursor.state().ceilings.clocks[own] {
                Clock::ZERO => 1,
                Clock::TIME => 0,
                Clock(other) => other,
            };
            let whole = |it: Difference| {
                let constant = it.bound.constant().checked_mul(unit).filter(|it| it.abs() < FARTHEST)?;
                let bound = Bound::at_most(constant - i64::from(it.bound.is_strict()));
                Some(Difference::new(position(it.minus), position(it.plus), bound))
            };
            let mut zones = Vec::new();
            for zone in space.store.zones_of(control).map(|id| space.store.zone(id)) {
                budget.spend(zone.weight() * instants.len() as u64)?;
                zones.extend(
                    Zone::everything(1 + instants.len())
                        .constrained(zone.differences().filter_map(whole).chain(unwrapped.clone())),
                );
            }
            states.push((layout.values(space.store.control(control)).collect(), zones));
        }
        Ok(ZoneGraph { instants, states })
    }

    pub fn zone_count(&self) -> usize {
        self.states.iter().map(|(_, zones)| zones.len()).sum()
    }

    /// An origin has the id of its clock.
    pub fn position(&self, instant: &Var) -> Option<usize> {
        Some(1 + self.instants.iter().position(|it| it.id() == instant.id())?)
    }
}

/// The values at one point of `zone`. Instants are as late as they can be, up to `T`.
pub fn point(zone: &Zone) -> Vec<i64> {
    let mut values = vec![0i64];
    for own in 1..zone.size() {
        let fixed = || values.iter().copied().enumerate();
        let high = fixed().fold(Bound::INFINITE, |most, (other, value)| most.min(zone.at(own, other).shifted(value)));
        let low = fixed().fold(Bound::INFINITE, |most, (other, value)| most.min(zone.at(other, own).shifted(-value)));
        values.push(values.get(1).copied().unwrap_or(0).max(-low.constant()).min(high.constant()));
    }
    values
}
