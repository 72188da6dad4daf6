//! Runs as data.

use crate::logic::Content;
use crate::logic::contents;
use std::collections::{BTreeMap, BTreeSet};

use crate::logic::{self};
use crate::model::Fts;
use crate::states;

/// The value of a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A truth value.
    Bool(bool),
    /// A whole number.
    Int(i64),
    /// A value of an enumeration, by its name.
    Label(String),
    /// A finite set of naturals.
    Set(BTreeSet<i64>),
    /// A dense time that is not whole: its numerator and denominator, in lowest terms.
    Fraction(i64, i64),
    /// What a queue holds, from its head on.
    Queue(Vec<Value>),
}

/// Each variable by its full name, such as `T` or `Place[1].since`.
pub type State = BTreeMap<String, Value>;

/// A finite run from an initial state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// Where it starts.
    pub initial: State,
    /// Consecutive ticks are one step.
    pub steps: Vec<Step>,
}

/// An action or a delay.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The bare label, or `TICK`.
    pub action: String,
    /// The unique name of the transition.
    pub transition: String,
    /// The state after the step.
    pub state: State,
}

impl Value {
    pub(super) fn of(value: &logic::Value) -> Value {
        match value {
            logic::Value::Bool(truth) => Value::Bool(*truth),
            logic::Value::Int(number) => Value::Int(*number),
            logic::Value::Fraction(number) => Value::Fraction(*number.numer(), *number.denom()),
            logic::Value::Label(label) => Value::Label(label.name().to_owned()),
            logic::Value::Set(set) => Value::Set(set.clone()),
        }
    }
}

impl Run {
    pub(super) fn of(fts: &Fts, run: &states::Run) -> Run {
        let shown = |content: Content| match content {
            Content::Value(value) => Value::of(value),
            Content::Queue(values) => Value::Queue(values.into_iter().map(Value::of).collect()),
        };
        let state = |state: &logic::Valuation| {
            contents(state).map(|(var, content)| (var.name().to_owned(), shown(content))).collect()
        };
        let step = |step: &states::Step| {
            let transition = fts.transition(step.transition);
            Step { action: transition.label.clone(), transition: transition.name.clone(), state: state(&step.state) }
        };
        Run { initial: state(&run.initial), steps: run.steps.iter().map(step).collect() }
    }

    /// Where it ends.
    pub fn last_state(&self) -> &State {
        self.steps.last().map_or(&self.initial, |step| &step.state)
    }
}
