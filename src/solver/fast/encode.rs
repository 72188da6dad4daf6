//! From formulas to the circuit. Sets dissolve into memberships of set variables, and quantifiers become atoms.

use super::definitions::Names;
use super::sum::SymbolId;
use super::tally::Tally;
use rustc_hash::FxHashMap;

use super::Failure;
use super::circuit::{Circuit, Node, Signal};
use super::sum::Sum;
use crate::logic::{Comparison, Enumeration, Expr, Kind, Quantifier, SetOperation, Sort, Type, Var};

/// Steps for making one node.
const NODE_WORK: u64 = 8;
/// Chains of `&` and `|` up to this size are merged with their parent. Larger ones are likely to be asked for again.
const LARGEST_MERGED: u64 = 64;

/// A term equals the sum whose condition holds. Exactly one does.
pub type Cases = Vec<(Signal, Sum)>;

pub struct Encoder {
    pub circuit: Circuit,
    pub(super) formulas: FxHashMap<Expr, Signal>,
    pub(super) names: Names,
    pub(super) terms: FxHashMap<Expr, Cases>,
    pub(super) quotients: FxHashMap<(Sum, i64), Sum>,
    pub(super) tallies: FxHashMap<Expr, Option<Tally>>,
    pub(super) indicators: FxHashMap<Signal, SymbolId>,
    /// For each `Forall`, that its body fails at a fresh symbol.
    witnesses: FxHashMap<Signal, Signal>,
    /// The variable of the quantifiers that stand for `sub`, `min` and `max`. It is never free.
    pub(super) element: Var,
    /// Steps that have not been charged to a budget yet.
    pub work: u64,
}

impl Encoder {
    pub fn new() -> Encoder {
        let mut circuit = Circuit::new();
        let element = circuit.fresh_symbol(Type::Nat);
        Encoder {
            element: circuit.symbol(element).var.clone(),
            circuit,
            formulas: FxHashMap::default(),
            names: Names::default(),
            terms: FxHashMap::default(),
            quotients: FxHashMap::default(),
            tallies: FxHashMap::default(),
            indicators: FxHashMap::default(),
            witnesses: FxHashMap::default(),
            work: 0,
        }
    }

    pub fn formula(&mut self, formula: &Expr) -> Result<Signal, Failure> {
        self.work += 1;
        if let Some(&signal) = self.formulas.get(formula) {
            return Ok(signal);
        }
        self.work += NODE_WORK;
        let signal = self.new_formula(formula)?;
        self.formulas.insert(formula.clone(), signal);
        Ok(signal)
    }

    fn new_formula(&mut self, formula: &Expr) -> Result<Signal, Failure> {
        Ok(match formula.kind() {
            Kind::Bool(truth) => Signal::FALSE.negated_if(*truth),
            Kind::Var(var) => {
                let symbol = self.circuit.symbol_for(var);
                self.circuit.add(Node::Flag(symbol))
            }
            Kind::Not(inner) => !self.formula(inner)?,
            Kind::And(_) | Kind::Or(_) | Kind::Implies(..) => {
                let negated = !matches!(formula.kind(), Kind::And(_));
                let mut inputs = Vec::new();
                self.gather_operands(formula, negated, &mut inputs)?;
                self.circuit.and(inputs).negated_if(negated)
            }
            Kind::Iff(a, b) => {
                let (a, b) = (self.formula(a)?, self.formula(b)?);
                self.circuit.iff(a, b)
            }
            Kind::If(condition, then, otherwise) => self.branch(condition, [then, otherwise], Self::formula)?,
            Kind::Compare(comparison, a, b) => self.comparison(*comparison, a, b)?,
            Kind::Member(element, set) => self.member(element, set)?,
            Kind::Subset(a, b) => self.subset(a, b)?,
            Kind::Quantified(Quantifier::All, var, body) => self.forall(var, body.clone()),
            Kind::Quantified(Quantifier::Exists, var, body) => !self.forall(var, !body.clone()),
            _ => {
                let plainer = self.plainer(formula)?;
                self.formula(&plainer)?
            }
        })
    }

    /// Adds the operands of `formula`, which is a conjunction once it is negated or not.
    fn gather_operands(&mut self, formula: &Expr, negated: bool, inputs: &mut Vec<Signal>) -> Result<(), Failure> {
        for (position, operand) in formula.operands().enumerate() {
            let flips = matches!((formula.kind(), position), (Kind::Not(_), _) | (Kind::Implies(..), 0));
            let negated = negated != flips;
            let merges = match operand.kind() {
                Kind::Not(_) => true,
                Kind::And(_) => !negated,
                Kind::Or(_) | Kind::Implies(..) => negated,
                _ => false,
            };
            if merges && operand.size() <= LARGEST_MERGED {
                self.gather_operands(operand, negated, inputs)?;
            } else {
                inputs.push(self.formula(operand)?.negated_if(negated));
            }
        }
        Ok(())
    }

    fn branch(
        &mut self,
        condition: &Expr,
        [then, otherwise]: [&Expr; 2],
        encode: impl Fn(&mut Self, &Expr) -> Result<Signal, Failure>,
    ) -> Result<Signal, Failure> {
        let (condition, then, otherwise) = (self.formula(condition)?, encode(self, then)?, encode(self, otherwise)?);
        Ok(self.circuit.if_else(condition, then, otherwise))
    }

