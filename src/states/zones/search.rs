//! The search for all reachable zones. It can be stopped by its budget and taken up again.

use super::waiting::{Order, Waiting};
use std::sync::Arc;

use super::abstraction::{Abstraction, Coverage};
use super::cursor::Cursor;
use super::leap::{Closure, Leap};
use super::machine::Trouble;
use super::program::Program;
use super::step::{Context, Label, State};
use super::store::{Store, ZoneId};
use crate::budget::Budget;
use crate::solver::Unknown;

/// Zones between two reports of progress.
const REPORT_EVERY: u32 = 1 << 14;

/// How a zone was reached.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    /// Of no meaning for [`Label::Start`].
    pub parent: ZoneId,
    pub label: Label,
    /// Its place among the successors for that label.
    pub ordinal: u32,
    /// `None` once it has been expanded.
    closure: Option<Closure>,
}

/// Zones with the code and the ceilings that they are meant for.
pub struct Space {
    pub program: Arc<Program>,
    pub abstraction: Abstraction,
    pub store: Store,
    pub(super) origins: Vec<Origin>,
}

impl Space {
    pub fn context<'a>(&'a self, budget: &'a Budget) -> Context<'a> {
        Context { program: &self.program, abstraction: &self.abstraction, budget }
    }

    /// Refuses where a path through the zones is no run.
    pub fn require_runs(&self) -> Result<(), Trouble> {
        let refusal = || Trouble::Unknown(Unknown::Undecidable("the automata change places along the path".to_owned()));
        self.program.orbits.is_none().then_some(()).ok_or_else(refusal)
    }
}

/// Looks at each zone before it is expanded, and says whether the search is to pause there.
pub type Watch<'w> = dyn FnMut(&mut Cursor, ZoneId) -> Result<bool, Trouble> + 'w;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    Paused,
    Finished,
    /// A ceiling has risen, and the zones so far are forgotten.
    Restarted,
}

pub struct Search {
    pub space: Space,
    waiting: Waiting,
    has_started: bool,
}

impl Search {
    pub fn new(program: Arc<Program>, coverage: Coverage) -> Search {
        Search::with(Abstraction::new(&program, coverage), program, Order::Breadth)
    }

    /// The same search, from the start and in another order.
    pub fn in_order(&self, order: Order) -> Search {
        Search::with(self.space.abstraction.clone(), self.space.program.clone(), order)
    }

    fn with(abstraction: Abstraction, program: Arc<Program>, order: Order) -> Search {
        let store = Store::new(program.layout.words());
        let waiting = Waiting::new(order, &program, &abstraction.usage);
        Search { space: Space { program, abstraction, store, origins: Vec::new() }, waiting, has_started: false }
    }

    pub fn restart(&mut self) {
        (self.space.store, self.has_started) = (Store::new(self.space.program.layout.words()), false);
        self.space.origins.clear();
        self.waiting.clear();
    }

    /// Starts again, for zones that say more.
    pub fn cover_by(&mut self, coverage: Coverage) {
        self.space.abstraction = Abstraction::new(&self.space.program, coverage);
        self.restart();
    }

    /// Starts again with the ceiling that is lacking. Any other trouble is the error.
    pub fn overcome(&mut self, trouble: Trouble) -> Result<Progress, Unknown> {
        let Trouble::Lacks(demand) = trouble else { return Err(trouble.into()) };
        self.space.abstraction.raise(demand, &self.space.program);
        self.restart();
        Ok(Progress::Restarted)
    }

    pub fn advance(&mut self, watch: &mut Watch, budget: &Budget) -> Result<Progress, Unknown> {
        self.expand_all(watch, budget).or_else(|trouble| {
            budget.spend(self.space.program.actions.len() as u64 * 8)?;
            self.overcome(trouble)
        })
    }

    fn expand_all(&mut self, watch: &mut Watch, budget: &Budget) -> Result<Progress, Trouble> {
        let Space { program, abstraction, store, origins } = &mut self.space;
        let mut frontier = Frontier { store, origins, waiting: &mut self.waiting, budget };
        let (mut cursor, mut leap) = (Cursor::new(Context { program, abstraction, budget }), Leap::new(program));
        if !self.has_started {
            frontier.take(&mut leap, &mut cursor, ZoneId(0), Label::Start)?;
            self.has_started = true;
        }
        let mut candidates = Vec::new();
        while let Some(id) = frontier.waiting.pop() {
            let Some(control) = frontier.store.control_of(id) else { continue };
            cursor.move_to(frontier.store.control(control));
            frontier.store.load(id, &mut cursor.zone);
            let mut expand = || -> Result<bool, Trouble> {
                budget.spend(3 + cursor.zone.weight() + frontier.waiting.expand(cursor.cells()))?;
                if watch(&mut cursor, id)? {
                    return Ok(false);
                }
                cursor.candidates(&mut candidates);
                let delay = (frontier.origins[id.0 as usize].closure == Some(Closure::Open)).then_some(Label::Delay);
                for label in delay.into_iter().chain(candidates.iter().copied().map(Label::Action)) {
                    frontier.take(&mut leap, &mut cursor, id, label)?;
                }
                Ok(true)
            };
            match expand() {
                Ok(true) => frontier.origins[id.0 as usize].closure = None,
                unfinished => {
                    frontier.waiting.push_first(id);
                    return unfinished.map(|_| Progress::Paused);
                }
            }
        }
        Ok(Progress::Finished)
    }
}

struct Frontier<'a> {
    store: &'a mut Store,
    origins: &'a mut Vec<Origin>,
    waiting: &'a mut Waiting,
    budget: &'a Budget,
}

impl Frontier<'_> {
    fn take(&mut self, leap: &mut Leap, cursor: &mut Cursor, parent: ZoneId, label: Label) -> Result<(), Trouble> {
        let mut ordinals = 0..;
        leap.take(cursor, label, &mut |state: State, closure| {
            let (insertion, ordinal) =
                (self.store.insert(state).map_err(Trouble::Unknown)?, ordinals.next().unwrap_or(0));
            if let Some(id) = insertion.id {
                self.origins.push(Origin { parent, label, ordinal, closure: Some(closure) });
                // What follows a zone that has been outdone will be outdone too, so the better one does not wait.
                let outdoes = insertion.replaced.is_some_and(|old| self.origins[old.0 as usize].closure.is_none());
                if outdoes && self.waiting.is_in_breadth() {
                    self.waiting.push_first(id)
                } else {
                    self.waiting.push(id, label, state.zone)
                }
                if id.0 % REPORT_EVERY == REPORT_EVERY - 1 {
                    self.budget.limits().announce(format!(
                        "exploring zones: {} kept, {} waiting",
                        self.store.zone_count(),
                        self.waiting.len()
                    ));
                }
            }
            Ok(self.budget.spend(2 + state.zone.weight() + insertion.comparisons / 2)?)
        })
    }
}
