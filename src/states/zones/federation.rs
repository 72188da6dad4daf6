//! Unions of zones, and what time does to them.

use super::dbm::{Bound, Difference, Zone};
use crate::budget::{Budget, Stop};
use crate::model::TimeKind;

/// Invariant: the zones have one size, and none includes another.
#[derive(Clone, Debug, Default)]
pub struct Federation(Vec<Zone>);

impl From<Zone> for Federation {
    fn from(zone: Zone) -> Federation {
        Federation(vec![zone])
    }
}

impl Federation {
    pub fn zones(&self) -> &[Zone] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// The operations that depend on the kind of time, or that may take long.
#[derive(Clone, Copy)]
pub struct Algebra<'a> {
    pub time: TimeKind,
    pub budget: &'a Budget,
}

impl Algebra<'_> {
    /// Says whether no single zone of `set` had all of `zone`.
    pub fn add(self, set: &mut Federation, mut zone: Zone) -> Result<bool, Stop> {
        self.budget.spend(zone.weight() * (1 + 2 * set.0.len() as u64))?;
        if set.0.iter().any(|known| known.includes(&zone)) {
            return Ok(false);
        }
        set.0.retain(|known| !zone.includes(known));
        while let Some((nth, union)) =
            set.0.iter().enumerate().find_map(|(n, it)| Some((n, it.union(&zone, self.time)?)))
        {
            zone = union;
            set.0.remove(nth);
            set.0.retain(|known| !zone.includes(known));
        }
        set.0.push(zone);
        Ok(true)
    }

    pub fn gather(self, zones: impl IntoIterator<Item = Zone>) -> Result<Federation, Stop> {
        let mut set = Federation::default();
        zones.into_iter().try_for_each(|zone| self.add(&mut set, zone).map(drop))?;
        Ok(set)
    }

    pub fn union(self, a: &Federation, b: &Federation) -> Result<Federation, Stop> {
        let mut set = a.clone();
        b.0.iter().try_for_each(|zone| self.add(&mut set, zone.clone()).map(drop))?;
        Ok(set)
    }

    pub fn meet(self, a: &Federation, b: &Federation) -> Result<Federation, Stop> {
        self.budget.spend(a.0.iter().map(|it| 4 * it.weight() * b.0.len() as u64).sum())?;
        self.gather(a.0.iter().flat_map(|a| b.0.iter().filter_map(|b| a.meet(b))))
    }

    pub fn minus(self, a: &Federation, b: &Federation) -> Result<Federation, Stop> {
        self.gather(self.pieces_outside(a, b)?)
    }

    pub fn includes(self, whole: &Federation, part: &Federation) -> Result<bool, Stop> {
        Ok(self.pieces_outside(part, whole)?.is_empty())
    }

    fn pieces_outside(self, a: &Federation, b: &Federation) -> Result<Vec<Zone>, Stop> {
        let mut left = Vec::from_iter(a.0.iter().filter(|a| !b.0.iter().any(|b| b.includes(a))).cloned());
        for hole in &b.0 {
            for mut zone in std::mem::take(&mut left) {
                self.budget.spend(zone.weight() * (4 + zone.size() as u64))?;
                if zone.meet(hole).is_none() {
                    left.push(zone);
                    continue;
                }
                for side in hole.differences() {
                    if !zone.entails(side) {
                        left.extend(zone.clone().constrained([side.negated(self.time)]));
                        assert!(zone.constrain(side), "the two meet");
                    }
                }
            }
        }
        Ok(left)
    }

    /// The points from which the shortest delays lead into `zone`: one tick, or all that are short enough.
    pub fn just_before(self, zone: &Zone) -> Option<Zone> {
        zone.map(|Difference { plus, minus, bound }| match (self.time, plus, minus) {
            _ if !bound.is_finite() || plus != 0 && minus != 0 => bound,
            (TimeKind::Discrete, ..) => bound.shifted(if plus == 0 { 1 } else { -1 }),
            (TimeKind::Dense, 0, _) => Bound::at_most(bound.constant()),
            (TimeKind::Dense, ..) => Bound::below(bound.constant()),
        })
    }

    /// The points that a delay reaches from within `zone`, and without leaving it before its very end.
    fn just_after(self, zone: &Zone) -> Option<Zone> {
        zone.map(|Difference { plus, minus, bound }| match (self.time, plus, minus) {
            _ if !bound.is_finite() || plus != 0 && minus != 0 => bound,
            (TimeKind::Discrete, ..) => bound.shifted(if plus == 0 { -1 } else { 1 }),
            (TimeKind::Dense, 0, _) => Bound::below(bound.constant()),
            (TimeKind::Dense, ..) => Bound::at_most(bound.constant()),
        })
    }

    /// The points from which a delay, perhaps of 0, leads into `target`, with each instant before its end in `good`.
    pub fn until(self, good: &Federation, target: &Federation) -> Result<Federation, Stop> {
        let (mut reached, mut open) = (target.clone(), target.0.clone());
        let ends = Vec::from_iter(good.0.iter().map(|piece| self.just_after(piece)));
        while let Some(goal) = open.pop() {
            let start = (good.0.len() > 1).then(|| self.just_before(&goal)).flatten();
            for (piece, end) in good.0.iter().zip(&ends) {
                self.budget.spend(piece.weight() * 4 * piece.size() as u64)?;
                let through = end.as_ref().and_then(|end| end.meet(&goal)).map(|it| it.down());
                // A piece may end in an instant after which `goal` starts at once, and that within `good`.
                let inside = |start: &Zone| good.0.iter().filter_map(|it| self.just_before(it)?.meet(start)).collect();
                let onto: Vec<Zone> =
                    start.as_ref().filter(|it| it.meet(piece).is_some()).map(inside).unwrap_or_default();
                for source in through.iter().chain(&onto).filter_map(|it| it.meet(piece)) {
                    if self.add(&mut reached, source.clone())? {
                        open.push(source);
                    }
                }
            }
        }
        Ok(reached)
    }

    /// The points from which every delay stays in `good`.
    pub fn forever(self, good: &Federation) -> Result<Federation, Stop> {
        self.until(good, &Federation(good.0.iter().filter(|it| it.is_endless()).cloned().collect()))
    }
}
