//! Searching a product without building it: the states of its factors are bits, and a set of tuples is one BDD.
//!
//! This wins when the factors are many and loosely coupled, where the table of the product is exponential.

use std::cell::Cell;

use biodivine_lib_bdd::op_function::{and, and_not, or};
use biodivine_lib_bdd::{Bdd, BddPartialValuation, BddValuation, BddVariable};

use super::{Alphabet, Dfa, State, Word};
use crate::budget::{Budget, Stop};

/// For all tracks and state bits together.
const MOST_VARIABLES: u16 = 2048;
/// The fixed cost of an operation of the library.
const STEPS_PER_OPERATION: u64 = 20;

type Operator = fn(Option<bool>, Option<bool>) -> Option<bool>;

pub struct SymbolicProduct {
    alphabet: Alphabet,
    factors: Vec<Factor>,
    /// For each variable, the last factor that reads it in a step. None reads the bits of next states.
    last_reader: Vec<Option<usize>>,
}

/// Steps into the rejecting sink are left out.
struct Factor {
    /// Of the state. The same bit of the next state is the variable after each.
    bits: Vec<BddVariable>,
    /// Relates the flags to the first state, and a state and a letter to the next state.
    relations: [Bdd; 2],
    accepting: Bdd,
}

impl SymbolicProduct {
    pub fn new() -> SymbolicProduct {
        let last_reader = vec![None; MOST_VARIABLES.into()];
        SymbolicProduct { alphabet: Alphabet::with_room(MOST_VARIABLES), factors: Vec::new(), last_reader }
    }

    /// The first shortest word that all of `automata` accept. They begin with those of the last call.
    /// Fails with [`Stop::Exhausted`] if they need too many variables.
    pub fn shortest_word(&mut self, automata: &[Dfa], budget: &Budget) -> Result<Option<Word>, Stop> {
        for dfa in &automata[self.factors.len()..] {
            self.add(dfa, budget)?;
        }
        let mut frontiers = vec![self.alphabet.variables.mk_true()];
        let mut reached = self.alphabet.variables.mk_false();
        let accepting = self.factors.iter().map(|factor| factor.accepting.clone());
        let accepting = join(accepting.collect(), and, frontiers[0].clone(), budget)?;
        loop {
            let letter = frontiers.len() - 1;
            let frontier = apply(&self.image(&frontiers[letter], letter, budget)?, &reached, and_not, budget)?;
            if frontier.is_false() {
                return Ok(None);
            }
            if let Some(goal) = apply(&frontier, &accepting, and, budget)?.first_valuation() {
                return self.word_to(goal, &frontiers, budget).map(Some);
            }
            reached = apply(&reached, &frontier, or, budget)?;
            frontiers.push(frontier);
        }
    }

    fn add(&mut self, dfa: &Dfa, budget: &Budget) -> Result<(), Stop> {
        let width = usize::BITS - (dfa.states().len() - 1).leading_zeros();
        let bits = (0..width).map(|_| self.alphabet.reserve(2)).collect::<Result<Vec<_>, _>>()?;
        let tracks = dfa.tracks().iter().map(|&track| self.alphabet.add(track)).collect::<Result<Vec<_>, _>>()?;
        let variables = &self.alphabet.variables;
        let is = |state: State, shift: usize| {
            let bit = |(place, bit): (usize, &BddVariable)| (shifted(*bit, shift), state.0 >> place & 1 == 1);
            let values: Vec<_> = bits.iter().rev().enumerate().map(bit).collect();
            variables.mk_conjunctive_clause(&BddPartialValuation::from_values(&values))
        };
        let any = |sets: Vec<Bdd>| join(sets, or, variables.mk_false(), budget);
        let steps = |from: Option<State>| {
            let edges = self.alphabet.edges(dfa, from, budget)?.into_iter();
            let live = edges.filter(|(target, _)| Some(*target) != dfa.sink(false));
            any(live.map(|(target, letters)| apply(&letters, &is(target, 1), and, budget)).collect::<Result<_, _>>()?)
        };
        let rows = dfa.states().map(|state| apply(&is(state, 0), &steps(Some(state))?, and, budget));
        let relations = [steps(None)?, any(rows.collect::<Result<_, _>>()?)?];
        let accepting = any(dfa.states().filter(|&state| dfa.accepts(state)).map(|state| is(state, 0)).collect())?;
        bits.iter().chain(&tracks).for_each(|read| self.last_reader[read.to_index()] = Some(self.factors.len()));
        self.factors.push(Factor { bits, relations, accepting });
        Ok(())
    }

