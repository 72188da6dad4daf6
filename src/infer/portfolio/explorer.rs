//! The forward methods: they look for runs that break the given claims, and gather reached states on the way.

use crate::infer::instances::instances;
use crate::model::Fts;
use std::rc::Rc;

use crate::budget::{Budget, Stop, Work};
use crate::infer::exploration::{Exploration, Explored};
use crate::infer::lemmas::ZoneGraph;
use crate::infer::lemmas::{InitialClaim, Reached};
use crate::logic::{Expr, Valuation};
use crate::solver::Unknown;
use crate::states::runs::{Run, Trail, Unrolling, Walker, breaks, replay, shorten};
use crate::states::system::System;
use crate::states::zones::Coverage;

/// Walks take these lengths in turn.
const WALK_LENGTHS: [usize; 8] = [12, 30, 60, 12, 120, 30, 60, 500];
/// More samples slow the learner more than they help it. They are limited as states, and as values in all.
const MOST_SAMPLED: (usize, usize) = (40_000, 1_000_000);
/// Deeper unrolling costs much memory, and random runs get that far sooner.
const MOST_UNROLLED: usize = 200;

const SHORTEN_WORK: Work = Work::millis(300);

enum Zones {
    Unfinished(Option<Box<Exploration>>),
    Finished(Rc<ZoneGraph>),
    /// With the reason.
    Unsuited(String),
}

pub struct Explorer<'a> {
    whole: &'a System<'a>,
    given: &'a [InitialClaim],
    /// The given claims in the terms of the systems.
    observed: &'a [Expr],
    pub runs: Vec<Option<Run>>,
    zones: Zones,
    /// Those that are still to be explored, once they have been chosen.
    instances: Option<Vec<Fts>>,
    /// The zones of the others.
    instance_zones: Option<Rc<ZoneGraph>>,
    walker: Option<Walker<'a>>,
    walks: usize,
    samples: Rc<Vec<Valuation>>,
    unrolling: Option<Unrolling<'a>>,
    /// No run of fewer actions breaks the goal.
    depth: usize,
}

