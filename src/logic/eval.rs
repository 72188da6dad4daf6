//! The value of an expression in a concrete state. It shares nothing with the solver, whose answers it checks.

use std::collections::BTreeSet;
use std::fmt;

use super::function::position;
use super::statement::MOST_STATEMENTS;
use super::test_points::{Context, Coverage, test_points};
use super::{Arithmetic, Expr, Extreme, Function, Kind, Quantifier, SetOperation, Type, Valuation, Value, Var, VarId};

/// Instances of quantifier bodies, and points considered for them, that one evaluation may try.
const MOST_INSTANCES: u64 = 2_000_000;
const FEW_READS: u64 = 100_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EvalError {
    Overflow,
    Unassigned(Var),
    /// A quantifier whose cases cannot be listed, and no instance tried settles it.
    Undecided,
    /// A loop that ran too long.
    Endless,
}

impl fmt::Display for EvalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            EvalError::Overflow => f.write_str("a number does not fit in 64 bits"),
            EvalError::Unassigned(var) => write!(f, "`{var}` has no value"),
            EvalError::Endless => write!(f, "a loop has not ended after {MOST_STATEMENTS} statements"),
            EvalError::Undecided => f.write_str("a quantifier has too many cases to evaluate"),
        }
    }
}

impl Expr {
    pub fn evaluate(&self, values: &Valuation) -> Result<Value, EvalError> {
        Evaluator::new(values).value(self)
    }

    /// The truth of a formula. Every `Ok` is exact, also for quantifiers over all the naturals.
    pub fn holds(&self, values: &Valuation) -> Result<bool, EvalError> {
        Evaluator::new(values).truth(self)
    }

    /// [`Expr::holds`] for a caller that has another way to find out. It gives up soon, and says how many nodes it read.
    pub fn holds_cheaply(&self, values: &Valuation) -> (Result<bool, EvalError>, u64) {
        let mut evaluator = Evaluator { most_reads: FEW_READS + self.size(), ..Evaluator::new(values) };
        (evaluator.truth(self), evaluator.reads)
    }

    /// The first conjunct of a false formula that is false, or all of it if the evaluator can single out none.
    pub fn false_conjunct(&self, values: &Valuation) -> &Expr {
        self.conjuncts().iter().find(|conjunct| conjunct.holds(values) == Ok(false)).unwrap_or(self)
    }
}

struct Evaluator<'a> {
    free: &'a Valuation,
    /// Innermost last. A named value that cannot be found does no harm until it is used.
    bound: Vec<(Var, Result<Value, EvalError>)>,
    instances: u64,
    reads: u64,
    /// Beyond this, no further instance is tried.
    most_reads: u64,
}

