//! The cheapest cube that holds a given point and no reached one: a few conditions, and at most one free bound.
//!
//! Each literal is true at the point. A reached point must be hit by a literal that is false there, so this is a
//! hitting-set problem. Reached points join it only when they turn out to lie in a cube that was about to be taken.

use super::cube::{Literal, Sum};
use super::evidence::Evidence;
use super::features::{Features, Point};
use super::rounding::Rounding;
use super::templates::Cost;
use crate::budget::{Budget, Stop};
use rustc_hash::FxHashMap;

/// The most literals that can be conditions, as those are the bits of one number.
pub const MOST_CONDITIONS: usize = 128;
/// The points of the pool that are tried for any cube. Beyond them, the evidence is quicker.
const FIRST_TRIED: usize = 100;
const CEILINGS: [Cost; 4] = [6, 8, 10, 13];

#[derive(Clone, Debug)]
pub struct Candidate {
    pub literal: Literal,
    pub cost: Cost,
    /// Its number came from the point, and can be lowered for as long as no reached point is let in.
    pub is_free: bool,
}

/// The reached points, with those that have served before at hand.
pub struct Oracle {
    pub evidence: Evidence,
    pool: Vec<Point>,
    /// For each sum, the positions of the points that were found for a bound on it. They are the likeliest to serve again.
    extremes: FxHashMap<Sum, Vec<usize>>,
}

impl Oracle {
    pub fn new(evidence: Evidence) -> Oracle {
        Oracle { evidence, pool: Vec::new(), extremes: FxHashMap::default() }
    }

    fn witness(&mut self, literals: &[Literal], features: &Features, budget: &Budget) -> Result<Option<&Point>, Stop> {
        let sum = if let Some(Literal::AtLeast(sum, _)) = literals.last() { Some(sum) } else { None };
        let own = sum.and_then(|sum| self.extremes.get(sum)).into_iter().flatten().rev().copied().take(FIRST_TRIED);
        let mut tried = 0;
        let is_inside = |position: &usize| {
            tried += 1;
            literals.iter().all(|literal| literal.at(&self.pool[*position]) == Some(true))
        };
        let known = own.chain(0..self.pool.len().min(FIRST_TRIED)).find(is_inside);
        budget.spend(4 + tried / 2)?;
        if let Some(position) = known {
            return Ok(self.pool.get(position));
        }
        let Some(point) = self.evidence.witness(literals, features, budget)? else { return Ok(None) };
        sum.into_iter().for_each(|sum| self.extremes.entry(sum.clone()).or_default().push(self.pool.len()));
        self.pool.push(point);
        Ok(self.pool.last())
    }

    /// The literals of `cube`, with each free bound as low as it can be.
    pub fn widen(
        &mut self,
        cube: &[Candidate],
        features: &Features,
        rounding: &Rounding,
        budget: &Budget,
    ) -> Result<Vec<Literal>, Stop> {
        let mut literals: Vec<Literal> = cube.iter().map(|candidate| candidate.literal.clone()).collect();
        for position in (0..cube.len()).rev().filter(|position| cube[*position].is_free) {
            let Literal::AtLeast(sum, least) = literals.remove(position) else { continue };
            let greatest = self.greatest(&sum, least, &literals, features, budget)?;
            let round = rounding.choices(&sum, features).and_then(|numbers| numbers.range(greatest..).next().copied());
            literals.insert(position, Literal::AtLeast(sum, least.min(round.unwrap_or(greatest) + 1)));
        }
        Ok(literals)
    }

    /// The greatest value of `sum` at a reached point that satisfies `others`, given that it is less than `limit`.
    fn greatest(
        &mut self,
        sum: &Sum,
        mut limit: i64,
        others: &[Literal],
        features: &Features,
        budget: &Budget,
    ) -> Result<i64, Stop> {
        let (mut reached, mut asked) = (None, i64::MIN / 8);
        // Asking for one more than is known usually ends it, and halving in between keeps it short where it does not.
        for halves in [false, true].into_iter().cycle() {
            let literals = [others, &[Literal::AtLeast(sum.clone(), asked)]].concat();
            match self.witness(&literals, features, budget)? {
                Some(point) => reached = Some(sum.at(point).unwrap_or(asked).max(asked)),
                None if reached.is_some() => limit = asked,
                None => {}
            }
            match reached {
                Some(value) if value + 1 < limit => {
                    asked = if halves { (value + 1).midpoint(limit - 1) } else { value + 1 }
                }
                _ => break,
            }
        }
        Ok(limit - 1)
    }
}

/// A bit for each candidate.
type Bits = Vec<u64>;

pub struct Separation<'a> {
    pub features: &'a Features,
    pub oracle: &'a mut Oracle,
    pub budget: &'a Budget,
    /// Those that can be conditions, and then the rest. Each part is cheapest first.
    pub candidates: &'a [Candidate],
    pub condition_count: usize,
}

struct Search<'a> {
    problem: Separation<'a>,
    /// For each reached point so far, the candidates that are false there.
    hits: Vec<Bits>,
    chosen: Vec<usize>,
    best: Option<Vec<usize>>,
    /// Only cubes that cost less are of interest.
    limit: Cost,
}