impl<'a> Explorer<'a> {
    pub fn new(whole: &'a System<'a>, given: &'a [InitialClaim], observed: &'a [Expr]) -> Explorer<'a> {
        let (runs, zones) = (vec![None; given.len()], Zones::Unfinished(None));
        Explorer {
            whole,
            given,
            observed,
            runs,
            zones,
            instances: None,
            instance_zones: None,
            walker: None,
            walks: 0,
            samples: Rc::default(),
            unrolling: None,
            depth: 0,
        }
    }

    pub fn advance(&mut self, work: Work, budget: &Budget) {
        if let Zones::Unfinished(_) = self.zones {
            budget.limits().announce("exploring zones");
            match budget.within(work, || self.explore(budget)) {
                Ok(graph) => {
                    self.zones = graph.map_or(Zones::Unfinished(None), |graph| Zones::Finished(Rc::new(graph)))
                }
                Err(Unknown::Undecidable(why)) => self.zones = Zones::Unsuited(why),
                Err(Unknown::Stopped(..)) => {}
            }
        }
        if self.runs[0].is_none() && !matches!(self.zones, Zones::Finished(_)) {
            budget.within(work, || self.explore_instances(work, budget));
        }
        // Zones cannot test every lemma, so a few walks are worth it even when they have settled the goal.
        let is_settled = matches!(self.zones, Zones::Finished(_));
        if self.runs[0].is_none() && (!is_settled || self.given.len() > 1 && self.walks == 0) {
            budget.limits().announce("taking random runs");
            let trails = budget.within(Work(work.0 / if is_settled { 8 } else { 2 }), || self.walk(budget));
            for (position, trail) in trails.into_iter().enumerate() {
                let Some(trail) = trail else { continue };
                let bad = !self.observed[position].clone();
                let shorter =
                    (position == 0).then(|| budget.within(SHORTEN_WORK, || self.unroll(trail.steps.len(), budget)));
                let shorter = shorter.and_then(Result::ok).flatten();
                let trail =
                    shorter.unwrap_or_else(|| budget.within(SHORTEN_WORK, || shorten(self.whole, trail, &bad, budget)));
                self.record(position, &trail, budget);
            }
        }
        if self.runs[0].is_none() && !is_settled {
            budget.limits().announce("unrolling");
            if let Ok(Some(trail)) = budget.within(Work(work.0 / 2), || self.unroll(MOST_UNROLLED, budget)) {
                self.record(0, &trail, budget);
            }
        }
    }

    fn record(&mut self, position: usize, trail: &Trail, budget: &Budget) {
        self.runs[position] =
            replay(self.whole, trail, &!self.given[position].formula.clone(), &budget.limits().budget());
    }

    /// `None` if the goal is broken.
    fn explore(&mut self, budget: &Budget) -> Result<Option<ZoneGraph>, Unknown> {
        let Zones::Unfinished(begun) = &mut self.zones else { return Ok(None) };
        let claims = Vec::from_iter(self.given.iter().map(|given| given.formula.clone()));
        let exploration = match begun {
            Some(exploration) => exploration,
            none => none.insert(Exploration::new(self.whole.fts, &claims, Coverage::Contains, budget)?.into()),
        };
        let explored = exploration.advance(self.whole.fts, budget);
        keep_first(&mut self.runs, &exploration.runs);
        Ok((explored? == Explored::Whole)
            .then(|| ZoneGraph::of(exploration.space(), &budget.limits().budget()))
            .transpose()?)
    }

    /// An instance that takes more than half of `work` is put off.
    fn explore_instances(&mut self, work: Work, budget: &Budget) {
        let claims = Vec::from_iter(self.given.iter().map(|given| given.formula.clone()));
        let waiting = self.instances.get_or_insert_with(|| instances(self.whole.fts, budget));
        waiting.retain(|fts| {
            let explored = budget.within(Work(work.0 / 2), || -> Result<_, Unknown> {
                (self.runs[0].is_none()).then_some(()).ok_or(Stop::Exhausted)?;
                let mut exploration = Exploration::new(fts, &claims, Coverage::Contains, budget)?;
                let explored = exploration.advance(fts, budget);
                keep_first(&mut self.runs, &exploration.runs);
                Ok(explored.map(|_| ZoneGraph::of(exploration.space(), &budget.limits().budget()))??)
            });
            match (explored, &mut self.instance_zones) {
                (Ok(graph), Some(known)) => Rc::make_mut(known).states.extend(graph.states),
                (Ok(graph), none) => *none = Some(Rc::new(graph)),
                (Err(why), _) => return matches!(why, Unknown::Stopped(..)),
            }
            false
        });
    }

    /// Walks until the budget ends or the goal is broken. Gives the shortest trail seen to break each claim.
    fn walk(&mut self, budget: &Budget) -> Vec<Option<Trail>> {
        let mut trails: Vec<Option<Trail>> = vec![None; self.given.len()];
        let walker = self.walker.get_or_insert_with(|| Walker::new(self.whole, self.observed));
        let mut walk = |trails: &mut [Option<Trail>]| -> Result<(), Stop> {
            let Some(initial) = walker.initial_state(budget)? else { return budget.spend(Work::millis(10).0) };
            let rounds = 1 + self.walks / (32 * WALK_LENGTHS.len());
            let length = WALK_LENGTHS[self.walks % WALK_LENGTHS.len()];
            let trail = walker.walk(initial, if length > 200 { length * rounds.min(20) } else { length }, budget)?;
            self.walks += 1;
            for (position, claim) in
                self.observed.iter().enumerate().filter(|(position, _)| self.runs[*position].is_none())
            {
                let known = trails[position].as_ref().map_or(usize::MAX, |known| known.steps.len());
                for (length, state) in trail.states().take(known).enumerate() {
                    if breaks(state, claim, budget)? {
                        trails[position] =
                            Some(Trail { initial: trail.initial.clone(), steps: trail.steps[..length].to_vec() });
                        break;
                    }
                }
            }
            if self.samples.len() < MOST_SAMPLED.0.min(MOST_SAMPLED.1 / self.whole.variables.len()) {
                Rc::make_mut(&mut self.samples)
                    .extend([trail.initial].into_iter().chain(trail.steps.into_iter().map(|(_, state)| state)));
            }
            Ok(())
        };
        while trails[0].is_none() && walk(&mut trails).is_ok() {}
        trails
    }

    /// A run with the fewest actions that breaks the goal, if it has fewer than `most`.
    fn unroll(&mut self, most: usize, budget: &Budget) -> Result<Option<Trail>, Unknown> {
        let unrolling = self.unrolling.get_or_insert_with(|| Unrolling::new(self.whole));
        while self.depth < most {
            if let Some(trail) = unrolling.reach(&!self.observed[0].clone(), budget)? {
                return Ok(Some(trail));
            }
            unrolling.deepen();
            self.depth += 1;
            budget.spend(self.whole.formulas().map(Expr::size).sum::<u64>() * 8)?;
        }
        Ok(None)
    }

    pub fn reached(&self) -> Reached {
        match &self.zones {
            Zones::Finished(graph) => Reached::Zones(graph.clone()),
            _ => Reached::Samples(self.samples.clone(), self.instance_zones.clone()),
        }
    }

    /// A sentence on each method that was used.
    pub fn account(&self) -> Vec<String> {
        let zones = match &self.zones {
            Zones::Unfinished(_) => "zones: there are too many to explore".to_owned(),
            Zones::Finished(graph) => {
                format!("zones: none of the {} breaks the goal, so it is most likely true", graph.zone_count())
            }
            Zones::Unsuited(why) => format!("zones: they do not apply, as {why}"),
        };
        let walks = (self.walks > 0).then(|| format!("random runs: none of {} breaks the goal", self.walks));
        let unrolled =
            (self.depth > 1).then(|| format!("unrolling: no run of fewer than {} steps breaks the goal", self.depth));
        [zones].into_iter().chain(walks).chain(unrolled).collect()
    }
}

/// A claim that has its run keeps it.
fn keep_first(runs: &mut [Option<Run>], found: &[Option<Run>]) {
    for (known, found) in runs.iter_mut().zip(found).filter(|(known, _)| known.is_none()) {
        known.clone_from(found);
    }
}
