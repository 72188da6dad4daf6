//! A step and the delay after it, which is how searches get from one zone to the next.

use super::ceilings::Ceilings;
use super::cursor::Cursor;
use super::dbm::Zone;
use super::machine::Trouble;
use super::program::Program;
use super::step::{Context, Label, State, Step};

/// Whether a further delay can lead out of a zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Closure {
    Closed,
    Open,
}

pub type Arrive<'v> = dyn FnMut(State, Closure) -> Result<(), Trouble> + 'v;

pub struct Leap {
    delay: Step,
}

impl Leap {
    pub fn new(program: &Program) -> Leap {
        Leap { delay: Step::new(program) }
    }

    /// The same state and label always give the same successors, in the same order.
    pub fn take(&mut self, cursor: &mut Cursor, label: Label, arrive: &mut Arrive) -> Result<(), Trouble> {
        let context = cursor.context;
        let mut widened = |state: State, closure| match context.abstraction.widens() {
            true => {
                context.budget.spend(state.zone.weight() * 4 * state.zone.size() as u64)?;
                let zones = context.abstraction.widened(state.zone, state.ceilings);
                let closure = |zone: &Zone| if zone == state.zone { closure } else { Closure::Open };
                zones.iter().try_for_each(|zone| arrive(State { zone, ..state }, closure(zone)))
            }
            false => arrive(state, closure),
        };
        cursor.successors(label, &mut |step, from, cells| match label {
            Label::Delay => widened(step.target(from), Closure::Open),
            _ if context.program.has_plain_delay => self.wait(step.target(from), cells, context, &mut widened),
            _ => self.wait_and_join(step.target(from), cells, context, &mut widened),
        })
    }

    fn wait(&mut self, from: State, cells: &mut [i64], context: Context, arrive: &mut Arrive) -> Result<(), Trouble> {
        let (delay, mut has_start) = (&mut self.delay, false);
        delay.begin(Label::Delay, context.program);
        while delay.next(from, cells, context)? {
            has_start |= !delay.machine.is_cut;
            let is_only = !delay.machine.may_go_on && delay.machine.is_last();
            arrive(delay.target(from), if is_only { Closure::Closed } else { Closure::Open })?;
        }
        if has_start { Ok(()) } else { arrive(from, Closure::Closed) }
    }

    /// Monitors cut a delay into pieces that mostly fit together again.
    fn wait_and_join(
        &mut self,
        from: State,
        cells: &mut [i64],
        context: Context,
        arrive: &mut Arrive,
    ) -> Result<(), Trouble> {
        let owned = |state: State| (state.control.to_vec(), state.zone.clone(), state.ceilings.clone());
        let mut pieces: Vec<(Vec<u64>, Zone, Ceilings)> = vec![owned(from)];
        self.delay.begin(Label::Delay, context.program);
        while self.delay.next(from, cells, context)? {
            let mut new = owned(self.delay.target(from));
            context.budget.spend(8 * new.1.weight() * pieces.len() as u64)?;
            pieces.retain(|(control, zone, _)| {
                let union = (*control == new.0).then(|| zone.union(&new.1, context.program.time)).flatten();
                union.map(|union| new.1 = union).is_none()
            });
            pieces.push(new);
        }
        pieces.iter().try_for_each(|(control, zone, ceilings)| arrive(State { control, zone, ceilings }, Closure::Open))
    }
}
