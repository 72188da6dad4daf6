//! Truth values: connectives and quantifiers, whose later operands are evaluated only if they are needed.

use super::datum::{Datum, as_truth};
use super::expressions::misplaced;
use super::names::Entity;
use super::translator::{Context, Prelude, Translated, Translator};
use crate::logic::{Expr, Kind, Statement, Type, assigned};
use crate::model::Risk;
use crate::model::conjunction::all;
use crate::source::Span;
use crate::syntax::ast::Name;
use crate::syntax::code::{Access, Binder, Binding, Connective, Expression, Operand};

#[derive(Clone)]
pub struct Truth {
    pub formula: Expr,
    pub reads_clock: bool,
}

impl Truth {
    pub fn negated(self) -> Truth {
        let is_comparison = matches!(self.formula.kind(), Kind::Compare(..));
        Truth { formula: if is_comparison { self.formula.negated() } else { !self.formula }, ..self }
    }
}

impl From<Truth> for Datum {
    fn from(Truth { formula, reads_clock }: Truth) -> Datum {
        if reads_clock && formula.as_bool().is_none() { Datum::Constraint(formula) } else { Datum::Number(formula) }
    }
}

/// That none of `risks` comes true.
pub fn is_safe(risks: &[Risk]) -> Expr {
    all(risks.iter().map(|risk| risk.when.negated()))
}

impl Translator {
    pub(super) fn truth(&mut self, expression: &Expression) -> Translated<Truth> {
        let known = self.prelude.risks.len();
        let truth = match self.value(expression)? {
            Datum::Number(it) => Truth { formula: as_truth(it), reads_clock: false },
            Datum::Constraint(formula) => Truth { formula, reads_clock: true },
            other => return Err(misplaced(&other, "a truth value", expression.span)),
        };
        self.false_if_faulty(truth, known)
    }

    /// In a query, an atom is false if its own terms fault. Theirs are the risks after the first `known`.
    /// One that always faults is an error, such as a process that is not there.
    pub(super) fn false_if_faulty(&mut self, atom: Truth, known: usize) -> Translated<Truth> {
        if self.context != Context::Query {
            return Ok(atom);
        }
        let risks = self.prelude.risks.split_off(known);
        self.check_certain(&risks)?;
        Ok(Truth { formula: Expr::and([is_safe(&risks), atom.formula]), ..atom })
    }

    pub(super) fn connected(&mut self, connective: Connective, operands: &[Operand], span: Span) -> Translated<Truth> {
        self.junction(connective, operands.iter(), span, |it, operand| it.truth(operand))
    }

    fn junction<T>(
        &mut self,
        connective: Connective,
        operands: impl Iterator<Item = T>,
        span: Span,
        mut translate: impl FnMut(&mut Self, T) -> Translated<Truth>,
    ) -> Translated<Truth> {
        let is_conjunction = connective == Connective::And;
        let join = |parts: &[Expr]| match (connective, parts) {
            (Connective::And, _) => Expr::and(parts.iter().cloned()),
            (Connective::Imply, [denial, conclusion]) => (!denial.clone()).implies(conclusion.clone()),
            _ => Expr::or(parts.iter().cloned()),
        };
        let is_open = |so_far: Expr| if is_conjunction { so_far } else { so_far.negated() };
        let (mut parts, mut reads_clock) = (Vec::new(), false);
        for (nth, operand) in operands.enumerate() {
            let (truth, mut prelude) = self.apart(self.context, |it| translate(it, operand))?;
            let part = if connective == Connective::Imply && nth == 0 { !truth.formula } else { truth.formula };
            let is_last = part.as_bool() == Some(!is_conjunction);
            reads_clock |= truth.reads_clock;
            if nth > 0 && !assigned(&prelude.statements).is_empty() {
                let so_far = Expr::from(&self.local("value", Type::Bool));
                self.emit(Statement::assign(so_far.clone(), join(&parts)));
                prelude.statements.push(Statement::assign(so_far.clone(), part));
                self.branch(&is_open(so_far.clone()), [prelude, Prelude::default()], span)?;
                parts = vec![so_far];
            } else {
                if !prelude.statements.is_empty() || !prelude.risks.is_empty() {
                    self.branch(&is_open(join(&parts)), [prelude, Prelude::default()], span)?;
                }
                parts.push(part);
            }
            if is_last {
                break;
            }
        }
        Ok(Truth { formula: join(&parts), reads_clock })
    }

    pub(super) fn quantified(
        &mut self,
        binder: Binder,
        binding: &Binding,
        body: &Expression,
        span: Span,
    ) -> Translated<Datum> {
        let values = self.domain(binding)?.values();
        let connective = match binder {
            Binder::Forall => Connective::And,
            Binder::Exists => Connective::Or,
            Binder::Sum => {
                let term = |value| {
                    let term = self.with_constant(&binding.name, value, |it| it.number(body))?;
                    Ok(if body.may_write { self.hold(&term) } else { term })
                };
                let terms = values.map(term).collect::<Translated<Vec<_>>>()?;
                return Ok(Datum::Number(self.in_word(sum(&terms), span)));
            }
        };
        let instance = |it: &mut Self, value| it.with_constant(&binding.name, value, |it| it.truth(body));
        Ok(self.junction(connective, values, span, instance)?.into())
    }

    fn with_constant<T>(
        &mut self,
        name: &Name,
        value: i64,
        task: impl FnOnce(&mut Self) -> Translated<T>,
    ) -> Translated<T> {
        self.framed(|it| {
            it.names.declare(name, Entity::Data(Datum::Number(Expr::int(value)), Access::Constant))?;
            task(it)
        })
    }
}

/// By halving, so that a long one stays shallow.
fn sum(terms: &[Expr]) -> Expr {
    const LONGEST_CHAIN: usize = 16;
    if terms.len() <= LONGEST_CHAIN {
        return terms.iter().cloned().fold(Expr::int(0), Expr::plus);
    }
    let (first, second) = terms.split_at(terms.len() / 2);
    sum(first).plus(sum(second))
}
