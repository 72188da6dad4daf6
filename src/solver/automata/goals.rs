//! Asking why a word does not satisfy a formula.
//!
//! Automata are made only for the atoms and quantified parts that an evaluation reaches, cheap ones first. A quantified
//! part whose automaton proves costly is put off: it is decided with the values of the word in place of its variables,
//! and a universal one that fails is blamed on an instance. When that has used up its credit, the automaton gets a
//! larger try.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::compile::{Solver, Tracks};
use super::dfa::{Dfa, Word};
use super::formula::{Formula, Node};
use crate::budget::{Stop, Work};

/// After so many weaker consequences of a disjunction, it is taken whole. There may be exponentially many.
const MOST_WEAKENINGS: u32 = 3;
/// Each try at an automaton gets this many times the work of the one before.
const GROWTH: u64 = 4;

/// Formulas are keys without their negation, except in `weakenings`.
#[derive(Default)]
pub struct Goals {
    parts: FxHashMap<Formula, Part>,
    /// For the word at hand.
    truths: FxHashMap<Formula, bool>,
    weakenings: FxHashMap<Formula, u32>,
    /// The parts that were instantiated for the last word, and the work spent until then. They pay for what followed.
    debtors: Vec<(Formula, Work)>,
    /// The steps that went into running words.
    pub steps: u64,
}

#[derive(Clone)]
enum Part {
    And(Rc<[Formula]>),
    Iff(Formula, Formula),
    Leaf(Dfa),
    PutOff { next_try: Work, credit: Work },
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
        for (debtor, since) in std::mem::take(&mut self.debtors) {
            self.charge(&debtor, solver.formulas.budget.spent().0 - since.0);
        }
        Trial { goals: self, solver, tracks, word }
    }

    /// The automaton of an atom or a quantified part, if it has been made.
    pub fn automaton(&self, formula: &Formula) -> Option<Dfa> {
        let Some(Part::Leaf(dfa)) = self.parts.get(&formula.positive()) else { return None };
        Some(if formula.negated { !dfa.clone() } else { dfa.clone() })
    }

    fn charge(&mut self, positive: &Formula, steps: u64) {
        if let Some(Part::PutOff { credit, .. }) = self.parts.get_mut(positive) {
            credit.0 = credit.0.saturating_sub(steps);
        }
    }
}

impl<'a> Trial<'_, 'a> {
    pub fn holds(&mut self, formula: &Formula) -> Result<bool, Stop> {
        let positive = formula.positive();
        if let Some(&truth) = self.goals.truths.get(&positive) {
            return Ok(truth != formula.negated);
        }
        let steps = 2 + self.word.letters.len() as u64 / 4;
        self.solver.formulas.budget.spend(steps)?;
        self.goals.steps += steps;
        let (tracks, word) = (self.tracks, self.word);
        let truth = loop {
            match self.part(&positive)? {
                Part::And(conjuncts) => break self.first_false(&conjuncts)?.is_none(),
                Part::Iff(left, right) => break self.holds(&left)? == self.holds(&right)?,
                Part::Leaf(dfa) => break dfa.accepts_word(word),
                Part::PutOff { credit, .. } => {
                    if let Some(truth) = self.on_credit(&positive, credit, |solver| {
                        let closed = solver.at_word(&positive, &positive.vars, tracks, word);
                        solver.is_satisfiable(&closed)
                    })? {
                        break truth;
                    }
                }
            }
        };
        self.goals.truths.insert(positive, truth);
        Ok(truth != formula.negated)
    }

    /// A consequence of `formula`, as simple as can be, of which the word is no model either.
    pub fn reason(&mut self, formula: &Formula) -> Result<Formula, Stop> {
        let (positive, tracks, word) = (formula.positive(), self.tracks, self.word);
        match (self.part(&positive)?, formula.negated) {
            (Part::And(conjuncts), false) => {
                let culprit = self.first_false(&conjuncts)?.expect("the word is no model of the conjunction");
                self.reason(culprit)
            }
            (Part::And(operands), true) => {
                let weakenings = self.goals.weakenings.entry(formula.clone()).or_default();
                *weakenings += 1;
                if *weakenings > MOST_WEAKENINGS {
                    return Ok(formula.clone());
                }
                let reasons: Result<Vec<_>, _> =
                    operands.iter().map(|operand| self.reason(&!operand.clone())).collect();
                Ok(self.solver.formulas.or(reasons?))
            }
            (Part::PutOff { credit, .. }, true) => {
                let witnessed =
                    self.on_credit(&positive, credit, |solver| solver.witnessed(&positive, tracks, word))?;
                let Some(instance) = witnessed else { return self.reason(formula) };
                self.goals.debtors.push((positive, self.solver.formulas.budget.spent()));
                self.reason(&!instance)
            }
            _ => Ok(formula.clone()),
        }
    }

    fn on_credit<T>(
        &mut self,
        positive: &Formula,
        credit: Work,
        task: impl FnOnce(&mut Solver<'a>) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let budget = self.solver.formulas.budget;
        let start = budget.spent().0;
        let result = self.solver.attempt(credit, task)?;
        self.goals.charge(positive, budget.spent().0 - start + 1);
        Ok(result)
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
        let alternative = self.solver.formulas.options.instances.filter(|_| !positive.vars.is_empty());
        let effort = match self.goals.parts.get(positive) {
            Some(&Part::PutOff { next_try, credit: Work(0) }) => Some(next_try),
            Some(part) => return Ok(part.clone()),
            None => alternative.map(|alternative| alternative.after),
        };
        let tracks = self.tracks;
        let part = match (self.solver.formulas.open(positive), alternative.zip(effort)) {
            (Node::And(mut conjuncts), _) => {
                conjuncts.sort_by_key(|conjunct| self.solver.formulas.cost(conjunct));
                Part::And(conjuncts.into())
            }
            (Node::Iff(left, right), _) => Part::Iff(left, right),
            (Node::Exists(..), Some((alternative, effort))) => {
                let put_off =
                    Part::PutOff { next_try: Work(effort.0.saturating_mul(GROWTH)), credit: alternative.share(effort) };
                self.solver.attempt(effort, |solver| solver.automaton(positive, tracks))?.map_or(put_off, Part::Leaf)
            }
            _ => Part::Leaf(self.solver.automaton(positive, tracks)?),
        };
        self.goals.parts.insert(positive.clone(), part.clone());
        Ok(part)
    }
}
