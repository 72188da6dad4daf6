//! The simulation order of an automaton that guesses: `q` simulates `p` if it accepts when `p` does and can answer every
//! step of `p` with a step to a state that again simulates. Then `q` accepts all that `p` does, and a set that has both
//! needs only `q`.

use super::hashing::filled;
use super::{Dfa, State};
use crate::budget::{Budget, Stop, Work};

pub struct Simulation {
    /// Row `p` has bit `q` when `q` simulates `p`.
    pub(super) rows: Vec<u64>,
    pub(super) row_length: usize,
    /// The first of the states that simulate each other.
    pub(super) representatives: Vec<State>,
}

impl Simulation {
    pub fn expected_work(dfa: &Dfa) -> Work {
        Work((dfa.states().len() as u64 * dfa.size() as u64 / 2).min(u64::MAX / 4))
    }

    pub(super) fn by_acceptance(accepting: &[bool], budget: &Budget) -> Result<Simulation, Stop> {
        let row_length = accepting.len().div_ceil(64);
        let word = |bits: &[bool]| bits.iter().rev().fold(0, |word, &bit| word << 1 | u64::from(bit));
        let accepting_row: Vec<u64> = accepting.chunks(64).map(word).collect();
        let mut rows = filled(u64::MAX, row_length * accepting.len(), budget)?;
        for (row, _) in rows.chunks_mut(row_length).zip(accepting).filter(|(_, accepts)| **accepts) {
            row.copy_from_slice(&accepting_row);
        }
        Ok(Simulation { rows, row_length, representatives: Vec::new() })
    }

    #[inline]
    pub(super) fn holds(&self, p: State, q: State) -> bool {
        self.rows[p.index() * self.row_length + q.index() / 64] >> (q.0 % 64) & 1 != 0
    }

    pub fn representative(&self, state: State) -> State {
        self.representatives[state.index()]
    }

    /// `set` holds only representatives, so no two of its states simulate each other.
    pub fn keep_maximal(&self, set: &mut Vec<State>) {
        let mut kept = 0;
        for index in 0..set.len() {
            let p = set[index];
            if !set[..kept].iter().chain(&set[index + 1..]).any(|&q| self.holds(p, q)) {
                set[kept] = p;
                kept += 1;
            }
        }
        set.truncate(kept);
    }
}
