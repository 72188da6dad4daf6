//! The values of terms.

use super::super::program::{Term, code_of, has_code, value_of};
use super::control::Ending;
use super::state::{Halt, OPEN, Run, unsuited};
use crate::logic::{EvalError, Expr, Function, Valuation, Value, Var, position};

pub(super) fn checked(value: Option<i64>) -> Result<i64, Halt> {
    value.filter(|value| *value != OPEN).ok_or_else(|| unsuited(EvalError::Overflow))
}

impl Run<'_> {
    #[inline]
    pub fn value(&mut self, term: &Term) -> Result<i64, Halt> {
        match term {
            Term::Constant(code) => Ok(*code),
            Term::Cell(cell) => Ok(self.cells[cell.0]),
            Term::Is(cell, code) => Ok(i64::from(self.cells[cell.0] == *code)),
            _ => self.compound(term),
        }
    }

    #[inline]
    pub fn holds(&mut self, term: &Term) -> Result<bool, Halt> {
        Ok(self.value(term)? != 0)
    }

    /// The one of `elements` at `index`.
    pub fn element<'e, T>(&mut self, first: i64, index: &Term, elements: &'e [T]) -> Result<&'e T, Halt> {
        Ok(&elements[position(self.value(index)?, first, elements.len())])
    }

    fn compound(&mut self, term: &Term) -> Result<i64, Halt> {
        self.work += 1;
        match term {
            Term::Constant(_) | Term::Cell(_) | Term::Is(..) => self.value(term),
            Term::Next(cell, (low, high)) => {
                if self.cells[cell.0] == OPEN {
                    self.cells[cell.0] = self.choose(*low, *high)?;
                    self.changes += 1;
                }
                Ok(self.cells[cell.0])
            }
            Term::Not(inner) => Ok(i64::from(!self.holds(inner)?)),
            Term::And(parts) | Term::Or(parts) => {
                let decisive = matches!(term, Term::Or(_));
                for part in parts {
                    if self.holds(part)? == decisive {
                        return Ok(decisive.into());
                    }
                }
                Ok((!decisive).into())
            }
            Term::If(parts) => {
                let branch = if self.holds(&parts[0])? { &parts[1] } else { &parts[2] };
                self.value(branch)
            }
            Term::Compare(comparison, sides) => {
                Ok(comparison.holds(&self.value(&sides[0])?, &self.value(&sides[1])?).into())
            }
            Term::Add(sides) => checked(self.value(&sides[0])?.checked_add(self.value(&sides[1])?)),
            Term::Sub(sides) => checked(self.value(&sides[0])?.checked_sub(self.value(&sides[1])?)),
            Term::ByConstant(operation, inner, constant) => checked(operation.apply(self.value(inner)?, *constant)),
            Term::Element(first, index, elements) => {
                let element = self.element(*first, index, elements)?;
                self.value(element)
            }
            Term::Apply(function, operands) => self.apply(function, operands),
            Term::Let(cell, parts) => {
                self.cells[cell.0] = self.value(&parts[0])?;
                self.value(&parts[1])
            }
            Term::Call(call) => {
                let values: Result<Vec<i64>, Halt> = call.arguments.iter().map(|(_, term)| self.value(term)).collect();
                call.arguments.iter().zip(values?).for_each(|((cell, _), value)| self.cells[cell.0] = value);
                let program = self.program;
                Ok(match (self.block(&program.routines[call.routine])?, call.result) {
                    (_, Some(cell)) => self.cells[cell.0],
                    (Ending::Fault(number), None) => number,
                    (_, None) => 0,
                })
            }
            Term::Holds(cases) => {
                let case = self.choose(0, 1)?;
                self.require(&cases[case as usize])?;
                Ok(1 - case)
            }
            Term::Whole(time) => {
                let span = self.span(time)?;
                self.whole(span)
            }
            Term::Opaque(expr, values) => self.evaluate(expr, values),
            Term::Unsuited(why) => Err(unsuited(why)),
        }
    }

    fn apply(&mut self, function: &Function, operands: &[Term]) -> Result<i64, Halt> {
        let first = self.value(&operands[0])?;
        match function {
            Function::Abs => checked(first.checked_abs()),
            Function::Read | Function::Tabulate | Function::Count | Function::Product | Function::Modulo => {
                unreachable!("zones are of one size")
            }
            Function::Extreme(crate::logic::Extreme::Min) => Ok(first.min(self.value(&operands[1])?)),
            Function::Extreme(crate::logic::Extreme::Max) => Ok(first.max(self.value(&operands[1])?)),
            Function::Nonlinear(operation, low, high) => {
                checked(operation.apply(first, self.value(&operands[1])?.clamp(*low, *high)))
            }
            Function::Element(_) | Function::Result(..) => unreachable!("they have terms of their own"),
        }
    }

    fn evaluate(&mut self, expr: &Expr, values: &[(Var, Term)]) -> Result<i64, Halt> {
        let mut state = Valuation::new();
        for (var, term) in values {
            state.insert(var.clone(), value_of(var.ty(), self.value(term)?));
        }
        self.work += 40 * expr.size();
        let value: Value = expr.evaluate(&state).map_err(unsuited)?;
        checked(Some(code_of(
            Some(&value).filter(|it| has_code(it)).ok_or_else(|| unsuited("a set can hold large numbers"))?,
        )))
    }
}
