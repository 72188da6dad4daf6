//! Assignments. Each value is checked against the range of the variable that takes it.

use super::datum::{Datum, as_number, as_truth};
use super::expressions::{Pin, misplaced};
use super::translator::{Context, Translated, Translator};
use crate::logic::{Comparison, Expr, Statement, Type};
use crate::source::{Diagnostic, Span};
use crate::syntax::code::{Access, Expression, Form, Operator};

/// Whether anything reads the value of an expression.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    Read,
    Discarded,
}

impl Translator {
    /// Evaluates `expression` for what it changes.
    pub fn effect(&mut self, expression: &Expression) -> Translated<()> {
        self.nested(expression.span, |it| match &expression.form {
            Form::Assign(..) | Form::Postfix(..) => it.assignment(expression, Usage::Discarded).map(drop),
            Form::Call(callee, arguments) => it.call(callee, arguments, Usage::Discarded, expression.span).map(drop),
            Form::Conditional(condition, then, otherwise) => {
                it.if_else(condition, |it| it.effect(then), |it| it.effect(otherwise))
            }
            Form::Binary(Operator::Compare(Comparison::Eq), ..) => {
                let warning = Diagnostic::warning("this comparison changes nothing").at(expression.span);
                let warning = warning.note("an assignment is written `=` or `:=`");
                if !it.warnings.contains(&warning) {
                    it.warnings.push(warning);
                }
                it.value(expression).map(drop)
            }
            _ => it.value(expression).map(drop),
        })
    }

    pub(super) fn assignment_for_value(&mut self, expression: &Expression) -> Translated<Datum> {
        if self.context != Context::Code {
            let error = Diagnostic::error("only an update or a function can assign").at(expression.span);
            let is_plain = matches!(expression.form, Form::Assign(None, ..));
            return Err(if is_plain { error.note("a comparison is written `==`") } else { error });
        }
        self.assignment(expression, Usage::Read)
    }

    fn assignment(&mut self, expression: &Expression, usage: Usage) -> Translated<Datum> {
        let span = expression.span;
        let (operator, target, source) = match &expression.form {
            Form::Assign(operator, target, source) => (*operator, target, Some(source)),
            Form::Postfix(operator, target) => (Some(*operator), target, None),
            _ => unreachable!("nothing else is an assignment"),
        };
        let pin = if usage == Usage::Read { Pin::Fixed } else { source.map_or(Pin::Loose, |it| Pin::before(it)) };
        let (place, access) = self.reference(target, pin)?;
        if access == Access::Constant {
            return Err(Diagnostic::error(format!("{} cannot be assigned", self.quote(target.span))).at(target.span));
        }
        let given = source.map_or(Ok(Datum::Number(Expr::int(1))), |source| self.value(source))?;
        let before = (source.is_none() && usage == Usage::Read).then(|| self.held(&place, span)).transpose()?;
        let value = operator.map_or(Ok(given.clone()), |operator| self.updated(operator, &place, &given, span))?;
        self.store(&place, &value, target.span, span)?;
        // In `x = y = 0`, the first clock is not to depend on the second.
        let is_reset = matches!(place, Datum::Clock(_)) && value.is_constant();
        Ok(before.unwrap_or(if is_reset { value } else { place }))
    }

    fn updated(&mut self, operator: Operator, place: &Datum, given: &Datum, span: Span) -> Translated<Datum> {
        match (place, given) {
            (Datum::Number(a), Datum::Number(b)) => {
                Ok(Datum::Number(self.operation(operator, a.clone(), b.clone(), span)))
            }
            (Datum::Number(_), other) | (other, _) => Err(misplaced(other, "a number", span)),
        }
    }

    /// `target` is the text of the place, and `span` that of the whole assignment.
    pub(super) fn store(&mut self, place: &Datum, value: &Datum, target: Span, span: Span) -> Translated<()> {
        if let Datum::Clock(clock) = place {
            return self.set_clock(clock, value, span);
        }
        let mut pairs = Vec::new();
        self.pair_up(place, value, [target, span], &mut pairs)?;
        self.spend(place.size().saturating_add(value.size()), span)?;
        if !pairs.is_empty() {
            self.emit(Statement::Assign(pairs));
        }
        Ok(())
    }

    fn pair_up(
        &mut self,
        place: &Datum,
        value: &Datum,
        spans: [Span; 2],
        pairs: &mut Vec<(Expr, Expr)>,
    ) -> Translated<()> {
        match (place, value) {
            (Datum::Void, Datum::Void) => {}
            (Datum::Number(place), Datum::Number(value)) => {
                pairs.push((place.clone(), self.converted(value, place.places()[0].ty(), spans)));
            }
            _ if place.has_parts_of(value) => {
                place
                    .parts()
                    .zip(value.parts())
                    .try_for_each(|(place, value)| self.pair_up(place, value, spans, pairs))?;
            }
            (Datum::Number(_), other) => return Err(misplaced(other, "a number", spans[1])),
            _ => return Err(self.unfit(value, spans)),
        }
        Ok(())
    }

    pub(super) fn unfit(&self, value: &Datum, [target, span]: [Span; 2]) -> Diagnostic {
        Diagnostic::error(format!("{} of this type does not fit {}", value.description(), self.quote(target))).at(span)
    }

    /// `value` as a variable of the type `ty` holds it.
    pub(super) fn converted(&mut self, value: &Expr, ty: &Type, [target, span]: [Span; 2]) -> Expr {
        let Type::Range(low, high) = *ty else { return as_truth(value.clone()) };
        let number = as_number(value.clone());
        let what = |it: &Self| format!("the value for {} is not in {low}..{high}", it.quote(target));
        self.require(number.within(low, high), span, what);
        number
    }
}
