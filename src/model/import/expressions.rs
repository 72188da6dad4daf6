//! Expressions: names, elements, fields and choices.

use super::datum::{Datum, as_number, either};
use super::names::{Entity, FrameId};
use super::translator::{Context, Translated, Translator};
use super::types::Bounds;
use crate::logic::{Arithmetic, Expr, Sort, assigned, position};
use crate::model::deadlock;
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::Name;
use crate::syntax::code::{Access, Expression, Form, Operand};
use crate::syntax::uppaal::refusal_of_name;

/// Whether a place must stay the same when the variables in its indices change.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pin {
    Fixed,
    Loose,
}

impl Pin {
    pub(super) fn before(later: &Expression) -> Pin {
        if later.may_write { Pin::Fixed } else { Pin::Loose }
    }
}

/// The processes that a name with its arguments may be.
pub(super) struct Candidates {
    pub frames: Vec<FrameId>,
    /// The arguments that pick one, unless there is only one.
    arguments: Vec<(Expr, Bounds)>,
}

impl Translator {
    pub fn value(&mut self, expression: &Expression) -> Translated<Datum> {
        Ok(self.reference(expression, Pin::Loose)?.0)
    }

    /// A number or a truth value.
    pub(super) fn single(&mut self, expression: &Expression) -> Translated<Expr> {
        match self.value(expression)? {
            Datum::Number(it) => Ok(it),
            other => Err(misplaced(&other, "a number", expression.span)),
        }
    }

    pub(super) fn number(&mut self, expression: &Expression) -> Translated<Expr> {
        self.single(expression).map(as_number)
    }

    /// What `expression` stands for, and whether that can be assigned.
    pub fn reference(&mut self, expression: &Expression, pin: Pin) -> Translated<(Datum, Access)> {
        let span = expression.span;
        let (datum, access) = self.nested(span, |it| match &expression.form {
            Form::Name(name) => it.named(name, span),
            Form::Index(array, index) => it.indexed(array, index, pin, span),
            Form::Member(whole, member) => it.member(whole, member, pin),
            Form::Conditional(condition, then, otherwise) => it.conditional(condition, [then, otherwise], pin, span),
            _ => Ok((it.computed(expression)?, Access::Constant)),
        })?;
        if datum.parts().next().is_none() {
            self.spend(datum.size(), span)?;
            datum.leaves().into_iter().try_for_each(|leaf| self.check_depth(leaf.depth() as usize, span))?;
        }
        Ok((datum, access))
    }

    fn computed(&mut self, expression: &Expression) -> Translated<Datum> {
        let span = expression.span;
        match &expression.form {
            Form::Number(value) => Ok(Datum::Number(self.in_word(Expr::int(*value), span))),
            Form::Truth(truth) => Ok(Datum::Number(Expr::bool(*truth))),
            Form::Negate(operand) => {
                let number =
                    if let Form::Number(value) = operand.form { Expr::int(value) } else { self.number(operand)? };
                Ok(Datum::Number(self.in_word(number.by_constant(Arithmetic::Times, -1), span)))
            }
            Form::Not(operand) => Ok(self.truth(operand)?.negated().into()),
            Form::Junction(connective, operands) => Ok(self.connected(*connective, operands, span)?.into()),
            Form::Quantified(binder, binding, body) => self.quantified(*binder, binding, body, span),
            Form::Binary(operator, left, right) => self.binary(*operator, left, right, span),
            Form::Call(callee, arguments) => self.call_for_value(callee, arguments, span),
            Form::Assign(..) | Form::Postfix(..) => self.assignment_for_value(expression),
            _ => Err(Diagnostic::error("a list in braces is the initial value of an array or a record").at(span)),
        }
    }

    pub(super) fn entity(&self, name: &str, span: Span) -> Translated<Entity> {
        self.names.get(name).cloned().ok_or_else(|| {
            let unknown = Diagnostic::error(format!("unknown name `{name}`")).at(span);
            let unknown = if self.result.is_some() {
                unknown.note("a function sees what is declared before it, so it cannot call itself")
            } else {
                unknown
            };
            refusal_of_name(name, span).unwrap_or_else(|| unknown.suggest(name, self.names.visible()))
        })
    }

