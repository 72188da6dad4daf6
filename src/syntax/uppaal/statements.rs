//! The statements of functions.

use super::reader::{Node, Parts, Read, Reader, Rule};
use crate::syntax::code::{Expression, Form, Statement};

impl Reader<'_> {
    pub fn statement(&mut self, node: Node) -> Read<Statement> {
        self.nested(node, Reader::any_statement)
    }

    fn any_statement(&mut self, node: Node) -> Read<Statement> {
        let (rule, span) = (node.as_rule(), self.span(&node));
        let mut parts = Parts::of(node);
        Ok(match rule {
            Rule::block => self.block(parts)?,
            Rule::branch => Statement::If(
                self.expression(parts.required())?,
                Box::new(self.statement(parts.required())?),
                Box::new(parts.next().map_or(Ok(Statement::nothing()), |it| self.statement(it))?),
            ),
            Rule::for_each => {
                Statement::ForEach(self.binding(parts.required())?, Box::new(self.statement(parts.required())?))
            }
            Rule::for_loop => {
                let start = self.statement(parts.required())?;
                let condition = match parts.optional(Rule::expression) {
                    Some(condition) => self.expression(condition)?,
                    None => Expression::new(Form::Truth(true), span)?,
                };
                let step = self.evaluations(parts.optional(Rule::list))?;
                let round = Statement::Block(vec![self.statement(parts.required())?, step]);
                Statement::Block(vec![start, Statement::While(condition, Box::new(round))])
            }
            Rule::while_loop => {
                Statement::While(self.expression(parts.required())?, Box::new(self.statement(parts.required())?))
            }
            Rule::do_loop => {
                Statement::DoWhile(Box::new(self.statement(parts.required())?), self.expression(parts.required())?)
            }
            Rule::leave => Statement::Return(parts.next().map(|value| self.expression(value)).transpose()?, span),
            _ => self.evaluations(parts.next())?,
        })
    }

    fn block(&mut self, parts: Parts) -> Read<Statement> {
        let mut statements = Vec::new();
        for part in parts {
            match part.as_rule() {
                Rule::typedef | Rule::variables => {
                    statements.extend(self.declarations(part)?.into_iter().map(Box::new).map(Statement::Declare));
                }
                _ => statements.push(self.statement(part)?),
            }
        }
        Ok(Statement::Block(statements))
    }

    fn evaluations(&mut self, list: Option<Node>) -> Read<Statement> {
        let expressions = list.map_or(Ok(Vec::new()), |list| self.list(list))?;
        Ok(Statement::Block(expressions.into_iter().map(Statement::Evaluate).collect()))
    }
}
