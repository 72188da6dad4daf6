//! One symbolic state at a time: its steps, and the part of it in which a formula holds.

use super::abstraction::Coverage;
use super::ceilings::{Ceiling, Ceilings};
use super::dbm::{Bound, Difference, Zone};
use super::federation::{Algebra, Federation};
use super::machine::{Start, Trouble};
use super::program::{Code, Question};
use super::step::{Context, Label, State, Step};

/// Is given a step that has just found a successor, the state that it is from, and the successor's cells.
pub type Visit<'v> = dyn FnMut(&Step, State, &mut [i64]) -> Result<(), Trouble> + 'v;

pub struct Cursor<'a> {
    pub context: Context<'a>,
    control: Vec<u64>,
    pub zone: Zone,
    cells: Vec<i64>,
    ceilings: Ceilings,
    all: Vec<Ceiling>,
    step: Step,
}

impl<'a> Cursor<'a> {
    /// Before the start, where no clock is active.
    pub fn new(context: Context<'a>) -> Cursor<'a> {
        let (layout, mut ceilings) = (&context.program.layout, Ceilings::default());
        ceilings.set(&vec![Ceiling::INACTIVE; layout.clock_count()]);
        Cursor {
            context,
            control: vec![0; layout.words()],
            zone: Zone::everything(1),
            cells: vec![0; context.program.cell_count],
            ceilings,
            all: Vec::new(),
            step: Step::new(context.program),
        }
    }

    /// The zone has to be set to match.
    pub fn move_to(&mut self, control: &[u64]) {
        self.control.copy_from_slice(control);
        self.context.program.layout.unpack(control, &mut self.cells);
        self.context.abstraction.ceilings(&self.cells, &mut self.all, &mut self.ceilings);
    }

    pub fn cells(&self) -> &[i64] {
        &self.cells
    }

    pub fn state(&self) -> State<'_> {
        State { control: &self.control, zone: &self.zone, ceilings: &self.ceilings }
    }

    /// Makes `into` the positions of some actions, among which are all that are enabled.
    pub fn candidates(&self, into: &mut Vec<u32>) {
        self.context.program.index.candidates(&self.cells, into);
    }

    pub fn successors(&mut self, label: Label, visit: &mut Visit) -> Result<(), Trouble> {
        let from = State { control: &self.control, zone: &self.zone, ceilings: &self.ceilings };
        self.step.begin(label, self.context.program);
        while self.step.next(from, &mut self.cells, self.context)? {
            visit(&self.step, from, &mut self.cells)?;
        }
        Ok(())
    }

    pub fn algebra(&self) -> Algebra<'a> {
        Algebra { time: self.context.program.time, budget: self.context.budget }
    }

    /// The points of the zone that get through `code`, which stores nothing.
    pub fn passing(&mut self, code: &[Code]) -> Result<Federation, Trouble> {
        let (algebra, start) = (self.algebra(), Start { zone: &self.zone, ceilings: &self.ceilings });
        let (machine, mut found) = (&mut self.step.machine, Federation::default());
        machine.restart();
        while machine.next(code, self.context.program, &mut self.cells, start, algebra.budget)? {
            algebra.add(&mut found, machine.zone(start).resized(self.zone.size()))?;
        }
        Ok(found)
    }

    /// The points of the zone in which the formula of `question` holds. A point that can do less may be deadlocked
    /// where one that simulates it is not, so that is asked of all the points that the zone may stand for.
    pub fn answer(&mut self, question: &Question) -> Result<Federation, Trouble> {
        let Context { program, abstraction, .. } = self.context;
        if !matches!(question, Question::ByDeadlock(..)) || abstraction.coverage() != Coverage::Simulates {
            return self.own_answer(question);
        }
        let envelope = self.ceilings.envelope(&self.zone, &program.layout, program.time);
        let own = std::mem::replace(&mut self.zone, envelope);
        let (answer, valid) = (self.own_answer(question)?, self.passing(&program.valid)?);
        self.zone = own;
        Ok(self.algebra().meet(&answer, &valid)?)
    }

    fn own_answer(&mut self, question: &Question) -> Result<Federation, Trouble> {
        let (dead, live) = match question {
            Question::Plain(code) | Question::Number(code, _) => return self.passing(code),
            Question::ByDeadlock(dead, live) => (self.passing(dead)?, self.passing(live)?),
        };
        if dead.is_empty() && live.is_empty() {
            return Ok(dead);
        }
        let (algebra, alive) = (self.algebra(), self.alive()?);
        Ok(algebra.union(&algebra.minus(&dead, &alive)?, &algebra.meet(&live, &alive)?)?)
    }

    /// How high the number that `question` asks for gets in the zone, and the points at which it is highest, or less
    /// than 1 short of that. Where it has no bound, those are all.
    pub fn highest(&mut self, question: &Question) -> Result<Option<(Bound, Zone)>, Trouble> {
        let Question::Number(code, time) = question else { return Ok(None) };
        let (start, machine, mut best) =
            (Start { zone: &self.zone, ceilings: &self.ceilings }, &mut self.step.machine, None);
        machine.restart();
        while machine.next(code, self.context.program, &mut self.cells, start, self.context.budget)? {
            let (zone, (plus, minus, offset)) = (machine.zone(start), machine.positions_of(*time, start)?);
            let most = zone.at(plus, minus);
            let near =
                if most.is_strict() { Bound::below(1 - most.constant()) } else { Bound::at_most(-most.constant()) };
            if best.as_ref().is_none_or(|(known, _)| *known < most.shifted(offset)) {
                let top = zone.clone().constrained(most.is_finite().then_some(Difference::new(minus, plus, near)));
                best = top.map(|top| (most.shifted(offset), top));
            }
        }
        Ok(best)
    }

    /// The points of the zone, and perhaps later ones, from which some action is possible now or after a delay.
    fn alive(&mut self) -> Result<Federation, Trouble> {
        let (algebra, program, now) = (self.algebra(), self.context.program, self.zone.clone());
        self.zone.up(&[]);
        let (mut enabled, mut candidates, size) = (Federation::default(), Vec::new(), now.size());
        self.candidates(&mut candidates);
        for label in candidates.into_iter().map(Label::Action).filter(|it| it.action(program).is_some()) {
            if !enabled.zones().iter().any(|it| it.includes(&now)) {
                self.successors(label, &mut |step, from, _| {
                    Ok(algebra.add(&mut enabled, step.machine.zone(from.start()).resized(size)).map(drop)?)
                })?;
            }
        }
        if !enabled.zones().iter().any(|it| it.includes(&now)) {
            let enabled_and_valid = algebra.meet(&enabled, &self.passing(&program.valid)?)?;
            enabled = algebra.until(&self.passing(&program.may_wait)?, &enabled_and_valid)?;
        }
        self.zone = now;
        Ok(enabled)
    }
}
