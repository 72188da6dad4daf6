//! Existential quantification: the padding closure, then the subset construction.

use super::hashing::{filled, push};
use super::simulation::Simulation;
use super::subsets::{Nfa, Subsets};
use super::{Dfa, State, Track, attempt};
use crate::budget::{Budget, Stop, Work};

impl Dfa {
    /// Accepts a word if some bits on `track` make `self` accept it. They may reach beyond the end of the word.
    ///
    /// With `prune`, a subset construction that costs more than comparing all states starts again, and keeps in each
    /// subset only the states that no other one simulates.
    pub fn project(&self, track: Track, prune: bool, budget: &Budget) -> Result<Dfa, Stop> {
        let Some(hidden) = self.level_of(track) else { return Ok(self.clone()) };
        let nfa = Nfa { dfa: self, hidden, accepting: self.padding_closure(hidden, budget)? };
        let mut subsets = Subsets::new(&nfa, None, budget)?;
        let worth = Simulation::expected_work(self);
        if prune
            && !subsets.explore(worth)?
            && let Some(order) = attempt(budget, Work(4 * worth.0), || Simulation::of(&nfa, budget))?.flatten()
        {
            subsets = Subsets::new(&nfa, Some(order), budget)?;
        }
        subsets.explore(Work(u64::MAX))?;
        subsets.finish().minimize(&self.tracks, budget)
    }

    /// Whether some accepted word has only zeros on `track`.
    pub fn accepts_blank(&self, track: Track, budget: &Budget) -> Result<bool, Stop> {
        let blank = self.level_of(track);
        let nodes = &self.table.nodes;
        budget.spend(self.size() as u64 / 8)?;
        let mut visited = filled(false, self.size(), budget)?;
        let mut pending = vec![self.table.start];
        while let Some(edge) = pending.pop() {
            if std::mem::replace(&mut visited[edge.slot(nodes.len())], true) {
                continue;
            }
            match edge.state() {
                Some(state) if self.accepts(state) => return Ok(true),
                Some(state) => pending.push(self.root(Some(state))),
                None if Some(nodes[edge].level) == blank => pending.push(nodes[edge].low),
                None => pending.extend([nodes[edge].low, nodes[edge].high]),
            }
        }
        Ok(false)
    }

    fn level_of(&self, track: Track) -> Option<u32> {
        self.tracks.binary_search(&track).ok().map(|level| level as u32)
    }

    /// The states from which letters that are zero outside the level `hidden` lead to acceptance.
    fn padding_closure(&self, hidden: u32, budget: &Budget) -> Result<Vec<bool>, Stop> {
        budget.spend(self.states().len() as u64)?;
        let mut accepting: Vec<bool> = self.states().map(|state| self.accepts(state)).collect();
        let mut arrivals = Vec::new();
        for state in self.states().filter(|&state| !self.accepts(state)) {
            for bit in [false, true] {
                let target = self.table.nodes.follow(self.root(Some(state)), |level| bit && level == hidden);
                push(&mut arrivals, (target, state), budget)?;
            }
        }
        arrivals.sort_unstable();
        let mut pending: Vec<State> = self.states().filter(|&state| self.accepts(state)).collect();
        while let Some(state) = pending.pop() {
            let from = arrivals.partition_point(|&(target, _)| target < state);
            for &(_, source) in arrivals[from..].iter().take_while(|&&(target, _)| target == state) {
                if !std::mem::replace(&mut accepting[source.index()], true) {
                    pending.push(source);
                }
            }
        }
        Ok(accepting)
    }
}
