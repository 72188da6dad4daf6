//! C's operators on integers. A result beyond 32 bits is a fault, where C leaves it undefined.

use super::conditions::Truth;
use super::datum::{Datum, as_number, as_truth, either};
use super::expressions::misplaced;
use super::translator::{Translated, Translator, bounds_of};
use super::types::Bounds;
use crate::logic::{Comparison, Expr, Function, Operation, Sort};
use crate::source::{Diagnostic, Span};
use crate::syntax::code::{Expression, Operator};

const SHIFTS: Bounds = Bounds { low: 0, high: 31 };

impl Translator {
    pub(super) fn binary(
        &mut self,
        operator: Operator,
        left: &Expression,
        right: &Expression,
        span: Span,
    ) -> Translated<Datum> {
        if operator == Operator::Xor {
            let first = self.truth(left)?;
            let held = if right.may_write { self.hold(&first.formula) } else { first.formula };
            let second = self.truth(right)?;
            return Ok(Truth {
                formula: !held.iff(second.formula),
                reads_clock: first.reads_clock || second.reads_clock,
            }
            .into());
        }
        let known = self.prelude.risks.len();
        let first = self.value(left)?;
        let first = if right.may_write { self.held(&first, span)? } else { first };
        let second = self.value(right)?;
        match (operator, first, second) {
            (Operator::Compare(comparison), first, second) => {
                let atom = self.comparison(comparison, &first, &second, span)?;
                Ok(self.false_if_faulty(atom, known)?.into())
            }
            (_, Datum::Number(a), Datum::Number(b)) => Ok(Datum::Number(self.operation(operator, a, b, span))),
            (Operator::Plus | Operator::Minus, first, second) => self.clock_sum(operator, &first, &second, span),
            (_, Datum::Number(_), other) => Err(misplaced(&other, "a number", right.span)),
            (_, other, _) => Err(misplaced(&other, "a number", left.span)),
        }
    }

    fn comparison(&mut self, comparison: Comparison, first: &Datum, second: &Datum, span: Span) -> Translated<Truth> {
        let is_timed = |datum: &Datum| matches!(datum, Datum::Clock(_) | Datum::Elapsed(_));
        if is_timed(first) || is_timed(second) {
            return Ok(Truth { formula: self.clock_constraint(comparison, first, second, span)?, reads_clock: true });
        }
        let formula = match (first, second, comparison) {
            (Datum::Number(a), Datum::Number(b), _) => Some(compared(comparison, a.clone(), b.clone())),
            (_, _, Comparison::Eq) => equal(first, second),
            (_, _, Comparison::Ne) => equal(first, second).map(|it| !it),
            _ => None,
        };
        let unlike = || format!("{} cannot be compared with {} in this way", first.description(), second.description());
        Ok(Truth { formula: formula.ok_or_else(|| Diagnostic::error(unlike()).at(span))?, reads_clock: false })
    }

    pub(super) fn operation(&mut self, operator: Operator, a: Expr, b: Expr, span: Span) -> Expr {
        let are_truths = a.sort() == Sort::Bool && b.sort() == Sort::Bool;
        match operator {
            Operator::Compare(comparison) => compared(comparison, a, b),
            Operator::Xor => !as_truth(a).iff(as_truth(b)),
            Operator::Arithmetic(Operation::And) if are_truths => Expr::and([a, b]),
            Operator::Arithmetic(Operation::Or) if are_truths => Expr::or([a, b]),
            Operator::Plus => self.in_word(as_number(a).plus(as_number(b)), span),
            Operator::Minus => self.in_word(as_number(a).minus(as_number(b)), span),
            Operator::Extreme(extreme) => Expr::apply(Function::Extreme(extreme), vec![as_number(a), as_number(b)]),
            Operator::Arithmetic(operation) => self.nonlinear(operation, as_number(a), as_number(b), span),
        }
    }

    fn nonlinear(&mut self, operation: Operation, a: Expr, b: Expr, span: Span) -> Expr {
        use Operation::*;
        let is_turned = matches!(operation, Times | And | Or | Xor) && bounds_of(&a).count() < bounds_of(&b).count();
        let (a, b) = if is_turned { (b, a) } else { (a, b) };
        let legal = match operation {
            Quotient | Remainder => {
                let is_fine = b.clone().compare(Comparison::Ne, Expr::int(0));
                self.require(is_fine, span, |it| format!("the divisor in {} is 0", it.quote(span)));
                Bounds::WORD
            }
            ShiftLeft | ShiftRight => {
                let what = |it: &Self| format!("the shift in {} is not in {SHIFTS}", it.quote(span));
                self.require(b.within(SHIFTS.low, SHIFTS.high), span, what);
                SHIFTS
            }
            Power => {
                let what = |it: &Self| format!("the exponent in {} is negative", it.quote(span));
                self.require(Expr::int(0).at_most(b.clone()), span, what);
                Bounds { low: 0, ..Bounds::WORD }
            }
            Times | And | Or | Xor => Bounds::WORD,
        };
        let Bounds { low, high } = bounds_of(&b);
        let [low, high] = [low, high].map(|end| end.clamp(legal.low, legal.high));
        let can_grow = matches!(operation, Times | ShiftLeft | Power)
            || operation == Quotient && bounds_of(&a).low == Bounds::WORD.low && (low..=high).contains(&-1);
        let result = Expr::apply(Function::Nonlinear(operation, low, high), vec![a, b]);
        if can_grow { self.in_word(result, span) } else { result }
    }

    pub(super) fn in_word(&mut self, number: Expr, span: Span) -> Expr {
        let what = |it: &Self| format!("the value of {} does not fit in 32 bits", it.quote(span));
        self.require(number.within(Bounds::WORD.low, Bounds::WORD.high), span, what);
        number
    }
}

/// A truth value is 0 or 1, and stays a formula where it can.
fn compared(comparison: Comparison, a: Expr, b: Expr) -> Expr {
    let is_truth = |expr: &Expr| expr.sort() == Sort::Bool;
    match (is_truth(&a), is_truth(&b), b.as_int()) {
        (true, true, _) if matches!(comparison, Comparison::Eq | Comparison::Ne) => a.compare(comparison, b),
        (true, _, Some(b)) => either(a, Expr::bool(comparison.holds(&1, &b)), Expr::bool(comparison.holds(&0, &b))),
        _ => as_number(a).compare(comparison, as_number(b)),
    }
}

/// `None` unless the two are alike, and hold only numbers and truth values.
fn equal(first: &Datum, second: &Datum) -> Option<Expr> {
    match (first, second) {
        (Datum::Number(a), Datum::Number(b)) => Some(compared(Comparison::Eq, a.clone(), b.clone())),
        _ if first.has_parts_of(second) => {
            first.parts().zip(second.parts()).map(|(a, b)| equal(a, b)).collect::<Option<Vec<_>>>().map(Expr::and)
        }
        _ => None,
    }
}
