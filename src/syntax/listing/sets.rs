//! MONA's `{a, ..., b}` and `S + k`, for which we have no term. Such a set is described by what its elements satisfy.

use super::Read;
use super::nodes::{Class, binary, bind, mention, node, related, unsupported};
use crate::logic::{Comparison, Quantifier, SetOperation};
use crate::source::Span;
use crate::syntax::ast::{Binary, Formula, FormulaKind, Name, Range, Relation};
use crate::syntax::mona::{self, Element};

pub(super) enum Term {
    Plain(Formula, Class),
    /// The set of the naturals that satisfy this formula about [`element`].
    Described(Formula),
}

/// No user can write this name, so it hides none of theirs.
fn element(span: Span) -> Name {
    Name { text: "the element".to_owned(), span }
}

fn holds_for(description: Formula, value: Formula, span: Span) -> Formula {
    node(FormulaKind::Let(vec![(element(span), value)], description), span)
}

impl Term {
    pub fn class(&self) -> Class {
        match self {
            Term::Plain(_, class) => *class,
            Term::Described(_) => Class::Set,
        }
    }

    pub fn plain(self) -> Read<Formula> {
        match self {
            Term::Plain(formula, _) => Ok(formula),
            Term::Described(Formula { span, .. }) => {
                Err(unsupported("in this place, a shifted set or a set with `...`", span)
                    .note("name it first, as in `ex2 X: X = {1, ..., n} & ...`"))
            }
        }
    }

    fn description(self) -> Formula {
        match self {
            Term::Plain(set @ Formula { span, .. }, _) => related(mention(element(span)), Relation::In, set, span),
            Term::Described(description) => description,
        }
    }
}

pub(super) fn literal(
    elements: Vec<Element>,
    mut translate: impl FnMut(mona::Expr) -> Read<Formula>,
    span: Span,
) -> Read<Term> {
    let (mut singles, mut ranges) = (Vec::new(), Vec::new());
    for written in elements {
        match written {
            Element::One(only) => singles.push(translate(only)?),
            Element::Range(low, high) => {
                let range = Range { low: translate(low)?, high: translate(high)? };
                ranges.push(related(mention(element(span)), Relation::In, node(FormulaKind::Range(range), span), span));
            }
        }
    }
    let has_singles = !singles.is_empty();
    let singles = Term::Plain(node(FormulaKind::Set(singles), span), Class::Set);
    if ranges.is_empty() {
        return Ok(singles);
    }
    ranges.extend(has_singles.then(|| singles.description()));
    Ok(Term::Described(node(FormulaKind::Or(ranges), span)))
}

/// Each element is moved as a number would be.
pub(super) fn shifted(set: Term, operator: Binary, amount: Formula, span: Span) -> Term {
    let origin = Name { text: "its origin".to_owned(), span };
    let moved = binary(operator, mention(origin.clone()), amount, span);
    let arrives = related(mention(element(span)), Relation::Compare(Comparison::Eq), moved, span);
    let both = FormulaKind::And(vec![holds_for(set.description(), mention(origin.clone()), span), arrives]);
    Term::Described(bind(Quantifier::Exists, origin, Class::Number, node(both, span)))
}

pub(super) fn combined(left: Term, operation: SetOperation, right: Term, span: Span) -> Term {
    let (a, b) = match (left, right) {
        (Term::Plain(a, _), Term::Plain(b, _)) => {
            return Term::Plain(binary(Binary::Set(operation), a, b, span), Class::Set);
        }
        (left, right) => (left.description(), right.description()),
    };
    let kind = match operation {
        SetOperation::Union => FormulaKind::Or(vec![a, b]),
        SetOperation::Inter => FormulaKind::And(vec![a, b]),
        SetOperation::Difference => FormulaKind::And(vec![a, node(FormulaKind::Not(b), span)]),
    };
    Term::Described(node(kind, span))
}

pub(super) fn compared(left: Term, relation: Relation, right: Term, span: Span) -> Read<Term> {
    let for_each_element = |operator, left: Term, right: Term| {
        let body = binary(operator, left.description(), right.description(), span);
        bind(Quantifier::All, element(span), Class::Number, body)
    };
    let not = |formula| node(FormulaKind::Not(formula), span);
    let is_plain = matches!((&left, &right), (Term::Plain(..), Term::Plain(..)));
    let formula = match (is_plain, relation) {
        (false, Relation::In) => holds_for(right.description(), left.plain()?, span),
        (false, Relation::NotIn) => not(holds_for(right.description(), left.plain()?, span)),
        (false, Relation::Subset) => for_each_element(Binary::Implies, left, right),
        (false, Relation::Compare(Comparison::Eq)) => for_each_element(Binary::Iff, left, right),
        (false, Relation::Compare(Comparison::Ne)) => not(for_each_element(Binary::Iff, left, right)),
        _ => related(left.plain()?, relation, right.plain()?, span),
    };
    Ok(Term::Plain(formula, Class::Formula))
}
