//! Two automata run side by side, written out as one table.

use rustc_hash::FxHashMap;

use super::diagram::{Edge, Node, UniqueNodes};
use super::{Dfa, State, Track};
use crate::budget::{Budget, Stop};

/// A node of the diagram that all transitions share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branch {
    Target(usize),
    /// The positions of the nodes for a bit of 0 and of 1.
    Test(Track, [usize; 2]),
}

/// State 0 reads the flags, and the others are numbered breadth first. The table is minimal if both automata are.
pub struct Listing {
    /// For each state, whether each automaton accepts there.
    pub accepts: Vec<[bool; 2]>,
    /// For each state, the position of its node.
    pub roots: Vec<usize>,
    pub nodes: Vec<Branch>,
}

struct Pairs<'a> {
    automata: &'a [Dfa; 2],
    /// By their numbers in the leaves of `diagram`. `None` reads the flags.
    pairs: Vec<Option<[State; 2]>>,
    numbers: FxHashMap<[State; 2], State>,
    diagram: UniqueNodes,
    known: FxHashMap<[Edge; 2], Edge>,
    budget: &'a Budget,
}

impl Pairs<'_> {
    fn joint(&mut self, edges: [Edge; 2]) -> Result<Edge, Stop> {
        if let [Some(left), Some(right)] = edges.map(Edge::state) {
            let number = self.numbers.entry([left, right]).or_insert_with(|| {
                self.pairs.push(Some([left, right]));
                State(self.pairs.len() as u32 - 1)
            });
            return Ok(Edge::leaf(*number));
        }
        if let Some(known) = self.known.get(&edges) {
            return Ok(*known);
        }
        self.budget.spend(4)?;
        let nodes = [0, 1].map(|side| {
            let (dfa, node) = (&self.automata[side], self.automata[side].table.nodes.view(edges[side]));
            Node { level: dfa.tracks.get(node.level as usize).map_or(node.level, |track| track.0), ..node }
        });
        let level = nodes[0].level.min(nodes[1].level);
        let [left, right] = [0, 1].map(|side| nodes[side].halves(edges[side], level));
        let (low, high) = (self.joint([left.0, right.0])?, self.joint([left.1, right.1])?);
        let edge = self.diagram.make(Node { level, low, high }, self.budget)?;
        self.known.insert(edges, edge);
        Ok(edge)
    }
}

impl Listing {
    /// `at_start` is what the two are taken to say before the flags are read.
    pub fn of(automata: &[Dfa; 2], at_start: [bool; 2], budget: &Budget) -> Result<Listing, Stop> {
        let (numbers, known) = Default::default();
        let mut product =
            Pairs { automata, pairs: vec![None], numbers, diagram: UniqueNodes::default(), known, budget };
        let mut states: Vec<([bool; 2], Edge)> = Vec::new();
        while let Some(&pair) = product.pairs.get(states.len()) {
            budget.spend(4)?;
            let accepts = pair.map_or(at_start, |pair| [0, 1].map(|side| automata[side].accepts(pair[side])));
            states.push((accepts, product.joint([0, 1].map(|side| automata[side].root(pair.map(|pair| pair[side]))))?));
        }
        // Only the state that reads the flags can be like another.
        let twin = (1..states.len()).find(|other| states[*other] == states[0]);
        let number = |state: usize| match twin {
            Some(twin) if state >= twin => {
                if state == twin {
                    0
                } else {
                    state - 1
                }
            }
            _ => state,
        };
        twin.map(|twin| states.remove(twin));
        let mut listing =
            Listing { accepts: states.iter().map(|state| state.0).collect(), roots: Vec::new(), nodes: Vec::new() };
        let mut places = FxHashMap::default();
        for (_, root) in states {
            let root = listing.place(root, &product.diagram, &number, &mut places);
            listing.roots.push(root);
        }
        Ok(listing)
    }

    fn place(
        &mut self,
        edge: Edge,
        diagram: &UniqueNodes,
        number: &dyn Fn(usize) -> usize,
        places: &mut FxHashMap<Edge, usize>,
    ) -> usize {
        if let Some(place) = places.get(&edge) {
            return *place;
        }
        let place = self.nodes.len();
        places.insert(edge, place);
        self.nodes.push(Branch::Target(edge.state().map_or(0, |state| number(state.index()))));
        if edge.state().is_none() {
            let Node { level, low, high } = diagram.nodes[edge];
            self.nodes[place] =
                Branch::Test(Track(level), [low, high].map(|half| self.place(half, diagram, number, places)));
        }
        place
    }
}
