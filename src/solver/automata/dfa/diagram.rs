//! Multi-terminal decision diagrams in one array. A node comes after its children, so one pass is a bottom-up traversal.

use std::ops::Index;

use super::hashing::{IndexTable, mix, push};
use crate::budget::{Budget, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State(pub u32);

impl State {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A node's index or, with the top bit set, a state. Leaves take no room.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge(u32);

const LEAF: u32 = 1 << 31;
/// Below every node.
pub const LEAF_LEVEL: u32 = u32::MAX;

impl Edge {
    /// Marks what is not known yet. No table grows large enough to hold it.
    pub const NONE: Edge = Edge(u32::MAX);

    #[inline]
    pub fn leaf(state: State) -> Edge {
        Edge(state.0 | LEAF)
    }

    #[inline]
    pub fn node(index: usize) -> Edge {
        Edge(index as u32)
    }

    #[inline]
    pub fn state(self) -> Option<State> {
        (self.0 & LEAF != 0).then_some(State(self.0 & !LEAF))
    }

    /// Of the node or of the state.
    #[inline]
    pub fn index(self) -> usize {
        (self.0 & !LEAF) as usize
    }

    /// A place in an array that has the `nodes` nodes and then the states.
    #[inline]
    pub fn slot(self, nodes: usize) -> usize {
        self.index().wrapping_add(if self.0 & LEAF == 0 { 0 } else { nodes })
    }

    #[inline]
    pub fn pair(self, other: Edge) -> u64 {
        u64::from(self.0) << 32 | u64::from(other.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    pub level: u32,
    pub low: Edge,
    pub high: Edge,
}

impl Node {
    #[inline]
    fn hash(self) -> u64 {
        mix(self.low.pair(self.high), u64::from(self.level))
    }

    /// The two halves of `edge`, whose node this is, under a test of `level`, which is not below it.
    #[inline]
    pub fn halves(self, edge: Edge, level: u32) -> (Edge, Edge) {
        if self.level == level { (self.low, self.high) } else { (edge, edge) }
    }
}

#[derive(Debug, Default)]
pub struct Nodes(Vec<Node>);

impl Index<Edge> for Nodes {
    type Output = Node;

    #[inline]
    fn index(&self, edge: Edge) -> &Node {
        &self.0[edge.0 as usize]
    }
}

impl Nodes {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn all(&self) -> &[Node] {
        &self.0
    }

    /// The node of `edge`. A leaf reads as a node at [`LEAF_LEVEL`].
    #[inline]
    pub fn view(&self, edge: Edge) -> Node {
        self.0.get(edge.0 as usize).copied().unwrap_or(Node { level: LEAF_LEVEL, low: edge, high: edge })
    }

    /// Adds a node without looking for an equal one.
    #[inline]
    pub fn add(&mut self, node: Node, budget: &Budget) -> Result<Edge, Stop> {
        if node.low == node.high { Ok(node.low) } else { push(&mut self.0, node, budget).map(Edge) }
    }

    /// The state that a letter leads to, given its bit at each level.
    pub fn follow(&self, mut edge: Edge, mut bit: impl FnMut(u32) -> bool) -> State {
        loop {
            match edge.state() {
                Some(state) => return state,
                None => edge = if bit(self[edge].level) { self[edge].high } else { self[edge].low },
            }
        }
    }

    /// Calls `found` on the states below `edge`, low branches first, except below nodes that `visited` marks.
    pub fn leaves(&self, edge: Edge, visited: &mut [bool], found: &mut impl FnMut(State)) {
        if let Some(state) = edge.state() {
            found(state);
        } else if !std::mem::replace(&mut visited[edge.index()], true) {
            self.leaves(self[edge].low, visited, found);
            self.leaves(self[edge].high, visited, found);
        }
    }

    /// Numbers the levels in use from 0, and returns their old numbers.
    pub fn close_gaps(&mut self, levels: usize) -> Vec<usize> {
        let mut is_used = vec![false; levels];
        self.0.iter().for_each(|node| is_used[node.level as usize] = true);
        let used: Vec<usize> = (0..levels).filter(|&level| is_used[level]).collect();
        if used.len() < levels {
            let new: Vec<u32> = (0..levels).map(|level| used.partition_point(|&other| other < level) as u32).collect();
            self.0.iter_mut().for_each(|node| node.level = new[node.level as usize]);
        }
        self.0.shrink_to_fit();
        used
    }

    /// Drops the nodes that `keep` does not mark and renames the states. Returns the translation of edges.
    pub fn retain<F: Fn(State) -> State>(&mut self, keep: &[bool], rename: F) -> impl Fn(Edge) -> Edge + use<F> {
        let translate = move |moved: &[Edge], edge: Edge| match edge.state() {
            Some(state) => Edge::leaf(rename(state)),
            None => moved[edge.index()],
        };
        let mut moved = vec![Edge::NONE; self.len()];
        let mut kept = 0;
        for index in (0..self.len()).filter(|&index| keep[index]) {
            let Node { level, low, high } = self.0[index];
            self.0[kept] = Node { level, low: translate(&moved, low), high: translate(&moved, high) };
            moved[index] = Edge::node(kept);
            kept += 1;
        }
        self.0.truncate(kept);
        self.0.shrink_to_fit();
        move |edge| translate(&moved, edge)
    }
}

/// Nodes of which no two are equal, so that equal functions have equal edges.
#[derive(Default)]
pub struct UniqueNodes {
    pub nodes: Nodes,
    index: IndexTable,
}

impl UniqueNodes {
    #[inline]
    pub fn make(&mut self, node: Node, budget: &Budget) -> Result<Edge, Stop> {
        if node.low == node.high {
            return Ok(node.low);
        }
        let nodes = &mut self.nodes.0;
        self.index.make_room(nodes.len(), |index| nodes[index].hash(), budget)?;
        match self.index.find(node.hash(), |index| nodes[index] == node) {
            Ok(index) => Ok(Edge(index)),
            Err(vacancy) => Ok(Edge(self.index.fill(vacancy, push(nodes, node, budget)?))),
        }
    }

    pub fn finish(self) -> Nodes {
        self.nodes
    }
}
