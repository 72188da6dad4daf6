//! MONA's three truth values as two ordinary formulas.

use std::ops::Not;

use crate::budget::Stop;
use crate::solver::automata::Solver;
use crate::solver::automata::dfa::Dfa;
use crate::solver::automata::formula::{Formula, Formulas, Var};

/// Don't-care where `defined` fails, and elsewhere what `value` says.
#[derive(Clone, Debug)]
pub struct Truth {
    pub defined: Formula,
    pub value: Formula,
    /// Set for `true` and `false` as written. MONA simplifies against these first, even where that erases don't-care.
    pub literal: Option<bool>,
}

impl Not for Truth {
    type Output = Truth;

    fn not(self) -> Truth {
        Truth { value: !self.value, literal: self.literal.map(Not::not), ..self }
    }
}

impl Truth {
    pub fn literal(truth: bool) -> Truth {
        Truth { literal: Some(truth), ..Truth::total(Formula::constant(truth)) }
    }

    pub fn total(value: Formula) -> Truth {
        Truth::new(Formula::constant(true), value)
    }

    pub fn new(defined: Formula, value: Formula) -> Truth {
        Truth { defined, value, literal: None }
    }

    /// Where it has the value `truth`.
    pub fn is(&self, truth: bool, formulas: &mut Formulas) -> Formula {
        formulas.and([self.defined.clone(), self.value.clone().is(truth)])
    }

    /// The automata of the words that make it false and of those that make it true.
    pub fn automata(&self, solver: &mut Solver, vars: &[Var]) -> Result<[Dfa; 2], Stop> {
        let [rejected, accepted] = [false, true].map(|truth| self.is(truth, &mut solver.formulas));
        Ok([solver.models(&rejected, vars)?, solver.models(&accepted, vars)?])
    }

    pub fn and(operands: Vec<Truth>, formulas: &mut Formulas) -> Truth {
        if operands.iter().any(|operand| operand.literal == Some(false)) {
            return Truth::literal(false);
        }
        if operands.iter().all(|operand| operand.literal.is_some()) {
            return Truth::literal(true);
        }
        let (defined, values): (Vec<_>, Vec<_>) = operands.into_iter().map(|one| (one.defined, one.value)).unzip();
        Truth::new(formulas.and(defined), formulas.and(values))
    }

    pub fn or(operands: Vec<Truth>, formulas: &mut Formulas) -> Truth {
        !Truth::and(operands.into_iter().map(Not::not).collect(), formulas)
    }

    pub fn iff(self, other: Truth, formulas: &mut Formulas) -> Truth {
        let literal = self.literal.zip(other.literal).map(|(left, right)| left == right);
        Truth {
            defined: formulas.and([self.defined, other.defined]),
            value: formulas.iff(self.value, other.value),
            literal,
        }
    }

    /// False becomes don't-care.
    pub fn restricted(&self, formulas: &mut Formulas) -> Truth {
        Truth::new(self.is(true, formulas), Formula::constant(true))
    }

    /// True if some values make it true, false if others make it false, and else don't-care.
    pub fn exists(self, vars: &[Var], formulas: &mut Formulas) -> Truth {
        let (inside, mut outside): (Vec<_>, Vec<_>) =
            formulas.conjuncts(&self.defined).into_iter().partition(|part| vars.iter().any(|&var| part.mentions(var)));
        let range = formulas.and(inside);
        let witness = formulas.and([range.clone(), self.value]);
        outside.push(formulas.exists_all(vars, range));
        Truth { defined: formulas.and(outside), value: formulas.exists_all(vars, witness), ..self }
    }

    pub fn map(&self, mut change: impl FnMut(&Formula) -> Formula) -> Truth {
        Truth { defined: change(&self.defined), value: change(&self.value), literal: self.literal }
    }

    pub fn mentions(&self, var: Var) -> bool {
        self.defined.mentions(var) || self.value.mentions(var)
    }
}
