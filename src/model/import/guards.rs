//! Guards, invariants, and the formulas and terms of queries.

use super::conditions::is_safe;
use super::datum::{ChannelArray, Datum, as_number};
use super::expressions::misplaced;
use super::translator::{Context, Translated, Translator};
use crate::logic::{Expr, Function, Kind};
use crate::model::Risk;
use crate::model::conjunction::all;
use crate::source::{Span, limits};
use crate::syntax::code::{Connective, Expression, Form};

/// A conjunction that is false where it would fault.
#[derive(Default)]
pub struct Guard {
    conjuncts: Vec<Expr>,
    pub risks: Vec<Risk>,
    /// The first conjunct that reads a clock.
    pub clock_constraint: Option<Span>,
    pub span: Option<Span>,
}

impl Guard {
    pub fn formula(&self) -> Expr {
        all(self.conjuncts.iter().cloned())
    }

    pub fn is_false(&self) -> bool {
        self.conjuncts.iter().any(|conjunct| conjunct.as_bool() == Some(false))
    }
}

impl Translator {
    pub fn guard(&mut self, expression: Option<&Expression>) -> Translated<Guard> {
        let mut guard = Guard { span: expression.map(|it| it.span), ..Guard::default() };
        let mut pending = Vec::from_iter(expression);
        while let Some(conjunct) = pending.pop() {
            if let Form::Junction(Connective::And, operands) = &conjunct.form {
                pending.extend(operands.iter().rev().map(|it| &**it));
                continue;
            }
            let truth = self.after(&mut guard, conjunct.span, |it| it.truth(conjunct))?;
            guard.clock_constraint = guard.clock_constraint.or(truth.reads_clock.then_some(conjunct.span));
            guard.conjuncts.push(truth.formula.clone());
            if truth.formula.as_bool() == Some(false) {
                break;
            }
        }
        Ok(guard)
    }

    /// Runs `task`, whose text is evaluated only where `guard` holds so far.
    fn after<T>(
        &mut self,
        guard: &mut Guard,
        span: Span,
        task: impl FnOnce(&mut Self) -> Translated<T>,
    ) -> Translated<T> {
        let (value, prelude) = self.apart(Context::Guard, task)?;
        if !prelude.risks.is_empty() {
            let so_far = guard.formula();
            self.spend(so_far.size().saturating_mul(prelude.risks.len() as u64), span)?;
            guard.risks.extend(Risk::under(&prelude.risks, &so_far));
            guard.conjuncts.push(is_safe(&prelude.risks));
        }
        Ok(value)
    }

    /// The faults of its indices become part of `guard`.
    pub fn channel(&mut self, expression: &Expression, guard: &mut Guard) -> Translated<ChannelArray> {
        match self.after(guard, expression.span, |it| it.value(expression))? {
            Datum::Channel(it) if it.open.is_empty() => Ok(it),
            other => Err(misplaced(&other, "a channel", expression.span)),
        }
    }

    pub fn query_formula(&mut self, expression: &Expression) -> Translated<Expr> {
        Ok(self.apart(Context::Query, |it| it.truth(expression))?.0.formula)
    }

    /// A number, a clock or a difference of clocks, and the condition that it has no fault.
    pub fn query_term(&mut self, expression: &Expression) -> Translated<(Expr, Expr)> {
        let (datum, prelude) = self.apart(Context::Query, |it| it.value(expression))?;
        self.check_certain(&prelude.risks)?;
        let term = match datum {
            Datum::Number(it) => as_number(it),
            Datum::Clock(it) => it,
            Datum::Elapsed(it) => {
                let [plus, minus] = [it.plus, it.minus].map(|clock| clock.unwrap_or(Expr::int(0)));
                plus.minus(minus).plus(it.offset)
            }
            other => return Err(misplaced(&other, "a number or a clock", expression.span)),
        };
        Ok((term, is_safe(&prelude.risks)))
    }

    /// Charges for formulas that were made from statements. A call on constants that is still there has been run for
    /// as long as any is, and will be run again.
    pub(super) fn spend_on_execution<'e>(
        &mut self,
        formulas: impl IntoIterator<Item = &'e Expr>,
        span: Span,
    ) -> Translated<()> {
        const ENDLESS_CALLS: u64 = 8;
        let is_endless = |part: &Expr| matches!(part.kind(), Kind::Apply(Function::Result(..), given) if given.iter().all(|it| it.as_value().is_some()));
        formulas.into_iter().try_for_each(|formula| {
            self.spend(formula.size(), span)?;
            self.spend(if formula.contains(&is_endless) { limits::IMPORTED_SIZE / ENDLESS_CALLS } else { 0 }, span)
        })
    }
}
