//! Statements and guards.

use super::super::program::{Cell, Clock, Code, Guard, Operand, Target};
use super::state::{Halt, OPEN, Run, Span, unsuited};
use crate::logic::{Comparison, EvalError, MOST_STATEMENTS};

/// The most work of one run, at which a loop is taken not to end.
const MOST_WORK: u64 = 8 * MOST_STATEMENTS;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Through,
    Returned,
    Fault(i64),
}

enum Stored {
    Code(Cell, i64),
    Time(Clock, Span),
}

fn block_unless(condition: bool) -> Result<(), Halt> {
    if condition { Ok(()) } else { Err(Halt::Blocked) }
}

impl Run<'_> {
    /// A step that faults does not happen.
    pub fn step(&mut self, code: &[Code]) -> Result<(), Halt> {
        block_unless(!matches!(self.block(code)?, Ending::Fault(_)))
    }

    pub fn block(&mut self, codes: &[Code]) -> Result<Ending, Halt> {
        self.work += codes.len() as u64;
        for code in codes {
            match self.code(code)? {
                Ending::Through => {}
                ending => return Ok(ending),
            }
        }
        Ok(Ending::Through)
    }

    #[inline]
    fn code(&mut self, code: &Code) -> Result<Ending, Halt> {
        match code {
            Code::Require(guard) | Code::Arrive(guard) => self.require(guard)?,
            Code::During(stretch, guard) => {
                self.stretch = Some(*stretch);
                self.require(guard)?;
                self.stretch = None;
            }
            Code::Elapse(length) => self.elapse(*length)?,
            Code::Store(cell, term) => {
                let value = self.value(term)?;
                self.store(*cell, value);
            }
            Code::Assign(pairs) => self.assign(pairs)?,
            Code::Choose(cell, ends) => {
                let (low, high) = (self.value(&ends[0])?, self.value(&ends[1])?);
                let value = self.choose(low, high)?;
                self.store(*cell, value);
            }
            Code::Check(parts) if self.holds(&parts[0])? => return Ok(Ending::Fault(self.value(&parts[1])?)),
            Code::Check(_) => {}
            Code::If(condition, then, otherwise) => {
                let branch = if self.holds(condition)? { then } else { otherwise };
                return self.block(branch);
            }
            Code::Either(first, second) => {
                let branch = if self.choose(0, 1)? == 0 { first } else { second };
                return self.block(branch);
            }
            Code::While(condition, body) => {
                while self.holds(condition)? {
                    self.work += 1;
                    match self.block(body)? {
                        _ if self.work > MOST_WORK => return Err(unsuited(EvalError::Endless)),
                        Ending::Through => {}
                        ending => return Ok(ending),
                    }
                }
            }
            Code::Call(body) => {
                return Ok(Some(self.block(body)?).filter(|it| *it != Ending::Returned).unwrap_or(Ending::Through));
            }
            Code::Return => return Ok(Ending::Returned),
            Code::ForgetTime(clock) => self.machine.times[clock.0] = None,
        }
        Ok(Ending::Through)
    }

    /// Each pair is read on the way in, and stored on the way out.
    fn assign(&mut self, pairs: &[(Target, Operand)]) -> Result<(), Halt> {
        let Some(((target, operand), rest)) = pairs.split_last() else { return Ok(()) };
        let mut target = target;
        while let Target::Element(first, index, elements) = target {
            target = self.element(*first, index, elements)?;
        }
        let stored = match (target, operand) {
            (Target::Cell(cell), Operand::Code(term)) => Stored::Code(*cell, self.value(term)?),
            (Target::Cell(cell), Operand::Time(time)) => {
                let span = self.span(time)?;
                Stored::Code(*cell, self.whole(span)?)
            }
            (Target::Time(clock), Operand::Time(time)) => Stored::Time(*clock, self.span(time)?),
            _ => unreachable!("what may go to the zone is compiled as a time"),
        };
        self.assign(rest)?;
        match stored {
            Stored::Code(cell, code) => self.store(cell, code),
            Stored::Time(clock, span) => self.set_time(clock, span)?,
        }
        Ok(())
    }

    #[inline]
    pub fn require(&mut self, guard: &Guard) -> Result<(), Halt> {
        match guard {
            Guard::Data(term) => block_unless(self.holds(term)?),
            Guard::All(parts) if parts.is_empty() => Ok(()),
            _ => self.require_compound(guard),
        }
    }

    fn require_compound(&mut self, guard: &Guard) -> Result<(), Halt> {
        self.work += 1;
        match guard {
            Guard::Data(_) => self.require(guard),
            Guard::Compare(comparison, time) => {
                let span = self.span(time)?;
                self.compare(span, *comparison)
            }
            Guard::All(parts) => parts.iter().try_for_each(|part| self.require(part)),
            Guard::Any(cases) => self.any(cases),
            Guard::If(condition, ways) => {
                let way = &ways[usize::from(!self.holds(condition)?)];
                self.require(way)
            }
            Guard::Switch(cell, table) => self.require(table.get(self.cells[cell.0] as usize).ok_or(Halt::Blocked)?),
            Guard::Define(cell, (low, high), term) => {
                let value = self.value(term)?;
                if self.cells[cell.0] == OPEN && (*low..=*high).contains(&value) {
                    self.cells[cell.0] = value;
                    self.changes += 1;
                }
                block_unless(self.cells[cell.0] == value)
            }
            Guard::DefineTime(clock, time) => {
                let value = self.span(time)?;
                let Some(known) = self.machine.times[clock.0] else {
                    self.machine.times[clock.0] = Some(value);
                    self.changes += 1;
                    return Ok(());
                };
                let difference = self.combine(&[(known, 1), (value, -1)])?;
                self.compare(difference, Comparison::Eq)
            }
            Guard::Pick(cell, ends) => {
                if self.cells[cell.0] == OPEN {
                    let (low, high) = (self.value(&ends[0])?, self.value(&ends[1])?);
                    self.cells[cell.0] = self.choose(low, high)?;
                    self.changes += 1;
                }
                Ok(())
            }
            Guard::Forget(cell) => {
                self.cells[cell.0] = OPEN;
                Ok(())
            }
            Guard::Let(cell, term) => {
                self.cells[cell.0] = self.value(term)?;
                Ok(())
            }
        }
    }

    /// A case that changes nothing needs no run of its own if it fails, and leaves the others idle if it holds.
    fn any(&mut self, cases: &[Guard]) -> Result<(), Halt> {
        let (at, changes, constraints) = (self.depth, self.changes, self.machine.constraints.len());
        let mut nth = self.choose(0, cases.len() as i64 - 1)? as usize;
        loop {
            let ending = self.require(&cases[nth]);
            let trail = &mut self.machine.trail;
            let is_latest = self.depth > at && trail.len() == self.depth;
            if self.changes != changes || !is_latest || trail[at + 1..].iter().any(|it| it.taken != it.last) {
                return ending;
            }
            match ending {
                Ok(()) => trail[at].last = trail[at].taken,
                Err(Halt::Blocked) if nth + 1 < cases.len() => {
                    nth += 1;
                    trail.truncate(at + 1);
                    trail[at].taken = nth as i64;
                    self.depth = at + 1;
                    self.machine.constraints.truncate(constraints);
                    continue;
                }
                Err(_) => {}
            }
            return ending;
        }
    }
}
