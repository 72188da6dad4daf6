//! Sets of states, each stored once. A set is known by a number, and the singleton of a state by that state's number.

use super::State;
use super::hashing::{IndexTable, mix, push};
use super::simulation::Simulation;
use crate::budget::{Budget, Stop};

pub struct StateSets {
    /// The sorted members of all sets, end to end.
    members: Vec<State>,
    sets: Vec<Set>,
    index: IndexTable,
    scratch: Vec<State>,
}

#[derive(Clone, Copy)]
struct Set {
    start: u32,
    length: u32,
    hash: u32,
    /// Two earlier sets that together accept the same words, unless this is a singleton.
    halves: (State, State),
}

fn hash_of(members: &[State]) -> u32 {
    members.iter().fold(0u64, |hash, state| hash.wrapping_add(mix(u64::from(state.0), 1))) as u32
}

impl StateSets {
    pub fn singletons(states: impl Iterator<Item = State>) -> StateSets {
        let members: Vec<State> = states.collect();
        let singleton =
            |&state: &State| Set { start: state.0, length: 1, hash: hash_of(&[state]), halves: (state, state) };
        let sets = members.iter().map(singleton).collect();
        StateSets { members, sets, index: IndexTable::default(), scratch: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.sets.len()
    }

    #[inline]
    pub fn members(&self, set: State) -> &[State] {
        let Set { start, length, .. } = self.sets[set.index()];
        &self.members[start as usize..][..length as usize]
    }

    pub fn halves(&self, set: State) -> Option<(State, State)> {
        Some(self.sets[set.index()].halves).filter(|(first, _)| *first != set)
    }

    /// With an `order`, both sets are antichains of it, and so is the result.
    pub fn union(&mut self, a: State, b: State, order: Option<&Simulation>, budget: &Budget) -> Result<State, Stop> {
        let mut merged = std::mem::take(&mut self.scratch);
        let (left, right) = (self.members(a), self.members(b));
        budget.spend(1 + (left.len() + right.len()) as u64 / 16)?;
        merge(left, right, &mut merged);
        if let Some(order) = order {
            budget.spend((merged.len() * merged.len() / 64) as u64)?;
            order.keep_maximal(&mut merged);
        }
        let result = if merged == left {
            Ok(a)
        } else if merged == right {
            Ok(b)
        } else {
            self.intern(&merged, (a, b), budget)
        };
        self.scratch = merged;
        result
    }

    fn intern(&mut self, members: &[State], halves: (State, State), budget: &Budget) -> Result<State, Stop> {
        let spread = |hash: u32| mix(u64::from(hash), 0);
        let hash = hash_of(members);
        self.index.make_room(self.sets.len(), |set| spread(self.sets[set].hash), budget)?;
        let vacancy = match self.index.find(spread(hash), |set| self.members(State(set as u32)) == members) {
            Ok(set) => return Ok(State(set)),
            Err(vacancy) => vacancy,
        };
        let set = Set { start: self.members.len() as u32, length: members.len() as u32, hash, halves };
        for &member in members {
            push(&mut self.members, member, budget)?;
        }
        Ok(State(self.index.fill(vacancy, push(&mut self.sets, set, budget)?)))
    }
}

fn merge(left: &[State], right: &[State], merged: &mut Vec<State>) {
    merged.clear();
    let (mut i, mut j) = (0, 0);
    while let (Some(&a), Some(&b)) = (left.get(i), right.get(j)) {
        merged.push(a.min(b));
        i = i.wrapping_add(usize::from(a <= b));
        j = j.wrapping_add(usize::from(b <= a));
    }
    merged.extend_from_slice(&left[i..]);
    merged.extend_from_slice(&right[j..]);
}
