//! Expressions.

use std::sync::Arc;

use super::precedence::{Entry, Grouping, Version, group};
use super::reader::{Node, Parts, Read, Reader, Rule};
use crate::logic::{Comparison, Extreme, Operation};
use crate::source::{Diagnostic, Span};
use crate::syntax::code::{Binder, Connective, Expression, Form, Operand, Operator, number};
use crate::syntax::too_deep;

impl Reader<'_> {
    pub fn list(&mut self, node: Node) -> Read<Vec<Operand>> {
        Parts::of(node).map(|part| self.expression(part)).collect()
    }

    /// In a guard or an invariant, a comma is a conjunction.
    pub fn conjunction(&mut self, list: Option<Node>) -> Read<Option<Operand>> {
        list.map_or(Ok(None), |list| Expression::all(self.list(list)?))
    }

    /// Or the braces of an initialiser.
    pub fn expression(&mut self, node: Node) -> Read<Operand> {
        let span = self.span(&node);
        self.nested(node, |reader, node| match node.as_rule() {
            Rule::braced => Expression::new(Form::List(reader.list(node)?), span),
            _ => reader.row(&Vec::from_iter(Parts::of(node)), span),
        })
    }

    fn row(&mut self, nodes: &[Node], span: Span) -> Read<Operand> {
        let row = Vec::from_iter(nodes.iter().map(|node| match node.as_rule() {
            Rule::operand => Entry::Operand,
            Rule::quantifier => Entry::Quantifier,
            Rule::choice => Entry::Choice,
            Rule::prefix => Entry::Prefix(node.as_str()),
            _ => Entry::Infix(node.as_str()),
        }));
        let grouping = group(&row, Version::Current).ok_or_else(|| too_deep(span))?;
        let expression = self.grouped(&grouping, nodes)?;
        let is_word = |entry: &Entry| matches!(entry, Entry::Prefix("not") | Entry::Infix("and" | "or" | "imply"));
        if row.iter().any(is_word) && group(&row, Version::Old) != Some(grouping) {
            let warning = Diagnostic::warning("Uppaal 4.0 groups this differently from later versions");
            self.warnings.push(warning.at(expression.span).note(
                "dta follows the later ones, where `not`, `and` and `or` bind as `!`, `&&` and `||` do: add parentheses",
            ));
        }
        Ok(expression)
    }

    fn grouped(&mut self, grouping: &Grouping, nodes: &[Node]) -> Read<Operand> {
        let (connective, links) = match grouping {
            Grouping::Operand(position) => return self.operand(nodes[*position].clone()),
            Grouping::Prefix(position, operand) => {
                let node = nodes[*position].clone();
                return self.nested(node, |reader, node| {
                    let operand = reader.grouped(operand, nodes)?;
                    reader.prefixed(node, operand)
                });
            }
            Grouping::Infix(position, left, right) => {
                return self.nested(nodes[*position].clone(), |reader, node| {
                    let (left, right) = (reader.grouped(left, nodes)?, reader.grouped(right, nodes)?);
                    reader.joined(node, left, right)
                });
            }
            Grouping::And(links) => (Connective::And, links),
            Grouping::Or(links) => (Connective::Or, links),
        };
        let links = links.iter().map(|link| self.grouped(link, nodes)).collect::<Read<Vec<_>>>()?;
        let span = links[0].span.to(links[links.len() - 1].span);
        Expression::new(Form::Junction(connective, links), span)
    }

    fn prefixed(&mut self, node: Node, operand: Operand) -> Read<Operand> {
        let own = self.span(&node);
        let span = own.to(operand.span);
        let constant = |value| Expression::new(Form::Number(value), own);
        let form = match node.as_str() {
            "!" | "not" => Form::Not(operand),
            "-" => Form::Negate(operand),
            "+" => Form::Binary(Operator::Plus, constant(0)?, operand),
            step @ ("++" | "--") => Form::Assign(Some(operator(&step[1..])), operand, constant(1)?),
            _ => {
                let mut parts = Parts::of(node);
                let binder = match parts.required().as_str() {
                    "forall" => Binder::Forall,
                    "exists" => Binder::Exists,
                    _ => Binder::Sum,
                };
                Form::Quantified(binder, self.binding(parts.required())?, operand)
            }
        };
        Expression::new(form, span)
    }

    fn joined(&mut self, node: Node, left: Operand, right: Operand) -> Read<Operand> {
        let span = left.span.to(right.span);
        let form = match node.as_str() {
            _ if node.as_rule() == Rule::choice => {
                Form::Conditional(left, self.expression(Parts::of(node).required())?, right)
            }
            "imply" => Form::Junction(Connective::Imply, vec![left, right]),
            "=" | ":=" => Form::Assign(None, left, right),
            sign @ ("+=" | "-=" | "*=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<=" | ">>=") => {
                Form::Assign(Some(operator(sign.trim_end_matches('='))), left, right)
            }
            sign => Form::Binary(operator(sign), left, right),
        };
        Expression::new(form, span)
    }

    /// An atom, and what is applied to it.
    pub fn operand(&mut self, node: Node) -> Read<Operand> {
        let mut parts = Parts::of(node);
        let atom = parts.required();
        let span = self.span(&atom);
        let mut operand = match atom.as_rule() {
            Rule::number => Expression::new(Form::Number(number(atom.as_str(), span)?), span)?,
            Rule::truth => Expression::new(Form::Truth(atom.as_str() == "true"), span)?,
            Rule::name => Expression::new(Form::Name(atom.as_str().to_owned()), span)?,
            _ => {
                let mut inner = self.expression(Parts::of(atom).required())?;
                Arc::make_mut(&mut inner).span = span;
                inner
            }
        };
        for part in parts {
            let span = span.to(self.span(&part));
            let form = match part.as_rule() {
                Rule::index => Form::Index(operand, self.expression(Parts::of(part).required())?),
                Rule::arguments => Form::Call(operand, self.list(part)?),
                Rule::member => Form::Member(operand, self.name(&Parts::of(part).required())),
                _ => Form::Postfix(operator(&part.as_str()[1..]), operand),
            };
            operand = Expression::new(form, span)?;
        }
        Ok(operand)
    }
}

fn operator(sign: &str) -> Operator {
    match sign {
        "+" => Operator::Plus,
        "-" => Operator::Minus,
        "*" => Operator::Arithmetic(Operation::Times),
        "/" => Operator::Arithmetic(Operation::Quotient),
        "%" => Operator::Arithmetic(Operation::Remainder),
        "&" => Operator::Arithmetic(Operation::And),
        "|" => Operator::Arithmetic(Operation::Or),
        "^" => Operator::Arithmetic(Operation::Xor),
        "<<" => Operator::Arithmetic(Operation::ShiftLeft),
        ">>" => Operator::Arithmetic(Operation::ShiftRight),
        "**" => Operator::Arithmetic(Operation::Power),
        "<?" => Operator::Extreme(Extreme::Min),
        ">?" => Operator::Extreme(Extreme::Max),
        "==" => Operator::Compare(Comparison::Eq),
        "!=" => Operator::Compare(Comparison::Ne),
        "<" => Operator::Compare(Comparison::Lt),
        "<=" | "=<" => Operator::Compare(Comparison::Le),
        ">" => Operator::Compare(Comparison::Gt),
        ">=" | "=>" => Operator::Compare(Comparison::Ge),
        "xor" => Operator::Xor,
        _ => unreachable!("the grammar has no other operator"),
    }
}
