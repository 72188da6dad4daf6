//! The circuit as clauses in the SAT solver, loaded on demand.
//!
//! A gate gets only the clauses for the sign under which it is used (Plaisted and Greenbaum): its literal implies
//! what it stands for. Bounds on one form are chained by implications, which is the arithmetic's only propagation.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, lbool};
use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::{Circuit, FormId, Node, Signal};
use super::cone::Lemma;

/// Learnt clauses that are kept however small the problem is.
const FEWEST_LEARNT: i32 = 2000;
/// Steps for adding a variable or a clause.
const LOAD_WORK: u64 = 4;

/// Lets the theory end a search, which the solver's interface has no direct way to do.
#[derive(Clone, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    pub fn set(&self, on: bool) {
        self.0.store(on, Ordering::Relaxed);
    }
}

impl Callbacks for Interrupt {
    fn stop(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

pub struct Clauses {
    pub solver: Solver<Interrupt>,
    pub literals: Literals,
    /// The signals whose literal implies them.
    defined: FxHashSet<Signal>,
    bounds: BTreeMap<(FormId, i128), Lit>,
    selectors: FxHashMap<Signal, Lit>,
    lemmas: FxHashSet<Lemma>,
    /// Steps that have not been charged to a budget yet.
    pub work: u64,
}

/// Which literal stands for which signal.
#[derive(Default)]
pub struct Literals {
    by_node: Vec<Option<Lit>>,
    /// For each variable that stands for a bound, the signal of its positive literal.
    bounds: Vec<Option<Signal>>,
}

impl Literals {
    pub fn of(&self, signal: Signal) -> Option<Lit> {
        let literal = (*self.by_node.get(signal.node_index())?)?;
        Some(if signal.is_negated() { !literal } else { literal })
    }

    pub fn bound(&self, literal: Lit) -> Option<Signal> {
        Some((*self.bounds.get(literal.var().idx() as usize)?)?.negated_if(!literal.sign()))
    }

    fn record(&mut self, signal: Signal, literal: Lit, is_bound: bool) {
        self.by_node.resize(self.by_node.len().max(signal.node_index() + 1), None);
        self.by_node[signal.node_index()] = Some(if signal.is_negated() { !literal } else { literal });
        self.bounds.resize(literal.var().idx() as usize, None);
        self.bounds.push(is_bound.then_some(signal));
    }
}

impl Clauses {
    pub fn new() -> Clauses {
        let options = SolverOpts { min_learnts_lim: FEWEST_LEARNT, ..SolverOpts::default() };
        let mut solver = Solver::new(options, Interrupt::default());
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        let mut literals = Literals::default();
        literals.record(Signal::TRUE, truth, false);
        Clauses {
            solver,
            literals,
            defined: FxHashSet::default(),
            bounds: BTreeMap::new(),
            selectors: FxHashMap::default(),
            lemmas: FxHashSet::default(),
            work: 0,
        }
    }

    /// The variables that a search has to assign.
    pub fn choices(&self) -> usize {
        self.solver.num_vars() as usize - self.selectors.len()
    }

    pub fn add_fact(&mut self, fact: Signal, circuit: &Circuit) {
        self.require(&[], fact, circuit);
    }

    pub fn add_lemma(&mut self, lemma: Lemma, circuit: &Circuit) {
        if self.lemmas.insert(lemma) {
            let unless = lemma.premises.map(|premise| !self.literal(premise, circuit));
            self.require(&unless, lemma.conclusion, circuit);
        }
    }

    /// A literal to assume for `signal`. A gate gets a selector, which occurs only negated and is never decided on.
    pub fn assumption(&mut self, signal: Signal, circuit: &Circuit) -> Lit {
        if !matches!(circuit.node(signal), Node::And(_)) {
            return self.literal(signal, circuit);
        }
        if let Some(&selector) = self.selectors.get(&signal) {
            return selector;
        }
        let selector = Lit::new(self.solver.new_var(lbool::UNDEF, false), true);
        self.selectors.insert(signal, selector);
        self.require(&[!selector], signal, circuit);
        selector
    }

    /// Adds clauses for `unless | signal`.
    fn require(&mut self, unless: &[Lit], signal: Signal, circuit: &Circuit) {
        let mut clause = unless.to_vec();
        match circuit.node(signal) {
            Node::And(inputs) if signal.is_negated() => {
                clause.extend(inputs.iter().map(|&input| self.literal(!input, circuit)));
            }
            Node::And(inputs) => {
                for &input in inputs {
                    // A conjunction inside may be shared, and opening it at every use could take exponential time.
                    if input.is_negated() {
                        self.require(unless, input, circuit);
                    } else {
                        let literal = self.literal(input, circuit);
                        self.add([unless, &[literal]].concat());
                    }
                }
                return;
            }
            _ => clause.push(self.literal(signal, circuit)),
        }
        self.add(clause);
    }

    fn add(&mut self, mut clause: Vec<Lit>) {
        self.work += LOAD_WORK;
        self.solver.add_clause_reuse(&mut clause);
    }

    fn literal(&mut self, signal: Signal, circuit: &Circuit) -> Lit {
        let literal = self.literals.of(signal).unwrap_or_else(|| self.new_literal(signal, circuit));
        if matches!(circuit.node(signal), Node::And(_)) && self.defined.insert(signal) {
            self.require(&[!literal], signal, circuit);
        }
        literal
    }

    /// The solver tries a new variable false first, which asks nothing of `signal`. A gate is always tried false.
    fn new_literal(&mut self, signal: Signal, circuit: &Circuit) -> Lit {
        self.work += LOAD_WORK;
        let node = circuit.node(signal);
        let remembers = matches!(node, Node::Flag(_) | Node::Bound(..));
        let literal = Lit::new(self.solver.new_var(if remembers { lbool::UNDEF } else { lbool::FALSE }, true), true);
        self.literals.record(signal, literal, matches!(node, Node::Bound(..)));
        if let Node::Bound(form, limit) = *node {
            self.chain(form, limit, if signal.is_negated() { !literal } else { literal });
        }
        literal
    }

    fn chain(&mut self, form: FormId, limit: i128, literal: Lit) {
        if let Some((_, &tighter)) = self.bounds.range((form, i128::MIN)..(form, limit)).next_back() {
            self.add(vec![!tighter, literal]);
        }
        if let Some((_, &looser)) = self.bounds.range((form, limit)..(form, i128::MAX)).next() {
            self.add(vec![!literal, looser]);
        }
        self.bounds.insert((form, limit), literal);
    }
}
