//! Words: running one, and finding a shortest that is accepted.

use super::hashing::filled;
use super::{Dfa, Edge, State, Track};
use crate::budget::{Budget, Stop};

/// The letter of flags and then one letter for each position. A letter is the sorted list of the tracks that are set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Word {
    pub letters: Vec<Vec<Track>>,
}

impl Word {
    pub fn positions(&self) -> usize {
        self.letters.len() - 1
    }

    pub fn flag(&self, track: Track) -> bool {
        self.letters[0].binary_search(&track).is_ok()
    }

    /// The positions at which `track` is set, in order.
    pub fn ones(&self, track: Track) -> impl Iterator<Item = usize> {
        (0..self.positions()).filter(move |position| self.letters[position + 1].binary_search(&track).is_ok())
    }

    /// Sets `track` at position 0, which is added if the word has none.
    pub fn mark_first(&mut self, track: Track) {
        self.letters.resize(self.letters.len().max(2), Vec::new());
        if let Err(place) = self.letters[1].binary_search(&track) {
            self.letters[1].insert(place, track);
        }
    }
}

impl Dfa {
    pub fn accepts_word(&self, word: &Word) -> bool {
        let last = word.letters.iter().fold(None, |state, letter| Some(self.step(state, letter)));
        last.is_some_and(|state| self.accepts(state))
    }

    /// Reads `letter` in `state`, or with `None` as the letter of flags.
    pub fn step(&self, state: Option<State>, letter: &[Track]) -> State {
        self.table.nodes.follow(self.root(state), |level| letter.binary_search(&self.tracks[level as usize]).is_ok())
    }

    /// The bits that a run on `word` looks at, by the number of their letter.
    pub fn bits_read(&self, word: &Word) -> Vec<(usize, Track)> {
        let (mut read, mut state) = (Vec::new(), None);
        for (number, letter) in word.letters.iter().enumerate() {
            state = Some(self.table.nodes.follow(self.root(state), |level| {
                let track = self.tracks[level as usize];
                read.push((number, track));
                letter.binary_search(&track).is_ok()
            }));
        }
        read
    }

    /// The first in dictionary order among the shortest accepted words, with zeros before ones.
    pub fn shortest_word(&self, budget: &Budget) -> Result<Option<Word>, Stop> {
        let nodes = &self.table.nodes;
        let mut visited = filled(false, nodes.len(), budget)?;
        // For each state that was reached, the state before it.
        let mut sources: Vec<Option<Option<State>>> = filled(None, self.states().len(), budget)?;
        let mut queue = std::collections::VecDeque::from([None]);
        while let Some(source) = queue.pop_front() {
            budget.spend(1)?;
            if source.is_some_and(|state| self.accepts(state)) {
                let path: Vec<_> = std::iter::successors(source, |state| sources[state.index()].flatten()).collect();
                visited.fill(false);
                let sources = std::iter::once(None).chain(path.iter().rev().copied().map(Some));
                let steps = sources.zip(path.iter().rev());
                let letters = steps.map(|(source, &target)| self.first_letter(source, target, &mut visited)).collect();
                return Ok(Some(Word { letters }));
            }
            nodes.leaves(self.root(source), &mut visited, &mut |target| {
                sources[target.index()].get_or_insert_with(|| {
                    queue.push_back(Some(target));
                    source
                });
            });
        }
        Ok(None)
    }

    /// A node that an earlier step of a shortest path can reach never leads to a later state, so `visited` is shared.
    fn first_letter(&self, source: Option<State>, target: State, visited: &mut [bool]) -> Vec<Track> {
        let mut ones = Vec::new();
        let found = self.descend(self.root(source), target, visited, &mut ones);
        assert!(found, "the target is a successor of the source");
        ones.reverse();
        ones
    }

    fn descend(&self, edge: Edge, target: State, visited: &mut [bool], ones: &mut Vec<Track>) -> bool {
        if let Some(state) = edge.state() {
            return state == target;
        }
        if std::mem::replace(&mut visited[edge.index()], true) {
            return false;
        }
        let node = self.table.nodes[edge];
        if self.descend(node.low, target, visited, ones) {
            return true;
        }
        let found = self.descend(node.high, target, visited, ones);
        ones.extend(found.then(|| self.tracks[node.level as usize]));
        found
    }
}
