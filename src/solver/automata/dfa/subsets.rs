//! The subset construction, on diagrams whose leaves are sets of states.
//!
//! Every set arises as the union of two earlier ones, so its transitions are one union of two earlier diagrams,
//! however many members it has.

use super::diagram::{LEAF_LEVEL, UniqueNodes};
use super::hashing::{PairCache, filled, push};
use super::simulation::Simulation;
use super::state_sets::StateSets;
use super::{Dfa, Edge, Node, State, Table};
use crate::budget::{Budget, Stop, Work};

/// An automaton that guesses the bits of one level.
pub struct Nfa<'a> {
    pub dfa: &'a Dfa,
    pub hidden: u32,
    pub accepting: Vec<bool>,
}

pub struct Subsets<'a> {
    nfa: &'a Nfa<'a>,
    order: Option<Simulation>,
    pub sets: StateSets,
    pub diagrams: UniqueNodes,
    unions: PairCache,
    /// Each node of the automaton with the hidden level guessed, once that is known.
    guessed: Vec<Edge>,
    /// The transitions of each set, once they are known.
    roots: Vec<Edge>,
    /// The leaves that a union ignores and that it ends at.
    dead: Edge,
    universal: Edge,
    reached: Reached,
    budget: &'a Budget,
}

/// The sets that words lead to. Others are only halves of these.
#[derive(Default)]
struct Reached {
    sets: Vec<State>,
    /// How many of `sets` have had their successors added.
    expanded: usize,
    /// Each set's place in `sets`.
    numbers: Vec<Option<State>>,
    nodes: Vec<bool>,
}

impl<'a> Subsets<'a> {
    pub fn new(nfa: &'a Nfa, order: Option<Simulation>, budget: &'a Budget) -> Result<Subsets<'a>, Stop> {
        let sink = |answer| {
            let sink = nfa.dfa.sink(answer).map(|sink| order.as_ref().map_or(sink, |order| order.representative(sink)));
            sink.map_or(Edge::NONE, Edge::leaf)
        };
        Ok(Subsets {
            nfa,
            sets: StateSets::singletons(nfa.dfa.states()),
            diagrams: UniqueNodes::default(),
            unions: PairCache::new(),
            guessed: filled(Edge::NONE, nfa.dfa.table.nodes.len(), budget)?,
            roots: Vec::new(),
            dead: sink(false),
            universal: sink(true),
            order,
            reached: Reached::default(),
            budget,
        })
    }

    /// Goes on for about `work`, and says whether every reachable set has been found.
    pub fn explore(&mut self, work: Work) -> Result<bool, Stop> {
        let until = self.budget.spent().0.saturating_add(work.0);
        let start = self.guess(self.nfa.dfa.root(None))?;
        self.reach(start);
        while let Some(&set) = self.reached.sets.get(self.reached.expanded) {
            if self.budget.spent().0 >= until {
                return Ok(false);
            }
            let root = self.transitions(set)?;
            self.reach(root);
            self.reached.expanded += 1;
        }
        Ok(true)
    }

    /// The reachable part. The exploration is complete.
    pub fn finish(self) -> Table {
        let Subsets { nfa, sets, diagrams, guessed, roots, reached, unions, order, .. } = self;
        let accepts = |&set| sets.members(set).iter().any(|state| nfa.accepting[state.index()]);
        let accepting = reached.sets.iter().map(accepts).collect();
        let start = guess_so_far(nfa.dfa.root(None), &guessed, order.as_ref());
        drop((sets, unions, guessed));
        let mut nodes = diagrams.finish();
        let translate = nodes.retain(&reached.nodes, |set| reached.numbers[set.index()].expect("it was reached"));
        let next = reached.sets.iter().map(|set| translate(roots[set.index()])).collect();
        Table { nodes, start: translate(start), next, accepting }
    }

    fn reach(&mut self, root: Edge) {
        let Reached { sets, numbers, nodes, .. } = &mut self.reached;
        numbers.resize(self.sets.len(), None);
        nodes.resize(self.diagrams.nodes.len(), false);
        self.diagrams.nodes.leaves(root, nodes, &mut |set| {
            numbers[set.index()].get_or_insert_with(|| {
                sets.push(set);
                State(sets.len() as u32 - 1)
            });
        });
    }

    pub fn transitions(&mut self, set: State) -> Result<Edge, Stop> {
        while self.roots.len() < self.sets.len() {
            push(&mut self.roots, Edge::NONE, self.budget)?;
        }
        let mut pending = vec![set];
        while let Some(&top) = pending.last() {
            let root = |set: State| self.roots[set.index()];
            self.roots[top.index()] = match self.sets.halves(top) {
                _ if root(top) != Edge::NONE => root(top),
                None => self.guess(self.nfa.dfa.root(Some(top)))?,
                Some((half, _) | (_, half)) if root(half) == Edge::NONE => {
                    pending.push(half);
                    continue;
                }
                Some((a, b)) => self.union(root(a), root(b))?,
            };
            pending.pop();
        }
        Ok(self.roots[set.index()])
    }

    fn guess(&mut self, edge: Edge) -> Result<Edge, Stop> {
        let known = guess_so_far(edge, &self.guessed, self.order.as_ref());
        if known != Edge::NONE {
            return Ok(known);
        }
        self.budget.spend(1)?;
        let Node { level, low, high } = self.nfa.dfa.table.nodes[edge];
        let (low, high) = (self.guess(low)?, self.guess(high)?);
        let result = if level == self.nfa.hidden {
            self.union(low, high)?
        } else {
            self.diagrams.make(Node { level, low, high }, self.budget)?
        };
        self.guessed[edge.index()] = result;
        Ok(result)
    }

    #[inline]
    fn union(&mut self, a: Edge, b: Edge) -> Result<Edge, Stop> {
        if a == b || b == self.dead || a == self.universal {
            return Ok(a);
        }
        if a == self.dead || b == self.universal {
            return Ok(b);
        }
        let (a, b) = (a.min(b), a.max(b));
        self.unions.get(a, b).map_or_else(|| self.unite(a, b), Ok)
    }

    fn unite(&mut self, a: Edge, b: Edge) -> Result<Edge, Stop> {
        self.budget.spend(1)?;
        let (left, right) = (self.diagrams.nodes.view(a), self.diagrams.nodes.view(b));
        let level = left.level.min(right.level);
        let result = if level == LEAF_LEVEL {
            let set = |edge: Edge| State(edge.index() as u32);
            Edge::leaf(self.sets.union(set(a), set(b), self.order.as_ref(), self.budget)?)
        } else {
            let (a, b) = (left.halves(a, level), right.halves(b, level));
            let (low, high) = (self.union(a.0, b.0)?, self.union(a.1, b.1)?);
            self.diagrams.make(Node { level, low, high }, self.budget)?
        };
        self.unions.insert(a, b, result, self.diagrams.nodes.len() + self.sets.len(), self.budget)?;
        Ok(result)
    }
}

fn guess_so_far(edge: Edge, guessed: &[Edge], order: Option<&Simulation>) -> Edge {
    match (edge.state(), order) {
        (Some(state), Some(order)) => Edge::leaf(order.representative(state)),
        (Some(_), None) => edge,
        (None, _) => guessed[edge.index()],
    }
}
