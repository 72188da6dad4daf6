//! The ceilings of each control state, from where the clocks are used. They rise when a step turns out to need more.

use std::collections::BTreeMap;

use super::ceilings::{Ceiling, Ceilings, Demand};
use super::dbm::{Bound, Difference, Zone};
use super::program::{Cell, Clock, Fact, Program};
use super::usage::Usage;
use crate::model::TimeKind;
use std::sync::Arc;

/// Rounds in which ceilings pass from a clock to the one that it is set from. If they still rise, the clocks are exact.
const TRANSFER_ROUNDS: usize = 6;
/// A ceiling that rises more often than this doubles from then on.
const PLAIN_RISES: u32 = 4;
const FINER: i64 = 4;
const FINEST: i64 = 64;
const MOST_PIECES: usize = 256;

/// What a set of zones says about the reachable states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    /// For each of them it has one that can do all that it can.
    Simulates,
    /// For each of them it has one that can do just the same.
    Bisimulates,
    /// It has each of them.
    Contains,
}

/// What has been found out about one clock since the start.
#[derive(Clone, Copy)]
struct Finding {
    /// Stands for the constants that depend on data.
    guess: i64,
    /// Holds in every control state.
    floor: Ceiling,
    is_exact: bool,
    rises: u32,
}

/// The ceilings that go with each code of a cell.
#[derive(Clone)]
struct Table {
    cell: Cell,
    first: i64,
    rows: Vec<Vec<(Clock, Ceiling)>>,
}

#[derive(Clone)]
pub struct Abstraction {
    coverage: Coverage,
    time: TimeKind,
    pub(super) usage: Arc<Usage>,
    findings: Vec<Finding>,
    /// How many times their ceilings exact clocks are followed.
    fineness: i64,
    everywhere: Vec<Ceiling>,
    tables: Vec<Table>,
    has_exact: bool,
    has_tickets: bool,
}

impl Abstraction {
    pub fn new(program: &Program, coverage: Coverage) -> Abstraction {
        let finding =
            Finding { guess: 0, floor: Ceiling::INACTIVE, is_exact: coverage == Coverage::Contains, rises: 0 };
        let mut abstraction = Abstraction {
            coverage,
            time: program.time,
            usage: Usage::of(program).into(),
            findings: vec![finding; program.layout.clock_count()],
            fineness: 1,
            everywhere: Vec::new(),
            tables: Vec::new(),
            has_exact: false,
            has_tickets: program.has_tickets,
        };
        abstraction.tabulate(program);
        abstraction
    }

    pub fn coverage(&self) -> Coverage {
        self.coverage
    }

    /// `all` is room to work in.
    #[inline]
    pub fn ceilings(&self, cells: &[i64], all: &mut Vec<Ceiling>, into: &mut Ceilings) {
        all.clone_from(&self.everywhere);
        for table in &self.tables {
            let row = table.rows.get(cells[table.cell.0].wrapping_sub(table.first) as usize);
            row.into_iter().flatten().for_each(|(clock, ceiling)| all[clock.0] = all[clock.0].join(*ceiling));
        }
        into.set(all);
    }

    /// Makes progress towards meeting `demand`. The zones found so far are then of no use.
    pub fn raise(&mut self, Demand { clock, need }: Demand, program: &Program) {
        let finding = &mut self.findings[clock.0];
        let varies = self.usage.reads.iter().any(|read| read.clock == clock && read.varies);
        finding.rises += 1;
        let most = need.greatest();
        let most = if finding.rises > PLAIN_RISES && most > 0 {
            (2 * most).min(4 * Bound::LARGEST_CONSTANT).max(most)
        } else {
            most
        };
        if need.is_exact && !finding.is_exact {
            finding.is_exact = true;
        } else if varies && need.greatest() > finding.guess {
            finding.guess = most;
        } else {
            finding.floor = finding.floor.join(if most > need.greatest() { Ceiling::both(most) } else { need });
        }
        self.tabulate(program);
    }

    /// The same, but `clock` is active everywhere.
    pub fn with_active(&self, clock: Clock) -> Abstraction {
        let mut own = self.clone();
        own.everywhere[clock.0] = Ceiling::exact(0);
        own
    }

    /// Follows exact clocks further, if there are any and that may still help.
    pub fn refine(&mut self) -> bool {
        self.fineness *= FINER;
        self.has_exact && self.fineness <= FINEST
    }

    pub fn widens(&self) -> bool {
        self.has_exact
    }

    /// Zones that hold `zone`, of which there are only finitely many. None straddles a bound between two clocks that
    /// the code tests, as widening would otherwise let it.
    pub fn widened(&self, zone: &Zone, ceilings: &Ceilings) -> Vec<Zone> {
        // A time stamp that lies ahead is still to be met. A ticket never is, and its order is what matters first.
        let leads = (1..zone.size()).map(|i| zone.at(0, i)).filter(|it| it.is_finite());
        // A tick is allowed up to a ceiling, and so leads one beyond it. A lemma will want to say so.
        let least = i64::from(self.coverage == Coverage::Contains && self.time == TimeKind::Discrete);
        let lead = if self.has_tickets { -1 } else { least + leads.fold(0, |most, it| most.max(it.constant())) };
        let whole = ceilings.widened(zone, self.fineness, lead, self.time);
        if whole == *zone { vec![whole] } else { self.split(zone, whole, ceilings) }
    }

