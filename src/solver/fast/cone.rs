//! The part of the circuit that a question depends on, with the sign under which it needs each node.
//!
//! A formula is monotone in each signal of its cone. An atom whose assigned sign is outside the cone can therefore
//! be ignored by the arithmetic, and that is why atoms of earlier questions cost little.

use rustc_hash::FxHashSet;

use super::Failure;
use super::circuit::{Node, Signal};
use super::encode::Encoder;

/// `premises => conclusion`. It holds in every model, once the solver's own symbols get fitting values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lemma {
    pub premises: [Signal; 2],
    pub conclusion: Signal,
}

impl Lemma {
    pub fn new(premise: Signal, conclusion: Signal) -> Lemma {
        Lemma { premises: [premise, Signal::TRUE], conclusion }
    }
}

/// A set of signals that can be emptied in constant time, except for those that were put in for good.
#[derive(Default)]
pub struct Marks {
    /// A signal is in the set if its stamp is above `round`.
    stamps: Vec<u64>,
    round: u64,
}

impl Marks {
    pub fn contains(&self, signal: Signal) -> bool {
        self.stamps.get(signal.index()).is_some_and(|&stamp| stamp > self.round)
    }

    /// Whether it is new.
    pub fn insert(&mut self, signal: Signal, for_good: bool) -> bool {
        let new = !self.contains(signal);
        if new {
            self.stamps.resize(self.stamps.len().max(signal.index() + 1), 0);
            self.stamps[signal.index()] = if for_good { u64::MAX } else { self.round + 1 };
        }
        new
    }

    pub fn clear(&mut self) {
        self.round += 1;
    }
}

/// What the cone holds, apart from its signals.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub signals: usize,
    pub lemmas: usize,
    /// Whether there is a quantifier or a set.
    pub quantified: bool,
}

#[derive(Default)]
pub struct Cone {
    marks: Marks,
    lemmas: Vec<Lemma>,
    known: FxHashSet<Lemma>,
    extent: Extent,
    /// What stays from one question to the next.
    lasting: Extent,
    for_good: bool,
}

impl Cone {
    pub fn contains(&self, signal: Signal) -> bool {
        self.marks.contains(signal)
    }

    pub fn lemmas(&self) -> &[Lemma] {
        &self.lemmas
    }

    pub fn extent(&self) -> Extent {
        self.extent
    }

    /// Forgets the last question, and takes in `facts` for good.
    pub fn restart(&mut self, facts: &[Signal], encoder: &mut Encoder) -> Result<(), Failure> {
        self.marks.clear();
        for lemma in self.lemmas.drain(self.lasting.lemmas..) {
            self.known.remove(&lemma);
        }
        self.extent = self.lasting;
        self.for_good = true;
        facts.iter().try_for_each(|&fact| self.add(fact, encoder))?;
        self.for_good = false;
        self.lasting = self.extent;
        Ok(())
    }

    /// Takes in `signal`, what it depends on, the definitions of its symbols, and witnesses for false quantifiers.
    pub fn add(&mut self, signal: Signal, encoder: &mut Encoder) -> Result<(), Failure> {
        let mut open = vec![signal];
        while let Some(signal) = open.pop() {
            if !self.marks.insert(signal, self.for_good) {
                continue;
            }
            self.extent.signals += 1;
            let circuit = &encoder.circuit;
            self.extent.quantified |= matches!(circuit.node(signal), Node::Member(..) | Node::Forall(..));
            let terms = match circuit.node(signal) {
                Node::And(inputs) => {
                    open.extend(inputs.iter().map(|input| input.negated_if(signal.is_negated())));
                    continue;
                }
                Node::Forall(..) if signal.is_negated() => {
                    self.note(Lemma::new(signal, encoder.witness(!signal)?), &mut open);
                    continue;
                }
                Node::Bound(form, _) => &circuit.form(*form).terms,
                Node::Member(sum, _) => &sum.terms,
                Node::True | Node::Flag(_) | Node::Forall(..) => continue,
            };
            for &(symbol, _) in terms {
                self.note(Lemma::new(Signal::TRUE, circuit.symbol(symbol).definition), &mut open);
            }
        }
        Ok(())
    }

    /// Its premises are in the cone already.
    pub fn add_lemma(&mut self, lemma: Lemma, encoder: &mut Encoder) -> Result<(), Failure> {
        let mut open = Vec::new();
        self.note(lemma, &mut open);
        open.into_iter().try_for_each(|signal| self.add(signal, encoder))
    }

    fn note(&mut self, lemma: Lemma, open: &mut Vec<Signal>) {
        if lemma.conclusion != Signal::TRUE && self.known.insert(lemma) {
            self.lemmas.push(lemma);
            self.extent.lemmas += 1;
            open.push(lemma.conclusion);
        }
    }
}
