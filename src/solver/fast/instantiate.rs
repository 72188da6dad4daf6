//! Lemmas that rule out a candidate which is not a model: agreement of memberships, and instances of quantifiers.
//!
//! A quantifier is instantiated only where the candidate breaks it, and at a term, not at that term's value, so that
//! the work does not depend on the size of the constants. Any instance is sound: the choice only affects progress.

use std::collections::BTreeSet;

use super::candidate::Candidate;
use super::circuit::{Circuit, Node, Signal};
use super::cone::Lemma;
use super::encode::Encoder;
use super::sum::{Sum, SymbolId};
use super::{Failure, FastPath, Reply};
use crate::budget::Budget;
use crate::logic::{Arithmetic, Expr, Extreme, Kind, Linear, Quantifier, Sort, Valuation, Value, Var, unused_like};

/// For each number that is both in a set and not, that the two terms differ.
pub fn disagreements(candidate: &Candidate, circuit: &mut Circuit) -> Result<Vec<Lemma>, Failure> {
    let mut lemmas = Vec::new();
    for atoms in candidate.memberships.values() {
        for &inside in atoms.iter().filter(|atom| !atom.is_negated()) {
            for &outside in atoms.iter().filter(|atom| atom.is_negated()) {
                let difference = element_of(inside, circuit).plus(-1, element_of(outside, circuit))?;
                lemmas.push(Lemma { premises: [inside, outside], conclusion: !circuit.is_zero(&difference) });
            }
        }
    }
    Ok(lemmas)
}

fn element_of(membership: Signal, circuit: &Circuit) -> &Sum {
    match circuit.node(membership) {
        Node::Member(sum, _) => sum,
        _ => unreachable!("only memberships have elements"),
    }
}

/// Instances of `forall` that the candidate breaks. There is none exactly if the quantifier holds.
///
/// With `at_ends`, the greatest and least elements of a set are written `max S` and `min S`. Only that tells the
/// solver that sets are finite, and it cuts short a chain of instances that each call for one more element.
pub fn broken_instances(
    forall: Signal,
    candidate: &Candidate,
    at_ends: bool,
    encoder: &mut Encoder,
    budget: &Budget,
) -> Result<Vec<Lemma>, Failure> {
    let circuit = &mut encoder.circuit;
    let Node::Forall(var, body) = circuit.node(forall).clone() else { unreachable!("only quantifiers have instances") };
    let body = encoder.names.closed(&body).unfolded();
    let whole = Expr::quantified(Quantifier::All, var.clone(), body.clone());
    let symbols: Vec<SymbolId> = whole.free_variables().iter().map(|free| circuit.symbol_for(free)).collect();
    let values = candidate.valuation(&symbols, circuit)?;
    budget.spend(body.size() * (4 + 2 * candidate.memberships.len() as u64))?;
    if truth(&whole, &values, budget)? == Some(true) {
        return Ok(Vec::new());
    }
    let mut collector =
        TermCollector { var: &var, candidate, at_ends, circuit, values, inner: Vec::new(), terms: Default::default() };
    collector.scan(&body);
    let mut terms = collector.failing_terms(&body, budget)?;
    if terms.is_empty() {
        terms.extend(collector.failing_value(&body, budget)?);
    }
    terms.iter().map(|term| Ok(Lemma::new(forall, encoder.instance(forall, term)?))).collect()
}

/// Nested quantifiers may take many times the size of the formula, which the caller has paid for.
fn truth(formula: &Expr, values: &Valuation, budget: &Budget) -> Result<Option<bool>, Failure> {
    let (truth, reads) = formula.holds_cheaply(values);
    budget.spend(reads.saturating_sub(4 * formula.size()))?;
    Ok(truth.ok())
}

/// The terms at which the body of a quantifier may change its truth.
struct TermCollector<'a> {
    var: &'a Var,
    candidate: &'a Candidate,
    at_ends: bool,
    circuit: &'a mut Circuit,
    /// Of the body's free variables, and of those in the terms.
    values: Valuation,
    /// Variables that are quantified inside the body.
    inner: Vec<Var>,
    /// Those from memberships, and those from comparisons.
    terms: [Vec<Expr>; 2],
}

