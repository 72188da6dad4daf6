//! Builds the syntax tree of an action and of its statements.

use super::grammar::{Children, Node, Reader, Rule};
use crate::source::Diagnostic;
use crate::syntax::ast::{Action, ActionIndex, Clause, ClauseKind, Direction, Program, Statement};

type Read<T> = Result<T, Diagnostic>;

impl Reader {
    pub(super) fn action(self, heading: Node, clauses: Children) -> Read<Action> {
        let span = self.tight_span(&heading);
        let mut parts = Children::of(heading);
        parts.required();
        let mut action = Action {
            label: self.name(&parts.required()),
            indices: Vec::new(),
            from: Vec::new(),
            to: None,
            programs: Vec::new(),
            direction: Direction::Internal,
            clauses: Vec::new(),
            heading: span,
        };
        for part in parts {
            match part.as_rule() {
                Rule::family => action.indices.push(ActionIndex::Each(self.family(part)?)),
                Rule::formula => action.indices.push(ActionIndex::One(self.formula(part)?)),
                Rule::source => action.from = Children::of(part).skip(1).flat_map(|names| self.names(names)).collect(),
                Rule::target => action.to = Children::of(part).last().map(|name| self.name(&name)),
                Rule::output => action.direction = Direction::Output,
                _ => action.direction = Direction::Input,
            }
        }
        for mut parts in clauses.map(Children::of) {
            let (word, body) = (parts.required(), parts.required());
            let keyword = self.name(&word);
            let kind = match word.as_rule() {
                Rule::kw_prec => ClauseKind::Precondition,
                Rule::kw_deadline => ClauseKind::Deadline,
                Rule::kw_eff => ClauseKind::Effect,
                _ => {
                    let span = keyword.span.to(self.tight_span(&body));
                    action.programs.push(Program { keyword, span, statements: self.statements(body)? });
                    continue;
                }
            };
            action.clauses.push(Clause { kind, keyword, formula: self.formula(body)? });
        }
        Ok(action)
    }

    fn statements(self, node: Node) -> Read<Vec<Statement>> {
        Children::of(node).map(|statement| self.statement(statement)).collect()
    }

    fn block(self, parts: &mut Children) -> Read<Vec<Statement>> {
        self.statements(Children::of(parts.required()).required())
    }

    fn statement(self, node: Node) -> Read<Statement> {
        let rule = node.as_rule();
        let mut parts = Children::of(node);
        match rule {
            Rule::branch => {
                let mut cases = Vec::new();
                while parts.optional(Rule::kw_if).is_some() {
                    cases.push((self.next_formula(&mut parts)?, self.block(&mut parts)?));
                    if parts.optional(Rule::kw_else).is_none() {
                        return Ok(Statement::If(cases, Vec::new()));
                    }
                }
                Ok(Statement::If(cases, self.block(&mut parts)?))
            }
            Rule::repeat => {
                let [_, name, _] = [(); 3].map(|()| parts.required());
                Ok(Statement::For(self.name(&name), self.next_formula(&mut parts)?, self.block(&mut parts)?))
            }
            _ => {
                let target = self.target(parts.required())?;
                if parts.optional(Rule::kw_any).is_none() {
                    return Ok(Statement::Assign(target, self.next_formula(&mut parts)?));
                }
                Ok(Statement::Choose(target, self.range(parts.required())?))
            }
        }
    }
}
