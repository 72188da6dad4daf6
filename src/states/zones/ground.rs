//! The reachable states as a graph on which sets of states can be followed backwards.
//!
//! Each control state has one zone, the hull of all that the zones of a search stand for. What is worked out for a state depends
//! only on the states that it leads to, so the unreachable ones in a hull do no harm. The last position of each zone is
//! the spare clock, which no step sets.

use super::Clock;
use std::ops::{Index, IndexMut};

use super::abstraction::Abstraction;
use super::cursor::Cursor;
use super::dbm::{Bound, Difference, Zone};
use super::federation::{Algebra, Federation};
use super::machine::Trouble;
use super::program::{Code, Question};
use super::search::Space;
use super::step::{Context, Label, Link};
use super::store::ControlId;
use crate::budget::{Budget, Stop};

/// A set of states, by control state.
#[derive(Clone, Debug)]
pub struct States(Vec<Federation>);

impl Index<ControlId> for States {
    type Output = Federation;

    fn index(&self, id: ControlId) -> &Federation {
        &self.0[id.0 as usize]
    }
}

impl IndexMut<ControlId> for States {
    fn index_mut(&mut self, id: ControlId) -> &mut Federation {
        &mut self.0[id.0 as usize]
    }
}

impl States {
    pub fn is_empty(&self) -> bool {
        self.0.iter().all(Federation::is_empty)
    }
}

/// An action from one control state to another.
pub struct Edge {
    pub from: ControlId,
    pub to: ControlId,
    pub label: Label,
    /// Its place among the successors for that label.
    pub ordinal: usize,
    pub link: Link,
}

pub struct Ground<'a> {
    pub space: &'a Space,
    pub algebra: Algebra<'a>,
    abstraction: Abstraction,
    hulls: Vec<Zone>,
    pub valid: States,
    /// Time may pass through these.
    pub may_wait: States,
    /// By source.
    edges: Vec<Edge>,
    /// By target, positions among the edges.
    incoming: Vec<Vec<usize>>,
}

