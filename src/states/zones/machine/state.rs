//! A run follows one way through the code. Each choice is noted on a trail, and the next run differs in the last one.

use super::super::ceilings::{Ceiling, Ceilings, Demand};
use super::super::dbm::{Bound, Difference, Zone};
use super::super::program::{Cell, Clock, Code, Program, Stretch};
use crate::budget::{Budget, Stop};
use crate::solver::Unknown;

/// In the cell of a next value that is still open.
pub(super) const OPEN: i64 = i64::MIN;

/// The most values that one choice may have.
const MOST_CHOICES: u64 = 1 << 16;

/// Why the steps of a state cannot be told.
#[derive(Clone, Debug)]
pub enum Trouble {
    Lacks(Demand),
    Unknown(Unknown),
}

impl From<Stop> for Trouble {
    fn from(stop: Stop) -> Trouble {
        Trouble::Unknown(stop.into())
    }
}

impl From<Demand> for Trouble {
    fn from(demand: Demand) -> Trouble {
        Trouble::Lacks(demand)
    }
}

impl From<Trouble> for Unknown {
    fn from(trouble: Trouble) -> Unknown {
        match trouble {
            Trouble::Unknown(unknown) => unknown,
            Trouble::Lacks(_) => Unknown::Undecidable("a clock is read beyond its ceiling".to_owned()),
        }
    }
}

/// Why a run ends before its code does.
pub(super) enum Halt {
    Blocked,
    Trouble(Box<Trouble>),
}

impl<T: Into<Trouble>> From<T> for Halt {
    #[cold]
    fn from(trouble: T) -> Halt {
        Halt::Trouble(Box::new(trouble.into()))
    }
}

#[cold]
pub(super) fn unsuited(why: impl ToString) -> Halt {
    Trouble::Unknown(Unknown::Undecidable(why.to_string())).into()
}

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub taken: i64,
    pub last: i64,
}

/// `plus - minus + offset`
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub plus: Clock,
    pub minus: Clock,
    pub offset: i64,
}

/// The symbolic state that the runs start from, apart from its cells.
#[derive(Clone, Copy)]
pub struct Start<'a> {
    pub zone: &'a Zone,
    pub ceilings: &'a Ceilings,
}

/// What the last run has done. Its clocks are those of the start, and after them those that it chose.
pub struct Machine {
    pub(super) trail: Vec<Choice>,
    is_fresh: bool,
    /// The cells of the state that were stored to, with what they held.
    pub stores: Vec<(Cell, i64)>,
    /// By clock: it now reads this one and this much more, counted from `now`.
    pub ages: Vec<(Clock, i64)>,
    pub(super) set: Vec<Clock>,
    pub(super) times: Vec<Option<Span>>,
    /// The start zone as the run has cut it, if it has.
    pub(super) zone: Zone,
    pub is_cut: bool,
    pub constraints: Vec<Difference<Clock>>,
    /// Upper bounds that hold at the end of the delay to come.
    pub limits: Vec<(Clock, Bound)>,
    pub chosen: usize,
    /// What reads 0 at the end of the run.
    pub now: Clock,
    /// Some run since the last start has met a comparison that may come true during a delay.
    pub may_go_on: bool,
}

pub(super) struct Run<'a> {
    pub machine: &'a mut Machine,
    pub program: &'a Program,
    pub cells: &'a mut [i64],
    pub start: Start<'a>,
    /// How far it is along the trail.
    pub depth: usize,
    /// Counts what it has done that a later part of the run can tell.
    pub changes: usize,
    pub stretch: Option<Stretch>,
    pub work: u64,
}

impl Machine {
    pub fn new(program: &Program) -> Machine {
        Machine {
            trail: Vec::new(),
            is_fresh: true,
            stores: Vec::new(),
            ages: (0..program.layout.clock_count()).map(|clock| (Clock(clock), 0)).collect(),
            set: Vec::new(),
            times: vec![None; program.time_count],
            zone: Zone::default(),
            is_cut: false,
            constraints: Vec::new(),
            limits: Vec::new(),
            chosen: 0,
            now: Clock::ZERO,
            may_go_on: false,
        }
    }

