//! Clocks. Each constraint becomes `x ~ e` or `x - y ~ e` on single clocks, and each assignment sets one clock.

use super::datum::{Datum, Elapsed, as_number};
use super::expressions::misplaced;
use super::translator::{Context, Translated, Translator};
use crate::logic::{Block, Comparison, Expr, Function, Kind, Statement};
use crate::source::{Diagnostic, Span};
use crate::syntax::code::Operator;

impl Elapsed {
    fn of(datum: &Datum, span: Span) -> Translated<Elapsed> {
        match datum {
            Datum::Number(it) => Ok(Elapsed { plus: None, minus: None, offset: as_number(it.clone()) }),
            Datum::Clock(it) => Ok(Elapsed { plus: Some(it.clone()), minus: None, offset: Expr::int(0) }),
            Datum::Elapsed(it) => Ok(it.clone()),
            other => Err(misplaced(other, "a number or a clock", span)),
        }
    }

    fn combined(&self, operator: Operator, other: &Elapsed, span: Span) -> Translated<Elapsed> {
        let (own, theirs) = (self.offset.clone(), other.offset.clone());
        let (plus, minus, offset) = match operator {
            Operator::Plus => (&other.plus, &other.minus, own.plus(theirs)),
            _ => (&other.minus, &other.plus, own.minus(theirs)),
        };
        let at_most_one = |a: &Option<Expr>, b: &Option<Expr>| match (a, b) {
            (Some(_), Some(_)) => Err(Diagnostic::error("two clocks cannot be added").at(span)),
            _ => Ok(a.clone().or(b.clone())),
        };
        Ok(Elapsed { plus: at_most_one(&self.plus, plus)?, minus: at_most_one(&self.minus, minus)?, offset })
    }
}

/// Each clock that `clock` may be, with the condition that it is.
fn cases(clock: &Expr) -> Vec<(Expr, Expr)> {
    let branches: Vec<(Expr, &Expr)> = match clock.kind() {
        Kind::If(condition, then, otherwise) => vec![(condition.clone(), then), (condition.negated(), otherwise)],
        Kind::Apply(Function::Element(first), operands) => (*first..)
            .map(|index| operands[0].clone().equals(Expr::int(index)).by_types())
            .zip(&operands[1..])
            .collect(),
        _ => return vec![(Expr::bool(true), clock.clone())],
    };
    let under = |(outer, inner): (Expr, &Expr)| {
        cases(inner).into_iter().map(move |(condition, clock)| (Expr::and([outer.clone(), condition]), clock))
    };
    branches.into_iter().flat_map(under).filter(|(condition, _)| condition.as_bool() != Some(false)).collect()
}

impl Translator {
    pub(super) fn clock_sum(
        &mut self,
        operator: Operator,
        first: &Datum,
        second: &Datum,
        span: Span,
    ) -> Translated<Datum> {
        Ok(Datum::Elapsed(Elapsed::of(first, span)?.combined(operator, &Elapsed::of(second, span)?, span)?))
    }

    pub(super) fn clock_constraint(
        &mut self,
        comparison: Comparison,
        first: &Datum,
        second: &Datum,
        span: Span,
    ) -> Translated<Expr> {
        if self.context == Context::Code {
            return Err(Diagnostic::error("only guards, invariants and queries can read a clock").at(span));
        }
        let (first, second) = (Elapsed::of(first, span)?, Elapsed::of(second, span)?);
        let difference = first.combined(Operator::Minus, &second, span)?;
        let (comparison, clock, subtracted, bound) = match (difference.plus, difference.minus) {
            (Some(clock), subtracted) => (comparison, clock, subtracted, second.offset.minus(first.offset)),
            (None, Some(clock)) => (comparison.turned(), clock, None, first.offset.minus(second.offset)),
            (None, None) => unreachable!("one side has a clock"),
        };
        let subtracted = subtracted.map_or(vec![(Expr::bool(true), Expr::int(0))], |it| cases(&it));
        let mut alternatives = Vec::new();
        for (is_first, x) in cases(&clock) {
            for (is_second, y) in &subtracted {
                let term = if x == *y { Expr::int(0) } else { x.clone().minus(y.clone()) };
                let alternative =
                    Expr::and([is_first.clone(), is_second.clone(), term.compare(comparison, bound.clone())]);
                self.spend(alternative.size(), span)?;
                alternatives.push(alternative);
            }
        }
        Ok(Expr::or(alternatives))
    }

    pub(super) fn set_clock(&mut self, clock: &Expr, value: &Datum, span: Span) -> Translated<()> {
        let Elapsed { plus, minus: None, offset } = Elapsed::of(value, span)? else {
            return Err(Diagnostic::error("a clock cannot be set to a difference of clocks").at(span));
        };
        let what = |it: &Self| format!("the number in {} is negative", it.quote(span));
        self.require(Expr::int(0).at_most(offset.clone()), span, what);
        let sources = plus.map_or(vec![(Expr::bool(true), Expr::int(0))], |it| cases(&it));
        for (is_target, target) in cases(clock) {
            for (is_source, source) in &sources {
                let assignment = Statement::assign(target.clone(), source.clone().plus(offset.clone()));
                let condition = Expr::and([is_target.clone(), is_source.clone()]);
                self.spend(condition.size() + offset.size(), span)?;
                self.emit(match condition.as_bool() {
                    Some(true) => assignment,
                    _ => Statement::If(condition, [assignment].into(), Block::default()),
                });
            }
        }
        Ok(())
    }
}