impl<'a> Ground<'a> {
    /// `space` has a state that can do just the same for each reachable one. There are no edges until [`Ground::connect`] adds them.
    pub fn new(space: &'a Space, budget: &'a Budget) -> Result<Ground<'a>, Trouble> {
        let (store, program) = (&space.store, &space.program);
        let mut cursor = Cursor::new(space.context(budget));
        let mut hull = |control| {
            cursor.move_to(store.control(control));
            let envelope = |id| cursor.state().ceilings.envelope(&store.zone(id), &program.layout, program.time);
            let hull = store.zones_of(control).map(envelope).reduce(|a, b| a.hull(&b))?;
            hull.resized(hull.size() + 1).constrained([Difference::new(0, hull.size(), Bound::ZERO)])
        };
        let mut ground = Ground {
            space,
            algebra: Algebra { time: program.time, budget },
            abstraction: space.abstraction.with_active(program.layout.spare()),
            hulls: store.controls().map(|control| hull(control).expect("a control state has a zone")).collect(),
            valid: States(Vec::new()),
            may_wait: States(Vec::new()),
            edges: Vec::new(),
            incoming: vec![Vec::new(); store.controls().len()],
        };
        (ground.valid, ground.may_wait) = (ground.passing(&program.valid)?, ground.passing(&program.may_wait)?);
        Ok(ground)
    }

    pub fn controls(&self) -> impl Iterator<Item = ControlId> + use<> {
        self.space.store.controls()
    }

    pub fn cursor(&self) -> Cursor<'_> {
        Cursor::new(Context {
            program: &self.space.program,
            abstraction: &self.abstraction,
            budget: self.algebra.budget,
        })
    }

    /// Puts `cursor` on the hull of a control state.
    pub fn visit(&self, cursor: &mut Cursor, control: ControlId) {
        cursor.move_to(self.space.store.control(control));
        cursor.zone.clone_from(&self.hulls[control.0 as usize]);
    }

    /// Adds the edges from each control state that `sources` has states of. It is called once.
    pub fn connect(&mut self, sources: &States) -> Result<(), Trouble> {
        self.connect_sparing(sources, &[])
    }

    /// The same, without the edges that set one of `clocks`.
    pub fn connect_sparing(&mut self, sources: &States, clocks: &[Clock]) -> Result<(), Trouble> {
        let (mut cursor, mut edges, mut actions) = (self.cursor(), Vec::new(), Vec::new());
        for from in self.controls().filter(|it| !sources[*it].is_empty()) {
            self.visit(&mut cursor, from);
            cursor.candidates(&mut actions);
            for label in actions.iter().copied().map(Label::Action) {
                let mut ordinals = 0..;
                cursor.successors(label, &mut |step, state, _| {
                    let (to, ordinal) =
                        (self.space.store.find(step.target(state).control), ordinals.next().unwrap_or(0));
                    let (relation, link) = step.way(state);
                    let spares = clocks.iter().all(|clock| relation.ages[clock.0] == (*clock, 0));
                    edges.extend(to.filter(|_| spares).map(|to| Edge { from, to, label, ordinal, link }));
                    Ok(())
                })?;
            }
        }
        edges.iter().enumerate().for_each(|(position, edge)| self.incoming[edge.to.0 as usize].push(position));
        self.edges = edges;
        Ok(())
    }

    pub fn edges_from(&self, control: ControlId) -> &[Edge] {
        &self.edges
            [self.edges.partition_point(|it| it.from < control)..self.edges.partition_point(|it| it.from <= control)]
    }

    pub fn edges_to(&self, control: ControlId) -> impl Iterator<Item = &Edge> {
        self.incoming[control.0 as usize].iter().map(|position| &self.edges[*position])
    }

    fn each(
        &self,
        mut part: impl FnMut(&mut Cursor, ControlId) -> Result<Federation, Trouble>,
    ) -> Result<States, Trouble> {
        let mut cursor = self.cursor();
        let own = |control| {
            self.visit(&mut cursor, control);
            part(&mut cursor, control)
        };
        Ok(States(self.controls().map(own).collect::<Result<_, _>>()?))
    }

    fn passing(&self, code: &[Code]) -> Result<States, Trouble> {
        self.each(|cursor, _| cursor.passing(code))
    }

    /// The valid states in which the formula of `question` holds.
    pub fn answer(&self, question: &Question) -> Result<States, Trouble> {
        self.each(|cursor, control| Ok(self.algebra.meet(&cursor.answer(question)?, &self.valid[control])?))
    }

    pub fn by_control(&self, part: impl FnMut(ControlId) -> Result<Federation, Stop>) -> Result<States, Stop> {
        Ok(States(self.controls().map(part).collect::<Result<_, _>>()?))
    }

    pub fn nothing(&self) -> States {
        States(vec![Federation::default(); self.hulls.len()])
    }

    pub fn meet(&self, a: &States, b: &States) -> Result<States, Stop> {
        self.by_control(|it| self.algebra.meet(&a[it], &b[it]))
    }

    pub fn union(&self, a: &States, b: &States) -> Result<States, Stop> {
        self.by_control(|it| self.algebra.union(&a[it], &b[it]))
    }

    pub fn minus(&self, a: &States, b: &States) -> Result<States, Stop> {
        self.by_control(|it| self.algebra.minus(&a[it], &b[it]))
    }

    /// The states of `set` whose spare clock is at most `most`.
    pub fn with_spare_at_most(&self, set: &States, most: i64) -> Result<States, Stop> {
        self.map(set, |zone, spare| zone.clone().constrained([Difference::new(spare, 0, Bound::at_most(most))]))
    }

    pub fn with_spare_at_least(&self, set: &States, least: i64) -> Result<States, Stop> {
        self.map(set, |zone, spare| zone.clone().constrained([Difference::new(0, spare, Bound::at_most(-least))]))
    }

    /// The states that are in `set` once their spare clock is set to 0.
    pub fn with_spare_reset(&self, set: &States) -> Result<States, Stop> {
        self.map(set, |zone, spare| {
            let reset = zone.clone().constrained([Difference::new(spare, 0, Bound::ZERO)])?;
            reset.resized(spare).resized(spare + 1).constrained([Difference::new(0, spare, Bound::ZERO)])
        })
    }

    /// `change` is given each zone and the position of the spare clock.
    pub fn map(&self, set: &States, change: impl Fn(&Zone, usize) -> Option<Zone>) -> Result<States, Stop> {
        self.by_control(|it| {
            self.algebra.gather(set[it].zones().iter().filter_map(|zone| change(zone, zone.size() - 1)))
        })
    }
}