    fn named(&mut self, name: &str, span: Span) -> Translated<(Datum, Access)> {
        if name == "deadlock" && self.context == Context::Query && self.names.get(name).is_none() {
            return Ok((Datum::Constraint(Expr::from(&deadlock())), Access::Constant));
        }
        data(self.entity(name, span)?, name, span)
    }

    fn indexed(&mut self, array: &Expression, index: &Expression, pin: Pin, span: Span) -> Translated<(Datum, Access)> {
        let (array_datum, access) = self.reference(array, if index.may_write { Pin::Fixed } else { pin })?;
        let index = self.number(index)?;
        let index = if pin == Pin::Fixed { self.hold(&index) } else { index };
        match array_datum {
            Datum::Channel(mut channels) if !channels.open.is_empty() => {
                self.require_index(&index, channels.open.remove(0), span);
                channels.channel.indices.push(index);
                Ok((Datum::Channel(channels), access))
            }
            Datum::Array(first, elements) => Ok((self.element(first, &elements, &index, span)?, access)),
            other => Err(misplaced(&other, "an array", array.span)),
        }
    }

    fn require_index(&mut self, index: &Expr, indices: Bounds, span: Span) {
        let what = |it: &Self| format!("the index in {} is not in {indices}", it.quote(span));
        self.require(index.within(indices.low, indices.high), span, what);
    }

    fn element(&mut self, first: i64, elements: &[Datum], index: &Expr, span: Span) -> Translated<Datum> {
        self.require_index(index, Bounds { low: first, high: first + elements.len() as i64 - 1 }, span);
        if let Some(index) = index.as_int() {
            return Ok(elements[position(index, first, elements.len())].clone());
        }
        let element = Datum::one_of(&Vec::from_iter(elements), &|leaves| index.clone().select(first, leaves));
        let element = element.ok_or_else(|| Diagnostic::error("the index of this must be a constant").at(span))?;
        self.spend(element.size().max(elements[0].size() * elements.len() as u64), span)?;
        Ok(element)
    }

    fn member(&mut self, whole: &Expression, member: &Name, pin: Pin) -> Translated<(Datum, Access)> {
        if let Some(Candidates { frames, arguments }) = self.processes(whole)? {
            let own = |frame| data(self.member_of(frame, whole, member)?, &member.text, member.span).map(|it| it.0);
            let mut cases = frames.into_iter().map(own).collect::<Translated<Vec<_>>>()?;
            for (argument, bounds) in arguments.iter().rev() {
                let rows = cases.chunks(bounds.count() as usize);
                cases =
                    rows.map(|row| self.element(bounds.low, row, argument, whole.span)).collect::<Translated<_>>()?;
            }
            return Ok((cases.remove(0), Access::Constant));
        }
        match self.reference(whole, pin)? {
            (Datum::Record(fields), access) => match fields.iter().find(|(name, _)| **name == member.text) {
                Some((_, field)) => Ok((field.clone(), access)),
                None => Err(self.no_member(whole, member).suggest(&member.text, fields.iter().map(|it| &it.0))),
            },
            (other, _) => Err(misplaced(&other, "a record", whole.span)),
        }
    }

    pub(super) fn member_of(&self, frame: FrameId, whole: &Expression, member: &Name) -> Translated<Entity> {
        let entity = self.names.member(frame, &member.text).cloned();
        entity.ok_or_else(|| self.no_member(whole, member).suggest(&member.text, self.names.own(frame)))
    }

    fn no_member(&self, whole: &Expression, member: &Name) -> Diagnostic {
        Diagnostic::error(format!("{} has no `{}`", self.quote(whole.span), member.text)).at(member.span)
    }

