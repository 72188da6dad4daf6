//! Moore's refinement on 64-bit fingerprints, with no table look-up for a node.
//!
//! A node's fingerprint stands for its diagram with classes at the leaves. States with the same language always get the
//! same one, so a collision can only merge too much. When a class splits, one part keeps its number, and only what lies
//! above the other parts has to be looked at again. So a counter of n states costs about n steps, not n².

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::hashing::{IndexTable, filled, mix};
use super::{Edge, State, Table};
use crate::budget::{Budget, Stop};

/// Nodes that a full round passes in a step of the budget.
const NODES_PER_STEP: usize = 12;
/// Listing the parents of all nodes and finding the distances cost about as much as these rounds.
const FIRST_FULL_ROUNDS: usize = 12;
/// Following changes upward beats a full round when fewer than one state in so many has moved.
const SPARSE: usize = 24;

/// Each state's class, named by its first member.
pub type Classes = Vec<State>;

struct Refinement<'a> {
    table: &'a Table,
    seed: u64,
    /// Of the nodes, and then of the states as leaves.
    prints: Vec<u64>,
    /// The fingerprint of each state's transitions when it was last looked at. The members of a class agree on it.
    signatures: Vec<u64>,
    classes: Vec<u32>,
    sizes: Vec<u32>,
    budget: &'a Budget,
}

impl Table {
    pub(super) fn refine(&self, seed: u64, budget: &Budget) -> Result<Classes, Stop> {
        let mut refinement = Refinement {
            table: self,
            seed,
            prints: filled(mix(seed, 0), self.nodes.len() + self.next.len(), budget)?,
            signatures: self.accepting.iter().map(|&accepting| u64::from(accepting)).collect(),
            classes: filled(0, self.next.len(), budget)?,
            sizes: vec![self.next.len() as u32],
            budget,
        };
        let mut moved = refinement.split(&self.states().collect::<Vec<_>>())?;
        let (mut parents, mut rounds) = (None, 0);
        while !moved.is_empty() && refinement.sizes.len() < self.next.len() {
            rounds += 1;
            let changed = match &parents {
                None if rounds > FIRST_FULL_ROUNDS => {
                    refinement.split_by_distance(parents.insert(Parents::of(self, budget)?))?;
                    refinement.full_round()?
                }
                Some(parents) if moved.len() * SPARSE <= self.next.len() => refinement.follow(&moved, parents)?,
                _ => refinement.full_round()?,
            };
            moved = refinement.split(&changed)?;
        }
        let mut firsts = filled(None, refinement.sizes.len(), budget)?;
        let first = |state: State| *firsts[refinement.classes[state.index()] as usize].get_or_insert(state);
        Ok(self.states().map(first).collect())
    }
}

impl Refinement<'_> {
    #[inline(always)]
    fn print(&self, node: usize) -> u64 {
        let (nodes, node) = (self.table.nodes.len(), self.table.nodes.all()[node]);
        let (low, high) = (self.prints[node.low.slot(nodes)], self.prints[node.high.slot(nodes)]);
        let both = mix(low.wrapping_add(u64::from(node.level)), high);
        if low == high { low } else { both }
    }

    /// Takes the state's new signature, and says whether that may split its class.
    #[inline]
    fn has_changed(&mut self, state: State) -> bool {
        let signature = self.prints[self.table.next[state.index()].slot(self.table.nodes.len())];
        std::mem::replace(&mut self.signatures[state.index()], signature) != signature
            && self.sizes[self.classes[state.index()] as usize] > 1
    }

    fn full_round(&mut self) -> Result<Vec<State>, Stop> {
        self.budget.spend((self.prints.len() / NODES_PER_STEP + 1) as u64)?;
        for node in 0..self.table.nodes.len() {
            self.prints[node] = self.print(node);
        }
        Ok(self.table.states().filter(|&state| self.has_changed(state)).collect())
    }

    /// Like a full round, after only these states have `moved`.
    fn follow(&mut self, moved: &[State], parents: &Parents) -> Result<Vec<State>, Stop> {
        let nodes = self.table.nodes.len();
        let mut pending: BinaryHeap<_> = moved.iter().flat_map(|state| parents.above(nodes + state.index())).collect();
        let (mut changed, mut last) = (Vec::new(), None);
        while let Some(Reverse(slot)) = pending.pop() {
            self.budget.spend(1)?;
            let slot = slot as usize;
            if last.replace(slot) == Some(slot) {
                continue;
            }
            if let Some(state) = slot.checked_sub(nodes).map(|index| State(index as u32)) {
                changed.extend(self.has_changed(state).then_some(state));
            } else {
                let print = self.print(slot);
                if std::mem::replace(&mut self.prints[slot], print) != print {
                    pending.extend(parents.above(slot));
                }
            }
        }
        Ok(changed)
    }

    /// Tells states apart by the shortest word that changes their answer, for which rounds take one each letter.
    fn split_by_distance(&mut self, parents: &Parents) -> Result<(), Stop> {
        let (table, nodes) = (self.table, self.table.nodes.len());
        self.budget.spend(self.prints.len() as u64 / 2)?;
        self.signatures.fill(0);
        for answer in [false, true] {
            let mut seen = filled(false, nodes, self.budget)?;
            let mut queue: VecDeque<_> = table
                .states()
                .filter(|state| table.accepting[state.index()] == answer)
                .map(|state| (state.index(), 0))
                .collect();
            let mut pending = Vec::new();
            while let Some((target, distance)) = queue.pop_front() {
                pending.push(nodes + target);
                while let Some(below) = pending.pop() {
                    for slot in parents.above(below).map(|slot| slot.0 as usize) {
                        match slot.checked_sub(nodes) {
                            None if !std::mem::replace(&mut seen[slot], true) => pending.push(slot),
                            Some(state) if table.accepting[state] != answer && self.signatures[state] == 0 => {
                                self.signatures[state] = distance + 1;
                                queue.push_back((state, distance + 1));
                            }
                            _ => {}
                        }
                    }
                }
            }
        }
        self.split(&table.states().collect::<Vec<_>>()).map(drop)
    }

    /// Parts the `changed` states from their classes by signature. Returns those that got a new class.
    fn split(&mut self, changed: &[State]) -> Result<Vec<State>, Stop> {
        self.budget.spend(2 + changed.len() as u64 / 2)?;
        let key = |state: State| (self.classes[state.index()], self.signatures[state.index()]);
        let mut index = IndexTable::with_room(changed.len(), self.budget)?;
        let mut parts: Vec<Part> = Vec::new();
        let mut part_of = Vec::with_capacity(changed.len());
        for &state in changed {
            let (class, signature) = key(state);
            let is_own = |part: usize| (parts[part].class, parts[part].signature) == (class, signature);
            let part = index.find(mix(signature, u64::from(class)), is_own).unwrap_or_else(|vacancy| {
                parts.push(Part { signature, class, size: 0 });
                index.fill(vacancy, parts.len() as u32 - 1)
            });
            parts[part as usize].size += 1;
            self.sizes[class as usize] -= 1;
            part_of.push(part);
        }
        // If nothing stayed behind in a class, its largest part keeps the number.
        let mut by_size: Vec<u32> = (0..parts.len() as u32).collect();
        by_size.sort_unstable_by_key(|&part| Reverse(parts[part as usize].size));
        for part in by_size {
            let part = &mut parts[part as usize];
            if self.sizes[part.class as usize] > 0 {
                part.class = self.sizes.len() as u32;
                self.sizes.push(0);
            }
            self.sizes[part.class as usize] = part.size;
        }
        let mut moved = Vec::new();
        for (&state, part) in changed.iter().zip(part_of) {
            let class = parts[part as usize].class;
            if std::mem::replace(&mut self.classes[state.index()], class) != class {
                self.prints[self.table.nodes.len() + state.index()] = mix(self.seed, u64::from(class));
                moved.push(state);
            }
        }
        Ok(moved)
    }
}

