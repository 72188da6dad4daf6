//! Where an effect has a next state at all.

use super::Transition;
use crate::logic::{Comparison, Expr, Frame, Kind, Quantifier, Type, Value, Var, unused_like};

impl Transition {
    /// A formula without primes. It holds where some next values, each in its variable's type, satisfy the effect.
    pub fn has_next_state(&self) -> Expr {
        let mut effect = self.effect.clone();
        let mut chosen = Vec::new();
        for next in self.writes.iter().map(Var::primed) {
            // Putting terms with primes into one another could double the size at each step.
            match defined_value(&effect, &next).filter(|value| value.size() == 1 || !value.contains(&is_primed)) {
                Some(value) => effect = Expr::and([effect.replace(&next, &value), in_type(value, next.ty())]),
                None => chosen.push(next),
            }
        }
        chosen.iter().fold(effect, for_some_value)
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

pub fn in_type(value: Expr, ty: &Type) -> Expr {
    match *ty {
        _ if value.as_var().is_some_and(|var| var.ty() == ty) => Expr::bool(true),
        Type::Nat => Expr::int(0).at_most(value),
        Type::Range(low, high) => Expr::and([Expr::int(low).at_most(value.clone()), value.at_most(Expr::int(high))]),
        Type::Bool | Type::Enum(_) | Type::Set => Expr::bool(true),
    }
}

/// Quantifiers range over naturals and sets, so a value of another type is chosen by its number.
fn for_some_value(body: Expr, var: &Var) -> Expr {
    let ty = if *var.ty() == Type::Set { Type::Set } else { Type::Nat };
    let bound = unused_like(&Var::new(var.id(), "next", ty), [&body]);
    let number = Expr::from(&bound);
    let value = match var.ty() {
        Type::Nat | Type::Set => number,
        Type::Range(low, _) => number.offset(*low),
        finite => numbered(&number, 0, &finite.values(usize::MAX).expect("Booleans and enumerations are finite")),
    };
    let (about, rest): (Vec<Expr>, _) = body.conjuncts().iter().cloned().partition(|part| part.mentions(var));
    let about = Expr::and([Expr::and(about).replace(var, &value), in_type(value, var.ty())]);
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
