//! Terms, formulas and statements in one state. `None` is a fault.

use super::{Clock, Formula, INTEGER, Operator, QUEUE_CAPACITY, Sign, Statement, Term, Vocabulary};

/// The network's three clocks, the observer's, and the phase of `T`.
pub const CLOCKS: usize = 5;
pub const PHASE: usize = 4;
const NOWHERE: usize = usize::MAX;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct State {
    /// A place without an automaton has [`NOWHERE`].
    pub at: [usize; 3],
    pub variables: [i64; 4],
    pub array: [i64; 2],
    pub queue: Vec<i64>,
    /// In parts of `unit`.
    pub clocks: [i64; CLOCKS],
    pub unit: i64,
    /// The observer waits for something.
    pub pending: bool,
    /// The time for which it has waited counts in this state.
    pub due: bool,
}

impl Vocabulary {
    /// The location of each automaton, as a state has them.
    pub(super) fn places(&self, location: impl Fn(usize) -> usize) -> [usize; 3] {
        [0, 1, 2].map(|nth| if nth < self.automata { location(nth) } else { NOWHERE })
    }
}

impl Sign {
    fn holds(self, a: i64, b: i64) -> bool {
        [a < b, a <= b, a == b, a != b, a >= b, a > b][self as usize]
    }
}

impl Term {
    pub fn value(&self, state: &State) -> Option<i64> {
        Some(match self {
            Term::Number(number) => *number,
            Term::Variable(nth) => state.variables[*nth],
            Term::Element(index) => state.array[index.below(2, state)?],
            Term::Binary(operator, both) => {
                let (a, b) = (both[0].value(state)?, both[1].value(state)?);
                match operator {
                    Operator::Add => a + b,
                    Operator::Sub => a - b,
                    Operator::Times => a * b,
                    Operator::Min => a.min(b),
                    Operator::Max => a.max(b),
                    Operator::Gap => (a - b).abs(),
                }
            }
            Term::If(condition, branches) => branches[usize::from(!condition.attempt(state)?)].value(state)?,
            Term::Count(least) => {
                let least = least.value(state)?;
                state.array.iter().filter(|it| **it >= least).count() as i64
            }
            Term::CountQueued(nth) => state.queue.iter().filter(|it| **it >= state.variables[*nth]).count() as i64,
            Term::Sum => state.array.iter().sum(),
            Term::Length => state.queue.len() as i64,
            Term::Head => *state.queue.first()?,
            Term::Queued(index) => state.queue[index.below(state.queue.len(), state)?],
        })
    }

    fn below(&self, count: usize, state: &State) -> Option<usize> {
        usize::try_from(self.value(state)?).ok().filter(|it| *it < count)
    }

    /// As a value of the type 0..2.
    fn stored(&self, state: &State) -> Option<i64> {
        self.below(3, state).map(|it| it as i64)
    }
}

impl Clock {
    fn position(&self, state: &State) -> Option<usize> {
        match self {
            Clock::Fixed(nth) => Some(*nth),
            Clock::Indexed(index) => index.below(2, state),
        }
    }
}

impl Formula {
    /// As an action reads it.
    pub fn attempt(&self, state: &State) -> Option<bool> {
        self.truth(state, None)
    }

    /// As an assertion reads it.
    pub fn holds(&self, state: &State) -> bool {
        self.truth(state, Some(false)) == Some(true)
    }

    /// `faulty` is what an atom with a faulty term comes to.
    fn truth(&self, state: &State, faulty: Option<bool>) -> Option<bool> {
        let first_that_is_not = |parts: &[Formula], neutral| {
            parts.iter().map(|it| it.truth(state, faulty)).find(|it| *it != Some(neutral)).unwrap_or(Some(neutral))
        };
        match self {
            Formula::Constant(truth) => Some(*truth),
            Formula::Data(a, sign, b) => a.value(state).zip(b.value(state)).map(|(a, b)| sign.holds(a, b)).or(faulty),
            Formula::Timing(clock, other, sign, bound) => {
                let value = clock.position(state).map(|it| state.clocks[it] - other.map_or(0, |it| state.clocks[it]));
                value.zip(bound.value(state)).map(|(value, bound)| sign.holds(value, bound * state.unit)).or(faulty)
            }
            Formula::Phase(rest) => Some(state.clocks[PHASE] == rest * state.unit),
            Formula::At(automaton, location) => {
                automaton.below(state.at.len(), state).map(|it| state.at[it] == *location).or(faulty)
            }
            Formula::AllQueued(sign, nth) => Some(state.queue.iter().all(|it| sign.holds(*it, state.variables[*nth]))),
            Formula::IsQueued(nth) => Some(state.queue.contains(&state.variables[*nth])),
            Formula::Not(inner) => inner.truth(state, faulty).map(|it| !it),
            Formula::And(parts) => first_that_is_not(parts, true),
            Formula::Or(parts) => first_that_is_not(parts, false),
        }
    }
}

/// How `statements` can end.
pub(super) fn run(statements: &[Statement], state: State) -> Vec<Option<State>> {
    statements.iter().fold(vec![Some(state)], |ends, statement| {
        ends.into_iter().flat_map(|end| end.and_then(|it| statement.ends(it)).unwrap_or(vec![None])).collect()
    })
}

impl Statement {
    fn ends(&self, mut state: State) -> Option<Vec<Option<State>>> {
        match self {
            Statement::Set(INTEGER, term) => state.variables[INTEGER] = term.value(&state)?,
            Statement::Set(nth, term) => state.variables[*nth] = term.stored(&state)?,
            Statement::SetElement(index, term) => state.array[index.below(2, &state)?] = term.stored(&state)?,
            Statement::Any(nth, least) => {
                let choice = |value| run(&[Statement::Set(*nth, Term::Number(value))], state.clone());
                return Some((least.value(&state)?..=2).flat_map(choice).collect());
            }
            Statement::Push(term) => {
                state.queue.push(term.stored(&state).filter(|_| state.queue.len() < QUEUE_CAPACITY)?);
            }
            Statement::Pop => state.queue = state.queue.split_first()?.1.to_vec(),
            Statement::Fill(terms) => state.queue = terms.iter().map(|it| it.stored(&state)).collect::<Option<_>>()?,
            Statement::Mirror(term) => {
                for nth in 0..2 {
                    state.array[nth] = (state.array[1 - nth] - term.value(&state)?).abs();
                }
            }
            Statement::Drain(nth) => {
                state.variables[*nth] = state.queue.drain(..).fold(state.variables[*nth], |own, it| (own - it).abs());
            }
            Statement::Reset(clock, term) => state.clocks[clock.position(&state)?] = term.value(&state)? * state.unit,
            Statement::Copy(to, from) => state.clocks[*to] = state.clocks[*from],
            Statement::If(condition, then, otherwise) => {
                return Some(run(if condition.attempt(&state)? { then } else { otherwise }, state));
            }
        }
        Some(vec![Some(state)])
    }
}
