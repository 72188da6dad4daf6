//! The minimal automaton of the main formula, with its three kinds of state, for drawing.

use rustc_hash::FxHashMap;

use super::{Problem, Stopped};
use crate::budget::Stop;
use crate::solver::automata::dfa::{Alphabet, Cube};
use crate::solver::automata::tracks_of;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Accepting,
    Rejecting,
    DontCare,
}

/// Letters, as a disjunction of conjunctions of variables and their bits.
pub type Letters = Vec<Vec<(String, bool)>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    pub states: Vec<Status>,
    /// From a state, or from `None` by the Boolean variables, to a state.
    pub edges: Vec<(Option<usize>, usize, Letters)>,
}

impl Problem<'_> {
    pub fn graph(&mut self) -> Result<Graph, Stopped> {
        self.explore().map_err(|why| self.stopped(why))
    }

    /// The product of the minimal automata for false and for true is minimal for the three values.
    fn explore(&mut self) -> Result<Graph, Stop> {
        self.solver.formulas.check()?;
        let vars = self.vars();
        let (budget, tracks) = (self.solver.formulas.budget, tracks_of(&vars));
        let mut automata = self.questions[0].1.automata(&mut self.solver, &vars)?;
        if let Some(end) = self.end {
            automata = [automata[0].ending_at(tracks[&end], budget)?, automata[1].ending_at(tracks[&end], budget)?];
        }
        let names: FxHashMap<_, _> =
            self.shown.iter().chain(&self.last).map(|(name, var)| (tracks[var], name)).collect();
        let named = |cube: Cube| cube.into_iter().map(|(track, bit)| (names[&track].clone(), bit)).collect();
        let alphabet = Alphabet::of(&automata)?;
        let mut graph = Graph { states: Vec::new(), edges: Vec::new() };
        let (mut pairs, mut numbers) = (vec![None], FxHashMap::default());
        let mut done = 0;
        while let Some(&pair) = pairs.get(done) {
            for (target, letters) in alphabet.joint_edges(&automata, pair, budget)? {
                let number = *numbers.entry(target).or_insert_with(|| {
                    pairs.push(Some(target));
                    graph.states.push(Status::of([0, 1].map(|side| automata[side].accepts(target[side]))));
                    graph.states.len() - 1
                });
                graph.edges.push((done.checked_sub(1), number, letters.into_iter().map(named).collect()));
            }
            done += 1;
        }
        Ok(graph)
    }
}

impl Status {
    pub(super) fn of([is_false, is_true]: [bool; 2]) -> Status {
        match (is_false, is_true) {
            (_, true) => Status::Accepting,
            (true, _) => Status::Rejecting,
            _ => Status::DontCare,
        }
    }
}
