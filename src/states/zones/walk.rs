//! A run that follows a plan until it has arrived or repeats itself.
//!
//! The walk narrows each zone to one region of Alur and Dill, the earliest. States of one region can do the same, so
//! the steps between two visits to a region can be taken again and again.

use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use super::dbm::{Bound, Difference, Zone};
use super::federation::Federation;
use super::fixpoints::Plan;
use super::ground::{Ground, States};
use super::machine::Trouble;
use super::path::{Leg, aim_at};
use super::program::Clock;
use super::step::{Label, Relation};
use super::store::ControlId;

/// Nobody reads a longer run.
const MOST_LEGS: usize = 50_000;

/// Where a run may start to do something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outset {
    Initial,
    Reachable,
}

pub struct Walk<'a> {
    ground: &'a Ground<'a>,
    cursor: Cursor<'a>,
    control: ControlId,
    pub legs: Vec<Leg>,
    /// The number of legs at each earlier visit to a region.
    visits: FxHashMap<(ControlId, Vec<Bound>), usize>,
    /// The greatest value of the spare clock that tells regions apart.
    pub spare_ceiling: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Acted,
    Arrived,
    /// The plan has nothing for the state, or the walk is too long.
    Lost,
}

impl Ground<'_> {
    /// The zones of the search, or of the start, that may have a state of `set`, in the order in which they were found.
    fn meetings(&self, set: &States, outset: Outset) -> Result<Vec<(ControlId, Meeting)>, Trouble> {
        let (store, mut found) = (&self.space.store, Vec::new());
        let meets =
            |control, zone: &Zone| set[control].zones().iter().any(|it| it.resized(zone.size()).meet(zone).is_some());
        if outset == Outset::Initial {
            Cursor::new(self.space.context(self.algebra.budget)).successors(Label::Start, &mut |step, from, _| {
                let start = step.target(from);
                let control = store.find(start.control).filter(|control| meets(*control, start.zone));
                found.extend(control.map(|control| (control, Meeting::Start(step.way(from).0, start.zone.clone()))));
                Ok(())
            })?;
            return Ok(found);
        }
        let zones =
            self.controls().filter(|it| !set[*it].is_empty()).flat_map(|it| store.zones_of(it).map(move |id| (id, it)));
        let mut zones = Vec::from_iter(zones.filter(|(id, control)| meets(*control, &store.zone(*id))));
        zones.sort_unstable();
        Ok(zones.into_iter().map(|(id, control)| (control, Meeting::Stored(id))).collect())
    }

    /// `false` only if no such state is in `set`, which does not depend on the spare clock.
    pub fn may_have(&self, set: &States, outset: Outset) -> Result<bool, Trouble> {
        Ok(!self.meetings(set, outset)?.is_empty())
    }

    /// A walk that has got to a state of `set`, with the spare clock at 0.
    pub fn walk_to(&self, set: &States, outset: Outset) -> Result<Option<Walk<'_>>, Trouble> {
        self.space.require_runs()?;
        for (control, meeting) in self.meetings(set, outset)? {
            let targets = self.algebra.gather(set[control].zones().iter().map(|it| it.resized(it.size() - 1)))?;
            let path = match meeting {
                Meeting::Start(relation, zone) => {
                    let end = targets.zones().iter().find_map(|it| it.meet(&zone));
                    end.map(|end| (vec![Leg { relation, aim: Vec::new() }], end))
                }
                Meeting::Stored(id) => self
                    .space
                    .path_to(id, &mut |_| Ok(targets.clone()), self.algebra.budget)?
                    .map(|it| (it.legs, it.end)),
            };
            if let Some((legs, end)) = path {
                let mut walk = Walk {
                    ground: self,
                    cursor: self.cursor(),
                    control,
                    legs,
                    visits: FxHashMap::default(),
                    spare_ceiling: -1,
                };
                self.visit(&mut walk.cursor, control);
                walk.cursor.zone = end.resized(end.size() + 1);
                walk.reset_spare();
                return Ok(Some(walk));
            }
        }
        Ok(None)
    }
}

enum Meeting {
    Start(Relation, Zone),
    Stored(super::store::ZoneId),
}

