//! A growing list of automata, and the shortest word that all of them accept.
//!
//! The explicit product is the main method. The work that it takes earns the symbolic search some credit, and while
//! that search is the cheaper one, no further factor is multiplied in.

use super::Alternative;
use super::dfa::{Dfa, SymbolicProduct, Track, Word, attempt};
use crate::budget::{Budget, Stop, Work};

/// A product that is this many times larger than a factor is worth passing through less often.
const LOPSIDED: usize = 16;
/// Sinks included, an automaton of so few states restricts letters and remembers next to nothing.
const FEW_STATES: usize = 4;

pub struct Intersection {
    factors: Vec<Dfa>,
    /// The product of the first so many factors.
    product: (usize, Dfa),
    /// What the latest explicit product cost, and what all of them did.
    latest: Work,
    total: Work,
    alternative: Option<Alternative>,
    symbolic: Option<SymbolicProduct>,
    credit: Work,
    /// The credit that the next symbolic search waits for.
    stake: Work,
}

impl Intersection {
    pub fn new(alternative: Option<Alternative>) -> Intersection {
        Intersection {
            factors: Vec::new(),
            product: (0, Dfa::constant(true)),
            latest: Work(0),
            total: Work(0),
            alternative,
            symbolic: None,
            credit: Work(0),
            stake: alternative.map_or(Work(u64::MAX), |alternative| alternative.after),
        }
    }

    pub fn add(&mut self, factor: Dfa) {
        self.factors.push(factor);
    }

    /// The work that explicit products have taken.
    pub fn work(&self) -> Work {
        self.total
    }

    pub fn reads(&self, track: Track) -> bool {
        self.factors.iter().any(|factor| factor.reads(track))
    }

    /// The product of all factors, if it has been built.
    pub fn product(&self) -> Option<&Dfa> {
        (self.product.0 == self.factors.len()).then_some(&self.product.1)
    }

    pub fn shortest_word(&mut self, budget: &Budget) -> Result<Option<Word>, Stop> {
        while let Some(factor) = self.factors.get(self.product.0) {
            let start = budget.spent().0;
            if self.credit >= self.stake {
                let symbolic = self.symbolic.get_or_insert_with(SymbolicProduct::new);
                let found = attempt(budget, self.credit, || symbolic.shortest_word(&self.factors, budget))?;
                if let Some(word) = found {
                    let excess = (budget.spent().0 - start).saturating_sub(self.latest.0);
                    self.credit.0 = self.credit.0.saturating_sub(excess);
                    self.stake = Work(self.stake.0.min(excess));
                    return Ok(word);
                }
                (self.stake, self.credit) = (Work(self.stake.0.max(self.credit.0).max(1).saturating_mul(2)), Work(0));
            } else {
                self.product = (self.product.0 + 1, self.product.1.and(factor, budget)?);
                self.latest = Work(budget.spent().0 - start + 1);
                self.total.0 += self.latest.0;
                self.credit.0 = self
                    .credit
                    .0
                    .saturating_add(self.alternative.map_or(0, |alternative| alternative.share(self.latest).0));
            }
        }
        self.product.1.shortest_word(budget)
    }
}

/// `factor` times those `others` that add neither states to it nor tracks to `product`. They are taken from the list.
pub fn batch(product: &Dfa, mut factor: Dfa, others: &mut Vec<Dfa>, budget: &Budget) -> Result<Dfa, Stop> {
    let mut index = others.len();
    while index > 0 && factor.size() * LOPSIDED < product.size() {
        index -= 1;
        budget.spend(1)?;
        let other = &others[index];
        let is_known = |&track: &Track| product.reads(track) || factor.reads(track);
        if other.states().len() <= FEW_STATES && other.tracks().iter().all(is_known) {
            let both = factor.and(other, budget)?;
            if both.states().len() <= factor.states().len().max(other.states().len()) {
                factor = both;
                others.remove(index);
            }
        }
    }
    Ok(factor)
}
