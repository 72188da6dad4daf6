//! From a formula to its minimal automaton, bottom up, with one automaton for each shape.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::dfa::{Connective, Dfa, Track, attempt};
use super::formula::{Formula, Formulas, Node, Origin, Shape, Sort, Var};
use super::intersection::batch;
use super::machines::{automaton_of, marked};
use crate::budget::{Stop, Work};

/// An automaton of this size is worth a word on the progress line.
const NOTABLE_SIZE: usize = 100_000;

/// The tracks of some variables, which is their order in the diagrams.
pub type Tracks = FxHashMap<Var, Track>;

pub struct Solver<'a> {
    pub formulas: Formulas<'a>,
    /// How many references to a shape have been seen. Only a shape with several keeps its automaton.
    uses: FxHashMap<Shape, u32>,
    /// The automata of a shape, each with the track of every slot.
    known: FxHashMap<Shape, Vec<(Vec<Track>, Dfa)>>,
    /// The automata that unfinished ones are being made from. They are kept if an attempt is cut short.
    operands: Vec<(Shape, Vec<Track>, Dfa)>,
    /// The innermost part of the input whose automaton was being made when a limit was last reached.
    pub grew: Option<Origin>,
}

impl<'a> Solver<'a> {
    pub fn new(formulas: Formulas<'a>) -> Solver<'a> {
        Solver { formulas, uses: FxHashMap::default(), known: FxHashMap::default(), operands: Vec::new(), grew: None }
    }

    /// What it accepts of words in which a free position is not marked is of no account.
    pub fn automaton(&mut self, formula: &Formula, tracks: &Tracks) -> Result<Dfa, Stop> {
        self.formulas.check()?;
        self.grew = None;
        self.count_uses(formula.shape);
        self.count_uses(formula.shape);
        self.compile(formula, &|var| tracks[&var])
    }

    /// Gives `task` at most `work`. `None` means that this was not enough.
    pub fn attempt<T>(
        &mut self,
        work: Work,
        task: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        self.formulas.check()?;
        let below = self.operands.len();
        let result =
            attempt(self.formulas.budget, work, || task(self).and_then(|done| self.formulas.check().map(|()| done)))?;
        if result.is_none() {
            self.formulas.resume();
            self.grew = None;
            for (shape, order, dfa) in self.operands.drain(below..) {
                self.known.entry(shape).or_default().push((order, dfa));
            }
        }
        Ok(result)
    }

    pub(super) fn count_uses(&mut self, shape: Shape) {
        let uses = self.uses.entry(shape).or_default();
        *uses = uses.saturating_add(1);
        if *uses == 1 {
            self.formulas.node(shape).clone().operands().for_each(|operand| self.count_uses(operand.shape));
        }
    }

    fn compile(&mut self, formula: &Formula, track: &dyn Fn(Var) -> Track) -> Result<Dfa, Stop> {
        let wanted: Vec<Track> = formula.vars.iter().map(|&var| track(var)).collect();
        let mut sorted = wanted.clone();
        sorted.sort();
        let order = wanted.iter().map(|track| Track(sorted.partition_point(|other| other < track) as u32)).collect();
        let dfa = self.shape_in_order(formula, order).inspect_err(|_| {
            self.grew.get_or_insert(self.formulas.origin_of(formula.shape));
        })?;
        let dfa = dfa.renamed(|rank| sorted[rank.0 as usize], self.formulas.budget)?;
        Ok(if formula.negated { !dfa } else { dfa })
    }

    /// The automaton of the formula's shape, with `order[slot]` as the track of each slot.
    fn shape_in_order(&mut self, formula: &Formula, order: Vec<Track>) -> Result<Dfa, Stop> {
        let budget = self.formulas.budget;
        budget.spend(4)?;
        let known = self.known.get(&formula.shape).map_or(&[][..], Vec::as_slice);
        if let Some((_, dfa)) = known.iter().find(|(other, _)| *other == order) {
            return Ok(dfa.clone());
        }
        let below = self.operands.len();
        let dfa = match known.first() {
            Some((other, dfa)) => {
                let renaming: FxHashMap<Track, Track> = other.iter().copied().zip(order.iter().copied()).collect();
                dfa.renamed(|track| renaming[&track], budget)?
            }
            None => self.build(formula, &order)?,
        };
        self.operands.truncate(below);
        if dfa.size() >= NOTABLE_SIZE {
            budget.limits().announce(format!("an automaton of {} states", dfa.states().len()));
        }
        if self.formulas.options.share && self.uses.get(&formula.shape).is_some_and(|&uses| uses > 1) {
            self.known.entry(formula.shape).or_default().push((order, dfa.clone()));
        } else if self.formulas.options.share {
            self.operands.push((formula.shape, order, dfa.clone()));
        }
        Ok(dfa)
    }

    fn build(&mut self, formula: &Formula, order: &[Track]) -> Result<Dfa, Stop> {
        let budget = self.formulas.budget;
        // A bound variable comes after all the others.
        let track = |slot: Var| order.get(slot.number()).copied().unwrap_or(Track(order.len() as u32));
        match &*self.formulas.node(formula.shape).clone() {
            Node::Atom(atom) => automaton_of(atom, order, budget),
            Node::And(operands) => self.conjunction(operands, &track),
            Node::Iff(left, right) => {
                self.compile(left, &track)?.product(Connective::Iff, &self.compile(right, &track)?, budget)
            }
            Node::Exists(..) if order.is_empty() && self.formulas.options.lazy => {
                self.is_satisfiable(&formula.positive()).map(Dfa::constant)
            }
            Node::Exists(slot, body) => {
                let (mut dfa, hidden) = (self.compile(body, &track)?, track(*slot));
                if slot.sort() == Sort::Position && dfa.reads(hidden) && dfa.accepts_blank(hidden, budget)? {
                    dfa = dfa.and(&marked(hidden, budget)?, budget)?;
                }
                dfa.project(hidden, self.formulas.options.prune, budget)
            }
        }
    }

    fn conjunction(&mut self, operands: &[Formula], track: &dyn Fn(Var) -> Track) -> Result<Dfa, Stop> {
        let budget = self.formulas.budget;
        let mut operands: Vec<&Formula> = operands.iter().collect();
        operands.sort_by_key(|operand| self.formulas.cost(operand));
        let mut factors = Vec::new();
        for operand in operands {
            let factor = self.compile(operand, track)?;
            if factor.as_constant() == Some(false) {
                return Ok(factor);
            }
            factors.push(factor);
        }
        factors.sort_by_key(|factor| Reverse(factor.size()));
        let mut product = factors.pop().unwrap_or_else(|| Dfa::constant(true));
        while !factors.is_empty() {
            let factor = factors.remove(best_partner(&product, &factors));
            let factor = batch(&product, factor, &mut factors, budget)?;
            product = product.and(&factor, budget)?;
        }
        Ok(product)
    }
}

/// Among the smallest `factors`, which come last, the one that brings the fewest new tracks into `product`.
fn best_partner(product: &Dfa, factors: &[Dfa]) -> usize {
    const CANDIDATES: usize = 64;
    let new_tracks = |factor: &Dfa| factor.tracks().iter().filter(|track| !product.reads(**track)).count();
    (0..factors.len()).rev().take(CANDIDATES).min_by_key(|&index| new_tracks(&factors[index])).unwrap_or(0)
}
