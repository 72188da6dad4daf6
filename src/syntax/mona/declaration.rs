//! The header and the declarations.

use pest::iterators::Pair;

use super::tree::Callable;
use super::{Binding, Declaration, DeclarationKind, Mode, Order, Program, Reader, Rule, errors, next, order_of, parts};
use crate::source::Diagnostic;

impl Reader {
    pub(super) fn program(self, pair: Pair<Rule>) -> Result<Program, Diagnostic> {
        let mut program = Program { header: None, declarations: Vec::new() };
        for part in parts(pair) {
            if part.as_rule() != Rule::header {
                program.declarations.push(self.declaration(part)?);
                continue;
            }
            let mode = match part.as_str() {
                "ws1s" => Mode::Ws1s,
                "m2l-str" => Mode::M2lStr,
                word => return Err(errors::tree_logic(word, self.place(&part))),
            };
            program.header = Some((mode, self.place(&part)));
        }
        Ok(program)
    }

    pub(super) fn declaration(self, pair: Pair<Rule>) -> Result<Declaration, Diagnostic> {
        let span = self.place(&pair);
        let rule = pair.as_rule();
        if rule == Rule::expression {
            return Ok(Declaration { kind: DeclarationKind::Formula(self.expression(pair)?), span });
        }
        let mut parts = parts(pair);
        let keyword = next(&mut parts);
        let first = next(&mut parts);
        let kind = match rule {
            Rule::variables => {
                let bindings = std::iter::once(first).chain(parts);
                DeclarationKind::Variables(self.bindings(order_of(&keyword), bindings, &mut 0)?)
            }
            Rule::constant => DeclarationKind::Constant(self.name(&first), self.expression(next(&mut parts))?),
            Rule::predicate => {
                let mut parts: Vec<_> = parts.collect();
                let body = parts.pop().expect("a predicate has a body");
                DeclarationKind::Predicate {
                    callable: if keyword.as_str() == "macro" { Callable::Macro } else { Callable::Predicate },
                    name: self.name(&first),
                    parameters: self.parameters(parts)?,
                    body: self.expression(body)?,
                }
            }
            Rule::default => {
                let body = self.expression(next(&mut parts))?;
                DeclarationKind::DefaultRestriction(order_of(&keyword), self.name(&first), body)
            }
            Rule::all_positions => DeclarationKind::AllPositions(self.name(&first)),
            Rule::last_position => DeclarationKind::LastPosition(self.name(&first)),
            Rule::include => DeclarationKind::Include(unquoted(&first)),
            Rule::assertion => DeclarationKind::Assert(self.expression(first)?),
            Rule::verify => match parts.next() {
                Some(formula) => DeclarationKind::Verify(Some(unquoted(&first)), self.expression(formula)?),
                None => DeclarationKind::Verify(None, self.expression(first)?),
            },
            _ => DeclarationKind::Execute(self.expression(first)?),
        };
        Ok(Declaration { kind, span })
    }

    /// A parameter without a keyword has the order of the one before it.
    fn parameters(self, pairs: Vec<Pair<Rule>>) -> Result<Vec<Binding>, Diagnostic> {
        let mut parameters: Vec<Binding> = Vec::new();
        for pair in pairs {
            let mut parts = parts(pair);
            let first = next(&mut parts);
            parameters.push(match (parts.next(), parameters.last()) {
                (Some(binding), _) => self.binding(order_of(&first), binding, &mut 0)?,
                (None, Some(previous)) => self.binding(previous.order, first, &mut 0)?,
                (None, None) => {
                    let message = "the first parameter needs `var0`, `var1` or `var2` before it";
                    return Err(Diagnostic::error(message).at(self.place(&first)));
                }
            });
        }
        Ok(parameters)
    }

    pub(super) fn bindings<'t>(
        self,
        order: Order,
        pairs: impl Iterator<Item = Pair<'t, Rule>>,
        height: &mut usize,
    ) -> Result<Vec<Binding>, Diagnostic> {
        pairs.map(|pair| self.binding(order, pair, height)).collect()
    }

    fn binding(self, order: Order, pair: Pair<Rule>, height: &mut usize) -> Result<Binding, Diagnostic> {
        let mut parts = parts(pair);
        let name = self.name(&next(&mut parts));
        let restriction = parts.next().map(|restriction| self.inner(restriction, height)).transpose()?;
        Ok(Binding { order, name, restriction })
    }
}

fn unquoted(string: &Pair<Rule>) -> String {
    string.as_str().trim_matches('"').to_string()
}
