//! The minimal automaton of a formula as MONA's clients read it: a bit for each free variable in every letter.

use rustc_hash::FxHashMap;

use super::graph::Status;
use super::truth::Truth;
use super::{Problem, Stopped};
use crate::budget::Stop;
use crate::solver::automata::dfa::{Branch, Dfa, Listing};
use crate::solver::automata::formula::{Formula, Sort, Term};
use crate::solver::automata::tracks_of;

/// What becomes of MONA's third truth value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DontCare {
    Keep,
    Reject,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decision {
    Target(usize),
    /// A variable by its position, and the nodes for its bit being 0 and 1.
    Test(usize, [usize; 2]),
}

/// State 0 is the initial one, and its letter gives the Booleans their values.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// In order of declaration, each with its order: 0, 1 or 2.
    pub variables: Vec<(String, u8)>,
    /// Each with the position of its transitions in `nodes`.
    pub states: Vec<(Status, usize)>,
    pub nodes: Vec<Decision>,
}

impl Problem<'_> {
    /// The titles of the main formula, which has none, and of each `verify`.
    pub fn titles(&self) -> Vec<Option<String>> {
        self.questions.iter().map(|(title, _)| title.clone()).collect()
    }

    /// For the formula at that position among [`Problem::titles`].
    pub fn automaton(&mut self, question: usize, dont_care: DontCare) -> Result<Automaton, Stopped> {
        self.tabulate(self.questions[question].1.clone(), dont_care).map_err(|why| self.stopped(why))
    }

    fn tabulate(&mut self, mut truth: Truth, dont_care: DontCare) -> Result<Automaton, Stop> {
        let (budget, formulas) = (self.solver.formulas.budget, &mut self.solver.formulas);
        let mut end = self.end;
        if let Some((_, last)) = self.last {
            let after = *end.insert(formulas.fresh(Sort::Position));
            let follows = Truth::new(formulas.equal(after, Term::from(last).plus(1)), Formula::constant(true));
            let literal = truth.literal;
            truth = Truth { literal, ..Truth::and(vec![truth, follows], formulas).exists(&[last], formulas) };
        }
        let vars: Vec<_> = end.into_iter().chain(self.shown.iter().map(|(_, var)| *var)).collect();
        let tracks = tracks_of(&vars);
        self.solver.formulas.check()?;
        let mut automata = match truth.literal {
            // As in MONA, nothing is then asked of the variables, not even that a number has a value.
            Some(false) => [true, false].map(Dfa::constant),
            _ => truth.automata(&mut self.solver, &vars)?,
        };
        if let Some(end) = end {
            automata = [automata[0].ending_at(tracks[&end], budget)?, automata[1].ending_at(tracks[&end], budget)?];
        }
        if dont_care == DontCare::Reject {
            automata[0] = !automata[1].clone();
        }
        let Listing { accepts, roots, nodes } = Listing::of(&automata, [dont_care == DontCare::Reject, false], budget)?;
        let positions: FxHashMap<_, _> =
            self.shown.iter().zip(0..).map(|((_, var), position)| (tracks[var], position)).collect();
        let decision = |branch| match branch {
            Branch::Target(state) => Decision::Target(state),
            Branch::Test(track, halves) => Decision::Test(positions[&track], halves),
        };
        let order = |sort| [Sort::Flag, Sort::Position].iter().position(|own| *own == sort).unwrap_or(2) as u8;
        Ok(Automaton {
            variables: self.shown.iter().map(|(name, var)| (name.clone(), order(var.sort()))).collect(),
            states: accepts.into_iter().map(Status::of).zip(roots).collect(),
            nodes: nodes.into_iter().map(decision).collect(),
        })
    }
}
