//! Where an effect has a next state at all.

use super::Transition;
use crate::logic::Valuation;
use crate::logic::{Comparison, Expr, Frame, Kind, Quantifier, Type, Value, Var, unused_like};
use std::collections::BTreeSet;

impl Transition {
    /// A formula without primes. It holds where some next values, each in its variable's type, satisfy the effect.
    pub fn has_next_state(&self) -> Expr {
        for_some_next_values(self.effect.clone(), &self.writes)
    }
}

pub(super) fn for_some_next_values(mut effect: Expr, writes: &BTreeSet<Var>) -> Expr {
    let mut chosen = Vec::new();
    for next in writes.iter().map(Var::primed) {
        if next.rank() > 0 {
            // No quantifier ranges over tables. What is left holds in more states, and is used only for faults.
            effect = without(&effect, &next, true);
            continue;
        }
        // Putting terms with primes into one another could double the size at each step.
        match defined_value(&effect, &next).filter(|value| {
            (value.size() == 1 || !value.contains(&is_primed)) && (next.ty().is_real() || !value.is_real())
        }) {
            Some(value) => effect = Expr::and([effect.replace(&next, &value), value.in_type(next.ty())]),
            None => chosen.push(next),
        }
    }
    chosen.iter().fold(effect, for_some_value)
}

/// `formula` with each part that mentions `var` replaced by whatever makes the whole more nearly `truth`.
fn without(formula: &Expr, var: &Var, truth: bool) -> Expr {
    match formula.kind() {
        _ if !formula.mentions(var) => formula.clone(),
        Kind::Not(inner) => !without(inner, var, !truth),
        Kind::Implies(a, b) => without(a, var, !truth).implies(without(b, var, truth)),
        Kind::And(_) | Kind::Or(_) | Kind::Quantified(..) => formula.map_operands(|it| without(it, var, truth)),
        _ => Expr::bool(truth),
    }
}

/// Whether `term` is the next value of a variable.
pub fn is_primed(term: &Expr) -> bool {
    term.as_var().is_some_and(|var| var.frame() == Frame::NEXT)
}

/// The one value that a conjunct of `effect` allows for `var`.
pub fn defined_value(effect: &Expr, var: &Var) -> Option<Expr> {
    effect.conjuncts().iter().find_map(|conjunct| definition(conjunct, var))
}

fn definition(conjunct: &Expr, var: &Var) -> Option<Expr> {
    let is_var = |side: &Expr| side.as_var() == Some(var);
    match conjunct.kind() {
        Kind::Var(_) if is_var(conjunct) => Some(Expr::bool(true)),
        Kind::Not(inner) if is_var(inner) => Some(Expr::bool(false)),
        Kind::Compare(Comparison::Eq, a, b) | Kind::Iff(a, b) => {
            let (_, value) = [(a, b), (b, a)].into_iter().find(|(side, other)| is_var(side) && !other.mentions(var))?;
            Some(value.clone())
        }
        _ => None,
    }
}

/// Quantifiers range over naturals, times and sets, so a value of another type is chosen by its number.
fn for_some_value(body: Expr, var: &Var) -> Expr {
    if !body.mentions(var) {
        return body;
    }
    let ty = if matches!(var.ty(), Type::Set | Type::Time) { var.ty().clone() } else { Type::Nat };
    let bound = unused_like(&Var::new(var.id(), "next", ty), [&body]);
    let number = Expr::from(&bound);
    let values = match var.ty() {
        Type::Nat | Type::Time | Type::Set => vec![number],
        Type::Int | Type::Real => vec![number.clone(), Expr::int(0).minus(number)],
        Type::Range(low, _) => vec![number.offset(*low)],
        finite => vec![numbered(&number, 0, &finite.values(usize::MAX).expect("Booleans and enumerations are finite"))],
    };
    let (about, rest): (Vec<Expr>, _) = body.conjuncts().iter().cloned().partition(|part| part.mentions(var));
    let about = Expr::and(about);
    let about =
        Expr::or(values.into_iter().map(|value| Expr::and([about.replace(var, &value), value.in_type(var.ty())])));
    Expr::and(rest.into_iter().chain([Expr::quantified(Quantifier::Exists, bound, about)]))
}

/// The value at position `number`, where `values` start at position `first` and the last stands for all beyond.
fn numbered(number: &Expr, first: usize, values: &[Value]) -> Expr {
    if let [only] = values {
        return Expr::from(only);
    }
    let (low, high) = values.split_at(values.len() / 2);
    let middle = first + low.len();
    let is_low = number.clone().less_than(Expr::int(middle as i64));
    Expr::if_else(is_low, numbered(number, first, low), numbered(number, middle, high))
}

/// The variables that a conjunct of `formula` equates with a constant.
pub fn stated_values(formula: &Expr) -> Valuation {
    let stated = |fact: &Expr| {
        let (var, value) = match fact.kind() {
            Kind::Compare(Comparison::Eq, var, constant) => {
                (var, var.as_var().and_then(|_| constant.evaluate(&Valuation::new()).ok())?)
            }
            Kind::Not(var) => (var, Value::Bool(false)),
            _ => (fact, Value::Bool(true)),
        };
        Some((var.as_var()?.clone(), value))
    };
    formula.conjuncts().iter().filter_map(stated).collect()
}
