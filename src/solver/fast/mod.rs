//! The fast paths: SAT with linear arithmetic, and on top of it instantiation for sets and quantifiers.
//!
//! Membership is read as an uninterpreted predicate and a quantifier as an atom. That only adds models, so
//! "unsatisfiable" is final. A candidate model is either confirmed or ruled out by lemmas, for a bounded number of rounds.

mod arithmetic;
mod candidate;
mod circuit;
mod clauses;
mod cone;
mod counts;
mod definitions;
mod encode;
mod instantiate;
mod names;
mod search;
mod sum;
mod tally;
mod terms;

use batsat::Lit;
use rustc_hash::{FxHashMap, FxHashSet};

use self::arithmetic::Arithmetic;
use self::candidate::{Candidate, needed_atoms};
use self::circuit::Signal;
use self::clauses::Clauses;
use self::cone::{Cone, Lemma, Marks};
use self::encode::Encoder;
use self::search::{Found, search};
use super::Engine;
use crate::budget::{Budget, Stop};
use crate::logic::{Expr, Valuation};
use sum::SymbolId;

/// Instantiation need not end, so past these limits the automata take over.
const MOST_ROUNDS: usize = 100;
const MOST_LEMMAS: usize = 3000;
/// One round in this many prefers instances at the ends of sets.
const ROUNDS_PER_ENDS: usize = 8;
/// Loading a variable into a new SAT solver, and learning about it again, costs as much as assigning it this often.
const RELOAD_COST: usize = 24;
/// Variables of old questions that are never worth a new SAT solver.
const HARMLESS_LEFTOVERS: usize = 64;

#[derive(Clone, Copy, Debug)]
pub enum Failure {
    Stopped(Stop),
    /// The formula is beyond the fast paths.
    GaveUp,
    /// A number is.
    Overflow,
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Failure::Stopped(stop)
    }
}

pub enum Reply {
    Model(Valuation),
    /// Positions of assumptions.
    Core(Vec<usize>),
}

/// A formula that was asked about.
struct Root {
    signal: Signal,
    free: Vec<SymbolId>,
}

/// All that is thrown away when the SAT solver has gathered too much from old questions.
struct Loaded {
    clauses: Clauses,
    arithmetic: Arithmetic,
    cone: Cone,
    /// How many of the facts it has.
    facts: usize,
    /// Assignments made to variables that their question had no use for.
    waste: usize,
}

impl Loaded {
    fn new() -> Loaded {
        Loaded { clauses: Clauses::new(), arithmetic: Arithmetic::default(), cone: Cone::default(), facts: 0, waste: 0 }
    }
}

pub struct FastPath {
    encoder: Encoder,
    roots: Vec<Root>,
    root_ids: FxHashMap<Expr, usize>,
    facts: Vec<Signal>,
    free_in_facts: FxHashSet<SymbolId>,
    loaded: Loaded,
    needed: Marks,
}

impl FastPath {
    pub fn new() -> FastPath {
        FastPath {
            encoder: Encoder::new(),
            roots: Vec::new(),
            root_ids: FxHashMap::default(),
            facts: Vec::new(),
            free_in_facts: FxHashSet::default(),
            loaded: Loaded::new(),
            needed: Marks::default(),
        }
    }

    /// Which of the two the last question needed.
    pub fn engine(&self) -> Engine {
        if self.loaded.cone.extent().quantified { Engine::Instantiation } else { Engine::Arithmetic }
    }

    /// `facts` begins with the facts of every earlier call.
    pub fn check(&mut self, facts: &[Expr], assumptions: &[Expr], budget: &Budget) -> Result<Reply, Failure> {
        for fact in &facts[self.facts.len()..] {
            let root = self.root(fact, budget)?;
            self.facts.push(self.roots[root].signal);
            self.free_in_facts.extend(&self.roots[root].free);
        }
        let roots = assumptions.iter().map(|formula| self.root(formula, budget)).collect::<Result<Vec<_>, _>>()?;
        let signals: Vec<Signal> = roots.iter().map(|&root| self.roots[root].signal).collect();
        let literals = self.load(&signals).inspect_err(|_| self.loaded = Loaded::new())?;
        let candidate = match self.refine(&signals, &literals, budget)? {
            Ok(candidate) => candidate,
            Err(core) => return Ok(Reply::Core(core)),
        };
        let mut free = self.free_in_facts.clone();
        free.extend(roots.iter().flat_map(|&root| &self.roots[root].free));
        budget.spend(3 * free.len() as u64)?;
        let model = candidate.valuation(&Vec::from_iter(free), &self.encoder.circuit)?;
        let is_loose = self.encoder.names.is_loose;
        if self.engine() == Engine::Instantiation || is_loose {
            for formula in facts.iter().chain(assumptions) {
                budget.spend(formula.size())?;
                if !formula.holds(&model).unwrap_or(!is_loose) {
                    return Err(Failure::GaveUp);
                }
            }
        }
        Ok(Reply::Model(model))
    }

