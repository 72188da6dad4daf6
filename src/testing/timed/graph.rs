//! The reachable regions, and the sets of them from which some run does a certain thing.

use rustc_hash::FxHashMap;

use super::evaluate::{PHASE, State};
use super::observer::Arrival;
use super::regions::{Lens, UNIT};

/// By region.
pub type Set = Vec<bool>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Passage {
    Action,
    Delay,
    /// A delay that ends where `T` is whole. Time diverges if there are infinitely many.
    Tick,
}

pub struct Graph<'n> {
    pub lens: Lens<'n>,
    /// In the order of a breadth-first search.
    pub regions: Vec<State>,
    /// How many of them are initial.
    pub starts: usize,
    pub can_fault: Set,
    numbers: FxHashMap<State, usize>,
    /// By target, with their sources.
    incoming: Vec<Vec<(usize, Passage)>>,
}

impl<'n> Graph<'n> {
    /// `None` if there are more than `most` regions.
    pub fn of(lens: Lens<'n>, most: usize) -> Option<Graph<'n>> {
        let (network, numbers) = (lens.network, FxHashMap::default());
        let mut graph =
            Graph { lens, regions: Vec::new(), starts: 0, can_fault: Vec::new(), numbers, incoming: vec![] };
        for state in network.initial_states(UNIT) {
            graph.starts = graph.add(graph.lens.started(state)) + 1;
        }
        while let Some(state) = graph.regions.get(graph.can_fault.len()).cloned() {
            let (source, moves) = (graph.can_fault.len(), network.moves(&state));
            (graph.regions.len() <= most).then_some(())?;
            graph.can_fault.push(moves.can_fault);
            for (_, next) in moves.next {
                let target = graph.add(graph.lens.observed(next, Arrival::AtOnce));
                graph.incoming[target].push((source, Passage::Action));
            }
            if let Some((next, _)) = graph.lens.later(&state, i64::MAX) {
                let passage = if next.clocks[PHASE] % UNIT == 0 { Passage::Tick } else { Passage::Delay };
                let target = graph.add(next);
                graph.incoming[target].push((source, passage));
            }
        }
        Some(graph)
    }

    fn add(&mut self, state: State) -> usize {
        *self.numbers.entry(self.lens.region(state)).or_insert_with_key(|region| {
            self.regions.push(region.clone());
            self.incoming.push(Vec::new());
            self.regions.len() - 1
        })
    }

    /// The region of a state that is reachable.
    pub fn number(&self, state: &State) -> usize {
        self.numbers[&self.lens.region(state.clone())]
    }

    pub fn set(&self, test: impl Fn(&State) -> bool) -> Set {
        self.regions.iter().map(test).collect()
    }

    pub fn by_number(&self, test: impl Fn(usize) -> bool) -> Set {
        (0..self.regions.len()).map(test).collect()
    }

    pub fn all(&self) -> Set {
        self.set(|_| true)
    }

    /// One passage of such a kind leads into `target`.
    fn before(&self, target: &Set, kind: fn(Passage) -> bool) -> Set {
        let mut set = self.set(|_| false);
        let incoming = self.incoming.iter().zip(target).filter(|it| *it.1).flat_map(|it| it.0);
        incoming.filter(|it| kind(it.1)).for_each(|it| set[it.0] = true);
        set
    }

    /// Such passages lead into `target`, and stay in `good` until then.
    fn until(&self, good: &Set, target: &Set, kind: fn(Passage) -> bool) -> Set {
        let (mut set, mut open) = (target.clone(), Vec::from_iter((0..target.len()).filter(|it| target[*it])));
        while let Some(region) = open.pop() {
            for &(source, passage) in &self.incoming[region] {
                if kind(passage) && good[source] && !std::mem::replace(&mut set[source], true) {
                    open.push(source);
                }
            }
        }
        set
    }

    /// Such passages can follow each other for ever in `good`.
    fn endless(&self, good: &Set, kind: fn(Passage) -> bool) -> Set {
        let sources = |target: usize| self.incoming[target].iter().filter(|it| kind(it.1) && good[it.0]).map(|it| it.0);
        let (mut ways, inside) = (vec![0; good.len()], (0..good.len()).filter(|it| good[*it]));
        inside.clone().flat_map(sources).for_each(|source| ways[source] += 1);
        let mut dead = Vec::from_iter(inside.filter(|it| ways[*it] == 0));
        while let Some(region) = dead.pop() {
            for source in sources(region) {
                ways[source] -= 1;
                dead.extend((ways[source] == 0).then_some(source));
            }
        }
        self.by_number(|it| ways[it] > 0)
    }

    /// Neither an action nor a delay leads to another region, or to the same.
    pub fn stuck(&self) -> Set {
        self.before(&self.all(), |_| true).iter().map(|it| !it).collect()
    }

    /// No action is possible, now or after any delay.
    pub fn deadlocked(&self) -> Set {
        let enabled = self.before(&self.all(), |it| it == Passage::Action);
        self.until(&self.all(), &enabled, |it| it != Passage::Action).iter().map(|it| !it).collect()
    }

    /// Every delay is possible, and stays in `good`.
    pub fn idling(&self, good: &Set) -> Set {
        self.endless(good, |it| it != Passage::Action)
    }

    pub fn reaching(&self, good: &Set, target: &Set) -> Set {
        self.until(good, target, |_| true)
    }

    /// A run that is infinite or gets stuck stays in `good`.
    pub fn maximal(&self, good: &Set) -> Set {
        let (endless, stuck) = (self.endless(good, |_| true), self.stuck());
        self.reaching(good, &self.by_number(|it| endless[it] || good[it] && stuck[it]))
    }

    /// A run in which time diverges stays in `good`.
    pub fn divergent(&self, good: &Set) -> Set {
        assert!(self.lens.marks_ticks);
        let mut kept = good.clone();
        loop {
            let ticks = self.before(&kept, |it| it == Passage::Tick);
            let next = self.endless(&self.reaching(&kept, &self.by_number(|it| kept[it] && ticks[it])), |_| true);
            if next == std::mem::replace(&mut kept, next.clone()) {
                return kept;
            }
        }
    }

    /// Endlessly many actions can follow in `good` before `T` is next whole.
    pub fn zeno(&self, good: &Set) -> Set {
        assert!(self.lens.marks_ticks);
        self.endless(good, |it| it != Passage::Tick)
    }
}
