//! MONA's formulas as ours. The type checker finds what is wrong with them.

use rustc_hash::FxHashMap;

use super::Read;
use super::nodes::{Class, binary, bind, node, unsupported};
use super::sets::{self, Term};
use crate::logic::{Arithmetic, Comparison, Extreme, Quantifier, SetOperation};
use crate::source::{Diagnostic, Span, limits, normal_name};
use crate::syntax::ast::{Binary, Formula, FormulaKind, Name, Reference, Relation};
use crate::syntax::mona::{self, Binding, Expr, ExprKind, Unary};

#[derive(Default)]
pub(super) struct Translator {
    pub declared: FxHashMap<String, Class>,
    /// Innermost last. To MONA a prime is a letter, so these names may have some.
    bound: Vec<(Name, Class)>,
    depth: usize,
}

pub(super) fn name(written: &mona::Name) -> Name {
    Name { text: normal_name(&written.text), span: written.span }
}

impl Translator {
    /// Whether `name` on its own is a formula.
    pub fn is_formula(&self, name: &str) -> bool {
        ["true", "false", "prec"].contains(&name) || self.declared.get(name) == Some(&Class::Formula)
    }

    pub fn formula(&mut self, expr: Expr) -> Read<Formula> {
        self.term(expr)?.plain()
    }

    fn formulas(&mut self, exprs: Vec<Expr>) -> Read<Vec<Formula>> {
        exprs.into_iter().map(|expr| self.formula(expr)).collect()
    }

    pub fn with_bound<T>(&mut self, names: Vec<(Name, Class)>, task: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        let outer = self.bound.len();
        self.bound.extend(names);
        let result = match self.bound.get(limits::NESTING) {
            Some((name, _)) => Err(crate::syntax::too_deep(name.span)),
            None => task(self),
        };
        self.bound.truncate(outer);
        result
    }

    fn term(&mut self, expr: Expr) -> Read<Term> {
        if self.depth >= limits::NESTING {
            return Err(crate::syntax::too_deep(expr.span));
        }
        self.depth += 1;
        let term = self.by_kind(expr);
        self.depth -= 1;
        term
    }

    fn by_kind(&mut self, Expr { kind, span }: Expr) -> Read<Term> {
        let kind = match kind {
            ExprKind::Number(n) => return Ok(Term::Plain(node(FormulaKind::Number(n), span), Class::Constant)),
            ExprKind::Name(written) => return self.reference(name(&written), None, span),
            ExprKind::Call(written, arguments) => {
                let arguments = self.formulas(arguments)?;
                return self.reference(name(&written), Some(arguments), span);
            }
            ExprKind::Set(elements) => return sets::literal(elements, |element| self.formula(element), span),
            ExprKind::Unary(operator, operand) => return unary(operator, self.term(*operand)?, span),
            ExprKind::Binary(operator, left, right) => {
                return infix(operator, self.term(*left)?, self.term(*right)?, span);
            }
            ExprKind::Boolean(truth) => FormulaKind::Truth(truth),
            ExprKind::And(operands) => FormulaKind::And(self.formulas(operands)?),
            ExprKind::Or(operands) => FormulaKind::Or(self.formulas(operands)?),
            ExprKind::Quantified(quantifier, bindings, body) => {
                *self.quantified(quantifier, bindings, *body, span)?.kind
            }
            ExprKind::Let(order, definitions, body) => {
                let bound = definitions.iter().map(|(written, _)| (name(written), Class::of(order))).collect();
                let values = definitions.into_iter().map(|(written, value)| Ok((name(&written), self.formula(value)?)));
                let values = values.collect::<Read<_>>()?;
                FormulaKind::Let(values, self.with_bound(bound, |translator| translator.formula(*body))?)
            }
        };
        Ok(Term::Plain(node(kind, span), Class::Formula))
    }

    fn reference(&self, mut name: Name, arguments: Option<Vec<Formula>>, span: Span) -> Read<Term> {
        let bound = |text: &str| self.bound.iter().rev().find(|(name, _)| name.text == text).map(|(_, class)| *class);
        let mut class = bound(&name.text);
        let primed = class.is_none() && name.text.ends_with('\'');
        if class.is_none() {
            if name.text == "prec" && arguments.is_none() {
                return Ok(Term::Plain(node(FormulaKind::Precondition, span), Class::Formula));
            }
            name.text.truncate(name.text.len() - usize::from(primed));
            if bound(&name.text).is_some() {
                let error = Diagnostic::error(format!("`{0}` is bound here, but `{0}'` is not", name.text)).at(span);
                return Err(error.note("in MONA's language these are two names, so bind both or rename one"));
            }
            class = self.declared.get(&name.text).copied();
        }
        let reference = Reference { prime: primed.then_some(0), arguments, ..Reference::plain(name) };
        Ok(Term::Plain(node(FormulaKind::Reference(reference), span), class.unwrap_or(Class::Number)))
    }