struct Part {
    signature: u64,
    class: u32,
    size: u32,
}

/// For each node and leaf, the nodes that have it as a child and the states that have it as their root, all by slot.
struct Parents {
    starts: Vec<u32>,
    slots: Vec<u32>,
}

impl Parents {
    fn of(table: &Table, budget: &Budget) -> Result<Parents, Stop> {
        let nodes = table.nodes.len();
        let children = table.nodes.all().iter().map(|node| [node.low, node.high]).enumerate();
        let children = children.flat_map(|(slot, pair)| pair.map(|child| (child, slot)));
        let links = || children.clone().chain(table.next.iter().copied().zip(nodes..));
        let count = 2 * nodes + table.next.len();
        budget.spend(count as u64 / 4)?;
        let mut starts = filled(0u32, nodes + table.next.len() + 1, budget)?;
        links().for_each(|(child, _): (Edge, usize)| starts[child.slot(nodes)] += 1);
        (1..starts.len()).for_each(|slot| starts[slot] += starts[slot - 1]);
        let mut slots = filled(0, count, budget)?;
        links().for_each(|(child, parent)| {
            starts[child.slot(nodes)] -= 1;
            slots[starts[child.slot(nodes)] as usize] = parent as u32;
        });
        Ok(Parents { starts, slots })
    }

    fn above(&self, slot: usize) -> impl Iterator<Item = Reverse<u32>> {
        self.slots[self.starts[slot] as usize..self.starts[slot + 1] as usize].iter().copied().map(Reverse)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::super::{Node, Nodes};
    use super::*;
    use crate::budget::Limits;

    /// Moore's algorithm as in a textbook, over two letters.
    fn plain_classes(successors: &[[usize; 2]], accepting: &[bool]) -> Classes {
        let mut classes: Vec<usize> = accepting.iter().map(|&accepts| accepts.into()).collect();
        for _ in 0..=successors.len() {
            let mut firsts = BTreeMap::new();
            let key = |state: usize| (classes[state], successors[state].map(|next| classes[next]));
            classes = (0..successors.len()).map(|state| *firsts.entry(key(state)).or_insert(state)).collect();
        }
        classes.into_iter().map(|first| State(first as u32)).collect()
    }

    /// Long chains that are nearly alike, so that many rounds are needed and few states move in each.
    #[test]
    fn deep_automata_get_the_classes_of_the_plain_algorithm() {
        let budget = Limits::default().budget();
        for seed in 0..60 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (count, period) = (rng.usize(2..200), rng.usize(1..70));
            let mut other = |state: usize| if rng.u32(..60) == 0 { rng.usize(..count) } else { state % period % count };
            let successors: Vec<_> = (0..count).map(|state| [other(state), (state + 1) % count]).collect();
            let accepting: Vec<_> = (0..count).map(|state| state % period == 0).collect();
            let mut nodes = Nodes::default();
            let mut root = |pair: &[usize; 2]| {
                let [low, high] = pair.map(|state| Edge::leaf(State(state as u32)));
                nodes.add(Node { level: 0, low, high }, &budget).unwrap()
            };
            let (next, expected) = (successors.iter().map(&mut root).collect(), plain_classes(&successors, &accepting));
            let table = Table { nodes, start: Edge::leaf(State(0)), next, accepting };
            assert_eq!(table.refine(0, &budget), Ok(expected), "seed {seed}");
        }
    }
}
