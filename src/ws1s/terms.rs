//! Constants, numbers and sets.

use super::scope::{Elaborator, Outcome, Symbol};
use super::shifts::{ring_walk, shifted};
use crate::logic::Extreme;
use crate::solver::automata::formula::{Formula, Formulas, MAX_POSITION, Membership, Sort, Term, Var};
use crate::source::Diagnostic;
use crate::syntax::mona::{Binary, Element, Expr, ExprKind, Order, Unary};

/// What the terms of one atom need. Each temporary has exactly one value that meets the definitions.
#[derive(Default)]
pub struct Context {
    pub temporaries: Vec<Var>,
    pub definitions: Vec<Formula>,
    pub restrictions: Vec<Formula>,
}

fn noun(order: Order) -> &'static str {
    match order {
        Order::Boolean => "a formula",
        Order::Number => "a number",
        Order::Set => "a set",
    }
}

impl Elaborator<'_> {
    /// What `expr` is, by its outermost operator.
    pub fn order(&self, expr: &Expr) -> Outcome<Order> {
        use Binary::*;
        Ok(match &expr.kind {
            ExprKind::Name(name) => match self.lookup(name)? {
                Symbol::Variable(var, _) if var.sort() == Sort::Flag => Order::Boolean,
                Symbol::Variable(var, _) if var.sort() == Sort::Position => Order::Number,
                Symbol::Variable(..) | Symbol::Positions(_) => Order::Set,
                Symbol::Constant(_) => Order::Number,
                Symbol::Predicate(_) => Order::Boolean,
            },
            ExprKind::Binary(Plus | Minus, left, _) if self.order(left)? == Order::Set => Order::Set,
            ExprKind::Number(_)
            | ExprKind::Unary(Unary::Negate | Unary::Min | Unary::Max, _)
            | ExprKind::Binary(Plus | Minus | Times | Divide | Modulo, ..) => Order::Number,
            ExprKind::Set(_)
            | ExprKind::Unary(Unary::Bits, _)
            | ExprKind::Binary(Union | Intersection | Difference, ..) => Order::Set,
            _ => Order::Boolean,
        })
    }

    pub fn mismatch(&self, expr: &Expr, wanted: Order) -> Diagnostic {
        let error =
            |found| Diagnostic::error(format!("expected {}, found {}", noun(wanted), noun(found))).at(expr.span);
        self.order(expr).map_or_else(|unknown| unknown, error)
    }

    /// The value of `expr` if it has only constants.
    fn fold(&self, expr: &Expr) -> Outcome<Option<i64>> {
        let value = match &expr.kind {
            ExprKind::Number(value) => Some(*value),
            ExprKind::Name(name) => {
                return Ok(if let Symbol::Constant(value) = self.lookup(name)? { Some(*value) } else { None });
            }
            ExprKind::Unary(Unary::Negate, inner) => self.constant(inner)?.checked_neg(),
            ExprKind::Binary(
                operator @ (Binary::Plus | Binary::Minus | Binary::Times | Binary::Divide),
                left,
                right,
            ) => {
                let (Some(left), Some(right)) = (self.fold(left)?, self.fold(right)?) else { return Ok(None) };
                match operator {
                    Binary::Plus => left.checked_add(right),
                    Binary::Minus => left.checked_sub(right),
                    Binary::Times => left.checked_mul(right),
                    _ if right == 0 => return Err(Diagnostic::error("division by zero").at(expr.span)),
                    _ => left.checked_div(right),
                }
            }
            _ => return Ok(None),
        };
        value.map(Some).ok_or_else(|| Diagnostic::error("this value does not fit in 64 bits").at(expr.span))
    }

    pub fn constant(&self, expr: &Expr) -> Outcome<i64> {
        self.fold(expr)?.ok_or_else(|| {
            let error = Diagnostic::error("expected a constant").at(expr.span);
            error.note("WS1S has only constant offsets, written on the right as in `x + 1`")
        })
    }

    /// How far `operator` moves by `distance`.
    fn offset(&self, operator: Binary, distance: &Expr) -> Outcome<i64> {
        let value = countable(self.constant(distance)?, distance)?;
        Ok(if operator == Binary::Plus { value } else { -value })
    }

    pub fn number(&mut self, expr: &Expr, context: &mut Context) -> Outcome<Term> {
        match self.fold(expr)? {
            Some(value) => countable(natural(value, expr)?, expr).map(Term::constant),
            None => self.varying_number(expr, context),
        }
    }

    fn varying_number(&mut self, expr: &Expr, context: &mut Context) -> Outcome<Term> {
        match &expr.kind {
            ExprKind::Name(name) => match self.lookup(name)? {
                Symbol::Variable(var, restriction) if var.sort() == Sort::Position => {
                    context.restrictions.push(restriction.clone());
                    Ok(Term::from(*var))
                }
                _ => Err(self.mismatch(expr, Order::Number)),
            },
            ExprKind::Unary(extreme @ (Unary::Min | Unary::Max), set) => {
                let set = self.set(set, context)?;
                Ok(self.temporary(context, |formulas, value| {
                    formulas.is_extreme(value, &set, if *extreme == Unary::Max { Extreme::Max } else { Extreme::Min })
                }))
            }
            ExprKind::Binary(operator @ (Binary::Plus | Binary::Minus), start, distance) => {
                if let ExprKind::Binary(Binary::Modulo, distance, modulus) = &distance.kind {
                    let start = self.number(start, context)?;
                    let (steps, modulus) = (self.offset(*operator, distance)?, self.number(modulus, context)?);
                    return Ok(self.temporary(context, |formulas, end| ring_walk(formulas, start, steps, modulus, end)));
                }
                let offset = self.offset(*operator, distance)?;
                let moved = self.varying_number(start, context)?.plus(offset);
                if countable(moved.offset, expr)? >= 0 {
                    return Ok(moved);
                }
                Ok(self.temporary(context, |formulas, value| {
                    let stops = [formulas.less(moved, Term::constant(0)), formulas.equal(value, Term::constant(0))];
                    let cases = [formulas.and(stops), formulas.equal(value, moved)];
                    formulas.or(cases)
                }))
            }
            ExprKind::Binary(Binary::Times | Binary::Divide, ..) => {
                Err(Diagnostic::error("only constants can be multiplied and divided").at(expr.span))
            }
            ExprKind::Binary(Binary::Modulo, ..) => {
                let error = Diagnostic::error("`%` needs an offset before it, as in `x + 1 % n`").at(expr.span);
                Err(error.note("a comment starts with `#`"))
            }
            _ => Err(self.mismatch(expr, Order::Number)),
        }
    }

    fn temporary(&mut self, context: &mut Context, define: impl FnOnce(&mut Formulas, Var) -> Formula) -> Term {
        let var = self.formulas.fresh(Sort::Position);
        context.temporaries.push(var);
        context.definitions.push(define(&mut self.formulas, var));
        var.into()
    }

    pub fn set(&mut self, expr: &Expr, context: &mut Context) -> Outcome<Membership> {
        Ok(match &expr.kind {
            ExprKind::Name(name) => match self.lookup(name)?.clone() {
                Symbol::Variable(var, restriction) if var.sort() == Sort::Set => {
                    context.restrictions.push(restriction);
                    self.formulas.set_variable(var)
                }
                Symbol::Positions(end) => self.formulas.set_of(|formulas, position| formulas.less(position, end)),
                _ => return Err(self.mismatch(expr, Order::Set)),
            },
            ExprKind::Set(elements) => {
                let element = self.formulas.fresh(Sort::Position);
                Membership { element, condition: self.listed(element, elements, context)? }
            }
            ExprKind::Unary(Unary::Bits, number) => {
                let bits = natural(self.constant(number)?, number)?;
                let ones: Vec<_> = (0..63).filter(|place| bits >> place & 1 == 1).collect();
                self.formulas.set_of(|formulas, element| formulas.among(element, &ones))
            }
            ExprKind::Binary(operator @ (Binary::Union | Binary::Intersection | Binary::Difference), left, right) => {
                let (left, right) = (self.set(left, context)?, self.set(right, context)?);
                self.formulas.combine(&left, &right, |formulas, left, right| match operator {
                    Binary::Union => formulas.or([left, right]),
                    _ => formulas.and([left, right.is(*operator == Binary::Intersection)]),
                })
            }
            ExprKind::Binary(operator @ (Binary::Plus | Binary::Minus), set, distance) => {
                let (set, offset) = (self.set(set, context)?, self.offset(*operator, distance)?);
                shifted(&mut self.formulas, &set, offset)
            }
            _ => return Err(self.mismatch(expr, Order::Set)),
        })
    }

    fn listed(&mut self, element: Var, elements: &[Element], context: &mut Context) -> Outcome<Formula> {
        let (mut constants, mut cases) = (Vec::new(), Vec::new());
        for listed in elements {
            match listed {
                Element::One(value) => match self.number(value, context)? {
                    Term { var: None, offset } => constants.push(offset),
                    value => cases.push(self.formulas.equal(element, value)),
                },
                Element::Range(low, high) => {
                    let (low, high) = (self.number(low, context)?, self.number(high, context)?);
                    let bounds = [self.formulas.at_most(low, element), self.formulas.at_most(element, high)];
                    cases.push(self.formulas.and(bounds));
                }
            }
        }
        cases.push(self.formulas.among(element, &constants));
        Ok(self.formulas.or(cases))
    }
}

fn natural(value: i64, expr: &Expr) -> Outcome<i64> {
    if value >= 0 {
        Ok(value)
    } else {
        Err(Diagnostic::error(format!("{value} is not a natural number")).at(expr.span))
    }
}

fn countable(value: i64, expr: &Expr) -> Outcome<i64> {
    let error = || {
        let error = Diagnostic::error(format!("{value} is beyond the limit of {MAX_POSITION} for a position"));
        error.at(expr.span).note("an automaton has to count up to it; `pconst` writes a number in binary")
    };
    (-MAX_POSITION..=MAX_POSITION).contains(&value).then_some(value).ok_or_else(error)
}
