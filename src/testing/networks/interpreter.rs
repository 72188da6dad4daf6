//! What a random network does, read straight from its automata.

use std::collections::BTreeMap;

use super::{Action, Condition, Kind, LARGEST_CONSTANT, RandomNetwork, Update, Variable};

/// Each variable by its full name, `T` included. A Boolean is 0 or 1, and a location is its position in its type.
pub type PlainState = BTreeMap<String, i64>;

impl Condition {
    pub fn holds(&self, state: &PlainState) -> bool {
        match self {
            Condition::Always(truth) => *truth,
            Condition::Test { variable, passes, captured: true, .. } => {
                passes.contains(&(state["T"] - state[variable]))
            }
            Condition::Test { variable, passes, .. } => passes.contains(&state[variable]),
            Condition::Not(inner) => !inner.holds(state),
            Condition::And(both) => both.iter().all(|one| one.holds(state)),
            Condition::Or(both) => both.iter().any(|one| one.holds(state)),
        }
    }
}

impl RandomNetwork {
    pub fn initial_states(&self) -> Vec<PlainState> {
        self.variables.iter().fold(vec![PlainState::from([("T".to_owned(), 0)])], |states, variable| {
            assign(states, variable, &(0..=if variable.free { variable.largest() } else { 0 }).collect::<Vec<_>>())
        })
    }

    /// Each step from `state` with its bare label, a tick among them if no enabled action is urgent.
    pub fn steps(&self, state: &PlainState) -> Vec<(String, PlainState)> {
        let enabled: Vec<&Action> = self.actions.iter().filter(|action| action.precondition.holds(state)).collect();
        let mut moves: Vec<Vec<&Action>> = enabled.iter().filter(|it| it.mark.is_empty()).map(|it| vec![*it]).collect();
        for output in enabled.iter().filter(|action| action.mark == "!") {
            let inputs =
                enabled.iter().filter(|it| it.mark == "?" && it.label == output.label && it.owner != output.owner);
            moves.extend(inputs.map(|input| vec![*output, *input]));
        }
        let mut steps = Vec::new();
        for actions in &moves {
            let updates = actions.iter().flat_map(|action| &action.updates);
            let states = updates.fold(vec![state.clone()], |states, (variable, update)| {
                assign(states, variable, &update.values(state[&variable.full_name()], state["T"]))
            });
            steps.extend(states.into_iter().map(|next| (actions[0].label.clone(), next)));
        }
        if !moves.iter().flatten().any(|action| action.deadline.1.holds(state)) {
            let mut next = state.clone();
            let clocks = self.variables.iter().filter(|variable| variable.kind == Kind::Clock).map(Variable::full_name);
            for name in clocks.chain(["T".to_owned()]) {
                next.insert(name.clone(), state[&name] + 1);
            }
            steps.push(("TICK".to_owned(), next));
        }
        steps
    }

    /// Equal for two states exactly when they differ only by a shift in time and in ages that no condition tells apart.
    pub fn class_of(&self, state: &PlainState) -> Vec<i64> {
        let value = |variable: &Variable| match (variable.kind, state[&variable.full_name()]) {
            (Kind::Capture, time) => state["T"] - time,
            (_, value) => value,
        };
        self.variables.iter().map(|variable| value(variable).min(LARGEST_CONSTANT + 1)).collect()
    }
}

/// Each of `states` with each of `values` that is in the variable's type.
fn assign(states: Vec<PlainState>, variable: &Variable, values: &[i64]) -> Vec<PlainState> {
    let values = values.iter().filter(|value| (0..=variable.largest()).contains(value));
    let with =
        |state: &PlainState, value: i64| state.clone().into_iter().chain([(variable.full_name(), value)]).collect();
    values.flat_map(|value| states.iter().map(|state| with(state, *value))).collect()
}

impl Update {
    fn values(self, current: i64, time: i64) -> Vec<i64> {
        match self {
            Update::Set(value) => vec![value],
            Update::Add(amount) => vec![current + amount],
            Update::Either(first, second) => vec![first, second],
            Update::Now => vec![time],
        }
    }
}
