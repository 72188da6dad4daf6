//! Follows a run of dta's in the interpreter, with its exact times.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::evaluate::{PHASE, State};
use super::observer::Arrival;
use super::regions::{AGE, BEYOND, Lens};
use super::{ClockKind, LOCATIONS, VARIABLES};
use crate::logic::{Content, Rational, Valuation, Value, Var, contents};
use crate::model::Fts;
use crate::states::Run;

fn number(value: &Value) -> Rational {
    match value {
        Value::Label(label) => (label.index() as i64).into(),
        other => other.as_number().unwrap_or_default(),
    }
}

impl Lens<'_> {
    /// A unit in which each number of `states` is even.
    pub fn unit_for<'v>(states: impl IntoIterator<Item = &'v Valuation>) -> i64 {
        2 * states.into_iter().flat_map(Valuation::values).fold(1, |unit, it| unit.lcm(number(it).denom()))
    }

    /// Without what an observer remembers.
    pub fn state_of(&self, values: &Valuation, unit: i64) -> State {
        let (vocabulary, mut numbers) = (&self.network.vocabulary, BTreeMap::new());
        let mut state = State { unit, ..State::default() };
        for (var, content) in contents(values) {
            match content {
                Content::Value(value) => drop(numbers.insert(var.name(), number(value))),
                Content::Queue(queue) => state.queue = queue.into_iter().map(|it| number(it).to_integer()).collect(),
            }
        }
        let read = |name: &str, unit: i64| numbers.get(name).map_or(0, |it| (it * unit).to_integer());
        state.at = vocabulary.places(|nth| read(&vocabulary.place(nth), 1) as usize);
        state.variables = VARIABLES.map(|name| read(name, 1));
        state.array = [0, 1].map(|nth| read(&vocabulary.cell(nth, 1 - nth), 1));
        state.clocks = [BEYOND, BEYOND, BEYOND, BEYOND, read("T", unit)];
        state.clocks[PHASE] = self.wrapped(&state);
        for (nth, kind) in vocabulary.clocks.iter().enumerate() {
            let own = read(&vocabulary.name(nth), unit);
            state.clocks[nth] = if *kind == ClockKind::Stamp { read("T", unit) - own } else { own };
        }
        state
    }

    /// The inverse of [`Lens::state_of`].
    pub fn values_of(&self, fts: &Fts, state: &State, time: Value) -> Valuation {
        let (vocabulary, mut numbers) = (&self.network.vocabulary, BTreeMap::from([("T".to_owned(), number(&time))]));
        let at = state.at.iter().enumerate().map(|(nth, at)| (vocabulary.place(nth), *at as i64));
        let array = [(0, 0, 0), (1, 1, 0), (0, 1, state.array[0]), (1, 0, state.array[1])];
        let array = array.map(|(row, column, value)| (vocabulary.cell(row, column), value));
        let data = VARIABLES.map(str::to_owned).into_iter().zip(state.variables).chain(at).chain(array);
        numbers.extend(data.map(|(name, value)| (name, value.into())));
        for (nth, kind) in vocabulary.clocks.iter().enumerate() {
            let age = Rational::new(state.clocks[nth], state.unit);
            numbers.insert(vocabulary.name(nth), if *kind == ClockKind::Stamp { number(&time) - age } else { age });
        }
        // A queue is its length, and then its slots.
        let mut queue = [state.queue.len() as i64].into_iter().chain(state.queue.clone());
        let value = |var: &Var| match (numbers.get(var.name()), var.ty().least()) {
            (Some(at), Value::Label(_)) => {
                var.ty().values(LOCATIONS).expect("locations")[at.to_integer() as usize].clone()
            }
            (Some(number), _) => Value::from(*number),
            (None, _) => Value::Int(queue.next().unwrap_or(0)),
        };
        let vars = fts.variables.iter().map(|it| &it.var);
        vars.clone().cloned().zip(vars.map(value)).collect()
    }

    /// An initial state, for a run without an observer.
    pub fn first_state(&self, unit: i64) -> State {
        self.started(self.network.initial_states(unit).pop().expect("there is one"))
    }

    /// A state in each region that a delay of `length` enters, if the delay is allowed.
    pub fn wait(&self, state: &State, mut length: i64) -> Option<Vec<State>> {
        let mut states = Vec::new();
        while length > 0 {
            let (next, passed) = self.later(states.last().unwrap_or(state), length)?;
            states.push(next);
            length -= passed;
        }
        Some(states)
    }

    /// The states that the start and each step of `run` pass through, or what is wrong with it.
    pub fn follow(&self, fts: &Fts, run: &Run) -> Result<Vec<Vec<State>>, String> {
        let unit = Lens::unit_for(run.steps.iter().map(|it| &it.state));
        let count = self.network.vocabulary.clocks.len();
        let bare = |state: &State| {
            let mut bare = State { pending: false, due: false, ..state.clone() };
            bare.clocks[count..=AGE].fill(BEYOND);
            bare
        };
        let start = self.state_of(&run.initial, unit);
        if self.network.initial_states(unit).iter().all(|it| bare(it) != start) {
            return Err(format!("{start:?} is not initial"));
        }
        let mut trail = vec![vec![self.started(start)]];
        for (nth, step) in run.steps.iter().enumerate() {
            let (state, wanted) = (trail[nth].last().expect("a step has a state"), self.state_of(&step.state, unit));
            let states = if step.is_delay() {
                self.wait(state, (step.delay * unit).to_integer())
            } else {
                // Other tools' steps have labels of their own.
                let label = &fts.transition(step.transition).label;
                let fits = |own: &str| own == label || self.network.vocabulary.language != super::Language::Dta;
                let next = self.network.moves(state).next.into_iter().find(|it| fits(it.0) && bare(&it.1) == wanted);
                next.map(|(_, next)| vec![self.observed(next, Arrival::AtOnce)])
            };
            let states = states.filter(|it| it.last().is_some_and(|it| bare(it) == wanted));
            trail.push(states.ok_or_else(|| format!("step {nth} does not lead from {state:?} to {wanted:?}"))?);
        }
        Ok(trail)
    }
}
