//! Pieces of our syntax tree, as the translation of MONA's formulas puts them together.

use crate::logic::{Comparison, Quantifier};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Binary, Formula, FormulaKind, Name, Quantified, Reference, Relation};
use crate::syntax::mona::Order;

/// As much of a term's type as decides what `+` and `-` mean for it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Formula,
    Constant,
    Number,
    Set,
}

impl Class {
    pub fn of(order: Order) -> Class {
        match order {
            Order::Boolean => Class::Formula,
            Order::Number => Class::Number,
            Order::Set => Class::Set,
        }
    }
}

pub(super) fn node(kind: FormulaKind, span: Span) -> Formula {
    Formula { kind: Box::new(kind), span }
}

pub(super) fn mention(name: Name) -> Formula {
    let span = name.span;
    node(FormulaKind::Reference(Reference::plain(name)), span)
}

pub(super) fn binary(operator: Binary, left: Formula, right: Formula, span: Span) -> Formula {
    node(FormulaKind::Binary(operator, left, right), span)
}

pub(super) fn related(left: Formula, relation: Relation, right: Formula, span: Span) -> Formula {
    node(FormulaKind::Chain(left, vec![(relation, right)]), span)
}

pub(super) fn unsupported(what: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("{what} is not supported in a listing")).at(span)
}

/// A quantified Boolean is a natural, of which only matters whether it is 0.
pub(super) fn bind(quantifier: Quantifier, name: Name, class: Class, mut body: Formula) -> Formula {
    let span = body.span;
    if class == Class::Formula {
        let zero = node(FormulaKind::Number(0), span);
        let truth = related(mention(name.clone()), Relation::Compare(Comparison::Gt), zero, span);
        body = node(FormulaKind::Let(vec![(name.clone(), truth)], body), span);
    }
    let quantified = Quantified { quantifier, over_sets: class == Class::Set, names: vec![name], domain: None, body };
    node(FormulaKind::Quantified(quantified), span)
}
