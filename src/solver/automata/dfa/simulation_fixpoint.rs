//! Computes the simulation order, as a greatest fixed point.

use super::Edge;
use super::diagram::LEAF_LEVEL;
use super::hashing::PairCache;
use super::simulation::Simulation;
use super::subsets::{Nfa, Subsets};
use crate::budget::{Budget, Stop};

impl Simulation {
    /// `None` if no state simulates another, sinks aside.
    pub fn of(nfa: &Nfa, budget: &Budget) -> Result<Option<Simulation>, Stop> {
        let states = || nfa.dfa.states();
        let mut subsets = Subsets::new(nfa, None, budget)?;
        let roots = states().map(|state| subsets.transitions(state)).collect::<Result<Vec<_>, _>>()?;
        let mut order = Simulation::by_acceptance(&nfa.accepting, budget)?;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            // An answer from earlier in the round may be too hopeful, but the last round changes nothing.
            let mut round = Round { subsets: &subsets, known: PairCache::new(), budget };
            for p in states().rev() {
                budget.spend(roots.len() as u64 / 32)?;
                for q in states().filter(|&q| q != p) {
                    if order.holds(p, q) && !round.answers(roots[p.index()], roots[q.index()], &order)? {
                        order.rows[p.index() * order.row_length + q.index() / 64] &= !(1 << (q.0 % 64));
                        changed = true;
                    }
                }
            }
        }
        let first_equal = |p| states().find(|&q| order.holds(p, q) && order.holds(q, p)).unwrap_or(p);
        order.representatives = states().map(first_equal).collect();
        let ordinary = || states().filter(|&state| !nfa.dfa.sinks.contains(&Some(state)));
        let helps = ordinary().any(|p| ordinary().any(|q| p != q && order.holds(p, q)));
        Ok(helps.then_some(order))
    }
}

struct Round<'a> {
    subsets: &'a Subsets<'a>,
    /// A pair's own first edge stands for "yes".
    known: PairCache,
    budget: &'a Budget,
}

impl Round<'_> {
    /// Whether, for every letter, each state that `a` gives is simulated by one that `b` gives.
    fn answers(&mut self, a: Edge, b: Edge, order: &Simulation) -> Result<bool, Stop> {
        let Subsets { sets, diagrams, .. } = self.subsets;
        if let (Some(a), Some(b)) = (a.state(), b.state()) {
            return Ok(sets.members(a).iter().all(|&p| sets.members(b).iter().any(|&q| order.holds(p, q))));
        }
        if a == b {
            return Ok(true);
        }
        if let Some(answer) = self.known.get(a, b) {
            return Ok(answer == a);
        }
        self.budget.spend(1)?;
        let (left, right) = (diagrams.nodes.view(a), diagrams.nodes.view(b));
        let level = left.level.min(right.level);
        debug_assert_ne!(level, LEAF_LEVEL);
        let (mine, yours) = (left.halves(a, level), right.halves(b, level));
        let answer = self.answers(mine.0, yours.0, order)? && self.answers(mine.1, yours.1, order)?;
        self.known.insert(a, b, if answer { a } else { b }, 16 * diagrams.nodes.len(), self.budget)?;
        Ok(answer)
    }
}