impl Separation<'_> {
    /// The cheapest cube of at most `most_literals` that costs less than `limit`.
    pub fn solve(self, most_literals: usize, limit: Cost) -> Result<Option<Vec<Candidate>>, Stop> {
        let count = self.candidates.len();
        let mut everything = bits((0..count).map(|_| true));
        let conditions = u128::MAX.checked_shr((MOST_CONDITIONS - self.condition_count) as u32).unwrap_or(0);
        let mut search = Search { problem: self, hits: Vec::new(), chosen: Vec::new(), best: None, limit };
        // Most sums are dear, and need not be looked at if a cheap cube exists.
        for ceiling in CEILINGS.into_iter().filter(|ceiling| *ceiling < limit).chain([limit]) {
            if search.best.is_none() {
                search.limit = ceiling;
                if ceiling > CEILINGS[1] {
                    search.drop_hopeless(&mut everything)?;
                }
                (0..most_literals).try_for_each(|more| search.extend(0, conditions, everything.clone(), more))?;
            }
        }
        Ok(search.best.map(|best| best.iter().map(|position| search.problem.candidates[*position].clone()).collect()))
    }
}

fn bits(flags: impl Iterator<Item = bool>) -> Bits {
    let mut words = vec![0; 2];
    for (position, flag) in flags.enumerate() {
        words.resize(words.len().max(position / 64 + 1), 0);
        words[position / 64] |= u64::from(flag) << (position % 64);
    }
    words
}

impl Search<'_> {
    /// Adds up to `more` of the conditions in `allowed`, and then one of `finals`. The points before `next` are dealt
    /// with: a chosen condition hits them, or every one of `finals` does.
    fn extend(&mut self, mut next: usize, mut allowed: u128, mut finals: Bits, more: usize) -> Result<(), Stop> {
        let candidates = self.problem.candidates;
        let spent: Cost = self.chosen.iter().map(|position| candidates[*position].cost).sum();
        let taken = self.chosen.iter().fold(0u128, |taken, position| taken | 1 << position);
        loop {
            self.problem.budget.spend(1 + finals.len() as u64 / 32)?;
            let Some(last) = self.cheapest(&finals).filter(|last| spent + candidates[*last].cost < self.limit) else {
                return Ok(());
            };
            while self.hits.get(next).is_some_and(|hits| conditions_in(hits) & taken != 0) {
                next += 1;
            }
            if next == self.hits.len() {
                if !self.try_cube(last, spent)? {
                    finals[last / 64] &= !(1 << (last % 64));
                }
                continue;
            }
            let mut options = conditions_in(&self.hits[next]) & allowed;
            while options != 0 && more > 0 {
                let option = options.trailing_zeros() as usize;
                if spent + candidates[option].cost + candidates[last].cost >= self.limit {
                    break;
                }
                (options, allowed) = (options & !(1 << option), allowed & !(1 << option));
                self.chosen.push(option);
                self.extend(next + 1, allowed, finals.clone(), more - 1)?;
                self.chosen.pop();
            }
            allowed &= !options;
            finals.iter_mut().zip(&self.hits[next]).for_each(|(own, hits)| *own &= hits);
            next += 1;
        }
    }

    /// Takes from `finals` the bounds that do not separate even with every condition, if those alone do not.
    fn drop_hopeless(&mut self, finals: &mut Bits) -> Result<(), Stop> {
        let Separation { features, oracle, budget, candidates, condition_count } = &mut self.problem;
        let mut literals = Vec::from_iter(candidates[..*condition_count].iter().map(|it| it.literal.clone()));
        if oracle.witness(&literals, features, budget)?.is_none() {
            return Ok(());
        }
        for (position, candidate) in candidates.iter().enumerate().skip(*condition_count) {
            if finals[position / 64] >> (position % 64) & 1 == 1 && candidate.cost < self.limit {
                literals.splice(*condition_count.., [candidate.literal.clone()]);
                if let Some(point) = oracle.witness(&literals, features, budget)? {
                    budget.spend(candidates.len() as u64 / 4)?;
                    let hits = bits(candidates.iter().map(|candidate| candidate.literal.at(point) != Some(true)));
                    finals.iter_mut().zip(hits).for_each(|(own, hits)| *own &= hits);
                }
            }
        }
        Ok(())
    }

    fn cheapest(&self, finals: &[u64]) -> Option<usize> {
        let first_from = |start: usize| {
            let words = finals.iter().enumerate().skip(start / 64);
            let mut words = words
                .map(|(nth, word)| (nth, if nth == start / 64 { word >> (start % 64) << (start % 64) } else { *word }));
            words.find(|(_, word)| *word != 0).map(|(nth, word)| nth * 64 + word.trailing_zeros() as usize)
        };
        let firsts = first_from(self.problem.condition_count).into_iter().chain(first_from(0));
        firsts.min_by_key(|position| self.problem.candidates[*position].cost)
    }

    /// Takes the cube as the best so far, or else learns of a point in it. `false` if that point tells nothing.
    fn try_cube(&mut self, last: usize, spent: Cost) -> Result<bool, Stop> {
        let Separation { features, oracle, budget, candidates, .. } = &mut self.problem;
        let cube = [&self.chosen[..], &[last]].concat();
        let literals: Vec<Literal> = cube.iter().map(|position| candidates[*position].literal.clone()).collect();
        let Some(point) = oracle.witness(&literals, features, budget)? else {
            (self.best, self.limit) = (Some(cube), spent + candidates[last].cost);
            return Ok(true);
        };
        budget.spend(candidates.len() as u64 / 4)?;
        let is_inside = literals.iter().all(|literal| literal.at(point) == Some(true));
        self.hits.extend(
            is_inside.then(|| bits(candidates.iter().map(|candidate| candidate.literal.at(point) != Some(true)))),
        );
        Ok(is_inside)
    }
}

fn conditions_in(bits: &[u64]) -> u128 {
    u128::from(bits[0]) | u128::from(bits[1]) << 64
}