    /// `None` unless `expression` is `P` or `P(arguments)` for some processes `P`.
    pub(super) fn processes(&mut self, expression: &Expression) -> Translated<Option<Candidates>> {
        let (callee, written): (&Expression, &[Operand]) = match &expression.form {
            Form::Call(callee, arguments) => (callee, arguments),
            _ => (expression, &[]),
        };
        let Form::Name(name) = &callee.form else { return Ok(None) };
        let Some(Entity::Processes(processes)) = self.names.get(name).cloned() else { return Ok(None) };
        if written.len() != processes.parameters.len() {
            return Err(wrong_count(name, processes.parameters.len(), written.len(), expression.span));
        }
        let numbers = written.iter().map(|it| self.number(it)).collect::<Translated<Vec<_>>>()?;
        let arguments = Vec::from_iter(numbers.into_iter().zip(processes.parameters.iter().copied()));
        let nth = arguments.iter().try_fold(0, |nth, (argument, bounds)| {
            let value = argument.as_int().filter(|value| bounds.values().contains(value))?;
            Some(nth * bounds.count() + value.abs_diff(bounds.low))
        });
        Ok(Some(match nth {
            Some(nth) => Candidates { frames: vec![processes.frames[nth as usize]], arguments: Vec::new() },
            None => {
                self.spend(processes.frames.len() as u64, expression.span)?;
                Candidates { frames: processes.frames.clone(), arguments }
            }
        }))
    }

    fn conditional(
        &mut self,
        condition: &Expression,
        branches: [&Operand; 2],
        pin: Pin,
        span: Span,
    ) -> Translated<(Datum, Access)> {
        let condition = self.truth(condition)?;
        if let Some(truth) = condition.formula.as_bool() {
            return self.reference(branches[usize::from(!truth)], pin);
        }
        let may_change = pin == Pin::Fixed || branches.iter().any(|it| it.may_write);
        let test = if may_change { self.hold(&condition.formula) } else { condition.formula.clone() };
        let [then, otherwise] = branches.map(|branch| self.apart(self.context, |it| it.reference(branch, pin)));
        let (((then, then_access), first), ((otherwise, other_access), second)) = (then?, otherwise?);
        let choose = |leaves: Vec<Expr>| either(test.clone(), leaves[0].clone(), leaves[1].clone());
        let unlike = || {
            Diagnostic::error(format!(
                "`?:` cannot choose between {} and {}",
                then.description(),
                otherwise.description()
            ))
        };
        let chosen = match Datum::one_of(&[&then, &otherwise], &choose).ok_or_else(|| unlike().at(span))? {
            chosen if !condition.reads_clock => chosen,
            Datum::Number(it) | Datum::Constraint(it) if it.sort() == Sort::Bool => Datum::Constraint(it),
            _ => return Err(Diagnostic::error("a clock can only decide between truth values").at(span)),
        };
        self.spend(chosen.size(), span)?;
        let mut preludes = [first, second];
        if preludes.iter().all(|it| assigned(&it.statements).is_empty()) {
            self.branch(&test, preludes, span)?;
            let types = |datum: &Datum| Vec::from_iter(datum.leaves().iter().map(|it| it.places()[0].ty().clone()));
            let is_place = [then_access, other_access] == [Access::Variable; 2] && types(&then) == types(&otherwise);
            return Ok((chosen, if is_place { Access::Variable } else { Access::Constant }));
        }
        // The local variables of a branch have no value after the other one.
        let result = chosen.map(&mut |leaf| self.local_for(leaf));
        for (prelude, value) in preludes.iter_mut().zip([then, otherwise]) {
            if matches!(value, Datum::Clock(_)) {
                return Err(Diagnostic::error("a choice between clocks cannot call or assign").at(span));
            }
            prelude.statements.extend(self.code(|it| it.store(&result, &value, span, span))?);
        }
        self.branch(&test, preludes, span)?;
        Ok((result, Access::Constant))
    }
}

fn data(entity: Entity, name: &str, span: Span) -> Translated<(Datum, Access)> {
    let what = match entity {
        Entity::Data(datum, access) => return Ok((datum, access)),
        Entity::Type(_) => "a type",
        Entity::Function(..) => "a function",
        Entity::Processes(_) => "a process",
    };
    Err(Diagnostic::error(format!("`{name}` is {what}, not a value")).at(span))
}

pub fn misplaced(datum: &Datum, wanted: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::error(format!("this is {}, where {wanted} is needed", datum.description())).at(span);
    match datum {
        Datum::Clock(_) | Datum::Elapsed(_) => error.note("a clock is read only as in `x <= e` or `x - y < e`"),
        _ => error,
    }
}

pub fn wrong_count(name: &str, wanted: usize, given: usize, span: Span) -> Diagnostic {
    let ending = if wanted == 1 { "" } else { "s" };
    Diagnostic::error(format!("`{name}` takes {wanted} argument{ending}, not {given}")).at(span)
}
