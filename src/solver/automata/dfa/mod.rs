//! Minimal deterministic automata over letters of bits, one bit for each track.
//!
//! A word starts with one letter of flags, which gives the Boolean tracks their values. Each later letter is a position.
//! All transitions of an automaton are one shared multi-terminal diagram, whose leaves are states (Klarlund, Møller and
//! Schwartzbach, "MONA Implementation Secrets").
//!
//! Invariant: adding or removing letters of zeros at the end of a word never changes whether it is accepted. Atoms are
//! built that way, Boolean operations keep it, and projection restores it by the padding closure.

mod diagram;
mod hashing;
mod letters;
mod listing;
mod machine;
mod minimize;
mod product;
mod project;
mod refine;
mod reorder;
mod simulation;
mod simulation_fixpoint;
mod state_sets;
mod subsets;
mod symbolic;
mod word;

use std::ops::Not;
use std::rc::Rc;

use crate::budget::{Budget, Stop, Work};
pub use diagram::State;
use diagram::{Edge, Node, Nodes};
pub use letters::{Alphabet, Cube};
pub use listing::{Branch, Listing};
pub use machine::Machine;
pub use product::Connective;
pub use symbolic::SymbolicProduct;
pub use word::Word;

/// A row of a word. Diagrams test tracks in increasing order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Track(pub u32);

/// States and transitions. A node's level is an index into the tracks of the [`Dfa`] that holds the table.
#[derive(Debug)]
struct Table {
    nodes: Nodes,
    /// Reads the letter of flags.
    start: Edge,
    next: Vec<Edge>,
    accepting: Vec<bool>,
}

/// Cloning, complement and renaming in order all share the table.
#[derive(Clone, Debug)]
pub struct Dfa {
    table: Rc<Table>,
    /// Increasing, and each is tested by some node.
    tracks: Rc<[Track]>,
    complemented: bool,
    /// The states that never leave themselves, by what the table says of them: rejecting, then accepting.
    sinks: [Option<State>; 2],
}

impl Not for Dfa {
    type Output = Dfa;

    fn not(self) -> Dfa {
        Dfa { complemented: !self.complemented, ..self }
    }
}

impl Dfa {
    pub fn constant(truth: bool) -> Dfa {
        let only = Edge::leaf(State(0));
        Dfa::new(Table { nodes: Nodes::default(), start: only, next: vec![only], accepting: vec![truth] }, &[])
    }

    /// `table` is minimal. Tracks that it never tests are left out.
    fn new(mut table: Table, tracks: &[Track]) -> Dfa {
        let tested = table.nodes.close_gaps(tracks.len());
        let mut sinks = [None; 2];
        for state in table.states().filter(|&state| table.next[state.index()] == Edge::leaf(state)) {
            sinks[usize::from(table.accepting[state.index()])] = Some(state);
        }
        let tracks = tested.into_iter().map(|level| tracks[level]).collect();
        Dfa { table: Rc::new(table), tracks, complemented: false, sinks }
    }

    pub fn tracks(&self) -> &[Track] {
        &self.tracks
    }

    pub fn reads(&self, track: Track) -> bool {
        self.tracks.binary_search(&track).is_ok()
    }

    pub fn states(&self) -> impl ExactSizeIterator<Item = State> + DoubleEndedIterator + use<> {
        self.table.states()
    }

    /// States and nodes together, which is what operations cost.
    pub fn size(&self) -> usize {
        self.table.next.len() + self.table.nodes.len()
    }

    pub fn accepts(&self, state: State) -> bool {
        self.table.accepting[state.index()] != self.complemented
    }

    /// Whether every word is accepted, or none.
    pub fn as_constant(&self) -> Option<bool> {
        (self.table.next.len() == 1).then(|| self.accepts(State(0)))
    }

    /// The state from which every word gets this answer.
    fn sink(&self, answer: bool) -> Option<State> {
        self.sinks[usize::from(answer != self.complemented)]
    }

    /// The diagram that leaves `state`, or with `None` the one that reads the flags.
    fn root(&self, state: Option<State>) -> Edge {
        state.map_or(self.table.start, |state| self.table.next[state.index()])
    }
}

impl Table {
    fn states(&self) -> impl ExactSizeIterator<Item = State> + DoubleEndedIterator + use<> {
        (0..self.next.len() as u32).map(State)
    }
}

/// Gives `task` at most `work`. `None` means that this was not enough, while the caller's own limits still hold.
pub fn attempt<T>(budget: &Budget, work: Work, task: impl FnOnce() -> Result<T, Stop>) -> Result<Option<T>, Stop> {
    match budget.within(work, task) {
        Err(Stop::Exhausted) => budget.poll().map(|()| None),
        result => result.map(Some),
    }
}
