//! Calls. The body of a function is translated anew for each, with the arguments in place.

use super::assignments::Usage;

use super::datum::Datum;
use super::expressions::{Pin, wrong_count};
use super::names::{Entity, View};
use super::translator::{Context, Translated, Translator};
use super::types::DataType;
use crate::logic::{self, Execution, Expr, Statement, VarId, assigned};
use crate::model::Risk;
use crate::source::{Diagnostic, Span};
use crate::syntax::code::{Access, Expression, Form, Function, Operand, Parameter, Passing};

/// What is passed for a parameter, and its text.
type Argument = (Datum, Access, Span);

impl Translator {
    pub(super) fn call_for_value(
        &mut self,
        callee: &Expression,
        arguments: &[Operand],
        span: Span,
    ) -> Translated<Datum> {
        self.call(callee, arguments, Usage::Read, span)
    }

    pub(super) fn call(
        &mut self,
        callee: &Expression,
        written: &[Operand],
        usage: Usage,
        span: Span,
    ) -> Translated<Datum> {
        if let (Form::Name(name), [argument]) = (&callee.form, written)
            && name == "abs"
            && self.names.get(name).is_none()
        {
            let size = Expr::apply(logic::Function::Abs, vec![self.number(argument)?]);
            return Ok(Datum::Number(self.in_word(size, span)));
        }
        let Some(Entity::Function(function, view)) = self.callee(callee)? else {
            return Err(Diagnostic::error(format!("{} is no function", self.quote(callee.span))).at(callee.span));
        };
        if written.len() != function.parameters.len() {
            return Err(wrong_count(&function.name.text, function.parameters.len(), written.len(), span));
        }
        let last_writer = written.iter().rposition(|it| it.may_write).unwrap_or(0);
        let mut arguments = Vec::new();
        for (nth, (parameter, argument)) in function.parameters.iter().zip(written).enumerate() {
            let is_reference = parameter.passing == Passing::Reference;
            let (datum, access) = self.reference(argument, if is_reference { Pin::Fixed } else { Pin::Loose })?;
            let may_change =
                if is_reference { access == Access::Constant && argument.is_computed() } else { nth < last_writer };
            arguments.push((if may_change { self.held(&datum, span)? } else { datum }, access, argument.span));
        }
        if self.context == Context::Code {
            return self.invoke(&function, view, arguments, usage);
        }
        let (result, prelude) = self.apart(Context::Code, |it| it.invoke(&function, view, arguments, usage))?;
        self.without_statements(&result, prelude.statements.into(), span)
    }

    fn callee(&mut self, callee: &Expression) -> Translated<Option<Entity>> {
        match &callee.form {
            Form::Name(name) => self.entity(name, callee.span).map(Some),
            Form::Member(whole, member) => match self.processes(whole)?.as_ref().map(|it| &it.frames[..]) {
                Some([frame]) => self.member_of(*frame, whole, member).map(Some),
                Some(_) => Err(Diagnostic::error("this must be one process, whatever the state").at(whole.span)),
                None => Ok(None),
            },
            _ => Ok(None),
        }
    }

    /// What `result` holds after `statements`, in terms of the state before them.
    fn without_statements(&mut self, result: &Datum, statements: logic::Block, span: Span) -> Translated<Datum> {
        if let Some(var) = assigned(&statements).into_iter().find(|var| matches!(var.id(), VarId::State(_))) {
            let error = Diagnostic::error("only an update or a function can change a variable");
            return Err(error.label(span, format!("this call changes `{var}`")));
        }
        let execution = Execution::of(&statements);
        let risk = Risk::of_statements(&statements, &execution);
        let value = result.map(&mut |leaf| execution.value(leaf.as_var().expect("a result is kept in variables")));
        self.spend_on_execution(risk.iter().map(|it| &it.when).chain(value.leaves()), span)?;
        self.prelude.risks.extend(risk);
        Ok(value)
    }

    fn invoke(&mut self, function: &Function, view: View, arguments: Vec<Argument>, usage: Usage) -> Translated<Datum> {
        let name = &function.name;
        self.framed_in(view, |it| {
            let result = match it.data_type(&function.result, &[])? {
                DataType::Void => Datum::Void,
                ty => it.started_locals(&name.text, &ty, function.result.access, name.span)?,
            };
            for (parameter, argument) in function.parameters.iter().zip(arguments) {
                let entity = it.passed(function, parameter, argument)?;
                it.names.declare(&parameter.declarator.name, entity)?;
            }
            let outer = it.result.replace(result.clone());
            let body = it.code(|it| {
                it.statement(&function.body, name.span)?;
                if usage == Usage::Read && !matches!(result, Datum::Void) && !always_returns(&it.prelude.statements) {
                    it.require(Expr::bool(false), name.span, |_| format!("`{}` ends without a result", name.text));
                }
                Ok(())
            });
            it.result = outer;
            it.emit(Statement::Call(name.text.as_str().into(), body?.into()));
            Ok(result)
        })
    }

    fn passed(
        &mut self,
        function: &Function,
        parameter: &Parameter,
        (datum, access, span): Argument,
    ) -> Translated<Entity> {
        let (declarator, name) = (&parameter.declarator, &parameter.declarator.name);
        let ty = self.data_type(&declarator.ty, &declarator.dimensions)?;
        if parameter.passing == Passing::Reference {
            return self.alias(declarator, &ty, (datum, access), span);
        }
        if datum.is_constant() && !self.may_assign(function, &name.text)? {
            let value = self.conformed(&datum, &ty, declarator.ty.access, [name.span, span])?;
            return Ok(Entity::Data(value, Access::Constant));
        }
        let local = self.locals(&name.text, &ty, declarator.ty.access, name.span)?;
        self.store(&local, &datum, name.span, span)?;
        Ok(Entity::Data(local, declarator.ty.access))
    }

    /// Whether the text of `function` assigns something of this name, or passes it on to be assigned.
    fn may_assign(&mut self, function: &Function, name: &str) -> Translated<bool> {
        let (mut found, mut size) = (false, 0);
        function.body.walk(&mut |expression| {
            size += 1;
            found |= match &expression.form {
                Form::Assign(_, target, _) | Form::Postfix(_, target) => is_part_of(target, name),
                Form::Call(callee, arguments) => {
                    let Form::Name(callee) = &callee.form else { return };
                    let Some(Entity::Function(callee, _)) = self.names.get(callee) else { return };
                    let mut passed = callee.parameters.iter().zip(arguments);
                    passed.any(|(parameter, argument)| {
                        parameter.passing == Passing::Reference && is_part_of(argument, name)
                    })
                }
                _ => false,
            };
        });
        self.spend(size, function.name.span).map(|()| found)
    }
}

fn is_part_of(place: &Expression, name: &str) -> bool {
    match &place.form {
        Form::Name(own) => own == name,
        Form::Index(whole, _) | Form::Member(whole, _) => is_part_of(whole, name),
        Form::Conditional(_, then, otherwise) => is_part_of(then, name) || is_part_of(otherwise, name),
        _ => false,
    }
}

/// Whether it is plain that no run reaches the end.
fn always_returns(statements: &[Statement]) -> bool {
    statements.iter().any(|statement| match statement {
        Statement::Return => true,
        Statement::If(_, then, otherwise) => always_returns(then) && always_returns(otherwise),
        Statement::While(condition, _) => condition.as_bool() == Some(true),
        _ => false,
    })
}
