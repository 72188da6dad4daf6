//! The product of two automata, over the pairs of states that can be reached.

use super::diagram::LEAF_LEVEL;
use super::hashing::{PairMap, push};
use super::{Dfa, Edge, Node, Nodes, State, Table, Track};
use crate::budget::{Budget, Stop};

/// With complements, these two give every binary connective.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Iff,
}

impl Dfa {
    pub fn and(&self, other: &Dfa, budget: &Budget) -> Result<Dfa, Stop> {
        self.product(Connective::And, other, budget)
    }

    pub fn product(&self, connective: Connective, other: &Dfa, budget: &Budget) -> Result<Dfa, Stop> {
        for (one, other) in [(self, other), (other, self)] {
            match (one.as_constant(), connective) {
                (Some(true), _) => return Ok(other.clone()),
                (Some(false), Connective::And) => return Ok(one.clone()),
                (Some(false), Connective::Iff) => return Ok(!other.clone()),
                (None, _) => {}
            }
        }
        let mut tracks = [self.tracks(), other.tracks()].concat();
        tracks.sort();
        tracks.dedup();
        let product = Product {
            left: Factor::new(self, connective, &tracks),
            right: Factor::new(other, connective, &tracks),
            nodes: Nodes::default(),
            pairs: Vec::new(),
            known: PairMap::new(),
            dead: Edge::NONE,
            budget,
        };
        product.explore(connective)?.minimize(&tracks, budget)
    }
}

struct Factor<'a> {
    dfa: &'a Dfa,
    nodes: &'a Nodes,
    /// Its levels as levels of the product.
    levels: Vec<u32>,
    /// The leaf that settles a conjunction whatever the other factor does.
    dead: Edge,
}

impl<'a> Factor<'a> {
    fn new(dfa: &'a Dfa, connective: Connective, tracks: &[Track]) -> Factor<'a> {
        let levels = dfa.tracks.iter().map(|track| tracks.partition_point(|other| other < track) as u32).collect();
        let dead = dfa.sink(false).filter(|_| connective == Connective::And).map_or(Edge::NONE, Edge::leaf);
        Factor { dfa, nodes: &dfa.table.nodes, levels, dead }
    }

    #[inline]
    fn view(&self, edge: Edge) -> Node {
        let node = self.nodes.view(edge);
        Node { level: self.levels.get(node.level as usize).copied().unwrap_or(LEAF_LEVEL), ..node }
    }
}

struct Product<'a> {
    left: Factor<'a>,
    right: Factor<'a>,
    /// Equal nodes are rare here, and minimisation merges them.
    nodes: Nodes,
    /// `None` is the one state for all pairs with a dead half.
    pairs: Vec<Option<(State, State)>>,
    known: PairMap,
    dead: Edge,
    budget: &'a Budget,
}

impl Product<'_> {
    fn explore(mut self, connective: Connective) -> Result<Table, Stop> {
        let (left, right) = (self.left.dfa, self.right.dfa);
        let start = self.apply(left.root(None), right.root(None))?;
        let mut next = Vec::new();
        while let Some(&pair) = self.pairs.get(next.len()) {
            let root = pair.map_or(Ok(self.dead), |(a, b)| self.apply(left.root(Some(a)), right.root(Some(b))))?;
            push(&mut next, root, self.budget)?;
        }
        let accepts = |(a, b)| match connective {
            Connective::And => left.accepts(a) && right.accepts(b),
            Connective::Iff => left.accepts(a) == right.accepts(b),
        };
        let accepting = self.pairs.iter().map(|pair| pair.is_some_and(accepts)).collect();
        Ok(Table { nodes: self.nodes, start, next, accepting })
    }

    #[inline]
    fn apply(&mut self, a: Edge, b: Edge) -> Result<Edge, Stop> {
        if a == self.left.dead || b == self.right.dead {
            if self.dead == Edge::NONE {
                self.dead = self.new_state(None)?;
            }
            return Ok(self.dead);
        }
        self.known.get(a, b).map_or_else(|| self.combine(a, b), Ok)
    }

    fn combine(&mut self, a: Edge, b: Edge) -> Result<Edge, Stop> {
        self.budget.spend(1)?;
        let (left, right) = (self.left.view(a), self.right.view(b));
        let level = left.level.min(right.level);
        let result = if level == LEAF_LEVEL {
            self.new_state(a.state().zip(b.state()))?
        } else {
            let (a, b) = (left.halves(a, level), right.halves(b, level));
            let (low, high) = (self.apply(a.0, b.0)?, self.apply(a.1, b.1)?);
            self.nodes.add(Node { level, low, high }, self.budget)?
        };
        self.known.insert(a, b, result, self.budget)?;
        Ok(result)
    }

    fn new_state(&mut self, pair: Option<(State, State)>) -> Result<Edge, Stop> {
        push(&mut self.pairs, pair, self.budget).map(|index| Edge::leaf(State(index)))
    }
}
