//! The guards and statements in attributes.

use std::sync::Arc;

use super::grammar::{Node, Parts, Read, Rule};
use crate::logic::{Comparison, Operation};
use crate::source::{Span, limits};
use crate::syntax::ast::Name;
use crate::syntax::code::{
    Access, Base, Connective, Declaration, Declarator, Dimension, Excerpt, Expression, Form, Operand, Operator,
    Statement, Type, number, parse,
};

/// `tokens` counts those of the whole file.
pub fn guard(excerpt: &Excerpt, tokens: &mut usize) -> Read<Option<Operand>> {
    excerpt.check_limits(tokens)?;
    Parts::of(parse(Rule::guard_text, excerpt)?).next().map(|node| Reader { excerpt }.expression(node)).transpose()
}

pub fn statement(excerpt: &Excerpt, tokens: &mut usize) -> Read<Option<Statement>> {
    excerpt.check_limits(tokens)?;
    Parts::of(parse(Rule::statement_text, excerpt)?).next().map(|node| Reader { excerpt }.sequence(node, 0)).transpose()
}

pub fn range(low: i64, high: i64, span: Span) -> Read<Type> {
    let [low, high] = [low, high].map(|end| constant(end, span));
    Ok(Type { base: Base::Range(low?, high?), access: Access::Variable, span })
}

pub fn constant(value: i64, span: Span) -> Read<Operand> {
    Expression::new(Form::Number(value), span)
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    excerpt: &'a Excerpt,
}

impl Reader<'_> {
    fn sequence(self, node: Node, depth: usize) -> Read<Statement> {
        if depth > limits::NESTING {
            return Err(Excerpt::too_deep(self.excerpt.place(&node)));
        }
        Parts::of(node).map(|part| self.statement(part, depth + 1)).collect::<Read<_>>().map(Statement::Block)
    }

    fn statement(self, node: Node, depth: usize) -> Read<Statement> {
        let (rule, span) = (node.as_rule(), self.excerpt.place(&node));
        let mut parts = Parts::of(node);
        let body =
            |node: Option<Node>| node.map_or(Ok(Statement::nothing()), |it| self.sequence(it, depth)).map(Box::new);
        Ok(match rule {
            Rule::branch => Statement::If(self.expression(parts.required())?, body(parts.next())?, body(parts.next())?),
            Rule::repetition => Statement::While(self.expression(parts.required())?, body(parts.next())?),
            Rule::local => {
                let name = parts.required();
                let name = Name { text: name.as_str().to_owned(), span: self.excerpt.place(&name) };
                let size =
                    parts.optional(Rule::index).map(|it| self.expression(Parts::of(it).required())).transpose()?;
                Statement::Declare(Box::new(Declaration::Variable(Declarator {
                    ty: range(i32::MIN.into(), i32::MAX.into(), span)?,
                    name,
                    dimensions: Vec::from_iter(size.map(Dimension::Size)),
                    value: parts.next().map(|it| self.expression(it)).transpose()?,
                })))
            }
            Rule::assignment => {
                let (target, value) = (self.expression(parts.required())?, self.expression(parts.required())?);
                Statement::Evaluate(Expression::new(Form::Assign(None, target, value), span)?)
            }
            _ => Statement::nothing(),
        })
    }

    fn expression(self, node: Node) -> Read<Operand> {
        let (rule, span, text) = (node.as_rule(), self.excerpt.place(&node), node.as_str());
        let mut parts = Parts::of(node);
        let form = match rule {
            Rule::number => Form::Number(number(text, span)?),
            Rule::name => Form::Name(text.to_owned()),
            Rule::guard => {
                let atoms = parts.map(|it| self.expression(it)).collect::<Read<_>>()?;
                return Ok(Expression::all(atoms)?.expect("a guard has an atom"));
            }
            Rule::atom => {
                let count = parts.each(Rule::not).count();
                let comparison = self.comparisons(parts, span)?;
                return (0..count).try_fold(comparison, |inner, _| Expression::new(Form::Not(inner), span));
            }
            Rule::factor => {
                let count = parts.each(Rule::minus).count();
                let operand = self.expression(parts.required())?;
                return (0..count).try_fold(operand, |inner, _| Expression::new(Form::Negate(inner), span));
            }
            Rule::group => {
                let mut inner = self.expression(parts.required())?;
                Arc::make_mut(&mut inner).span = span;
                return Ok(inner);
            }
            Rule::choice => {
                let mut next = || self.expression(parts.required());
                Form::Conditional(next()?, next()?, next()?)
            }
            Rule::variable => match (self.expression(parts.required())?, parts.next()) {
                (name, None) => return Ok(name),
                (name, Some(index)) => Form::Index(name, self.expression(Parts::of(index).required())?),
            },
            _ => {
                let mut left = self.expression(parts.required())?;
                while let Some(sign) = parts.next() {
                    left = binary(&sign, left, self.expression(parts.required())?)?;
                }
                return Ok(left);
            }
        };
        Expression::new(form, span)
    }

    /// `a < b < c` is `a < b && b < c`.
    fn comparisons(self, mut parts: Parts, span: Span) -> Read<Operand> {
        let (mut left, mut links) = (self.expression(parts.required())?, Vec::new());
        while let Some(sign) = parts.next() {
            let right = self.expression(parts.required())?;
            links.push(binary(&sign, std::mem::replace(&mut left, right.clone()), right)?);
        }
        match links.len() {
            0 | 1 => Ok(links.pop().unwrap_or(left)),
            _ => Expression::new(Form::Junction(Connective::And, links), span),
        }
    }
}

fn binary(sign: &Node, left: Operand, right: Operand) -> Read<Operand> {
    let operator = match sign.as_str() {
        "+" => Operator::Plus,
        "-" => Operator::Minus,
        "*" => Operator::Arithmetic(Operation::Times),
        "/" => Operator::Arithmetic(Operation::Quotient),
        "%" => Operator::Arithmetic(Operation::Remainder),
        "==" => Operator::Compare(Comparison::Eq),
        "!=" => Operator::Compare(Comparison::Ne),
        "<" => Operator::Compare(Comparison::Lt),
        "<=" => Operator::Compare(Comparison::Le),
        ">" => Operator::Compare(Comparison::Gt),
        _ => Operator::Compare(Comparison::Ge),
    };
    let span = left.span.to(right.span);
    Expression::new(Form::Binary(operator, left, right), span)
}
