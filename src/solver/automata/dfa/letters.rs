//! Sets of letters as biodivine's BDDs, and as short formulas for the edges of a drawing.

use std::collections::{BTreeMap, BTreeSet};

use biodivine_lib_bdd::{Bdd, BddPartialValuation, BddValuation, BddVariable, BddVariableSet};

use super::hashing::filled;
use super::{Dfa, Edge, Node, Nodes, State, Table, Track};
use crate::budget::{Budget, Stop};

/// The letters that have these bits.
pub type Cube = Vec<(Track, bool)>;

/// A pair of states, and the letters that lead to it.
type JointEdge = ([State; 2], Vec<Cube>);

/// Gives tracks their variables, in order of arrival.
pub struct Alphabet {
    places: BTreeMap<Track, BddVariable>,
    used: usize,
    pub(super) variables: BddVariableSet,
}

impl Alphabet {
    pub(super) fn with_room(variables: u16) -> Alphabet {
        Alphabet { places: BTreeMap::new(), used: 0, variables: BddVariableSet::new_anonymous(variables) }
    }

    pub fn of(automata: &[Dfa]) -> Result<Alphabet, Stop> {
        let tracks: BTreeSet<Track> = automata.iter().flat_map(Dfa::tracks).copied().collect();
        let count = u16::try_from(tracks.len()).ok().filter(|&count| count < u16::MAX - 1).ok_or(Stop::Memory)?;
        let mut alphabet = Alphabet::with_room(count);
        tracks.into_iter().try_for_each(|track| alphabet.add(track).map(drop))?;
        Ok(alphabet)
    }

    /// The first of `count` variables that are no tracks.
    pub(super) fn reserve(&mut self, count: usize) -> Result<BddVariable, Stop> {
        self.used += count;
        let fits = self.used <= self.variables.num_vars().into();
        fits.then(|| BddVariable::from_index(self.used - count)).ok_or(Stop::Exhausted)
    }

    pub(super) fn add(&mut self, track: Track) -> Result<BddVariable, Stop> {
        let place = self.places.get(&track).copied().map_or_else(|| self.reserve(1), Ok)?;
        self.places.insert(track, place);
        Ok(place)
    }

    /// The tracks that are set.
    pub(super) fn letter(&self, values: &BddValuation) -> Vec<Track> {
        self.places.iter().filter(|(_, place)| values[**place]).map(|(&track, _)| track).collect()
    }

    /// The successors of a pair of states, or with `None` the first pairs.
    pub fn joint_edges(
        &self,
        [left, right]: &[Dfa; 2],
        from: Option<[State; 2]>,
        budget: &Budget,
    ) -> Result<Vec<JointEdge>, Stop> {
        let mut edges = Vec::new();
        let seconds = self.edges(right, from.map(|pair| pair[1]), budget)?;
        for (first, letters) in self.edges(left, from.map(|pair| pair[0]), budget)? {
            for (&second, others) in &seconds {
                budget.spend(20 + letters.size() as u64)?;
                let both = letters.and(others);
                if !both.is_false() {
                    edges.push(([first, second], self.cubes(&both, budget)?));
                }
            }
        }
        Ok(edges)
    }

    /// The successors of a state, each with the letters that lead there.
    pub(super) fn edges(&self, dfa: &Dfa, from: Option<State>, budget: &Budget) -> Result<BTreeMap<State, Bdd>, Stop> {
        let mut edges = BTreeMap::new();
        // Parents come after their children, so the last pending node has heard from all of its own.
        let mut pending = BTreeMap::new();
        let mut arrivals = vec![(dfa.root(from), self.variables.mk_true())];
        loop {
            for (edge, letters) in arrivals.drain(..) {
                budget.spend(20 + letters.size() as u64)?;
                let nothing = || self.variables.mk_false();
                let known = match edge.state() {
                    Some(state) => edges.entry(state).or_insert_with(nothing),
                    None => pending.entry(edge).or_insert_with(nothing),
                };
                *known = letters.or(known);
            }
            let Some((edge, letters)) = pending.pop_last() else { return Ok(edges) };
            let Node { level, low, high } = dfa.table.nodes[edge];
            let select = |bit| letters.var_select(self.places[&dfa.tracks[level as usize]], bit);
            arrivals.extend([(low, select(false)), (high, select(true))]);
        }
    }

    fn cubes(&self, letters: &Bdd, budget: &Budget) -> Result<Vec<Cube>, Stop> {
        let cubes = letters._to_optimized_dnf(true, &|_| budget.spend(20 + letters.size() as u64))?;
        let bits = |cube: &BddPartialValuation| {
            self.places.iter().filter_map(|(&track, &place)| Some((track, cube.get_value(place)?))).collect()
        };
        Ok(cubes.iter().map(bits).collect())
    }
}

impl Dfa {
    /// Accepts a word if `self` does after one more letter, in which `end` is marked for the first time.
    /// The result tells padded words apart, so it is only for drawing.
    pub fn ending_at(&self, end: Track, budget: &Budget) -> Result<Dfa, Stop> {
        let mut images = filled(Edge::NONE, self.table.nodes.len(), budget)?;
        let image = |images: &[Edge], edge: Edge| if edge.state().is_some() { edge } else { images[edge.index()] };
        let mut nodes = Nodes::default();
        for (index, &Node { level, low, high }) in self.table.nodes.all().iter().enumerate() {
            let (low, high) = (image(&images, low), image(&images, high));
            images[index] =
                if self.tracks[level as usize] == end { low } else { nodes.add(Node { level, low, high }, budget)? };
        }
        let next = self.table.next.iter().map(|&root| image(&images, root)).collect();
        let accepting = self.states().map(|state| self.accepts(self.step(Some(state), &[end]))).collect();
        Table { nodes, start: image(&images, self.table.start), next, accepting }.minimize(&self.tracks, budget)
    }
}