    /// A `where` limits the values that the quantifier ranges over.
    fn quantified(
        &mut self,
        quantifier: mona::Quantifier,
        bindings: Vec<Binding>,
        body: Expr,
        span: Span,
    ) -> Read<Formula> {
        let quantifier = if quantifier == mona::Quantifier::All { Quantifier::All } else { Quantifier::Exists };
        let bound: Vec<(Name, Class)> = bindings.iter().map(|it| (name(&it.name), Class::of(it.order))).collect();
        let body = self.with_bound(bound.clone(), |translator| {
            let restrictions = bindings.into_iter().filter_map(|binding| binding.restriction);
            let (mut guards, body) = (translator.formulas(restrictions.collect())?, translator.formula(body)?);
            Ok(match quantifier {
                _ if guards.is_empty() => body,
                Quantifier::All => binary(Binary::Implies, node(FormulaKind::And(guards), span), body, span),
                Quantifier::Exists => {
                    guards.push(body);
                    node(FormulaKind::And(guards), span)
                }
            })
        })?;
        Ok(bound.into_iter().rev().fold(body, |body, (name, class)| bind(quantifier, name, class, body)))
    }
}

fn unary(operator: Unary, operand: Term, span: Span) -> Read<Term> {
    let class = operand.class();
    let (kind, class) = match operator {
        Unary::Not => (FormulaKind::Not(operand.plain()?), Class::Formula),
        Unary::Negate => (FormulaKind::Negate(operand.plain()?), class),
        Unary::Min => (FormulaKind::Extreme(Extreme::Min, operand.plain()?), Class::Number),
        Unary::Max => (FormulaKind::Extreme(Extreme::Max, operand.plain()?), Class::Number),
        Unary::IsEmpty => {
            let empty = Term::Plain(node(FormulaKind::Set(Vec::new()), span), Class::Set);
            return infix(mona::Binary::Equal, operand, empty, span);
        }
        Unary::Restrict => return Err(unsupported("`restrict`", span)),
        Unary::Prefix => return Err(unsupported("`prefix`", span)),
        Unary::Bits => return Err(unsupported("`pconst`", span)),
    };
    Ok(Term::Plain(node(kind, span), class))
}

fn infix(operator: mona::Binary, left: Term, right: Term, span: Span) -> Read<Term> {
    use mona::Binary::*;
    let is_constant = left.class() == Class::Constant && right.class() == Class::Constant;
    let number = if is_constant { Class::Constant } else { Class::Number };
    let (operator, class) = match operator {
        Iff => (Binary::Iff, Class::Formula),
        Implies => (Binary::Implies, Class::Formula),
        Plus if is_constant => (Binary::Plus, number),
        Minus if is_constant => (Binary::Minus, number),
        Plus | Minus => {
            let operator = if operator == Plus { Binary::NaturalPlus } else { Binary::NaturalMinus };
            if left.class() == Class::Set {
                return Ok(sets::shifted(left, operator, right.plain()?, span));
            }
            (operator, number)
        }
        Times => (Binary::Arithmetic(Arithmetic::Times), number),
        Divide => (Binary::Quotient, number),
        Modulo => return Err(unsupported("`%`", span)),
        Union => return Ok(sets::combined(left, SetOperation::Union, right, span)),
        Intersection => return Ok(sets::combined(left, SetOperation::Inter, right, span)),
        Difference => return Ok(sets::combined(left, SetOperation::Difference, right, span)),
        In => return sets::compared(left, Relation::In, right, span),
        NotIn => return sets::compared(left, Relation::NotIn, right, span),
        Subset => return sets::compared(left, Relation::Subset, right, span),
        Equal => return sets::compared(left, Relation::Compare(Comparison::Eq), right, span),
        NotEqual => return sets::compared(left, Relation::Compare(Comparison::Ne), right, span),
        Less => return sets::compared(left, Relation::Compare(Comparison::Lt), right, span),
        LessEqual => return sets::compared(left, Relation::Compare(Comparison::Le), right, span),
        Greater => return sets::compared(left, Relation::Compare(Comparison::Gt), right, span),
        GreaterEqual => return sets::compared(left, Relation::Compare(Comparison::Ge), right, span),
    };
    Ok(Term::Plain(binary(operator, left.plain()?, right.plain()?, span), class))
}
