//! Verdicts and examples.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Problem;
use super::truth::Truth;
use crate::budget::{Stop, Work};
use crate::logic::Value;
use crate::solver::automata::dfa::{Dfa, Track, Word};
use crate::solver::automata::formula::{Sort, Var};
use crate::solver::automata::{Tracks, tracks_of};
use crate::source::Span;

/// What the whole automaton may cost when it serves only to choose the examples that MONA would.
const WORTH_A_WHOLE_AUTOMATON: Work = Work::millis(15);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Some values make it true, and none false.
    Valid,
    /// No values make it true.
    Unsatisfiable,
    Satisfiable,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    /// That of a `verify`. The main formula has none.
    pub title: Option<String>,
    pub example: Option<Example>,
    pub counterexample: Option<Example>,
    /// With this, a missing example may only not have been found yet.
    pub stopped: Option<Stopped>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped {
    pub why: Stop,
    /// The subformula whose automaton was being made.
    pub at: Option<Span>,
}

/// A string of least length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Example {
    pub length: usize,
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub name: String,
    /// The Boolean column and then one bit for each position. `None` is a bit that may be either.
    pub bits: Vec<Option<bool>>,
    pub value: Value,
}

impl Answer {
    pub fn verdict(&self) -> Result<Verdict, Stopped> {
        match (self.stopped, &self.example, &self.counterexample) {
            (Some(stopped), _, _) => Err(stopped),
            (None, None, _) => Ok(Verdict::Unsatisfiable),
            (None, Some(_), None) => Ok(Verdict::Valid),
            (None, Some(_), Some(_)) => Ok(Verdict::Satisfiable),
        }
    }
}

impl Problem<'_> {
    /// The answer for the main formula, then one for each `verify`.
    pub fn decide(&mut self) -> Vec<Answer> {
        let questions = self.questions.clone();
        let answer = |(title, truth): (Option<String>, Truth)| {
            let mut answer = Answer { title, example: None, counterexample: None, stopped: None };
            answer.stopped = self.find_examples(&truth, &mut answer).err().map(|why| self.stopped(why));
            answer
        };
        questions.into_iter().map(answer).collect()
    }

    pub(super) fn stopped(&self, why: Stop) -> Stopped {
        let origin = self.solver.grew.and_then(|origin| origin.0.checked_sub(1));
        Stopped { why, at: origin.map(|origin| self.origins[origin]) }
    }

    /// All free variables, in the order of their tracks.
    pub(super) fn vars(&self) -> Vec<Var> {
        let mut vars: Vec<Var> = self.shown.iter().chain(&self.last).map(|&(_, var)| var).collect();
        vars.sort();
        self.end.into_iter().chain(vars).collect()
    }

    fn find_examples(&mut self, truth: &Truth, answer: &mut Answer) -> Result<(), Stop> {
        let (budget, vars) = (self.solver.formulas.budget, self.vars());
        let tracks = tracks_of(&vars);
        self.solver.formulas.check()?;
        if truth.literal == Some(false) {
            // As in MONA, nothing is then asked of the variables, not even that a number has a value.
            let nothing = Word { letters: vec![Vec::new(); 1 + usize::from(self.end.is_some())] };
            answer.counterexample = Some(self.example(&nothing, &tracks, |_, _| false));
            return Ok(());
        }
        for (value, example) in [(false, &mut answer.counterexample), (true, &mut answer.example)] {
            let formula = truth.is(value, &mut self.solver.formulas);
            let word = self.solver.shortest_model(&formula, &vars)?;
            *example = word.map(|word| {
                let marks: FxHashMap<_, _> = vars.iter().map(|var| (*var, word.ones(tracks[var]).next())).collect();
                let is_read = |letter: usize, var: Var| match var.sort() {
                    Sort::Flag => letter == 0 && formula.mentions(var),
                    Sort::Position => letter > 0 && marks[&var].is_some_and(|mark| letter <= mark + 1),
                    Sort::Set => letter > 0 && formula.mentions(var),
                };
                self.example(&word, &tracks, is_read)
            });
        }
        if self.shown.is_empty() {
            return Ok(());
        }
        // The verdict stands whatever becomes of this.
        let work = Work(WORTH_A_WHOLE_AUTOMATON.0 + budget.spent().0 / 16);
        if let Ok(Some(automata)) = self.solver.attempt(work, |solver| truth.automata(solver, &vars))
            && let [Ok(counterexample), Ok(example)] = automata.each_ref().map(|dfa| dfa.shortest_word(budget))
        {
            let canonical = |word: Word| self.canonical_example(&word, &automata, &tracks);
            (answer.counterexample, answer.example) = (counterexample.map(canonical), example.map(canonical));
        }
        Ok(())
    }

    /// With the bits left open that the minimal automaton does not look at.
    fn canonical_example(&self, word: &Word, automata: &[Dfa; 2], tracks: &Tracks) -> Example {
        let read: BTreeSet<(usize, Track)> = automata.iter().flat_map(|dfa| dfa.bits_read(word)).collect();
        self.example(word, tracks, |letter, var| read.contains(&(letter, tracks[&var])))
    }

    fn example(&self, word: &Word, tracks: &Tracks, is_read: impl Fn(usize, Var) -> bool) -> Example {
        let length = self.end.map_or(word.positions(), |end| word.ones(tracks[&end]).next().unwrap_or(0));
        let row = |(name, var): &(String, Var)| {
            let track = tracks[var];
            let mut ones = word.ones(track).map(|position| position as i64);
            let value = match var.sort() {
                Sort::Flag => Value::Bool(word.flag(track)),
                Sort::Position => Value::Int(ones.next().unwrap_or(0)),
                Sort::Set => Value::Set(ones.collect()),
            };
            let bit = |letter: usize| {
                let is_set = word.letters[letter].contains(&track);
                (is_set || is_read(letter, *var)).then_some(is_set)
            };
            Row { name: name.clone(), bits: (0..=length).map(bit).collect(), value }
        };
        Example { length, rows: self.shown.iter().map(row).collect() }
    }
}
