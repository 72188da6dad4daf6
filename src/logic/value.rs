//! Concrete values and states.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use num_traits::{CheckedAdd, CheckedMul, CheckedSub};

use super::{Aspect, Expr, Label, Var};

pub type Rational = num_rational::Ratio<i64>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Bool(bool),
    Int(i64),
    /// A dense time that is not whole.
    Fraction(Rational),
    Label(Label),
    Set(BTreeSet<i64>),
}

impl From<Rational> for Value {
    fn from(number: Rational) -> Value {
        if number.is_integer() { Value::Int(number.to_integer()) } else { Value::Fraction(number) }
    }
}

/// Arithmetic gives `None` on overflow.
impl Value {
    pub fn as_int(&self) -> Option<i64> {
        match self {
            Value::Int(n) => Some(*n),
            _ => None,
        }
    }

    pub fn as_number(&self) -> Option<Rational> {
        match self {
            Value::Int(n) => Some(Rational::from_integer(*n)),
            Value::Fraction(number) => Some(*number),
            _ => None,
        }
    }

    pub fn plus(&self, other: &Value) -> Option<Value> {
        match (self, other) {
            (Value::Int(a), Value::Int(b)) => a.checked_add(b).map(Value::Int),
            _ => self.as_number()?.checked_add(&other.as_number()?).map(Value::from),
        }
    }

    pub fn minus(&self, other: &Value) -> Option<Value> {
        match (self, other) {
            (Value::Int(a), Value::Int(b)) => a.checked_sub(b).map(Value::Int),
            _ => self.as_number()?.checked_sub(&other.as_number()?).map(Value::from),
        }
    }

    pub fn times(&self, factor: i64) -> Option<Value> {
        match self {
            Value::Int(n) => n.checked_mul(&factor).map(Value::Int),
            _ => self.as_number()?.checked_mul(&factor.into()).map(Value::from),
        }
    }
}

/// Numbers are in the order of their size.
impl Ord for Value {
    fn cmp(&self, other: &Value) -> Ordering {
        let rank = |value: &Value| match value {
            Value::Bool(_) => 0,
            Value::Int(_) | Value::Fraction(_) => 1,
            Value::Label(_) => 2,
            Value::Set(_) => 3,
        };
        match (self, other) {
            (Value::Bool(a), Value::Bool(b)) => a.cmp(b),
            (Value::Int(a), Value::Int(b)) => a.cmp(b),
            (Value::Label(a), Value::Label(b)) => a.cmp(b),
            (Value::Set(a), Value::Set(b)) => a.cmp(b),
            _ => (rank(self), self.as_number()).cmp(&(rank(other), other.as_number())),
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Value) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Bool(truth) => write!(f, "{truth}"),
            Value::Int(n) => write!(f, "{n}"),
            Value::Fraction(number) => write!(f, "{number}"),
            Value::Label(label) => f.write_str(label.name()),
            Value::Set(set) => write!(f, "{{{}}}", set.iter().map(i64::to_string).collect::<Vec<_>>().join(", ")),
        }
    }
}

/// Values for some variables, in order of frame and then of declaration. A state has only unprimed ones.
pub type Valuation = BTreeMap<Var, Value>;

/// What a user's variable holds. A queue is several of ours: its length, and then its slots.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content<'a> {
    Value(&'a Value),
    Queue(Vec<&'a Value>),
}

impl fmt::Display for Content<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Content::Value(value) => value.fmt(f),
            Content::Queue(values) => {
                write!(f, "[{}]", Vec::from_iter(values.iter().map(ToString::to_string)).join(", "))
            }
        }
    }
}

impl Content<'_> {
    /// `x = 3`, `jobs = [1, 2]`, or for a location `A.Busy`.
    pub fn stated_of(&self, var: &Var) -> String {
        match (self, var.aspect()) {
            (Content::Value(value), Aspect::Location) => described([(var, *value)]).to_string(),
            _ => format!("{} = {self}", var.name()),
        }
    }
}

/// What the user's variable that `var` starts holds in `state`. `None` for a slot, which is shown with its queue.
pub fn content<'a>(state: &'a Valuation, var: &Var) -> Option<Content<'a>> {
    let value = state.get(var)?;
    match var.aspect() {
        Aspect::Slot(..) | Aspect::Table(_) => None,
        Aspect::Length => {
            let slots = state.range(var..).skip(1).take_while(|(slot, _)| matches!(slot.aspect(), Aspect::Slot(..)));
            Some(Content::Queue(slots.take(value.as_int()? as usize).map(|(_, value)| value).collect()))
        }
        Aspect::Whole | Aspect::Location => Some(Content::Value(value)),
    }
}

/// A state as the user sees it.
pub fn contents(state: &Valuation) -> impl Iterator<Item = (&Var, Content<'_>)> {
    state.keys().filter_map(|var| Some((var, content(state, var)?)))
}

/// That each variable has the value beside it.
pub fn described<'a>(values: impl IntoIterator<Item = (&'a Var, &'a Value)>) -> Expr {
    Expr::and(values.into_iter().map(|(var, value)| Expr::from(var).equals(value.into())))
}

/// A variable that a question does not mention can have any value in its answer.
pub fn value_in(answer: &Valuation, var: &Var) -> Value {
    answer.get(var).cloned().unwrap_or_else(|| var.ty().least())
}

/// The names of the user's variables that `vars` are or are part of, each once.
pub fn wholes<'a>(vars: impl IntoIterator<Item = &'a Var>) -> Vec<&'a str> {
    let mut names: Vec<&str> = vars.into_iter().map(Var::name).collect();
    names.dedup();
    names
}

/// Each of the user's variables that `vars` are or are part of, with what it holds in `state`.
pub fn contents_of<'a, 'v>(
    vars: impl IntoIterator<Item = &'v Var>,
    state: &'a Valuation,
) -> Vec<(&'a Var, Content<'a>)> {
    let start =
        |var: &Var| state.range(..=var).rev().map(|(var, _)| var).find(|it| !matches!(it.aspect(), Aspect::Slot(..)));
    let mut starts: Vec<&Var> = vars.into_iter().filter(|var| state.contains_key(var)).filter_map(start).collect();
    starts.dedup();
    starts.into_iter().filter_map(|var| Some((var, content(state, var)?))).collect()
}

/// The number with the least denominator, and then the least, that lies strictly between the two. `None` on overflow.
pub fn simplest_between(low: Rational, high: Rational) -> Option<Rational> {
    let whole = low.floor();
    let next = whole.checked_add(&Rational::ONE)?;
    if next < high {
        return Some(next);
    }
    let (low, high) = (low.checked_sub(&whole)?, high.checked_sub(&whole)?);
    let inverse = if low == Rational::ZERO {
        high.recip().floor().checked_add(&Rational::ONE)?
    } else {
        simplest_between(high.recip(), low.recip())?
    };
    whole.checked_add(&inverse.recip())
}
