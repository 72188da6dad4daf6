//! MONA's declarations as our items.

use crate::syntax::ast::Declarator;
use std::sync::Arc;

use super::Read;
use super::formulas::{Translator, name};
use super::nodes::{Class, node, unsupported};
use crate::source::Diagnostic;
use crate::syntax::ast::{FormulaKind, ItemKind, Name, Predicate, Range, Type};
use crate::syntax::is_name;
use crate::syntax::mona::{Binary, Binding, Declaration, DeclarationKind, Element, Expr, ExprKind, Order};

fn type_of(binding: &Binding) -> Type {
    let text = match binding.order {
        Order::Boolean => "bool",
        Order::Number => "nat",
        Order::Set => "set",
    };
    Type::Named(Name { text: text.to_owned(), span: binding.name.span })
}

/// The ends of the range that a `where` such as `x in {1,2}` or `x < 5` amounts to.
fn range_of(binding: &Binding) -> Option<(i64, i64)> {
    let ExprKind::Binary(operator, left, right) = &binding.restriction.as_ref()?.kind else { return None };
    let is_own = matches!(&left.kind, ExprKind::Name(name) if name.text == binding.name.text);
    let number = |term: &Expr| if let ExprKind::Number(n) = term.kind { Some(n) } else { None };
    let mut pieces: Vec<(i64, i64)> = match (operator, &right.kind) {
        _ if !is_own || binding.order != Order::Number => return None,
        (Binary::Less, ExprKind::Number(bound)) => vec![(0, bound - 1)],
        (Binary::LessEqual, ExprKind::Number(bound)) => vec![(0, *bound)],
        (Binary::In, ExprKind::Set(elements)) => {
            let ends = |element: &Element| match element {
                Element::One(only) => number(only).zip(number(only)),
                Element::Range(low, high) => number(low).zip(number(high)),
            };
            elements.iter().map(ends).collect::<Option<_>>()?
        }
        _ => return None,
    };
    pieces.retain(|(low, high)| low <= high);
    pieces.sort_unstable();
    let join = |(low, high): (i64, i64), next: &(i64, i64)| (next.0 - 1 <= high).then_some((low, high.max(next.1)));
    pieces.iter().try_fold(*pieces.first()?, join)
}

impl Translator {
    pub(super) fn declarations(&mut self, declarations: Vec<Declaration>) -> Read<Vec<ItemKind>> {
        let mut items = Vec::new();
        for Declaration { kind, span } in declarations {
            match kind {
                DeclarationKind::Variables(bindings) => self.variables(bindings, &mut items)?,
                DeclarationKind::Constant(written, value) => {
                    items
                        .push(ItemKind::Constant(self.declare(name(&written), Class::Constant)?, self.formula(value)?));
                }
                DeclarationKind::Predicate { name: written, parameters, body, .. } => {
                    items.push(self.predicate(name(&written), &parameters, body)?);
                }
                _ => return Err(unsupported("this declaration", span)),
            }
        }
        Ok(items)
    }

    /// Assertions, which are in our own language, must be able to mention the name.
    fn declare(&mut self, name: Name, class: Class) -> Read<Name> {
        if !is_name(&name.text) {
            let error = Diagnostic::error(format!("`{}` cannot be declared", name.text)).at(name.span);
            return Err(error.note(
                "a name is made of letters, digits and `_`, starts with no digit, and is no keyword of .dta files",
            ));
        }
        self.declared.insert(name.text.clone(), class);
        Ok(name)
    }

    fn variables(&mut self, bindings: Vec<Binding>, items: &mut Vec<ItemKind>) -> Read<()> {
        let mut restrictions = Vec::new();
        for binding in bindings {
            let name = self.declare(name(&binding.name), Class::of(binding.order))?;
            let is_time = name.text == "T" && binding.order == Order::Number;
            let end = |n| node(FormulaKind::Number(n), name.span);
            let ty = match range_of(&binding).filter(|_| !is_time) {
                Some((low, high)) => Type::Range(Range { low: end(low), high: end(high) }),
                None => {
                    let ty = type_of(&binding);
                    restrictions.extend(binding.restriction);
                    ty
                }
            };
            items.extend((!is_time).then(|| ItemKind::Variables {
                names: vec![Declarator { name, dimensions: Vec::new() }],
                ty,
                value: None,
            }));
        }
        for restriction in restrictions {
            items.push(ItemKind::Restriction(self.formula(restriction)?));
        }
        Ok(())
    }

    fn predicate(&mut self, own: Name, parameters: &[Binding], body: Expr) -> Read<ItemKind> {
        if let Some(restriction) = parameters.iter().find_map(|parameter| parameter.restriction.as_ref()) {
            return Err(unsupported("`where` on a parameter", restriction.span).note("make it part of the body"));
        }
        let formals = parameters.iter().map(|parameter| (vec![name(&parameter.name)], type_of(parameter))).collect();
        let bound = parameters.iter().map(|parameter| (name(&parameter.name), Class::of(parameter.order)));
        let body = self.with_bound(bound.collect(), |translator| translator.formula(body))?;
        Ok(ItemKind::Predicate(Arc::new(Predicate {
            is_function: false,
            name: self.declare(own, Class::Formula)?,
            formals,
            body,
        })))
    }
}