impl TermCollector<'_> {
    fn is_ground(&self, term: &Expr) -> bool {
        !term.mentions(self.var) && !self.inner.iter().any(|inner| term.mentions(inner))
    }

    fn scan(&mut self, expr: &Expr) {
        match expr.kind() {
            Kind::Quantified(_, inner, _) | Kind::Let(inner, ..) => self.inner.push(inner.clone()),
            Kind::Compare(_, a, b) | Kind::Subset(a, b) if self.var.ty().sort() == Sort::Set => {
                let sets = [a, b].into_iter().filter(|side| side.sort() == Sort::Set && self.is_ground(side));
                let sets: Vec<Expr> = sets.cloned().collect();
                self.terms[0].extend(sets);
            }
            _ if self.var.ty().sort() != Sort::Int => {}
            Kind::Member(element, set) if element.mentions(self.var) => {
                for other in self.elements(set) {
                    let solution = self.solve(element, &other);
                    self.terms[0].extend(solution);
                }
            }
            Kind::Compare(_, a, b) if a.sort() == Sort::Int => {
                let solution = self.solve(a, b);
                self.terms[1].extend(solution);
            }
            // The number sits inside a set, as in `S' = S \ {x}`: it may be an element of any set here.
            Kind::Compare(_, a, b) | Kind::Subset(a, b) if a.sort() == Sort::Set && expr.mentions(self.var) => {
                let elements = [self.elements(a), self.elements(b)].concat();
                let elements: Vec<Expr> = elements.into_iter().filter(|element| self.is_ground(element)).collect();
                self.terms[0].extend(elements);
            }
            _ => {}
        }
        expr.operands().for_each(|operand| self.scan(operand));
    }

    /// Terms for the numbers that may be in `set`.
    fn elements(&mut self, set: &Expr) -> Vec<Expr> {
        match set.kind() {
            Kind::Var(var) if self.is_ground(set) => {
                let (candidate, symbol) = (self.candidate, self.circuit.symbol_for(var));
                let ends = if self.at_ends { &[Extreme::Max, Extreme::Min][..] } else { &[] };
                let ends = ends.iter().map(|&end| set.clone().extreme(end));
                ends.chain(candidate.elements(symbol).filter_map(|(_, atom)| self.term_of(atom))).collect()
            }
            Kind::SetLiteral(elements) => elements.clone(),
            _ => set.operands().filter(|part| part.sort() == Sort::Set).flat_map(|part| self.elements(part)).collect(),
        }
    }

    fn term_of(&mut self, membership: Signal) -> Option<Expr> {
        let sum = element_of(membership, self.circuit);
        let mut term = Expr::int(sum.constant.try_into().ok()?);
        for &(symbol, coefficient) in &sum.terms {
            let var = Expr::from(&self.circuit.symbol(symbol).var);
            term = term.plus(var.by_constant(Arithmetic::Times, coefficient.try_into().ok()?));
            self.values.append(&mut self.candidate.valuation(&[symbol], self.circuit).ok()?);
        }
        Some(term)
    }

    /// Where `a = b`, rounded down, if that is linear in the variable.
    fn solve(&self, a: &Expr, b: &Expr) -> Option<Expr> {
        let mut linear = Linear::difference(a, b)?;
        let place = linear.terms.iter().position(|(atom, _)| atom.as_var() == Some(self.var))?;
        let (_, slope) = linear.terms.remove(place);
        if a.is_real() || b.is_real() {
            (self.var.ty().is_real() && slope.unsigned_abs() == 1).then_some(())?;
        }
        let mut rest = Expr::int(linear.constant);
        for (atom, coefficient) in linear.terms {
            rest = rest.plus(self.is_ground(&atom).then_some(atom)?.by_constant(Arithmetic::Times, coefficient));
        }
        Some(rest.by_constant(Arithmetic::Times, -slope.signum()).by_constant(Arithmetic::Div, slope.checked_abs()?))
    }

    /// One term for each value at which the body fails, from the most promising kind of term that has any.
    fn failing_terms(&self, body: &Expr, budget: &Budget) -> Result<Vec<Expr>, Failure> {
        let [members, compared] = &self.terms;
        let neighbours = |terms: &[Expr]| -> Vec<Expr> {
            let numbers = terms.iter().filter(|term| term.sort() == Sort::Int);
            numbers.flat_map(|term| [term.clone().offset(1), term.clone().offset(-1)]).collect()
        };
        let least = vec![Expr::from(&self.var.ty().least())];
        let (mut values, mut tried) = (self.values.clone(), BTreeSet::new());
        for kind in [members, compared, &neighbours(compared), &least, &neighbours(members)] {
            let mut failing = Vec::new();
            for term in kind {
                budget.spend(body.size())?;
                let Ok(value) = term.evaluate(&self.values) else { continue };
                if self.var.ty().contains(&value) && tried.insert(value.clone()) {
                    values.insert(self.var.clone(), value);
                    failing.extend((truth(body, &values, budget)? == Some(false)).then(|| term.clone()));
                }
            }
            if !failing.is_empty() {
                return Ok(failing);
            }
        }
        Ok(Vec::new())
    }

    /// Solves for a value at which the body fails, and writes it as an offset from the nearest term in collector.
    fn failing_value(&self, body: &Expr, budget: &Budget) -> Result<Option<Expr>, Failure> {
        // The new solver has its own auxiliary variables, so this one's must not reach it.
        let unknown = unused_like(self.var, [body]);
        let failure = !body.substitute(&|var| {
            if var == self.var { Some(Expr::from(&unknown)) } else { self.values.get(var).map(Expr::from) }
        });
        let Reply::Model(mut model) = FastPath::new().check(&[], &[failure], budget)? else { return Ok(None) };
        let value = model.remove(&unknown).unwrap_or_else(|| unknown.ty().least());
        let Value::Int(target) = value else { return Ok(Some(Expr::from(&value))) };
        let variables: Vec<Expr> = body.free_variables().iter().map(Expr::from).collect();
        let offsets =
            self.terms.iter().flatten().chain(&variables).filter(|term| !term.mentions(self.var) && !term.is_real());
        let offsets =
            offsets.filter_map(|term| Some((term, target.checked_sub(term.evaluate(&self.values).ok()?.as_int()?)?)));
        let nearest = offsets.min_by_key(|(_, offset)| offset.unsigned_abs());
        Ok(Some(nearest.map_or(Expr::int(target), |(term, offset)| term.clone().offset(offset))))
    }
}
