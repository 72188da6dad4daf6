//! Connectives, quantifiers and sets.

use rustc_hash::FxHashMap;

use super::coding::Code;
use super::prepare::Prepared;
use super::ties::Ties;
use crate::logic::{self, Comparison, Expr, Kind, Quantifier, SetOperation, Type, VarId};
use crate::solver::Unknown;
use crate::solver::automata::formula::{Formula, Formulas, Membership, Origin, Sort, Var};

type Summands = Vec<(Expr, i64)>;

/// What is said of a sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    AtMostZero,
    Zero,
    MultipleOf(i64),
}

pub struct Translator<'a> {
    pub formulas: Formulas<'a>,
    pub codes: FxHashMap<logic::Var, Code>,
    /// In order of first occurrence, which keeps related tracks together.
    pub free: Vec<logic::Var>,
    /// What each [`Origin`] stands for.
    pub origins: Vec<Expr>,
    pub ties: Ties,
    /// Above these values of a variable, nothing that is said of it matters.
    pub bounds: FxHashMap<logic::Var, i64>,
    pub tests: FxHashMap<(Summands, i64, Test), Formula>,
    unused: u32,
}

impl<'a> Translator<'a> {
    pub fn new(prepared: &Prepared, formulas: Formulas<'a>) -> Translator<'a> {
        let whole = &prepared.formula;
        let mut translator = Translator {
            formulas,
            codes: FxHashMap::default(),
            free: Vec::new(),
            origins: vec![whole.clone()],
            ties: Ties::of(whole),
            bounds: upper_bounds(whole).collect(),
            tests: FxHashMap::default(),
            unused: prepared.unused,
        };
        whole.walk(&mut |expr| {
            if let Kind::Var(var) | Kind::Quantified(_, var, _) = expr.kind()
                && !translator.codes.contains_key(var)
            {
                let code = Code::new(var.ty(), translator.ties.is_tied(var), &mut translator.formulas);
                translator.codes.insert(var.clone(), code);
                translator.free.extend(expr.as_var().cloned());
            }
        });
        translator
    }

    /// A natural number that the formula does not have, as a term.
    pub fn auxiliary(&mut self, code: Code) -> Expr {
        let var = logic::Var::new(VarId::Auxiliary(self.unused), "n", Type::Nat);
        self.unused += 1;
        self.codes.insert(var.clone(), code);
        Expr::from(&var)
    }

    pub fn formula(&mut self, expr: &Expr) -> Result<Formula, Unknown> {
        self.formulas.check()?;
        let outer = std::mem::replace(&mut self.formulas.origin, Origin(self.origins.len()));
        self.origins.push(expr.clone());
        let result = self.translate(expr);
        self.formulas.origin = outer;
        result
    }

    fn translate(&mut self, expr: &Expr) -> Result<Formula, Unknown> {
        let mut operands = || expr.operands().map(|operand| self.formula(operand)).collect::<Result<Vec<_>, _>>();
        Ok(match expr.kind() {
            Kind::Bool(truth) => Formula::constant(*truth),
            Kind::Var(var) => self.formulas.flag(self.codes[var].vars()[0]),
            Kind::Not(inner) => !self.formula(inner)?,
            Kind::And(_) | Kind::Or(_) | Kind::Implies(..) | Kind::Iff(..) | Kind::If(..) => {
                let operands = operands()?;
                let nth = |index: usize| operands[index].clone();
                match expr.kind() {
                    Kind::And(_) => self.formulas.and(operands),
                    Kind::Or(_) => self.formulas.or(operands),
                    Kind::Implies(..) => self.formulas.implies(nth(0), nth(1)),
                    Kind::Iff(..) => self.formulas.iff(nth(0), nth(1)),
                    _ => self.formulas.if_else(nth(0), nth(1), nth(2)),
                }
            }
            Kind::Compare(comparison, left, right) if left.sort() == logic::Sort::Set => {
                let (left, right) = (self.set(left)?, self.set(right)?);
                self.formulas.equal_sets(&left, &right).is(*comparison == Comparison::Eq)
            }
            Kind::Compare(comparison, left, right) => self.compare(*comparison, left, right)?,
            Kind::Subset(left, right) => {
                let (left, right) = (self.set(left)?, self.set(right)?);
                self.formulas.subset(&left, &right)
            }
            Kind::Member(element, set) => {
                let set = self.set(set)?;
                let parts = [self.is_position(set.element, element)?, set.condition];
                let both = self.formulas.and(parts);
                self.formulas.exists(set.element, both)
            }
            Kind::Quantified(quantifier, ..) => self.quantified(*quantifier, expr)?,
            _ => unreachable!("expressions are well sorted"),
        })
    }

    /// A whole run of the same quantifier, so that they can be taken in the best order.
    fn quantified(&mut self, quantifier: Quantifier, mut body: &Expr) -> Result<Formula, Unknown> {
        let mut bound = Vec::new();
        while let Kind::Quantified(own, var, inner) = body.kind()
            && *own == quantifier
        {
            bound.push(var);
            body = inner;
        }
        let is_exists = quantifier == Quantifier::Exists;
        let guard = match body.kind() {
            _ if is_exists => Some(body),
            Kind::Implies(guard, _) | Kind::Not(guard) => Some(guard),
            _ => None,
        };
        self.bounds.extend(guard.into_iter().flat_map(upper_bounds).filter(|(var, _)| bound.contains(&var)));
        let mut parts = vec![self.formula(body)?.is(is_exists)];
        parts.extend(bound.iter().map(|var| self.codes[var].within_type(var.ty(), &mut self.formulas)));
        let vars: Vec<Var> = bound.iter().flat_map(|var| self.codes[var].vars()).copied().collect();
        let body = self.formulas.and(parts);
        Ok(self.formulas.exists_all(&vars, body).is(is_exists))
    }

    fn is_position(&mut self, position: Var, term: &Expr) -> Result<Formula, Unknown> {
        let position = self.auxiliary(Code::Unary(position));
        self.compare(Comparison::Eq, &position, term)
    }

    pub fn set(&mut self, expr: &Expr) -> Result<Membership, Unknown> {
        Ok(match expr.kind() {
            Kind::Var(var) => self.formulas.set_variable(self.codes[var].vars()[0]),
            Kind::SetLiteral(listed) => {
                let element = self.formulas.fresh(Sort::Position);
                let cases = listed.iter().map(|term| self.is_position(element, term)).collect::<Result<Vec<_>, _>>()?;
                Membership { element, condition: self.formulas.or(cases) }
            }
            Kind::Combine(operation, left, right) => {
                let (left, right) = (self.set(left)?, self.set(right)?);
                self.formulas.combine(&left, &right, |formulas, left, right| match operation {
                    SetOperation::Union => formulas.or([left, right]),
                    SetOperation::Inter => formulas.and([left, right]),
                    SetOperation::Difference => formulas.and([left, !right]),
                })
            }
            Kind::If(condition, then, otherwise) => {
                let (condition, then, otherwise) = (self.formula(condition)?, self.set(then)?, self.set(otherwise)?);
                self.formulas.combine(&then, &otherwise, |formulas, then, otherwise| {
                    formulas.if_else(condition, then, otherwise)
                })
            }
            _ => unreachable!("expressions are well sorted"),
        })
    }
}

/// The constants that conjuncts of `formula` put above variables.
fn upper_bounds(formula: &Expr) -> impl Iterator<Item = (logic::Var, i64)> {
    formula.conjuncts().iter().filter_map(|conjunct| match conjunct.kind() {
        Kind::Compare(Comparison::Le | Comparison::Lt | Comparison::Eq, small, large)
        | Kind::Compare(Comparison::Ge | Comparison::Gt, large, small) => {
            Some((small.as_var()?.clone(), large.as_int()?))
        }
        _ => None,
    })
}
