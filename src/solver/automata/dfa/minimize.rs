//! Minimisation: a quick refinement that may merge too much, then an exact check.
//!
//! Building the quotient compares the states of each class exactly. If two differ, fingerprints have collided, and the
//! refinement starts again from another seed.

use super::diagram::UniqueNodes;
use super::hashing::filled;
use super::refine::Classes;
use super::{Dfa, Edge, Node, State, Table, Track};
use crate::budget::{Budget, Stop};

impl Table {
    /// States that cannot be reached are kept.
    pub(super) fn minimize(self, tracks: &[Track], budget: &Budget) -> Result<Dfa, Stop> {
        let mut seed = 0;
        loop {
            if let Some(minimal) = self.quotient(&self.refine(seed, budget)?, budget)? {
                return Ok(Dfa::new(minimal, tracks));
            }
            seed += 1;
        }
    }

    /// `None` if two states of one class differ.
    fn quotient(&self, classes: &Classes, budget: &Budget) -> Result<Option<Table>, Stop> {
        let nodes = self.nodes.len();
        let mut images = filled(Edge::NONE, nodes + classes.len(), budget)?;
        let mut count = 0;
        for (state, first) in self.states().zip(classes) {
            let is_first = state == *first;
            images[nodes + state.index()] =
                if is_first { Edge::leaf(State(count)) } else { images[nodes + first.index()] };
            count += u32::from(is_first);
        }
        let mut unique = UniqueNodes::default();
        for (index, &Node { level, low, high }) in self.nodes.all().iter().enumerate() {
            budget.spend(index as u64 & 1)?;
            let (low, high) = (images[low.slot(nodes)], images[high.slot(nodes)]);
            images[index] = unique.make(Node { level, low, high }, budget)?;
        }
        let behaviour = |state: State| (images[self.next[state.index()].slot(nodes)], self.accepting[state.index()]);
        if self.states().zip(classes).any(|(state, &first)| behaviour(state) != behaviour(first)) {
            return Ok(None);
        }
        let (next, accepting) = self.states().filter(|&state| classes[state.index()] == state).map(behaviour).unzip();
        Ok(Some(Table { nodes: unique.finish(), start: images[self.start.slot(nodes)], next, accepting }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Limits;

    #[test]
    fn classes_that_merge_too_much_are_caught() {
        let leaf = |state| Edge::leaf(State(state));
        let (next, accepting) = (vec![leaf(1), leaf(2), leaf(2)], vec![false, false, true]);
        let chain = Table { nodes: Default::default(), start: leaf(0), next, accepting };
        let stands = |classes: [u32; 3]| {
            chain.quotient(&classes.map(State).to_vec(), &Limits::default().budget()).unwrap().is_some()
        };
        assert_eq!([stands([0, 1, 2]), stands([0, 0, 2]), stands([0, 1, 1])], [true, false, false]);
    }
}
