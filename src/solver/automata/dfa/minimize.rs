//! Minimisation: Moore's refinement on 64-bit fingerprints, then an exact check.
//!
//! A round is one pass over the nodes with no table look-ups. States with the same language always get the same
//! fingerprint, so a collision can only merge too much. Building the quotient finds that out, as it compares the states
//! of each class exactly, and the refinement then starts again from another seed.

use super::diagram::UniqueNodes;
use super::hashing::{IndexTable, filled, mix};
use super::{Dfa, Edge, Node, State, Table, Track};
use crate::budget::{Budget, Stop};

/// Nodes that one round passes in a step of the budget.
const NODES_PER_STEP: usize = 12;

/// Each state's class, named by its first member.
type Classes = Vec<State>;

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

    fn refine(&self, seed: u64, budget: &Budget) -> Result<Classes, Stop> {
        let nodes = self.nodes.len();
        let mut prints = filled(0, nodes + self.next.len(), budget)?;
        for (print, &accepting) in prints[nodes..].iter_mut().zip(&self.accepting) {
            *print = mix(seed, u64::from(accepting));
        }
        // Looking twice as far along the zeros each round splits a counter of n states in log n rounds, not n.
        let mut ahead: Vec<State> = self.next.iter().map(|&root| self.nodes.follow(root, |_| false)).collect();
        let mut count = 0;
        loop {
            budget.spend((nodes / NODES_PER_STEP + self.next.len() / 2 + 1) as u64)?;
            self.fingerprint_nodes(&mut prints);
            let own = &prints[nodes..];
            let refined: Vec<u64> = (self.next.iter().zip(own).zip(&ahead))
                .map(|((root, &print), ahead)| mix(mix(print, prints[root.slot(nodes)]), own[ahead.index()]))
                .collect();
            let (classes, new_count) = classes_of(&refined, budget)?;
            if new_count <= count || new_count == self.next.len() {
                return Ok(classes);
            }
            count = new_count;
            prints[nodes..].copy_from_slice(&refined);
            ahead = ahead.iter().map(|state| ahead[state.index()]).collect();
        }
    }

    fn fingerprint_nodes(&self, prints: &mut [u64]) {
        let nodes = self.nodes.len();
        for (index, node) in self.nodes.all().iter().enumerate() {
            let (low, high) = (prints[node.low.slot(nodes)], prints[node.high.slot(nodes)]);
            let both = mix(low.wrapping_add(u64::from(node.level)), high);
            prints[index] = if low == high { low } else { both };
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

/// The classes of equal fingerprints, and how many there are.
fn classes_of(prints: &[u64], budget: &Budget) -> Result<(Classes, usize), Stop> {
    let mut firsts = IndexTable::with_room(prints.len(), budget)?;
    let mut count = 0;
    let classes = prints.iter().enumerate().map(|(state, &print)| {
        State(firsts.find(print, |other| prints[other] == print).unwrap_or_else(|vacancy| {
            count += 1;
            firsts.fill(vacancy, state as u32)
        }))
    });
    Ok((classes.collect(), count))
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
