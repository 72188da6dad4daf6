//! The Boolean structure at the top of a formula, for asking why a word does not satisfy it.
//!
//! Automata are made only for the atoms and quantified parts that an evaluation reaches, cheap ones first.

use rustc_hash::FxHashMap;

use super::compile::{Solver, Tracks};
use super::dfa::{Dfa, Word};
use super::formula::{Formula, Node};
use crate::budget::Stop;

/// After so many weaker consequences of a disjunction, it is taken whole. There may be exponentially many.
const MOST_WEAKENINGS: u32 = 3;

#[derive(Default)]
pub struct Goals {
    /// Keyed by the formula without its negation.
    parts: FxHashMap<Formula, Part>,
    /// The same, for the word at hand.
    truths: FxHashMap<Formula, bool>,
    weakenings: FxHashMap<Formula, u32>,
}

#[derive(Clone)]
enum Part {
    And(std::rc::Rc<[Formula]>),
    Iff(Formula, Formula),
    Leaf(Dfa),
}

/// One word under examination.
pub struct Trial<'t, 'a> {
    goals: &'t mut Goals,
    solver: &'t mut Solver<'a>,
    tracks: &'t Tracks,
    word: &'t Word,
}

impl Goals {
    pub fn trial<'t, 'a>(
        &'t mut self,
        solver: &'t mut Solver<'a>,
        tracks: &'t Tracks,
        word: &'t Word,
    ) -> Trial<'t, 'a> {
        self.truths.clear();
        Trial { goals: self, solver, tracks, word }
    }
}

impl Trial<'_, '_> {
    pub fn holds(&mut self, formula: &Formula) -> Result<bool, Stop> {
        let positive = Formula { negated: false, ..formula.clone() };
        if let Some(&truth) = self.goals.truths.get(&positive) {
            return Ok(truth != formula.negated);
        }
        self.solver.formulas.budget.spend(2 + self.word.letters.len() as u64 / 4)?;
        let truth = match self.part(&positive)? {
            Part::And(conjuncts) => self.first_false(&conjuncts)?.is_none(),
            Part::Iff(left, right) => self.holds(&left)? == self.holds(&right)?,
            Part::Leaf(dfa) => dfa.accepts_word(self.word),
        };
        self.goals.truths.insert(positive, truth);
        Ok(truth != formula.negated)
    }

    /// A consequence of `formula`, as simple as can be, of which the word is no model either.
    pub fn reason(&mut self, formula: &Formula) -> Result<Formula, Stop> {
        let Part::And(operands) = self.part(&Formula { negated: false, ..formula.clone() })? else {
            return Ok(formula.clone());
        };
        if !formula.negated {
            let culprit = self.first_false(&operands)?.expect("the word is no model of the conjunction");
            return self.reason(culprit);
        }
        let weakenings = self.goals.weakenings.entry(formula.clone()).or_default();
        *weakenings += 1;
        if *weakenings > MOST_WEAKENINGS {
            return Ok(formula.clone());
        }
        let reasons = operands.iter().map(|operand| self.reason(&!operand.clone())).collect::<Result<Vec<_>, _>>()?;
        Ok(self.solver.formulas.or(reasons))
    }

    fn first_false<'f>(&mut self, conjuncts: &'f [Formula]) -> Result<Option<&'f Formula>, Stop> {
        for conjunct in conjuncts {
            if !self.holds(conjunct)? {
                return Ok(Some(conjunct));
            }
        }
        Ok(None)
    }

    fn part(&mut self, positive: &Formula) -> Result<Part, Stop> {
        if let Some(part) = self.goals.parts.get(positive) {
            return Ok(part.clone());
        }
        let part = match self.solver.formulas.open(positive) {
            Node::And(mut conjuncts) => {
                conjuncts.sort_by_key(|conjunct| self.solver.formulas.cost(conjunct));
                Part::And(conjuncts.into())
            }
            Node::Iff(left, right) => Part::Iff(left, right),
            Node::Atom(_) | Node::Exists(..) => Part::Leaf(self.solver.automaton(positive, self.tracks)?),
        };
        self.goals.parts.insert(positive.clone(), part.clone());
        Ok(part)
    }
}
