//! The symbolic states that one piece of code leads to, one after another.

use super::abstraction::Abstraction;
use super::ceilings::{Ceiling, Ceilings};
use super::dbm::{Bound, Difference, Source, Zone};
use super::machine::{Machine, Start, Trouble};
use super::program::Sorting;
use super::program::{Clock, Code, Program};
use crate::budget::Budget;
use crate::model::TransitionId;

/// What a step is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    /// From nowhere to an initial state.
    Start,
    /// By its position in the program.
    Action(u32),
    Delay,
}

impl Label {
    fn code(self, program: &Program) -> &[Code] {
        match self {
            Label::Start => &program.start,
            Label::Action(nth) => &program.actions[nth as usize].code,
            Label::Delay => &program.delay,
        }
    }

    /// `None` unless it is an action of the transition system.
    pub fn action(self, program: &Program) -> Option<TransitionId> {
        if let Label::Action(nth) = self { program.actions[nth as usize].transition } else { None }
    }
}

/// A packed control state and a zone.
#[derive(Clone, Copy)]
pub struct State<'a> {
    pub control: &'a [u64],
    pub zone: &'a Zone,
    pub ceilings: &'a Ceilings,
}

impl<'a> State<'a> {
    pub fn start(self) -> Start<'a> {
        Start { zone: self.zone, ceilings: self.ceilings }
    }
}

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub program: &'a Program,
    pub abstraction: &'a Abstraction,
    pub budget: &'a Budget,
}

/// What one way through the code does to the clocks.
#[derive(Clone, Debug)]
pub struct Relation {
    pub label: Label,
    /// As [`Machine`] has these four.
    pub constraints: Vec<Difference<Clock>>,
    pub ages: Vec<(Clock, i64)>,
    pub chosen: usize,
    pub now: Clock,
    /// The control state that it leads to.
    pub control: Box<[u64]>,
}

/// The same for the positions of two zones, and only from the points of the first.
#[derive(Clone, Debug)]
pub struct Link {
    /// The points that take it, with what they choose.
    domain: Zone,
    size: usize,
    sources: Vec<Source>,
}

impl Link {
    /// The points that it leads from into `target`.
    pub fn before(&self, target: &Zone) -> Option<Zone> {
        let pulled = target.differences().map(|Difference { plus, minus, bound }| {
            let ((plus, more), (minus, less)) = (self.sources[plus], self.sources[minus]);
            Difference::new(plus, minus, bound.shifted(less - more))
        });
        let pulled = Vec::from_iter(pulled.filter(|it| !self.domain.entails(*it)));
        let domain = pulled.iter().all(|it| self.domain.admits(*it)).then(|| self.domain.clone())?;
        Some(domain.constrained(pulled)?.resized(self.size))
    }

    /// The points that it leads to from `source`.
    pub fn after(&self, source: &Zone) -> Option<Zone> {
        let mut target = Zone::default();
        self.domain.clone().constrained(source.differences())?.project(&self.sources, &mut target);
        Some(target)
    }

    pub fn enabled(&self) -> Zone {
        self.domain.resized(self.size)
    }
}

pub struct Step {
    pub machine: Machine,
    label: Label,
    /// It is a delay that has left the control state as it was.
    is_plain_delay: bool,
    control: Vec<u64>,
    zone: Zone,
    ceilings: Ceilings,
    all: Vec<Ceiling>,
    sources: Vec<Source>,
    limits: Vec<(usize, Bound)>,
    sorting: Sorting,
}

impl Step {
    pub fn new(program: &Program) -> Step {
        Step {
            machine: Machine::new(program),
            label: Label::Start,
            is_plain_delay: false,
            control: Vec::new(),
            zone: Zone::default(),
            ceilings: Ceilings::default(),
            all: Vec::new(),
            sources: Vec::new(),
            limits: Vec::new(),
            sorting: Sorting::default(),
        }
    }

    pub fn begin(&mut self, label: Label, program: &Program) {
        self.machine.restart();
        self.sorting.moved.clear();
        (self.label, self.is_plain_delay) = (label, label == Label::Delay && program.has_plain_delay);
    }