impl Walk<'_> {
    pub fn is_in(&self, set: &States) -> bool {
        set[self.control].zones().iter().any(|it| it.meet(&self.cursor.zone).is_some())
    }

    /// Sets it with the last leg.
    pub fn reset_spare(&mut self) {
        let spare = self.cursor.zone.size() - 1;
        let sources = Vec::from_iter((0..spare).chain([0]).map(|position| (position, 0)));
        let mut zone = Zone::default();
        self.cursor.zone.project(&sources, &mut zone);
        if let Some(Leg { relation, aim }) = self.legs.last_mut() {
            let spare = Clock(relation.ages.len() - 1);
            // What was asked of it after the leg is asked before it is set.
            let earlier = aim.iter().filter(|it| it.plus == spare || it.minus == spare).map(|it| {
                let ((plus, more), (minus, less)) = [it.plus, it.minus]
                    .map(|it| if it == Clock::ZERO { (relation.now, 0) } else { relation.ages[it.0] })
                    .into();
                Difference::new(plus, minus, it.bound.shifted(less - more))
            });
            relation.constraints.extend(earlier.collect::<Vec<_>>());
            aim.retain(|it| it.plus != spare && it.minus != spare);
            relation.ages[spare.0] = (relation.now, 0);
        }
        self.settle(zone);
    }

    /// The positions whose values are not beyond their ceilings.
    fn bounded(&self, zone: &Zone, position: usize) -> bool {
        let is_spare = position + 1 == zone.size();
        let ceiling = if is_spare { self.spare_ceiling } else { self.cursor.state().ceilings.of[position].greatest() };
        position == 0 || zone.at(0, position) >= Bound::at_most(-ceiling)
    }

    /// Ends the last leg in the earliest region of `zone`.
    fn settle(&mut self, mut zone: Zone) {
        for high in 1..zone.size() {
            for low in 0..high {
                let least = zone.at(low, high);
                if least.is_finite() && self.bounded(&zone, high) && self.bounded(&zone, low) {
                    let most = if least.is_strict() {
                        Bound::below(1 - least.constant())
                    } else {
                        Bound::at_most(-least.constant())
                    };
                    assert!(zone.constrain(Difference::new(high, low, most)), "a zone comes near its bounds");
                }
            }
        }
        self.cursor.zone = zone;
        let aim = aim_at(self.cursor.state());
        self.legs.last_mut().into_iter().for_each(|leg| leg.aim.extend(&aim));
    }

    /// The number of legs at an earlier visit to this region, if it was asked there too.
    pub fn has_been_here(&mut self) -> Option<usize> {
        let zone = &self.cursor.zone;
        let bounded = Vec::from_iter((0..zone.size()).map(|position| self.bounded(zone, position)));
        let entry = |(i, j): (usize, usize)| if bounded[i] && bounded[j] { zone.at(i, j) } else { Bound::INFINITE };
        let region = (0..zone.size()).flat_map(|i| (0..zone.size()).map(move |j| (i, j))).map(entry).collect();
        self.visits.insert((self.control, region), self.legs.len())
    }

    /// Lets time pass, and ends in `zone`.
    pub fn wait_for(&mut self, zone: &Zone) -> Option<()> {
        let mut later = self.cursor.zone.clone();
        later.up(&[]);
        let later = later.meet(zone)?;
        let count = self.ground.space.program.layout.clock_count();
        let relation = Relation {
            label: Label::Delay,
            constraints: vec![Difference::new(Clock(count), Clock::ZERO, Bound::ZERO)],
            ages: (0..count).map(|clock| (Clock(clock), 0)).collect(),
            chosen: 1,
            now: Clock(count),
            control: self.cursor.state().control.into(),
        };
        self.legs.push(Leg { relation, aim: Vec::new() });
        self.settle(later);
        Some(())
    }

    /// Lets a unit of time pass, which must be possible.
    pub fn idle(&mut self) {
        self.reset_spare();
        let size = self.cursor.zone.size();
        Zone::everything(size)
            .constrained([Difference::new(0, size - 1, Bound::at_most(-1))])
            .and_then(|it| self.wait_for(&it));
    }

    /// Waits, within `good`, for the first landing that can be reached, and takes its action.
    pub fn follow(&mut self, plan: &Plan, good: &States) -> Result<Move, Trouble> {
        let (ground, algebra) = (self.ground, self.ground.algebra);
        let waits = algebra.meet(&good[self.control], &ground.may_wait[self.control])?;
        for landing in
            plan.0[self.control.0 as usize].iter().filter(|_| self.legs.len() < MOST_LEGS).collect::<Vec<_>>()
        {
            let sources = algebra.until(&waits, &Federation::from(landing.zone.clone()))?;
            let Some(start) = sources.zones().iter().find_map(|it| it.meet(&self.cursor.zone)) else { continue };
            self.settle(start);
            if let Some(now) = self.cursor.zone.meet(&landing.zone) {
                self.settle(now);
            } else if self.wait_for(&landing.zone).is_none() {
                return Ok(Move::Lost);
            }
            let Some((edge, target)) = &landing.onward else { return Ok(Move::Arrived) };
            let Some(after) = edge.link.after(&self.cursor.zone).and_then(|it| it.meet(target)) else {
                return Ok(Move::Lost);
            };
            let mut relations = Vec::new();
            ground.visit(&mut self.cursor, edge.from);
            self.cursor.successors(edge.label, &mut |step, from, _| {
                relations.push(step.way(from).0);
                Ok(())
            })?;
            self.legs.push(Leg { relation: relations.swap_remove(edge.ordinal), aim: Vec::new() });
            self.control = edge.to;
            ground.visit(&mut self.cursor, edge.to);
            self.settle(after);
            return Ok(Move::Acted);
        }
        Ok(Move::Lost)
    }
}
