//! The states from which some run does a certain thing.

use std::collections::VecDeque;

use super::dbm::Zone;
use super::federation::Federation;
use super::ground::{Edge, Ground, States};
use super::store::ControlId;
use crate::budget::Stop;

/// Points that a run may wait for, and the action that it then takes into a zone, unless it has arrived.
pub struct Landing<'g> {
    pub zone: Zone,
    pub onward: Option<(&'g Edge, Zone)>,
}

/// By control state, what a run should wait for, the most promising first.
pub struct Plan<'g>(pub Vec<Vec<Landing<'g>>>);

/// Control states that are to be looked at, each once at a time.
struct Agenda {
    queue: VecDeque<ControlId>,
    is_queued: Vec<bool>,
}

impl Agenda {
    /// The latest control states come first, as sets grow backwards.
    fn of(ground: &Ground, set: &States) -> Agenda {
        let is_queued = Vec::from_iter(ground.controls().map(|it| !set[it].is_empty()));
        let mut queue = VecDeque::new();
        ground.controls().filter(|it| is_queued[it.0 as usize]).for_each(|it| queue.push_front(it));
        Agenda { queue, is_queued }
    }

    fn push(&mut self, control: ControlId) {
        if !std::mem::replace(&mut self.is_queued[control.0 as usize], true) {
            self.queue.push_back(control);
        }
    }

    fn pop(&mut self) -> Option<ControlId> {
        self.queue.pop_front().inspect(|control| self.is_queued[control.0 as usize] = false)
    }
}

impl Ground<'_> {
    fn arrivals(&self, target: &States) -> Plan<'_> {
        let arrived = |zone: &Zone| Landing { zone: zone.clone(), onward: None };
        Plan(self.controls().map(|it| target[it].zones().iter().map(arrived).collect()).collect())
    }

    /// The points of `good` from which `edge` leads into `zone`.
    fn landings<'g>(&self, edge: &'g Edge, zone: &Zone, good: &Federation) -> Result<Vec<Landing<'g>>, Stop> {
        self.algebra.budget.spend(zone.weight() * 4 * zone.size() as u64)?;
        let Some(before) = (!good.is_empty()).then(|| edge.link.before(zone)).flatten() else { return Ok(Vec::new()) };
        let landing = |piece: &Zone| Some(Landing { zone: piece.meet(&before)?, onward: Some((edge, zone.clone())) });
        Ok(good.zones().iter().filter_map(landing).collect())
    }

    /// Some run stays in `good` until it is in `target`.
    pub fn until(&self, good: &States, target: &States) -> Result<(States, Plan<'_>), Stop> {
        let (algebra, waits) = (self.algebra, self.meet(good, &self.may_wait)?);
        let (mut reached, mut fresh) = (self.nothing(), target.clone());
        let (mut plan, mut agenda) = (self.arrivals(target), Agenda::of(self, target));
        while let Some(control) = agenda.pop() {
            for zone in algebra.until(&waits[control], &std::mem::take(&mut fresh[control]))?.zones() {
                if algebra.includes(&reached[control], &zone.clone().into())? {
                    continue;
                }
                algebra.add(&mut reached[control], zone.clone())?;
                for edge in self.edges_to(control) {
                    for landing in self.landings(edge, zone, &good[edge.from])? {
                        let is_known = reached[edge.from].zones().iter().any(|it| it.includes(&landing.zone));
                        if !is_known && algebra.add(&mut fresh[edge.from], landing.zone.clone())? {
                            plan.0[edge.from.0 as usize].push(landing);
                            agenda.push(edge.from);
                        }
                    }
                }
            }
        }
        Ok((reached, plan))
    }

    /// Some run stays in `good`, and either takes actions for ever or gets to `ends`, which is part of `good`.
    pub fn sustained(&self, good: &States, ends: &States) -> Result<(States, Plan<'_>), Stop> {
        let (algebra, waits) = (self.algebra, self.meet(good, &self.may_wait)?);
        let (mut kept, mut plan, mut agenda) = (good.clone(), self.arrivals(ends), Agenda::of(self, good));
        while let Some(control) = agenda.pop() {
            let landings = &mut plan.0[control.0 as usize];
            landings.retain(|it| it.onward.is_none());
            for edge in self.edges_from(control) {
                for zone in kept[edge.to].zones() {
                    landings.extend(self.landings(edge, zone, &good[control])?);
                }
            }
            let own = algebra.until(&waits[control], &algebra.gather(landings.iter().map(|it| it.zone.clone()))?)?;
            if !algebra.includes(&own, &kept[control])? {
                kept[control] = own;
                self.edges_to(control).filter(|it| !kept[it.from].is_empty()).for_each(|edge| agenda.push(edge.from));
            }
        }
        Ok((kept, plan))
    }

    /// Some run in which time diverges stays in `good`. The plan lets some time pass on the spare clock, from 0.
    pub fn divergent(&self, good: &States) -> Result<(States, Plan<'_>), Stop> {
        // Any positive stride will do. A longer one takes more work, and drops more of the states that time runs out for.
        let (mut kept, mut stride) = (good.clone(), 1);
        loop {
            let (reached, plan) = self.until(&kept, &self.with_spare_at_least(&kept, stride)?)?;
            let next = self.with_spare_reset(&reached)?;
            if self.minus(&kept, &next)?.is_empty() {
                return Ok((kept, plan));
            }
            (kept, stride) = (next, (2 * stride).min(super::Bound::LARGEST_CONSTANT));
        }
    }

    /// Every delay is possible, and stays in `good`.
    pub fn idling(&self, good: &States) -> Result<States, Stop> {
        self.by_control(|it| self.algebra.forever(&self.algebra.meet(&good[it], &self.may_wait[it])?))
    }

    /// Some delay, perhaps of 0, leads into `target`.
    pub fn waiting_for(&self, target: &States) -> Result<States, Stop> {
        self.by_control(|it| self.algebra.until(&self.may_wait[it], &target[it]))
    }

    /// No action is possible, now or after any delay. It is meaningful only for control states that have their edges.
    pub fn deadlocked(&self) -> Result<States, Stop> {
        let enabled =
            self.by_control(|it| self.algebra.gather(self.edges_from(it).iter().map(|edge| edge.link.enabled())))?;
        self.minus(&self.valid, &self.waiting_for(&self.meet(&enabled, &self.valid)?)?)
    }

    /// Some delay greater than 0 is possible.
    pub fn delaying(&self) -> Result<States, Stop> {
        let onward = if self.algebra.time == crate::model::TimeKind::Dense { &self.may_wait } else { &self.valid };
        self.meet(&self.may_wait, &self.map(onward, |zone, _| self.algebra.just_before(zone))?)
    }
}