    /// Goes to the next successor of `from`, whose control state is in `cells`. They then hold the successor's, until
    /// there is none left.
    pub fn next(&mut self, from: State, cells: &mut [i64], context: Context) -> Result<bool, Trouble> {
        let Context { program, budget, .. } = context;
        self.sorting.undo(cells);
        while self.machine.next(self.label.code(program), program, cells, from.start(), budget)? {
            let (machine, zone) = (&self.machine, self.machine.zone(from.start()));
            if self.is_plain_delay {
                self.limits.clear();
                self.limits
                    .extend(machine.limits.iter().map(|(clock, bound)| (from.ceilings.positions[clock.0], *bound)));
                self.zone.clone_from(zone);
                self.zone.up(&self.limits);
                return Ok(true);
            }
            self.control.clear();
            self.control.extend_from_slice(from.control);
            if !machine.stores.iter().all(|(cell, _)| program.layout.pack(*cell, cells[cell.0], &mut self.control)) {
                continue;
            }
            self.arrive(from, cells, context, |_, clock| clock)?;
            if program.orbits.as_ref().is_some_and(|it| it.sort(cells, &self.zone, &self.ceilings, &mut self.sorting)) {
                for (cell, _) in &self.sorting.moved {
                    assert!(
                        program.layout.pack(*cell, cells[cell.0], &mut self.control),
                        "members have the same types"
                    );
                }
                self.arrive(from, cells, context, |sorting, clock| sorting.origins[clock.0])?;
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// Makes the zone for the control state in `cells`. `origin` gives the clock whose new value a clock takes.
    #[inline]
    fn arrive(
        &mut self,
        from: State,
        cells: &[i64],
        Context { abstraction, budget, .. }: Context,
        origin: impl Fn(&Sorting, Clock) -> Clock,
    ) -> Result<(), Trouble> {
        let (machine, zone) = (&self.machine, self.machine.zone(from.start()));
        abstraction.ceilings(cells, &mut self.all, &mut self.ceilings);
        self.sources.clear();
        self.sources.push((from.start().position(machine.now), 0));
        for (clock, ceiling) in self.ceilings.clocks.iter().zip(&self.ceilings.of).skip(1) {
            let (source, offset) = machine.ages[origin(&self.sorting, *clock).0];
            let position = match source != Clock::ZERO && source.0 < machine.ages.len() {
                true => from.ceilings.position(source, ceiling.before(offset))?,
                false => from.start().position(source),
            };
            self.sources.push((position, offset));
        }
        zone.project(&self.sources, &mut self.zone);
        budget.spend(2 + self.zone.weight())?;
        Ok(())
    }

    /// The successor of `from` that was found last.
    pub fn target<'a>(&'a self, from: State<'a>) -> State<'a> {
        match self.is_plain_delay {
            true => State { zone: &self.zone, ..from },
            false => State { control: &self.control, zone: &self.zone, ceilings: &self.ceilings },
        }
    }

    /// How that was reached.
    pub fn way(&self, from: State) -> (Relation, Link) {
        let Machine { constraints, ages, chosen, now, .. } = &self.machine;
        let (constraints, ages, control) = (constraints.clone(), ages.clone(), self.target(from).control.into());
        let mut relation = Relation { label: self.label, constraints, ages, chosen: *chosen, now: *now, control };
        let mut link = Link {
            domain: self.machine.zone(from.start()).clone(),
            size: from.zone.size(),
            sources: self.sources.clone(),
        };
        if self.is_plain_delay {
            (relation.now, relation.chosen) = (Clock(relation.ages.len() + chosen), chosen + 1);
            let (end, position) = (self.machine.end_of_delay(relation.now), |clock| from.start().position(clock));
            let limits = end.iter().map(|it| Difference::new(position(it.plus), position(it.minus), it.bound));
            link.domain =
                link.domain.resized(link.domain.size() + 1).constrained(limits).expect("they hold at the start");
            link.sources = [position(relation.now)].into_iter().chain(1..link.size).map(|it| (it, 0)).collect();
            relation.constraints.extend(end);
        }
        (relation, link)
    }
}
