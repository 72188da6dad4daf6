//! Formulas in MONA's language.

use super::{Error, Options, State, Value};
use crate::budget::on_large_stack;
use crate::solver::automata;
use crate::source::Sources;
use crate::ws1s::{self, Example, Problem, Verdict};

/// What is known of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Satisfiability {
    /// Some values make it true, and none false.
    Valid,
    /// Some values make it true, and others false.
    Satisfiable,
    /// No values make it true.
    Unsatisfiable,
    /// A limit was reached.
    Unknown,
}

/// The answer for a formula.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decision {
    /// The answer in a word.
    pub verdict: Satisfiability,
    /// Values of least length that make it true.
    pub example: Option<State>,
    /// Values of least length that make it false.
    pub counterexample: Option<State>,
}

/// Decides the main formula of a program in MONA's language, as `dta ws1s` does.
pub fn decide_ws1s(text: &str, options: &Options) -> Result<Decision, Error> {
    let mut sources = Sources::default();
    let file = sources.add_text("<text>", text);
    let answer = on_large_stack(|| {
        let (program, budget) = (ws1s::load(&mut sources, file)?, options.limits().budget());
        Ok(Problem::new(&program, automata::Options::default(), &budget)?.decide().swap_remove(0))
    });
    let answer = answer.map_err(|error| Error::of(&sources, &[error]))?;
    let verdict = match answer.verdict() {
        Ok(Verdict::Valid) => Satisfiability::Valid,
        Ok(Verdict::Satisfiable) => Satisfiability::Satisfiable,
        Ok(Verdict::Unsatisfiable) => Satisfiability::Unsatisfiable,
        Err(_) => Satisfiability::Unknown,
    };
    let values = |example: Example| example.rows.into_iter().map(|row| (row.name, Value::of(&row.value))).collect();
    Ok(Decision { verdict, example: answer.example.map(values), counterexample: answer.counterexample.map(values) })
}
