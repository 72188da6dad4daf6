//! From the SAT solver's assignment to values for the variables.
//!
//! Only the atoms that are needed to make the question true are kept, and every variable gets the least value
//! that they allow. The result is a model if its memberships agree and its quantifiers hold.

use super::arithmetic::Ratio;
use crate::logic::Rational;
use std::collections::BTreeMap;

use batsat::{SolverInterface, lbool};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Failure;
use super::arithmetic::Arithmetic;
use super::circuit::{Circuit, Node, Signal};
use super::clauses::Clauses;
use super::cone::{Lemma, Marks};
use super::sum::{Sum, SymbolId};
use crate::logic::{Type, Valuation, Value};

#[derive(Default)]
pub struct Candidate {
    flags: FxHashSet<SymbolId>,
    numbers: FxHashMap<SymbolId, Ratio>,
    /// For each set and number, the memberships, true or false, whose term has that value. The oldest comes first.
    pub memberships: BTreeMap<(SymbolId, i64), Vec<Signal>>,
    /// The `Forall`s that must hold.
    pub quantifiers: Vec<Signal>,
}

impl Candidate {
    pub fn new(mut needed: Vec<Signal>, arithmetic: &Arithmetic, circuit: &Circuit) -> Result<Candidate, Failure> {
        let mut candidate = Candidate::default();
        let bounds: Vec<Signal> =
            needed.extract_if(.., |atom| matches!(circuit.node(*atom), Node::Bound(..))).collect();
        candidate.numbers = arithmetic.solution(&bounds, circuit)?;
        needed.sort_unstable();
        for atom in needed {
            match circuit.node(atom) {
                Node::Member(sum, set) => {
                    let value = candidate.value_of_sum(sum, circuit)?;
                    candidate.memberships.entry((*set, value)).or_default().push(atom);
                }
                _ if atom.is_negated() => {}
                Node::Flag(symbol) => candidate.flags.extend([symbol]),
                Node::Forall(..) => candidate.quantifiers.push(atom),
                _ => {}
            }
        }
        Ok(candidate)
    }

    fn number(&self, symbol: SymbolId, circuit: &Circuit) -> i128 {
        self.numbers.get(&symbol).map(|number| number.floor()).or(circuit.symbol(symbol).low).unwrap_or(0)
    }

    fn value_of_sum(&self, sum: &Sum, circuit: &Circuit) -> Result<i64, Failure> {
        let value = sum.value(|symbol, _| Some(self.number(symbol, circuit)));
        value.and_then(|value| value.try_into().ok()).ok_or(Failure::Overflow)
    }

    /// The elements of a set, each with the oldest membership that puts it there.
    pub fn elements(&self, set: SymbolId) -> impl Iterator<Item = (i64, Signal)> {
        let memberships = self.memberships.range((set, 0)..=(set, i64::MAX));
        memberships.filter_map(|(&(_, value), atoms)| Some((value, *atoms.iter().find(|atom| !atom.is_negated())?)))
    }

    pub fn valuation(&self, symbols: &[SymbolId], circuit: &Circuit) -> Result<Valuation, Failure> {
        let entry = |&symbol: &SymbolId| {
            let var = &circuit.symbol(symbol).var;
            let value = match var.ty() {
                Type::Bool => Value::Bool(self.flags.contains(&symbol)),
                Type::Set => Value::Set(self.elements(symbol).map(|(value, _)| value).collect()),
                Type::Time | Type::Real => {
                    let (numerator, denominator) = self.numbers.get(&symbol).map_or((0, 1), |number| number.parts());
                    Rational::new(numerator.try_into().ok()?, denominator.try_into().ok()?).into()
                }
                Type::Nat | Type::Int | Type::Range(..) => Value::Int(self.number(symbol, circuit).try_into().ok()?),
                Type::Enum(labels) => Value::Label(labels.label_at(self.number(symbol, circuit).try_into().ok()?)?),
            };
            Some((var.clone(), value))
        };
        symbols.iter().map(entry).collect::<Option<_>>().ok_or(Failure::Overflow)
    }
}

/// The atoms on which the truth of `roots` rests in the solver's assignment, with those of the lemmas that apply.
pub fn needed_atoms(
    roots: impl IntoIterator<Item = Signal>,
    lemmas: &[Lemma],
    (circuit, clauses): (&Circuit, &Clauses),
    needed: &mut Marks,
) -> Vec<Signal> {
    let is_true = |signal| clauses.literals.of(signal).is_some_and(|lit| clauses.solver.value_lit(lit) == lbool::TRUE);
    needed.clear();
    let mut atoms = Vec::new();
    let mut open: Vec<Signal> = roots.into_iter().chain([Signal::TRUE]).collect();
    // Disjunctions wait until all that is forced is known, as one of those signals may serve them too.
    let mut choices = Vec::new();
    while !open.is_empty() {
        while let Some(signal) = open.pop() {
            match circuit.node(signal) {
                _ if !needed.insert(signal, false) => {}
                Node::And(inputs) if signal.is_negated() => choices.push(inputs),
                Node::And(inputs) => open.extend(inputs),
                _ => atoms.push(signal),
            }
            while open.is_empty()
                && let Some(inputs) = choices.pop()
            {
                let options = || inputs.iter().map(|&input| !input);
                if !options().any(|option| needed.contains(option)) {
                    let choice = options().filter(|&option| is_true(option)).min_by_key(|&it| demand(it, circuit));
                    open.push(choice.expect("the assignment satisfies every clause"));
                }
            }
        }
        let applies = |lemma: &&Lemma| lemma.premises.iter().all(|&premise| needed.contains(premise));
        open.extend(lemmas.iter().filter(applies).map(|lemma| lemma.conclusion).filter(|&it| !needed.contains(it)));
    }
    atoms
}

/// How much a signal asks of a model in which everything is false, empty or least.
fn demand(signal: Signal, circuit: &Circuit) -> u8 {
    match circuit.node(signal) {
        Node::Flag(_) | Node::Member(..) if signal.is_negated() => 0,
        Node::Bound(_, limit) if signal.is_negated() == (*limit < 0) => 0,
        Node::And(_) if signal.is_negated() => 1,
        Node::Forall(..) => 3,
        _ => 2,
    }
}