    /// Forgets the runs so far. The cells must have been put back, or be about to be loaded anew.
    pub fn restart(&mut self) {
        self.trail.clear();
        self.stores.clear();
        (self.is_fresh, self.may_go_on) = (true, false);
    }

    /// Whether no run comes after the last one.
    pub fn is_last(&self) -> bool {
        self.trail.iter().all(|choice| choice.taken == choice.last)
    }

    pub fn put_back(&mut self, cells: &mut [i64]) {
        self.stores.drain(..).rev().for_each(|(cell, old)| cells[cell.0] = old);
    }

    /// Finds the next run that gets to the end of `code`. If there is none, the cells are as they were at the start.
    pub fn next(
        &mut self,
        code: &[Code],
        program: &Program,
        cells: &mut [i64],
        start: Start,
        budget: &Budget,
    ) -> Result<bool, Trouble> {
        loop {
            self.put_back(cells);
            if !std::mem::take(&mut self.is_fresh) {
                while self.trail.pop_if(|choice| choice.taken == choice.last).is_some() {}
                let Some(choice) = self.trail.last_mut() else { return Ok(false) };
                choice.taken += 1;
            }
            self.set.drain(..).for_each(|clock| self.ages[clock.0] = (clock, 0));
            self.constraints.clear();
            self.limits.clear();
            (self.is_cut, self.chosen, self.now) = (false, 0, Clock::ZERO);
            let mut run = Run { machine: self, program, cells, start, depth: 0, changes: 0, stretch: None, work: 4 };
            let ending = run.step(code);
            budget.spend(run.work / 4)?;
            match ending {
                Ok(()) => return Ok(true),
                Err(Halt::Blocked) => {}
                Err(Halt::Trouble(trouble)) => return Err(*trouble),
            }
        }
    }

    /// A time that the last run has stored, as two positions in its zone and a number to add to their difference.
    pub fn positions_of(&self, time: Clock, start: Start) -> Result<(usize, usize, i64), Demand> {
        let Span { plus, minus, offset } = self.times[time.0].expect("the code stores it");
        let position = |clock| {
            if clock == Clock::ZERO || plus == minus {
                Ok(0)
            } else {
                start.ceilings.position(clock, Ceiling::INACTIVE)
            }
        };
        Ok((
            position(plus).map_err(|it| Demand { need: Ceiling::both(0), ..it })?,
            position(minus).map_err(|it| Demand { need: Ceiling::both(0), ..it })?,
            offset,
        ))
    }

    /// What holds of a clock that reads 0 at the end of the delay to come.
    pub fn end_of_delay(&self, end: Clock) -> Vec<Difference<Clock>> {
        let limits = self.limits.iter().map(|(clock, bound)| Difference::new(*clock, end, *bound));
        limits.chain([Difference::new(end, Clock::ZERO, Bound::ZERO)]).collect()
    }

    /// The points of the start that take the last run, with what it chose.
    pub fn zone<'a>(&'a self, start: Start<'a>) -> &'a Zone {
        if self.is_cut { &self.zone } else { start.zone }
    }
}

impl Start<'_> {
    /// Where a clock of a run is in its zone. One of the state must be active.
    #[inline]
    pub fn position(self, clock: Clock) -> usize {
        let Ceilings { positions, clocks, .. } = self.ceilings;
        positions.get(clock.0).copied().unwrap_or_else(|| clocks.len() + clock.0 - positions.len())
    }
}

impl Run<'_> {
    pub fn choose(&mut self, low: i64, high: i64) -> Result<i64, Halt> {
        if low >= high {
            return if low == high { Ok(low) } else { Err(Halt::Blocked) };
        }
        if high.abs_diff(low) > MOST_CHOICES {
            return Err(unsuited("a variable can take too many values"));
        }
        if self.depth == self.machine.trail.len() {
            self.machine.trail.push(Choice { taken: low, last: high });
        }
        self.depth += 1;
        Ok(self.machine.trail[self.depth - 1].taken)
    }

    #[inline]
    pub fn store(&mut self, cell: Cell, code: i64) {
        let old = std::mem::replace(&mut self.cells[cell.0], code);
        if cell.0 < self.program.layout.data.len() {
            self.machine.stores.push((cell, old));
        }
    }
}