    fn root(&mut self, formula: &Expr, budget: &Budget) -> Result<usize, Failure> {
        budget.spend(1 + std::mem::take(&mut self.encoder.work))?;
        if let Some(&root) = self.root_ids.get(formula) {
            return Ok(root);
        }
        let signal = self.encoder.formula(formula)?;
        self.encoder.work += formula.size() / 2;
        let free = formula.free_variables().iter().map(|var| self.encoder.circuit.symbol_for(var)).collect();
        self.root_ids.insert(formula.clone(), self.roots.len());
        self.roots.push(Root { signal, free });
        Ok(self.roots.len() - 1)
    }

    /// Sets the cone to the facts and `assumptions`, and gives the literals to assume.
    fn load(&mut self, assumptions: &[Signal]) -> Result<Vec<Lit>, Failure> {
        if self.loaded.waste > RELOAD_COST * self.loaded.clauses.choices() {
            self.loaded = Loaded::new();
        }
        let Loaded { clauses, cone, facts, .. } = &mut self.loaded;
        let new_facts = &self.facts[std::mem::replace(facts, self.facts.len())..];
        cone.restart(new_facts, &mut self.encoder)?;
        let lasting = cone.extent().signals;
        assumptions.iter().try_for_each(|&signal| cone.add(signal, &mut self.encoder))?;
        clauses.work += (cone.extent().signals - lasting) as u64 / 2;
        new_facts.iter().for_each(|&fact| clauses.add_fact(fact, &self.encoder.circuit));
        Ok(assumptions.iter().map(|&signal| clauses.assumption(signal, &self.encoder.circuit)).collect())
    }

    /// A candidate that no lemma rules out, or else a core.
    fn refine(
        &mut self,
        assumptions: &[Signal],
        literals: &[Lit],
        budget: &Budget,
    ) -> Result<Result<Candidate, Vec<usize>>, Failure> {
        let (mut added, first) = (0, self.loaded.cone.lemmas().len());
        for round in 1..=MOST_ROUNDS {
            let Loaded { clauses, arithmetic, cone, waste, .. } = &mut self.loaded;
            let circuit = &self.encoder.circuit;
            cone.lemmas()[added..].iter().for_each(|&lemma| clauses.add_lemma(lemma, circuit));
            added = cone.lemmas().len();
            budget.spend(std::mem::take(&mut self.encoder.work) + std::mem::take(&mut clauses.work))?;
            if let Found::Core(mut core) = search(literals, clauses, arithmetic, (circuit, cone), budget)? {
                return Ok(Err((0..literals.len()).filter(|&position| core.remove(&literals[position])).collect()));
            }
            *waste += clauses.choices().saturating_sub(cone.extent().signals + HARMLESS_LEFTOVERS);
            let roots = self.facts.iter().chain(assumptions).copied();
            let atoms = needed_atoms(roots, cone.lemmas(), (circuit, clauses), &mut self.needed);
            budget.spend(cone.extent().signals as u64 / 2 + 3 * atoms.len() as u64)?;
            let candidate = Candidate::new(atoms, arithmetic, circuit)?;
            let at_ends = round % ROUNDS_PER_ENDS == 0;
            let lemmas = self.objections(&candidate, at_ends, budget)?;
            if lemmas.is_empty() {
                return Ok(Ok(candidate));
            }
            let cone = &mut self.loaded.cone;
            lemmas.into_iter().try_for_each(|lemma| cone.add_lemma(lemma, &mut self.encoder))?;
            let stuck = cone.lemmas().len() == added && !at_ends;
            if stuck || cone.lemmas().len() > first + MOST_LEMMAS {
                break;
            }
        }
        Err(Failure::GaveUp)
    }

    fn objections(&mut self, candidate: &Candidate, at_ends: bool, budget: &Budget) -> Result<Vec<Lemma>, Failure> {
        let mut lemmas = instantiate::disagreements(candidate, &mut self.encoder.circuit)?;
        for &forall in &candidate.quantifiers {
            lemmas.append(&mut instantiate::broken_instances(forall, candidate, at_ends, &mut self.encoder, budget)?);
        }
        Ok(lemmas)
    }
}
