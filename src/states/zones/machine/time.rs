//! Times, and what comparing and storing them does to the zone.

use super::super::ceilings::Ceiling;
use super::super::dbm::{Bound, Difference};
use super::super::program::{Clock, Reading, Stretch, Time};
use super::data::checked;
use super::state::{Halt, Run, Span, unsuited};
use crate::logic::Comparison;
use crate::model::{Role, TimeKind};

const NOT_A_DIFFERENCE: &str = "a time is used that is no difference of two clocks";

impl Span {
    fn whole(offset: i64) -> Span {
        Span { plus: Clock::ZERO, minus: Clock::ZERO, offset }
    }
}

impl Run<'_> {
    #[inline]
    pub fn span(&mut self, time: &Time) -> Result<Span, Halt> {
        match time {
            Time::Of(clock) => self.read(*clock),
            Time::Sum(parts, rest) => {
                let rest = self.value(rest)?;
                match &parts[..] {
                    [] => Ok(Span::whole(rest)),
                    [(Time::Of(clock), 1)] => {
                        let span = self.read(*clock)?;
                        Ok(Span { offset: checked(span.offset.checked_add(rest))?, ..span })
                    }
                    _ => self.sum(parts, rest),
                }
            }
            _ => self.other_span(time),
        }
    }

    fn sum(&mut self, parts: &[(Time, i64)], rest: i64) -> Result<Span, Halt> {
        let mut spans = vec![(Span::whole(rest), 1)];
        for (part, factor) in parts {
            spans.push((self.span(part)?, *factor));
        }
        self.combine(&spans)
    }

    fn other_span(&mut self, time: &Time) -> Result<Span, Halt> {
        match time {
            Time::Element(first, index, elements) => {
                let element = self.element(*first, index, elements)?;
                self.span(element)
            }
            Time::Next(clock, reading) if self.machine.times[clock.0].is_none() => {
                let age = Span { plus: self.new_clock(), minus: self.machine.now, offset: 0 };
                let value = self.converted(age, *reading)?;
                Ok(*self.machine.times[clock.0].insert(value))
            }
            Time::Next(clock, _) => self.read(*clock),
            Time::Of(_) | Time::Sum(..) => self.span(time),
        }
    }

    #[inline]
    fn read(&mut self, clock: Clock) -> Result<Span, Halt> {
        match self.machine.ages.get(clock.0) {
            Some(&(plus, offset)) => {
                self.converted(Span { plus, minus: self.machine.now, offset }, self.program.layout.reading(clock))
            }
            None => Ok(self.machine.times[clock.0].unwrap_or(Span::whole(0))),
        }
    }

    /// From an age to a value, or back.
    #[inline]
    fn converted(&mut self, span: Span, reading: Reading) -> Result<Span, Halt> {
        if reading == Reading::Clock {
            return Ok(span);
        }
        let (plus, offset) = self.machine.ages[Clock::TIME.0];
        self.combine(&[(Span { plus, minus: self.machine.now, offset }, 1), (span, -1)])
    }

    /// A sum of multiples.
    pub fn combine(&mut self, spans: &[(Span, i64)]) -> Result<Span, Halt> {
        let (mut factors, mut sum) = (Vec::<(Clock, i64)>::new(), Span::whole(0));
        self.work += 8;
        for (span, factor) in spans {
            sum.offset = checked(span.offset.checked_mul(*factor).and_then(|it| it.checked_add(sum.offset)))?;
            for (clock, factor) in [(span.plus, *factor), (span.minus, checked(factor.checked_neg())?)] {
                match factors.iter_mut().find(|(known, _)| *known == clock) {
                    Some((_, known)) => *known = checked(known.checked_add(factor))?,
                    None => factors.extend((clock != Clock::ZERO).then_some((clock, factor))),
                }
            }
        }
        for (clock, factor) in factors {
            match factor {
                0 => {}
                1 if sum.plus == Clock::ZERO => sum.plus = clock,
                -1 if sum.minus == Clock::ZERO => sum.minus = clock,
                // Within a delay, the parts of a sum must not be taken at different instants.
                _ if self.stretch.is_some() => return Err(unsuited(NOT_A_DIFFERENCE)),
                _ => {
                    let value = self.whole(Span { plus: clock, ..Span::whole(0) })?;
                    sum.offset = checked(value.checked_mul(factor).and_then(|it| it.checked_add(sum.offset)))?;
                }
            }
        }
        Ok(sum)
    }

    /// Each value of `span` in turn.
    pub fn whole(&mut self, span: Span) -> Result<i64, Halt> {
        if span.plus == span.minus {
            return Ok(span.offset);
        }
        if self.program.time == TimeKind::Dense {
            return Err(unsuited(NOT_A_DIFFERENCE));
        }
        let (plus, minus) =
            (self.position(span.plus, Ceiling::exact(0))?, self.position(span.minus, Ceiling::exact(0))?);
        let zone = self.machine.zone(self.start);
        let (high, low) = (zone.at(plus, minus), zone.at(minus, plus));
        if !high.is_finite() || !low.is_finite() {
            return Err(unsuited("a time that has no bound is used as a number"));
        }
        let value = self.choose(-low.constant(), high.constant())?;
        self.compare(Span { offset: -value, ..span }, Comparison::Eq)?;
        checked(value.checked_add(span.offset))
    }

    pub fn set_time(&mut self, clock: Clock, value: Span) -> Result<(), Halt> {
        let layout = &self.program.layout;
        if clock.0 >= layout.clock_count() {
            self.machine.times[clock.0] = Some(value);
            return Ok(());
        }
        if layout.variable(clock).role != Role::Monitor {
            self.compare(value, Comparison::Ge)?;
        }
        let age = self.converted(value, layout.reading(clock))?;
        let age =
            if age.minus == self.machine.now { (age.plus, age.offset) } else { (self.machine.now, self.whole(age)?) };
        in_range(age.1)?;
        self.machine.ages[clock.0] = age;
        self.machine.set.push(clock);
        Ok(())
    }

    fn new_clock(&mut self) -> Clock {
        let zone = self.machine.zone(self.start);
        self.work += 8 * zone.weight();
        self.machine.zone = zone.resized(zone.size() + 1);
        (self.machine.is_cut, self.machine.chosen, self.changes) = (true, self.machine.chosen + 1, self.changes + 1);
        Clock(self.program.layout.clock_count() + self.machine.chosen - 1)
    }

    /// A new clock marks the end of the delay, and all are read against that from here on.
    pub fn elapse(&mut self, length: Clock) -> Result<(), Halt> {
        let now = self.new_clock();
        (self.machine.now, self.machine.may_go_on) = (now, true);
        self.machine.times[length.0] = Some(Span { minus: now, ..Span::whole(0) });
        for limit in self.machine.end_of_delay(now) {
            self.cut(limit, self.start.position(limit.plus), self.start.position(limit.minus))?;
        }
        Ok(())
    }

    /// Requires that `span` compares so with 0.
    #[inline]
    pub fn compare(&mut self, span: Span, comparison: Comparison) -> Result<(), Halt> {
        let Span { plus, minus, offset } = span;
        if plus == minus {
            return if comparison.holds(&offset, &0) { Ok(()) } else { Err(Halt::Blocked) };
        }
        in_range(offset)?;
        match comparison {
            Comparison::Le => self.bound(plus, minus, Bound::at_most(-offset)),
            Comparison::Lt => self.bound(plus, minus, Bound::below(-offset)),
            Comparison::Ge => self.bound(minus, plus, Bound::at_most(offset)),
            Comparison::Gt => self.bound(minus, plus, Bound::below(offset)),
            Comparison::Eq => {
                self.bound(plus, minus, Bound::at_most(-offset))?;
                self.bound(minus, plus, Bound::at_most(offset))
            }
            Comparison::Ne if self.choose(0, 1)? == 0 => self.bound(plus, minus, Bound::below(-offset)),
            Comparison::Ne => self.bound(minus, plus, Bound::below(offset)),
        }
    }

    /// Where a clock of the run is in its zone. One of the state must have the ceiling that is needed.
    #[inline]
    fn position(&self, clock: Clock, need: Ceiling) -> Result<usize, Halt> {
        let is_of_state = clock != Clock::ZERO && clock.0 < self.machine.ages.len();
        Ok(if is_of_state { self.start.ceilings.position(clock, need)? } else { self.start.position(clock) })
    }

    fn bound(&mut self, plus: Clock, minus: Clock, bound: Bound) -> Result<(), Halt> {
        let (time, layout) = (self.program.time, &self.program.layout);
        let mut bound = bound.in_time(time);
        if bound >= Bound::ZERO && layout.is_natural(minus, plus) {
            return Ok(());
        }
        let is_instant = |clock| clock == Clock::ZERO || clock == self.machine.now;
        let constant = bound.constant();
        let upper = if is_instant(minus) { Ceiling::upper(constant) } else { Ceiling::exact(constant) };
        let lower = if is_instant(plus) { Ceiling::lower(-constant) } else { Ceiling::exact(constant) };
        let (i, j) = (self.position(plus, upper)?, self.position(minus, lower)?);
        match self.stretch {
            Some(stretch) if j == 0 => {
                bound = match (stretch, time) {
                    (Stretch::ToEnd, _) => bound,
                    (Stretch::BeforeEnd, TimeKind::Dense) => Bound::at_most(constant),
                    (Stretch::BeforeEnd, TimeKind::Discrete) => bound.shifted(1),
                };
                self.cut(Difference::new(plus, minus, bound), i, j)?;
                self.machine.limits.push((plus, bound));
                self.changes += 1;
                return Ok(());
            }
            Some(_) if i == 0 => {
                bound = Bound::at_most(constant);
                self.machine.may_go_on |= !self.machine.zone(self.start).entails(Difference::new(i, j, bound));
            }
            _ => {}
        }
        self.cut(Difference::new(plus, minus, bound), i, j)
    }

    #[inline]
    fn cut(&mut self, constraint: Difference<Clock>, plus: usize, minus: usize) -> Result<(), Halt> {
        let (difference, zone) = (Difference::new(plus, minus, constraint.bound), self.machine.zone(self.start));
        if !zone.entails(difference) {
            if !zone.admits(difference) {
                return Err(Halt::Blocked);
            }
            self.work += 4 * zone.weight();
            if !std::mem::replace(&mut self.machine.is_cut, true) {
                self.machine.zone.clone_from(self.start.zone);
            }
            assert!(self.machine.zone.constrain(difference), "the zone admits it");
            self.changes += 1;
        }
        self.machine.constraints.push(constraint);
        Ok(())
    }
}

fn in_range(constant: i64) -> Result<(), Halt> {
    if constant.abs() <= Bound::LARGEST_CONSTANT { Ok(()) } else { Err(unsuited("a time is too large")) }
}