    /// Where the letter with this number leads from `tuples`. Each variable is quantified as early as it can be.
    fn image(&self, tuples: &Bdd, letter: usize, budget: &Budget) -> Result<Bdd, Stop> {
        let mut image = tuples.clone();
        for (index, factor) in self.factors.iter().enumerate() {
            let is_done = |variable: BddVariable| self.last_reader[variable.to_index()] == Some(index);
            let meter = Meter::new(budget)?;
            let relation = &factor.relations[letter.min(1)];
            image = meter.check(Bdd::binary_op_nested(&image, relation, is_done, meter.of(and), meter.of(or)))?;
        }
        // Only bits of next states are left. The first two nodes are the terminals.
        let mut nodes = image.to_nodes();
        nodes.iter_mut().skip(2).for_each(|node| node.var = BddVariable::from_index(node.var.to_index() - 1));
        Ok(Bdd::from_nodes(&nodes).expect("the order of the variables is kept"))
    }

    fn word_to(&self, mut goal: BddValuation, frontiers: &[Bdd], budget: &Budget) -> Result<Word, Stop> {
        let mut letters = Vec::new();
        for (letter, frontier) in frontiers.iter().enumerate().rev() {
            let mut ways = frontier.clone();
            for Factor { bits, relations, .. } in &self.factors {
                let target: Vec<_> = bits.iter().map(|&bit| (shifted(bit, 1), goal[bit])).collect();
                ways = apply(&ways, &relations[letter.min(1)].restrict(&target), and, budget)?;
            }
            goal = ways.first_valuation().expect("a tuple that was reached has a predecessor");
            letters.push(self.alphabet.letter(&goal));
        }
        letters.reverse();
        Ok(Word { letters })
    }
}

fn shifted(variable: BddVariable, shift: usize) -> BddVariable {
    BddVariable::from_index(variable.to_index() + shift)
}

fn apply(left: &Bdd, right: &Bdd, operator: Operator, budget: &Budget) -> Result<Bdd, Stop> {
    let meter = Meter::new(budget)?;
    meter.check(Bdd::binary_op(left, right, meter.of(operator)))
}

/// In a balanced tree, since each operation copies its operands.
fn join(mut sets: Vec<Bdd>, operator: Operator, unit: Bdd, budget: &Budget) -> Result<Bdd, Stop> {
    while sets.len() > 1 {
        let pairs = sets.chunks(2).map(|pair| apply(&pair[0], pair.get(1).unwrap_or(&unit), operator, budget));
        sets = pairs.collect::<Result<_, _>>()?;
    }
    Ok(sets.pop().unwrap_or(unit))
}

/// The library cannot be interrupted, but it asks the operator at every step. Once a limit is reached the operator
/// calls everything false, which ends the operation, and the result is thrown away.
struct Meter<'a> {
    budget: &'a Budget,
    stop: Cell<Option<Stop>>,
}

impl<'a> Meter<'a> {
    fn new(budget: &'a Budget) -> Result<Meter<'a>, Stop> {
        budget.spend(STEPS_PER_OPERATION).map(|()| Meter { budget, stop: Cell::new(None) })
    }

    fn of(&self, operator: Operator) -> impl Fn(Option<bool>, Option<bool>) -> Option<bool> {
        move |left, right| {
            self.stop.set(self.stop.get().or_else(|| self.budget.spend(1).err()));
            if self.stop.get().is_some() { Some(false) } else { operator(left, right) }
        }
    }

    fn check(&self, result: Bdd) -> Result<Bdd, Stop> {
        self.stop.get().map_or(Ok(result), Err)
    }
}