impl<'a> Evaluator<'a> {
    fn new(free: &'a Valuation) -> Evaluator<'a> {
        Evaluator { free, bound: Vec::new(), instances: 0, reads: 0, most_reads: u64::MAX }
    }

    fn lookup(&self, var: &Var) -> Result<&Value, EvalError> {
        let may_be_bound = !matches!(var.id(), VarId::State(_));
        match self.bound.iter().rev().take_while(|_| may_be_bound).find(|(other, _)| other == var) {
            Some((_, value)) => value.as_ref().map_err(EvalError::clone),
            None => self.free.get(var).ok_or_else(|| EvalError::Unassigned(var.clone())),
        }
    }

    fn truth(&mut self, formula: &Expr) -> Result<bool, EvalError> {
        Ok(self.value(formula)? == Value::Bool(true))
    }

    fn number(&mut self, term: &Expr) -> Result<i64, EvalError> {
        Ok(self.value(term)?.as_int().expect("expressions are well sorted"))
    }

    fn set(&mut self, term: &Expr) -> Result<BTreeSet<i64>, EvalError> {
        match self.value(term)? {
            Value::Set(set) => Ok(set),
            _ => unreachable!("expressions are well sorted"),
        }
    }

    fn member(&mut self, element: &Expr, set: &Expr) -> Result<bool, EvalError> {
        let element = self.number(element)?;
        if let Some(var) = set.as_var()
            && let Value::Set(set) = self.lookup(var)?
        {
            return Ok(set.contains(&element));
        }
        Ok(self.set(set)?.contains(&element))
    }

    fn quantified(&mut self, quantifier: Quantifier, var: &Var, body: &Expr) -> Result<bool, EvalError> {
        let (candidates, coverage): (Vec<Value>, Coverage) = match var.ty() {
            _ if !body.mentions(var) => return self.truth(body),
            _ if self.instances > MOST_INSTANCES || self.reads > self.most_reads => return Err(EvalError::Undecided),
            Type::Set => (self.sets_in_sight(), Coverage::Partial),
            Type::Time => (vec![Value::Int(0)], Coverage::Partial),
            _ => {
                let (points, coverage) = test_points(self, quantifier, var, body);
                (points.into_iter().map(Value::Int).collect(), coverage)
            }
        };
        let wanted = quantifier == Quantifier::Exists;
        let found = any(candidates, |candidate| {
            self.count_instances(1)?;
            self.bound.push((var.clone(), Ok(candidate)));
            let truth = self.truth(body);
            self.bound.pop();
            Ok(truth? == wanted)
        })?;
        if found || coverage == Coverage::Complete { Ok(found == wanted) } else { Err(EvalError::Undecided) }
    }

    fn sets_in_sight(&self) -> Vec<Value> {
        let values = self.free.values().chain(self.bound.iter().flat_map(|(_, value)| value));
        values.filter(|value| matches!(value, Value::Set(_))).cloned().chain([Type::Set.least()]).collect()
    }
}

/// One item that passes settles the matter, even if others cannot be evaluated.
fn any<T>(
    items: impl IntoIterator<Item = T>,
    mut test: impl FnMut(T) -> Result<bool, EvalError>,
) -> Result<bool, EvalError> {
    let mut outcome = Ok(false);
    for item in items {
        match test(item) {
            Ok(true) => return Ok(true),
            Ok(false) => {}
            Err(error) => outcome = Err(error),
        }
    }
    outcome
}

impl Context for Evaluator<'_> {
    fn value(&mut self, expr: &Expr) -> Result<Value, EvalError> {
        let checked = |value: Option<Value>| value.ok_or(EvalError::Overflow);
        self.reads += 1;
        Ok(match expr.kind() {
            Kind::Var(var) => self.lookup(var)?.clone(),
            Kind::Bool(truth) => Value::Bool(*truth),
            Kind::Int(n) => Value::Int(*n),
            Kind::Label(label) => Value::Label(label.clone()),
            Kind::Not(a) => Value::Bool(!self.truth(a)?),
            Kind::And(operands) => Value::Bool(!any(operands, |a| Ok(!self.truth(a)?))?),
            Kind::Or(operands) => Value::Bool(any(operands, |a| self.truth(a))?),
            Kind::Implies(a, b) => Value::Bool(any([(a, false), (b, true)], |(f, want)| Ok(self.truth(f)? == want))?),
            Kind::Iff(a, b) => Value::Bool(self.truth(a)? == self.truth(b)?),
            Kind::If(condition, then, otherwise) => {
                let branch = if self.truth(condition)? { then } else { otherwise };
                self.value(branch)?
            }
            Kind::Compare(comparison, a, b) => Value::Bool(comparison.holds(&self.value(a)?, &self.value(b)?)),
            Kind::Member(element, set) => Value::Bool(self.member(element, set)?),
            Kind::Subset(a, b) => Value::Bool(self.set(a)?.is_subset(&self.set(b)?)),
            Kind::Quantified(quantifier, var, body) => Value::Bool(self.quantified(*quantifier, var, body)?),
            Kind::Fraction(number) => Value::Fraction(*number),
            Kind::Let(var, value, body) => {
                let value = self.value(value);
                self.bound.push((var.clone(), value));
                let result = self.value(body);
                self.bound.pop();
                result?
            }
            Kind::Apply(Function::Element(first), operands) => {
                let index = self.number(&operands[0])?;
                self.value(&operands[1 + position(index, *first, operands.len() - 1)])?
            }
            Kind::Apply(function, operands) => {
                function.value(&operands.iter().map(|operand| self.value(operand)).collect::<Result<Vec<_>, _>>()?)?
            }
            Kind::Add(a, b) => checked(self.value(a)?.plus(&self.value(b)?))?,
            Kind::Sub(a, b) => checked(self.value(a)?.minus(&self.value(b)?))?,
            Kind::ByConstant(Arithmetic::Times, a, factor) => checked(self.value(a)?.times(*factor))?,
            Kind::ByConstant(operation, a, constant) => {
                checked(operation.apply(self.number(a)?, *constant).map(Value::Int))?
            }
            Kind::Extreme(Extreme::Min, set) => Value::Int(self.set(set)?.pop_first().unwrap_or(0)),
            Kind::Extreme(Extreme::Max, set) => Value::Int(self.set(set)?.pop_last().unwrap_or(0)),
            Kind::SetLiteral(elements) => {
                let numbers: Result<BTreeSet<i64>, _> = elements.iter().map(|a| self.number(a)).collect();
                Value::Set(numbers?.split_off(&0))
            }
            Kind::Combine(operation, a, b) => {
                let (a, b) = (self.set(a)?, self.set(b)?);
                Value::Set(match operation {
                    SetOperation::Union => &a | &b,
                    SetOperation::Inter => &a & &b,
                    SetOperation::Difference => &a - &b,
                })
            }
        })
    }

    fn count_instances(&mut self, count: usize) -> Result<(), EvalError> {
        self.instances += count as u64;
        if self.instances > MOST_INSTANCES || self.reads > self.most_reads { Err(EvalError::Undecided) } else { Ok(()) }
    }
}