    fn comparison(&mut self, comparison: Comparison, a: &Expr, b: &Expr) -> Result<Signal, Failure> {
        let equal = match a.sort() {
            Sort::Set => {
                let inclusions = vec![self.subset(a, b)?, self.subset(b, a)?];
                self.circuit.and(inclusions)
            }
            Sort::Enum(enumeration) => self.same_label(&enumeration, a, b)?,
            _ => return self.compare_numbers(comparison, a, b),
        };
        Ok(equal.negated_if(comparison == Comparison::Ne))
    }

    /// Labels are compared only with constants, which keeps them out of the arithmetic.
    fn same_label(&mut self, enumeration: &Enumeration, a: &Expr, b: &Expr) -> Result<Signal, Failure> {
        if matches!(a.kind(), Kind::Label(_)) || matches!(b.kind(), Kind::Label(_)) {
            return self.compare_numbers(Comparison::Eq, a, b);
        }
        let mut agreements = Vec::new();
        for position in 1..enumeration.names().len() {
            let position = Expr::int(position as i64);
            let a = self.compare_numbers(Comparison::Lt, a, &position)?;
            let b = self.compare_numbers(Comparison::Lt, b, &position)?;
            agreements.push(self.circuit.iff(a, b));
        }
        Ok(self.circuit.and(agreements))
    }

    fn member(&mut self, element: &Expr, set: &Expr) -> Result<Signal, Failure> {
        let inside = |encoder: &mut Self, set: &Expr| encoder.formula(&element.clone().member_of(set.clone()));
        Ok(match set.kind() {
            Kind::Var(var) => {
                let set = self.circuit.symbol_for(var);
                let cases = self.term(element)?;
                self.in_every_case(&cases, |circuit, sum| {
                    let conditions = vec![!circuit.at_most(sum, -1), circuit.add(Node::Member(sum.clone(), set))];
                    circuit.and(conditions)
                })
            }
            Kind::SetLiteral(listed) => {
                let equal = Expr::or(listed.iter().map(|other| element.clone().equals(other.clone())));
                self.formula(&Expr::and([Expr::int(0).at_most(element.clone()), equal]))?
            }
            Kind::If(condition, then, otherwise) => self.branch(condition, [then, otherwise], inside)?,
            Kind::Combine(operation, a, b) => {
                let (a, b) = (inside(self, a)?, inside(self, b)?);
                match operation {
                    SetOperation::Union => self.circuit.or(vec![a, b]),
                    SetOperation::Inter => self.circuit.and(vec![a, b]),
                    SetOperation::Difference => self.circuit.and(vec![a, !b]),
                }
            }
            _ => {
                let plainer = self.plainer(set)?;
                inside(self, &plainer)?
            }
        })
    }

    fn subset(&mut self, small: &Expr, large: &Expr) -> Result<Signal, Failure> {
        let inside = |part: &Expr| part.clone().subset_of(large.clone());
        let listed = |x: &Expr| Expr::int(0).at_most(x.clone()).implies(x.clone().member_of(large.clone()));
        match small.kind() {
            _ if small == large => Ok(Signal::TRUE),
            Kind::SetLiteral(elements) => self.formula(&Expr::and(elements.iter().map(listed))),
            Kind::Combine(SetOperation::Union, a, b) => self.formula(&Expr::and([inside(a), inside(b)])),
            Kind::If(condition, a, b) => self.formula(&Expr::if_else(condition.clone(), inside(a), inside(b))),
            _ => Ok(self.every_element(small, |element| element.member_of(large.clone()))),
        }
    }

    pub(super) fn every_element(&mut self, set: &Expr, claim: impl FnOnce(Expr) -> Expr) -> Signal {
        let var = self.element.clone();
        self.forall(&var, Expr::from(&var).member_of(set.clone()).implies(claim(Expr::from(&var))))
    }

    fn forall(&mut self, var: &Var, body: Expr) -> Signal {
        self.circuit.add(Node::Forall(var.clone(), body))
    }

    /// What follows from the quantifier `forall` about `term`.
    pub fn instance(&mut self, forall: Signal, term: &Expr) -> Result<Signal, Failure> {
        let Node::Forall(var, body) = self.circuit.node(forall) else {
            unreachable!("only quantifiers have instances")
        };
        self.work += NODE_WORK * body.size();
        assert!(var.ty().is_real() || !term.is_real(), "a whole number has no real instance");
        let in_type = term.clone().in_type(var.ty());
        self.formula(&in_type.implies(body.replace(var, term)))
    }

    /// What follows if the quantifier `forall` is false: its body fails at a symbol that nothing else constrains.
    pub fn witness(&mut self, forall: Signal) -> Result<Signal, Failure> {
        if let Some(&witness) = self.witnesses.get(&forall) {
            return Ok(witness);
        }
        let Node::Forall(var, _) = self.circuit.node(forall) else { unreachable!("only quantifiers have witnesses") };
        let symbol = self.circuit.fresh_symbol(var.ty().clone());
        let witness = !self.instance(forall, &Expr::from(&self.circuit.symbol(symbol).var))?;
        self.witnesses.insert(forall, witness);
        Ok(witness)
    }
}
