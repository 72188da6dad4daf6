//! Connectives, arithmetic, set operations and `if`.
//!
//! What a constant condition rules out is checked dry, so `i < N => P[i + 1].ready` is fine for `i = N`.

use super::checker::{all, value_of};
use super::term::Term;
use super::{Checked, Checker};
use crate::logic::Extreme;
use crate::logic::Function;
use crate::logic::Operation;
use crate::logic::{Arithmetic, Expr, Sort};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Binary, Formula};

fn is(result: &Checked<Expr>, truth: bool) -> bool {
    result.as_ref().is_ok_and(|formula| formula.as_bool() == Some(truth))
}

impl Checker<'_> {
    /// The operands of `&` or `|`, of which one that is `decisive` settles the whole.
    pub(super) fn until(&mut self, decisive: bool, operands: &[Formula]) -> Checked<Vec<Expr>> {
        let (mut settled, mut earlier) = (false, Vec::new());
        all(operands.iter().map(|operand| {
            let is_reached = || if decisive { Expr::or(earlier.clone()).negated() } else { Expr::and(earlier.clone()) };
            let result =
                self.shielded(is_reached, operand.span, |it| it.dry_if(settled, |checker| checker.formula(operand)));
            settled |= is(&result, decisive);
            earlier.extend(result.clone());
            result
        }))
    }

    pub(super) fn conditional(
        &mut self,
        condition: &Formula,
        branches: [&Formula; 2],
        hint: Option<&Sort>,
    ) -> Checked<Term> {
        let condition = self.formula(condition);
        let taken = condition.as_ref().map_or([true; 2].map(Expr::bool), |it| [it.clone(), it.negated()]);
        let (branches, condition) = (self.alike(branches, taken, hint)?, condition?);
        Ok(Term::one_of(&branches, |both| Expr::if_else(condition.clone(), both[0].clone(), both[1].clone())))
    }

    pub(super) fn extreme_of(&mut self, extreme: Extreme, operands: &[Formula], span: Span) -> Checked<Expr> {
        let numbers = all(operands.iter().map(|operand| self.number(operand)))?;
        self.within_depth(numbers.len(), span)?;
        match numbers.into_iter().reduce(|a, b| Expr::apply(Function::Extreme(extreme), vec![a, b])) {
            Some(extreme) => Ok(extreme),
            None => self.fail(Diagnostic::error("`min` and `max` take a set, or two numbers").at(span)),
        }
    }

    /// Runs `task` on text that matters only where `condition` holds.
    pub(super) fn only_if<T>(
        &mut self,
        condition: &Expr,
        span: Span,
        task: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        self.shielded(|| condition.clone(), span, |checker| checker.dry_if(condition.as_bool() == Some(false), task))
    }

    pub(super) fn set(&mut self, elements: &[Formula]) -> Checked<Expr> {
        let numbers = all(elements.iter().map(|element| self.whole(element, "be in a set")))?;
        if let Some(position) = numbers.iter().position(|number| number.as_int().is_some_and(|n| n < 0))
            && !self.dry
        {
            let warning = Diagnostic::warning("a negative number is in no set, so this element is left out");
            self.log.report(warning.at(elements[position].span));
        }
        Ok(Expr::set(numbers))
    }

    pub(super) fn negate(&mut self, operand: &Formula, span: Span) -> Checked<Expr> {
        let operand = self.number(operand)?;
        self.folded(operand.as_int().is_some(), operand.by_constant(Arithmetic::Times, -1), span)
    }

    pub(super) fn binary(&mut self, operator: Binary, left: &Formula, right: &Formula, span: Span) -> Checked<Expr> {
        let sort = match operator {
            Binary::Iff | Binary::Implies => Sort::Bool,
            Binary::Set(_) => Sort::Set,
            _ => Sort::Int,
        };
        let divides = matches!(operator, Binary::Quotient | Binary::Arithmetic(Arithmetic::Div | Arithmetic::Mod));
        let a = if divides { self.whole(left, "be given to `div` or `mod`") } else { self.of_sort(left, &sort) };
        let premise = a.clone().ok().filter(|_| operator == Binary::Implies).unwrap_or(Expr::bool(true));
        let b = self.only_if(&premise, span, |checker| checker.of_sort(right, &sort));
        let (a, b) = (a?, b?);
        let constant = a.as_int().is_some() && b.as_int().is_some();
        let result = match operator {
            Binary::Iff => a.iff(b),
            Binary::Implies => a.implies(b),
            Binary::Plus => a.plus(b),
            Binary::Minus => a.minus(b),
            Binary::NaturalPlus if b.as_int().is_none_or(|offset| offset >= 0) => a.plus(b),
            Binary::NaturalPlus => self.at_least_zero(a.plus(b), span)?,
            Binary::NaturalMinus => self.at_least_zero(a.minus(b), span)?,
            Binary::Quotient => match a.as_int().and_then(i64::checked_neg) {
                Some(size @ 1..) => {
                    Expr::int(0).minus(self.quotient(Arithmetic::Div, Expr::int(size), &b, right.span)?)
                }
                _ => self.quotient(Arithmetic::Div, a, &b, right.span)?,
            },
            Binary::Arithmetic(Arithmetic::Times) => self.product(a, b, span)?,
            Binary::Arithmetic(operation) => self.quotient(operation, a, &b, right.span)?,
            Binary::Set(operation) => a.combine(operation, b),
        };
        self.folded(constant, result, span)
    }

    fn at_least_zero(&mut self, term: Expr, span: Span) -> Checked<Expr> {
        Ok(Expr::if_else(self.reuse(&term, span)?.less_than(Expr::int(0)), Expr::int(0), term))
    }

    /// The constructors fold constant operands unless that would overflow.
    fn folded(&mut self, constant: bool, result: Expr, span: Span) -> Checked<Expr> {
        if !constant || result.as_int().is_some() || self.dry {
            return Ok(result);
        }
        let error = Diagnostic::error(format!("the value of {} is too large", self.quote(span))).at(span);
        self.fail(error.note(format!("numbers lie between {} and {}", i64::MIN, i64::MAX)))
    }

    fn product(&mut self, a: Expr, b: Expr, span: Span) -> Checked<Expr> {
        match (value_of(&a), value_of(&b)) {
            (Some(factor), _) => Ok(b.by_constant(Arithmetic::Times, factor)),
            (_, Some(factor)) => Ok(a.by_constant(Arithmetic::Times, factor)),
            _ if self.may_be_constant(&a) => Ok(b),
            _ if self.may_be_constant(&b) => Ok(a),
            _ if self.is_weight(&b, &a) => Ok(Expr::apply(Function::Product, vec![a, b])),
            _ if self.is_weight(&a, &b) => Ok(Expr::apply(Function::Product, vec![b, a])),
            _ => {
                let by_range = |(term, factor): (&Expr, &Expr)| {
                    Some((factor.interval().ends().filter(|_| !factor.is_real())?, vec![term.clone(), factor.clone()]))
                };
                match [(&b, &a), (&a, &b)]
                    .into_iter()
                    .filter_map(by_range)
                    .min_by_key(|((low, high), _)| high.abs_diff(*low))
                {
                    Some(((low, high), operands)) => {
                        Ok(Expr::apply(Function::Nonlinear(Operation::Times, low, high), operands))
                    }
                    None => self.fail(
                        Diagnostic::error("one side of `*` must be constant, or have a range as its type")
                            .at(span)
                            .note("arithmetic with products of unbounded numbers is undecidable"),
                    ),
                }
            }
        }
    }

    fn quotient(&mut self, operation: Arithmetic, a: Expr, divisor: &Expr, span: Span) -> Checked<Expr> {
        let remark = match value_of(divisor) {
            Some(divisor) if divisor > 0 => return Ok(a.by_constant(operation, divisor)),
            _ if self.may_be_constant(divisor) => return Ok(a.plus(self.placeholder(&Sort::Int))),
            None if operation == Arithmetic::Mod && self.sized(divisor, divisor).is_some() => {
                return Ok(Expr::apply(Function::Modulo, vec![a, divisor.clone()]));
            }
            Some(divisor) => format!("this is {divisor}"),
            None => "this is not constant".to_owned(),
        };
        let word = if operation == Arithmetic::Div { "div" } else { "mod" };
        self.fail(Diagnostic::error(format!("`{word}` needs a positive constant on its right")).label(span, remark))
    }
}
