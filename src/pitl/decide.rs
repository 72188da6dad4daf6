//! A shortest interval on which a formula holds, and one on which it fails.

use super::Problem;
use super::evaluate::{Truth, holds};
use super::shortcuts::is_refuted;
use super::translate::{Translation, translate};
use crate::budget::{Budget, Stop, Work};
use crate::solver::Unknown;
use crate::solver::automata::dfa::Track;
use crate::solver::automata::formula::Formulas;
use crate::solver::automata::{Options, Solver};
use rustc_hash::FxHashMap;

const CHECK_WORK: Work = Work::millis(5000);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interval {
    /// One less than the number of its states.
    pub length: usize,
    /// Each free proposition, with the states in which it is true.
    pub values: Vec<(String, Vec<usize>)>,
    /// `false` if the evaluator ran out of work, which hidden propositions and projections can make it do.
    pub is_checked: bool,
}

/// `Ok(None)` says that there is no such interval.
pub struct Answer {
    pub example: Result<Option<Interval>, Unknown>,
    pub counterexample: Result<Option<Interval>, Unknown>,
}

pub fn decide(problem: &Problem, budget: &Budget) -> Answer {
    let mut solver = Solver::new(Formulas::new(Options::default(), budget));
    let translation = translate(problem, &mut solver.formulas);
    let [example, counterexample] =
        [true, false].map(|truth| shortest(problem, &translation, truth, &mut solver, budget));
    Answer { example, counterexample }
}

fn shortest(
    problem: &Problem,
    translation: &Translation,
    truth: bool,
    solver: &mut Solver,
    budget: &Budget,
) -> Result<Option<Interval>, Unknown> {
    let formula = translation.formula.clone().is(truth);
    if is_refuted(&formula, solver)? {
        return Ok(None);
    }
    let Some(word) = solver.shortest_model(&formula, &translation.tracks)? else {
        return Ok(None);
    };
    let tracks = FxHashMap::from_iter(translation.tracks.iter().zip((0..).map(Track)));
    let length = word.ones(tracks[&translation.last]).next().expect("a position is marked");
    let states = Vec::from_iter(
        translation.sets.iter().map(|set| Vec::from_iter(word.ones(tracks[set]).filter(|it| *it <= length))),
    );
    let row =
        |states: &Vec<usize>| (0..=length).map(|state| Truth::from(states.binary_search(&state).is_ok())).collect();
    let is_checked = match budget.within(CHECK_WORK, || {
        holds(&problem.formulas, problem.formula, &Vec::from_iter(states.iter().map(row)), length, budget)
    }) {
        Ok(found) if found != truth => {
            return Err(Unknown::Undecidable("the solver's interval did not pass the evaluator".to_owned()));
        }
        Err(stop) if stop != Stop::Exhausted => return Err(stop.into()),
        checked => checked.is_ok(),
    };
    let free = problem.propositions.iter().zip(states).filter(|((_, is_free), _)| *is_free);
    Ok(Some(Interval { length, values: free.map(|((name, _), states)| (name.clone(), states)).collect(), is_checked }))
}
