//! The automata of the atoms.
//!
//! A position that has not been marked counts as infinitely far away, so padding never changes an answer.

use super::dfa::{Dfa, Machine, Track};
use super::formula::{Atom, Relation, Sort};
use crate::budget::{Budget, Stop};

/// `arguments` are the tracks of the atom's variables, in order.
pub fn automaton_of(atom: &Atom, arguments: &[Track], budget: &Budget) -> Result<Dfa, Stop> {
    let summands: Vec<(Sort, i128)> = match atom {
        Atom::Sum(summands, ..) => summands.to_vec(),
        Atom::Flag => vec![(Sort::Flag, 1)],
        _ => vec![(Sort::Set, 1), (Sort::Set, 2)],
    };
    let weights = |flags: bool| -> Vec<(Track, i128)> {
        let chosen = arguments.iter().zip(&summands).filter(|(_, (sort, _))| (*sort == Sort::Flag) == flags);
        chosen.map(|(&track, &(_, weight))| (track, weight)).collect()
    };
    match *atom {
        Atom::Sum(_, relation, constant) => {
            Dfa::of_machine(&Adder { relation, constant }, &weights(true), &weights(false), budget)
        }
        Atom::Among(ref elements) => Dfa::of_machine(&Finder(elements), &[], &weights(false), budget),
        _ => Dfa::of_machine(&Counter(atom), &weights(true), &weights(false), budget),
    }
}

/// Accepts when `track` is set somewhere, so that it stands for a position.
pub fn marked(track: Track, budget: &Budget) -> Result<Dfa, Stop> {
    automaton_of(&Atom::Remainder { modulus: 1, remainder: 0 }, &[track], budget)
}

/// Reads binary numbers from the lowest bit up. It remembers what the bits still to come must add up to.
struct Adder {
    relation: Relation,
    constant: i128,
}

impl Machine for Adder {
    type Memory = Option<i128>;

    fn start(&self, flags: i128) -> Option<i128> {
        Some(self.constant - flags)
    }

    fn step(&self, wanted: Option<i128>, letter: i128) -> Option<i128> {
        let rest = wanted? - letter;
        (self.relation == Relation::AtMost || rest & 1 == 0).then_some(rest >> 1)
    }

    fn accepts(&self, wanted: Option<i128>) -> bool {
        wanted.is_some_and(|wanted| wanted == 0 || (wanted > 0 && self.relation == Relation::AtMost))
    }
}

/// Counts positions until the mark, and looks that one up.
struct Finder<'a>(&'a [i64]);

impl Machine for Finder<'_> {
    type Memory = Phase;

    fn start(&self, _: i128) -> Phase {
        Phase::Counting(0)
    }

    fn step(&self, phase: Phase, letter: i128) -> Phase {
        match phase {
            Phase::Counting(position) if letter != 0 || self.0.last() < Some(&position) => {
                Phase::Settled(self.0.binary_search(&position).is_ok())
            }
            Phase::Counting(position) => Phase::Counting(position + 1),
            _ => phase,
        }
    }

    fn accepts(&self, phase: Phase) -> bool {
        phase == Phase::Settled(true)
    }
}

/// The machine of every other atom.
struct Counter<'a>(&'a Atom);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    /// For the mark of the first argument.
    Waiting,
    /// This many letters come before the one that decides, or for a [`Finder`] have gone by.
    Counting(i64),
    Settled(bool),
}

impl Machine for Counter<'_> {
    type Memory = Phase;

    fn start(&self, flags: i128) -> Phase {
        match *self.0 {
            Atom::Flag => Phase::Settled(flags != 0),
            Atom::Has(count) | Atom::AtMost(count) | Atom::Is(count) => Phase::Counting(count),
            Atom::Remainder { remainder, .. } => Phase::Counting(remainder),
            _ => Phase::Waiting,
        }
    }

    fn step(&self, phase: Phase, letter: i128) -> Phase {
        let (first, second) = (letter & 1 != 0, letter & 2 != 0);
        let left = match (phase, self.0) {
            (Phase::Waiting, Atom::Same) if first != second => return Phase::Settled(false),
            (Phase::Waiting, &(Atom::Member(gap) | Atom::Before(gap) | Atom::Offset(gap))) if first => gap,
            (Phase::Waiting, Atom::Before(_) | Atom::Offset(_)) if second => return Phase::Settled(false),
            (Phase::Waiting | Phase::Settled(_), _) => return phase,
            (Phase::Counting(left), _) => left,
        };
        let due = left == 0;
        match *self.0 {
            Atom::Member(_) if due => Phase::Settled(second),
            Atom::Has(_) if due => Phase::Settled(first),
            Atom::Before(_) if due || second => Phase::Settled(due),
            Atom::Offset(_) if due || second => Phase::Settled(due && second),
            Atom::AtMost(_) if due || first => Phase::Settled(first),
            Atom::Is(_) if due || first => Phase::Settled(due && first),
            Atom::Remainder { .. } if first => Phase::Settled(due),
            Atom::Remainder { modulus, .. } if due => Phase::Counting(modulus - 1),
            _ => Phase::Counting(left - 1),
        }
    }

    fn accepts(&self, phase: Phase) -> bool {
        matches!(
            (phase, self.0),
            (Phase::Settled(true), _) | (Phase::Waiting, Atom::Same) | (Phase::Counting(_), Atom::Before(_))
        )
    }
}
