//! Builds the automaton of an atom from a rule for its steps.

use rustc_hash::FxHashMap;

use super::diagram::UniqueNodes;
use super::hashing::push;
use super::{Dfa, Edge, Node, State, Table, Track};
use crate::budget::{Budget, Stop};

/// A machine that sees of each letter only the sum of the weights of the tracks that are set.
pub trait Machine {
    type Memory: Copy + Eq + std::hash::Hash;

    fn start(&self, flags: i128) -> Self::Memory;
    fn step(&self, memory: Self::Memory, letter: i128) -> Self::Memory;
    /// Must give the same answer after a step with the letter 0.
    fn accepts(&self, memory: Self::Memory) -> bool;
}

impl Dfa {
    /// `flags` and `positions` give the weights of the Boolean tracks and of the others. No track occurs twice.
    pub fn of_machine<M: Machine>(
        machine: &M,
        flags: &[(Track, i128)],
        positions: &[(Track, i128)],
        budget: &Budget,
    ) -> Result<Dfa, Stop> {
        let mut tracks: Vec<Track> = flags.iter().chain(positions).map(|&(track, _)| track).collect();
        tracks.sort();
        let by_level = |weights: &[(Track, i128)]| {
            let level = |track| tracks.partition_point(|&other| other < track) as u32;
            let mut levels: Vec<_> = weights.iter().map(|&(track, weight)| (level(track), weight)).collect();
            levels.sort();
            levels
        };
        let (flags, positions) = (by_level(flags), by_level(positions));
        let mut explorer = Explorer {
            nodes: UniqueNodes::default(),
            states: FxHashMap::default(),
            memories: Vec::new(),
            partial_sums: FxHashMap::default(),
            budget,
        };
        let start = explorer.diagram(&flags, 0, &|sum| machine.start(sum))?;
        let mut next = Vec::new();
        while let Some(&memory) = explorer.memories.get(next.len()) {
            explorer.partial_sums.clear();
            push(&mut next, explorer.diagram(&positions, 0, &|sum| machine.step(memory, sum))?, budget)?;
        }
        let accepting = explorer.memories.iter().map(|&memory| machine.accepts(memory)).collect();
        Table { nodes: explorer.nodes.finish(), start, next, accepting }.minimize(&tracks, budget)
    }
}

struct Explorer<'a, Memory> {
    nodes: UniqueNodes,
    states: FxHashMap<Memory, State>,
    memories: Vec<Memory>,
    /// For the state at hand: the diagram for the number of tracks left and the sum so far.
    partial_sums: FxHashMap<(usize, i128), Edge>,
    budget: &'a Budget,
}

impl<Memory: Copy + Eq + std::hash::Hash> Explorer<'_, Memory> {
    fn diagram(&mut self, weights: &[(u32, i128)], sum: i128, step: &impl Fn(i128) -> Memory) -> Result<Edge, Stop> {
        self.budget.spend(1)?;
        let Some((&(level, weight), rest)) = weights.split_first() else { return self.leaf(step(sum)) };
        if let Some(&known) = self.partial_sums.get(&(rest.len(), sum)) {
            return Ok(known);
        }
        let (low, high) = (self.diagram(rest, sum, step)?, self.diagram(rest, sum + weight, step)?);
        let edge = self.nodes.make(Node { level, low, high }, self.budget)?;
        self.partial_sums.insert((rest.len(), sum), edge);
        Ok(edge)
    }

    fn leaf(&mut self, memory: Memory) -> Result<Edge, Stop> {
        if let Some(&state) = self.states.get(&memory) {
            return Ok(Edge::leaf(state));
        }
        let state = State(push(&mut self.memories, memory, self.budget)?);
        self.states.insert(memory, state);
        Ok(Edge::leaf(state))
    }
}
