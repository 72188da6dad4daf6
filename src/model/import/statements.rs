//! Statements.

use super::datum::Datum;
use super::names::Entity;
use super::translator::{Context, Translated, Translator};
use super::types::Bounds;
use crate::logic::{Block, Expr, Statement, Type};
use crate::source::{Diagnostic, Span};
use crate::syntax::code::{self, Access, Binding, Expression};

impl Translator {
    /// `around` is the text that it belongs to.
    pub fn statement(&mut self, statement: &code::Statement, around: Span) -> Translated<()> {
        self.nested(around, |it| match statement {
            code::Statement::Evaluate(expression) => it.effect(expression),
            code::Statement::Declare(declaration) => it.declare_local(declaration),
            code::Statement::Block(statements) => {
                it.framed(|it| statements.iter().try_for_each(|inner| it.statement(inner, around)))
            }
            code::Statement::If(condition, then, otherwise) => {
                it.if_else(condition, |it| it.statement(then, around), |it| it.statement(otherwise, around))
            }
            code::Statement::While(condition, body) => it.while_loop(condition, body),
            code::Statement::DoWhile(body, condition) => it.repeat(|it, goes_on| {
                it.statement(body, around)?;
                let truth = it.truth(condition)?;
                it.emit(Statement::assign(goes_on.clone(), truth.formula));
                Ok(())
            }),
            code::Statement::ForEach(binding, body) => it.for_each(binding, body),
            code::Statement::Return(value, span) => it.leave(value.as_deref(), *span),
        })
    }

    pub(super) fn if_else(
        &mut self,
        condition: &Expression,
        then: impl FnOnce(&mut Self) -> Translated<()>,
        otherwise: impl FnOnce(&mut Self) -> Translated<()>,
    ) -> Translated<()> {
        let test = self.truth(condition)?.formula;
        match test.as_bool() {
            Some(true) => then(self),
            Some(false) => otherwise(self),
            None => {
                let preludes = [self.apart(Context::Code, then)?.1, self.apart(Context::Code, otherwise)?.1];
                self.branch(&test, preludes, condition.span)
            }
        }
    }

    fn while_loop(&mut self, condition: &Expression, body: &code::Statement) -> Translated<()> {
        let (test, prelude) = self.apart(Context::Code, |it| it.truth(condition))?;
        let body = Block::from(self.code(|it| it.statement(body, condition.span))?);
        if prelude.statements.is_empty() {
            self.emit_loop(test.formula, body);
            return Ok(());
        }
        self.repeat(|it, goes_on| {
            it.prelude = prelude;
            it.emit(Statement::assign(goes_on.clone(), test.formula));
            it.emit(Statement::If(goes_on.clone(), body, Block::default()));
            Ok(())
        })
    }

    /// Runs a round at least once, and until it makes its flag false.
    fn repeat(&mut self, round: impl FnOnce(&mut Self, &Expr) -> Translated<()>) -> Translated<()> {
        let goes_on = Expr::from(&self.local("goes_on", Type::Bool));
        let round = self.code(|it| round(it, &goes_on))?;
        self.emit(Statement::assign(goes_on.clone(), Expr::bool(true)));
        self.emit_loop(goes_on, round.into());
        Ok(())
    }

    /// Only a call can stand for a loop whose bound is not known.
    fn emit_loop(&mut self, condition: Expr, body: Block) {
        let repetition = Statement::While(condition, body);
        self.emit(if self.result.is_some() {
            repetition
        } else {
            Statement::Call("while".into(), [repetition].into())
        });
    }

    fn for_each(&mut self, binding: &Binding, body: &code::Statement) -> Translated<()> {
        let bounds @ Bounds { low, high } = self.domain(binding)?;
        let counter = Expr::from(&self.local(&binding.name.text, bounds.ty()));
        self.emit(Statement::assign(counter.clone(), Expr::int(low)));
        self.framed(|it| {
            it.names.declare(&binding.name, Entity::Data(Datum::Number(counter.clone()), Access::Variable))?;
            it.repeat(|it, goes_on| {
                it.statement(body, binding.name.span)?;
                let step = Statement::assign(counter.clone(), counter.clone().offset(1));
                it.emit(Statement::assign(goes_on.clone(), counter.clone().less_than(Expr::int(high))));
                it.emit(Statement::If(goes_on.clone(), [step].into(), Block::default()));
                Ok(())
            })
        })
    }

    fn leave(&mut self, value: Option<&Expression>, span: Span) -> Translated<()> {
        let result = self.result.clone().expect("`return` stands in a function");
        let value = value.map_or(Ok(Datum::Void), |value| self.value(value))?;
        match (&result, &value) {
            (Datum::Void, Datum::Void) => {}
            (Datum::Void, _) => return Err(Diagnostic::error("a `void` function returns no value").at(span)),
            (_, Datum::Void) => return Err(Diagnostic::error("this function must return a value").at(span)),
            _ => self.store(&result, &value, span, span)?,
        }
        self.emit(Statement::Return);
        Ok(())
    }
}
