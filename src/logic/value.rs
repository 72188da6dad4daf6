//! Concrete values and states.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::{Expr, Label, Var};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Bool(bool),
    Int(i64),
    Label(Label),
    Set(BTreeSet<i64>),
}

impl Value {
    pub fn as_int(&self) -> Option<i64> {
        match self {
            Value::Int(n) => Some(*n),
            _ => None,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Bool(truth) => write!(f, "{truth}"),
            Value::Int(n) => write!(f, "{n}"),
            Value::Label(label) => f.write_str(label.name()),
            Value::Set(set) => write!(f, "{{{}}}", set.iter().map(i64::to_string).collect::<Vec<_>>().join(", ")),
        }
    }
}

/// Values for some variables, in order of frame and then of declaration. A state has only unprimed ones.
pub type Valuation = BTreeMap<Var, Value>;

/// That each variable has the value beside it.
pub fn described<'a>(values: impl IntoIterator<Item = (&'a Var, &'a Value)>) -> Expr {
    Expr::and(values.into_iter().map(|(var, value)| Expr::from(var).equals(value.into())))
}

/// A variable that a question does not mention can have any value in its answer.
pub fn value_in(answer: &Valuation, var: &Var) -> Value {
    answer.get(var).cloned().unwrap_or_else(|| var.ty().least())
}
