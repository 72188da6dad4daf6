//! Boolean connectives. Everything is a conjunction, an equivalence, or a negation of one.

use std::ops::Not;

use super::{Formula, Formulas, Node};

/// A conjunction of more parts is not copied into each one that it occurs in.
const MOST_FLATTENED: usize = 2_000;

impl Formulas<'_> {
    pub fn and(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        let mut conjuncts = Vec::new();
        for operand in operands {
            match &**self.node(operand.shape) {
                Node::And(parts) if parts.len() > MOST_FLATTENED => conjuncts.push(operand),
                _ => conjuncts.extend(self.conjuncts(&operand)),
            }
        }
        conjuncts.sort();
        conjuncts.dedup();
        let clashes = |pair: &[Formula]| pair[0].shape == pair[1].shape && pair[0].vars == pair[1].vars;
        if conjuncts.first().and_then(Formula::as_constant) == Some(false) || conjuncts.windows(2).any(clashes) {
            return Formula::constant(false);
        }
        if conjuncts.len() == 1 { conjuncts.swap_remove(0) } else { self.close(&Node::And(conjuncts)) }
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(operands.into_iter().map(Not::not))
    }

    pub fn implies(&mut self, premise: Formula, conclusion: Formula) -> Formula {
        self.or([!premise, conclusion])
    }

    pub fn iff(&mut self, left: Formula, right: Formula) -> Formula {
        let (left, right) = if left <= right { (left, right) } else { (right, left) };
        if let Some(truth) = left.as_constant() {
            return right.is(truth);
        }
        let same_sign = left.negated == right.negated;
        let (left, right) = (Formula { negated: false, ..left }, Formula { negated: false, ..right });
        if left == right { Formula::constant(true) } else { self.close(&Node::Iff(left, right)) }.is(same_sign)
    }

    pub fn if_else(&mut self, condition: Formula, then: Formula, otherwise: Formula) -> Formula {
        let cases = [self.and([condition.clone(), then]), self.and([!condition, otherwise])];
        self.or(cases)
    }

    /// The operands of a conjunction, or else the formula itself.
    pub fn conjuncts(&mut self, formula: &Formula) -> Vec<Formula> {
        if !formula.negated
            && matches!(**self.node(formula.shape), Node::And(_))
            && let Node::And(conjuncts) = self.open(formula)
        {
            return conjuncts;
        }
        vec![formula.clone()]
    }

    /// The operands of a disjunction, or else the formula itself.
    pub fn disjuncts(&mut self, formula: &Formula) -> Vec<Formula> {
        self.conjuncts(&!formula.clone()).into_iter().map(Not::not).collect()
    }

    pub fn is_disjunction(&self, formula: &Formula) -> bool {
        formula.negated && matches!(**self.node(formula.shape), Node::And(_))
    }
}