    /// The parts of `whole` that meet `zone`, when it is cut at each bound between two clocks that the code tests.
    pub fn split(&self, zone: &Zone, whole: Zone, ceilings: &Ceilings) -> Vec<Zone> {
        let mut pieces = vec![(zone.clone(), whole)];
        for Difference { plus, minus, bound } in &self.usage.diagonals {
            let cut = Difference::new(ceilings.positions[plus.0], ceilings.positions[minus.0], *bound);
            if cut.plus != 0 && cut.minus != 0 && pieces.len() < MOST_PIECES {
                let side = |(own, wide): &(Zone, Zone), side| {
                    Some((own.clone().constrained([side])?, wide.clone().constrained([side])?))
                };
                pieces = pieces
                    .iter()
                    .flat_map(|piece| [cut, cut.negated(self.time)].map(|it| side(piece, it)))
                    .flatten()
                    .collect();
            }
        }
        pieces.into_iter().map(|(_, wide)| wide).collect()
    }

    /// What each clock needs where.
    fn needs(&mut self) -> Vec<(Clock, Option<Fact>, Ceiling)> {
        let mut needs = Vec::new();
        for read in &self.usage.reads {
            let need = if read.varies {
                read.need.join(read.need.before(-self.findings[read.clock.0].guess))
            } else {
                read.need
            };
            let guess = (read.varies && need.is_exact).then(|| Ceiling::both(self.findings[read.clock.0].guess));
            needs.push((read.clock, read.anchor, guess.map_or(need, |guess| need.join(guess))));
        }
        needs.extend(self.findings.iter().enumerate().map(|(clock, finding)| (Clock(clock), None, finding.floor)));
        let mut most = vec![Ceiling::INACTIVE; self.findings.len()];
        needs.iter().for_each(|(clock, _, need)| most[clock.0] = most[clock.0].join(*need));
        // A ticket is drawn from another again and again, which would raise its ceiling for nothing.
        let has_tickets = self.has_tickets;
        let of_source = |target: Ceiling, offset| {
            let offset = if has_tickets && target.is_exact { 0 } else { offset };
            Ceiling { is_exact: target.is_exact, ..Ceiling { is_exact: false, ..target }.before(offset) }
        };
        for round in 1..=TRANSFER_ROUNDS + most.len() {
            for transfer in &self.usage.transfers {
                let (target, source) = (most[transfer.target.0], &mut most[transfer.source.0]);
                let need = of_source(target, if round > TRANSFER_ROUNDS { 0 } else { transfer.offset });
                source.is_exact |= round == TRANSFER_ROUNDS && !source.meets(need);
                *source = source.join(need);
            }
        }
        needs.extend(
            self.usage.transfers.iter().map(|it| (it.source, it.anchor, of_source(most[it.target.0], it.offset))),
        );
        self.findings.iter_mut().zip(&most).for_each(|(finding, most)| finding.is_exact |= most.is_exact);
        needs.retain(|(clock, _, need)| *clock != Clock::ZERO && *need != Ceiling::INACTIVE);
        for (clock, _, need) in &mut needs {
            let is_exact = self.findings[clock.0].is_exact;
            if is_exact || self.coverage == Coverage::Bisimulates {
                *need = Ceiling { is_exact, ..Ceiling::both(need.greatest().max(0)) };
            }
        }
        needs
    }

    fn tabulate(&mut self, program: &Program) {
        let mut columns: BTreeMap<(Cell, Clock), Vec<Ceiling>> = BTreeMap::new();
        let needs = self.needs();
        self.has_exact = needs.iter().any(|(.., need)| need.is_exact);
        self.everywhere = vec![Ceiling::INACTIVE; self.findings.len()];
        for (clock, anchor, need) in needs {
            let entry = match anchor {
                None => Some(&mut self.everywhere[clock.0]),
                Some((cell, code)) => {
                    let (low, high) = program.layout.codes(cell);
                    let column = columns
                        .entry((cell, clock))
                        .or_insert_with(|| vec![Ceiling::INACTIVE; (high - low + 1) as usize]);
                    column.get_mut(code.wrapping_sub(low) as usize)
                }
            };
            entry.into_iter().for_each(|entry| *entry = entry.join(need));
        }
        self.tables.clear();
        for ((cell, clock), mut column) in columns {
            let first = program.layout.codes(cell).0;
            self.propagate(cell, clock, first, &mut column);
            if self.tables.last().is_none_or(|table| table.cell != cell) {
                self.tables.push(Table { cell, first, rows: vec![Vec::new(); column.len()] });
            }
            for (row, ceiling) in self.tables.last_mut().into_iter().flat_map(|it| &mut it.rows).zip(column) {
                row.extend((!self.everywhere[clock.0].meets(ceiling)).then_some((clock, ceiling)));
            }
        }
    }

    /// What is needed after a move that keeps the clock is needed before it.
    fn propagate(&self, cell: Cell, clock: Clock, first: i64, column: &mut [Ceiling]) {
        let count = column.len();
        let rows = |code: Option<i64>| match code.map(|code| code.wrapping_sub(first) as usize) {
            Some(row) => row.min(count)..row.saturating_add(1).min(count),
            None => 0..count,
        };
        let moves = self.usage.moves.iter().filter(|it| it.cell == cell && !it.sets.contains(&clock));
        let moves = Vec::from_iter(moves.map(|it| (rows(it.from), rows(it.to))));
        let mut has_risen = true;
        while std::mem::take(&mut has_risen) {
            for (from, to) in moves.iter().rev() {
                let need = column[to.clone()].iter().fold(Ceiling::INACTIVE, |most, it| most.join(*it));
                for ceiling in column[from.clone()].iter_mut().filter(|it| !it.meets(need)) {
                    (*ceiling, has_risen) = (ceiling.join(need), true);
                }
            }
        }
    }
}
