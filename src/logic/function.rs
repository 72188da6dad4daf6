//! Operators that are short for something longer. The evaluator applies them, and a solver takes their expansion.
//!
//! Each is total. What would be a fault, such as an index out of range, gets some value here, and whoever writes the
//! term rules the case out.

use super::execution::is_name;
use super::{Arithmetic, Comparison, EvalError, Expr, Extreme, Kind, Output, Routine, Value};
use super::{Quantifier, Var};

/// The most values of an operand that an expansion lists.
const MOST_CASES: u64 = 256;
/// The size up to which [`Expr::unfolded`] writes a named value out.
const LARGEST_UNFOLDED: u64 = 2_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    /// Of an index and then the elements, the first of which has this index. Beyond an end, the element at that end.
    Element(i64),
    /// The lesser or the greater of two numbers.
    Extreme(Extreme),
    Abs,
    /// The second operand is first moved into this range, which is what keeps the term linear.
    Nonlinear(Operation, i64, i64),
    /// Of the values that the routine's parameters start with.
    Result(Routine, Output),
    /// Of a table and its indices. This and all below are only in a model for every size.
    Read,
    /// The table that has its operand as each element. See [`Expr::tabulated`].
    Tabulate,
    /// How many numbers from the first operand to the second satisfy the third, whose quantifier only names them.
    Count,
    /// Of a whole number and a term that never changes.
    Product,
    /// By a size.
    Modulo,
}

/// As in C, on integers of any size. A divisor of 0 and a negative shift or exponent give 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Times,
    Quotient,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Power,
}

impl Operation {
    /// `None` on overflow.
    pub fn apply(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Operation::Times => a.checked_mul(b),
            Operation::Quotient | Operation::Remainder if b == 0 => Some(0),
            Operation::Quotient => a.checked_div(b),
            Operation::Remainder => a.checked_rem(b),
            Operation::And => Some(a & b),
            Operation::Or => Some(a | b),
            Operation::Xor => Some(a ^ b),
            _ if b < 0 => Some(0),
            Operation::ShiftLeft => a.checked_mul(2i64.checked_pow(b.try_into().ok()?)?),
            Operation::ShiftRight => Some(a >> b.min(63)),
            Operation::Power => a.checked_pow(b.try_into().ok()?),
        }
    }

    fn by_constant(self, a: &Expr, b: i64) -> Option<Expr> {
        if let Some(a) = a.as_int() {
            return self.apply(a, b).map(Expr::int);
        }
        let times = |term: Expr, factor| term.by_constant(Arithmetic::Times, factor);
        let towards_zero = |operation| {
            let (size, negated) = (b.checked_abs()?, times(a.clone(), -1));
            let is_negative = a.clone().less_than(Expr::int(0)).by_types();
            let below = times(negated.by_constant(operation, size), -1);
            Some(Expr::if_else(is_negative, below, a.clone().by_constant(operation, size)))
        };
        let power = || 2i64.checked_pow(b.try_into().ok()?);
        Some(match self {
            Operation::Times => times(a.clone(), b),
            Operation::Quotient | Operation::Remainder if b == 0 => Expr::int(0),
            Operation::Quotient => times(towards_zero(Arithmetic::Div)?, b.signum()),
            Operation::Remainder => towards_zero(Arithmetic::Mod)?,
            Operation::ShiftLeft | Operation::ShiftRight if b < 0 => Expr::int(0),
            Operation::ShiftLeft => times(a.clone(), power()?),
            Operation::ShiftRight => a.clone().by_constant(Arithmetic::Div, power()?),
            Operation::And | Operation::Or | Operation::Xor | Operation::Power => return None,
        })
    }

    /// `b` lies from `low` to `high`.
    fn expanded(self, a: &Expr, b: &Expr, low: i64, high: i64) -> Option<Expr> {
        let bits = 64 - low.unsigned_abs().max(high.unsigned_abs()).leading_zeros();
        let has_bit = |term: &Expr, place: u32| {
            let shifted = term.clone().by_constant(Arithmetic::Div, 1 << place);
            shifted.by_constant(Arithmetic::Mod, 2).equals(Expr::int(1))
        };
        // In two's complement: `low_part` of each set bit, and `rest` if `b` is negative.
        let bitwise = |low_part: &dyn Fn(u32) -> Expr, rest: Expr| {
            let parts = (0..bits).map(|place| Expr::if_else(has_bit(b, place), low_part(place), Expr::int(0)));
            let is_negative = Expr::and([Expr::bool(low < 0), b.clone().less_than(Expr::int(0))]);
            parts.fold(Expr::if_else(is_negative, rest, Expr::int(0)), Expr::plus)
        };
        let scaled = |term: &Expr, place: u32| term.clone().by_constant(Arithmetic::Times, 1 << place);
        match self {
            Operation::And | Operation::Or | Operation::Xor if bits < 62 => {
                let own = |place| Expr::if_else(has_bit(a, place), Expr::int(1 << place), Expr::int(0));
                let common = bitwise(&own, scaled(&a.clone().by_constant(Arithmetic::Div, 1 << bits), bits));
                let sum = a.clone().plus(b.clone());
                Some(match self {
                    Operation::And => common,
                    Operation::Or => sum.minus(common),
                    _ => sum.minus(scaled(&common, 1)),
                })
            }
            _ if high.abs_diff(low) < MOST_CASES => {
                let cases: Option<Vec<Expr>> = (low..=high).map(|value| self.by_constant(a, value)).collect();
                Some(by_cases(b, low, &cases?))
            }
            Operation::Times if bits < 62 => {
                Some(bitwise(&|place| scaled(a, place), Expr::int(0).minus(scaled(a, bits))))
            }
            _ => None,
        }
    }
}

/// `cases[index - first]`, by halving so that it stays shallow.
fn by_cases(index: &Expr, first: i64, cases: &[Expr]) -> Expr {
    if let [only] = cases {
        return only.clone();
    }
    let (lower, upper) = cases.split_at(cases.len() / 2);
    let middle = first + lower.len() as i64;
    let is_lower = index.clone().less_than(Expr::int(middle));
    Expr::if_else(is_lower, by_cases(index, first, lower), by_cases(index, middle, upper))
}

/// The place of the element at `index` among `count` that start at `first`.
pub fn position(index: i64, first: i64, count: usize) -> usize {
    index.saturating_sub(first).clamp(0, count as i64 - 1) as usize
}

impl Function {
    /// Whether it is one of a model for every size, which no solver knows.
    pub fn is_general(&self) -> bool {
        matches!(self, Function::Read | Function::Tabulate | Function::Count | Function::Product | Function::Modulo)
    }

    pub(super) fn value(&self, operands: &[Value]) -> Result<Value, EvalError> {
        let whole = |value: &Value| value.as_int().expect("expressions are well sorted");
        let checked = |value: Option<Value>| value.ok_or(EvalError::Overflow);
        match self {
            Function::Element(first) => {
                Ok(operands[1 + position(whole(&operands[0]), *first, operands.len() - 1)].clone())
            }
            Function::Extreme(Extreme::Min) => Ok((&operands[0]).min(&operands[1]).clone()),
            Function::Extreme(Extreme::Max) => Ok((&operands[0]).max(&operands[1]).clone()),
            Function::Abs => checked(operands[0].times(-1).map(|negated| negated.max(operands[0].clone()))),
            Function::Nonlinear(operation, low, high) => {
                let b = whole(&operands[1]).clamp(*low, *high);
                checked(match operation {
                    Operation::Times => operands[0].times(b),
                    _ => operation.apply(whole(&operands[0]), b).map(Value::Int),
                })
            }
            Function::Result(routine, output) => routine.value(output, operands),
            Function::Product => checked(operands[1].times(whole(&operands[0]))),
            Function::Modulo => checked(whole(&operands[0]).checked_rem_euclid(whole(&operands[1])).map(Value::Int)),
            Function::Read | Function::Tabulate | Function::Count => Err(EvalError::Undecided),
        }
    }
}

impl Expr {
    pub fn apply(function: Function, operands: Vec<Expr>) -> Expr {
        let simpler = match (&function, &operands[..]) {
            (Function::Read, [table, indices @ ..]) => Some(table.clone().read(indices.to_vec())),
            (Function::Element(first), [index, elements @ ..]) => match index.as_int() {
                Some(index) => Some(elements[position(index, *first, elements.len())].clone()),
                None => elements.iter().all(|element| *element == elements[0]).then(|| elements[0].clone()),
            },
            (Function::Nonlinear(operation, low, high), [a, b]) if b.as_int().is_some() => {
                b.as_int().and_then(|b| operation.by_constant(a, b.clamp(*low, *high)))
            }
            _ => {
                let values: Option<Vec<Value>> = operands.iter().map(Expr::as_value).collect();
                values.and_then(|values| function.value(&values).ok()).map(|value| Expr::from(&value))
            }
        };
        simpler.unwrap_or_else(|| Expr::new(Kind::Apply(function, operands)))
    }

    /// The one of `elements` at this index, where the first has the index `first`.
    pub fn select(self, first: i64, elements: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::apply(Function::Element(first), [self].into_iter().chain(elements).collect())
    }

    /// An equal term that does without the function at its top. `None` if there is none, or no such function.
    pub fn expanded(&self) -> Option<Expr> {
        let Kind::Apply(function, operands) = self.kind() else { return None };
        let nth = |position: usize| operands[position].clone();
        match function {
            Function::Element(first) => Some(by_cases(&operands[0], *first, &operands[1..])),
            Function::Extreme(extreme) => {
                let order = if *extreme == Extreme::Min { Comparison::Le } else { Comparison::Ge };
                Some(Expr::if_else(nth(0).compare(order, nth(1)), nth(0), nth(1)))
            }
            Function::Abs => Some(Expr::if_else(nth(0).less_than(Expr::int(0)), Expr::int(0).minus(nth(0)), nth(0))),
            Function::Nonlinear(operation, low, high) => {
                let above = Expr::if_else(Expr::int(*high).less_than(nth(1)).by_types(), Expr::int(*high), nth(1));
                let moved = Expr::if_else(nth(1).less_than(Expr::int(*low)).by_types(), Expr::int(*low), above);
                operation.expanded(&operands[0], &moved, *low, *high)
            }
            Function::Result(routine, output) => routine.expanded(output, operands),
            Function::Read | Function::Tabulate | Function::Count | Function::Product | Function::Modulo => None,
        }
    }

    /// With every function expanded that can be.
    pub fn without_functions(&self) -> Expr {
        let inner = self.map_operands(Expr::without_functions);
        match (inner.expanded(), inner.kind()) {
            (Some(expanded), Kind::Apply(Function::Result(..), _)) => expanded.without_functions(),
            (expanded, _) => expanded.unwrap_or(inner),
        }
    }

    /// Without functions, named values and choices, as far as that keeps it small.
    pub fn unfolded(&self) -> Expr {
        let inner = self.map_operands(Expr::unfolded);
        let plainer = match inner.kind() {
            Kind::Quantified(Quantifier::Exists, var, body) if is_name(var) => choices(var, body),
            Kind::Let(var, value, body) => Some(body.replace(var, value)),
            Kind::Apply(Function::Result(..), _) => {
                inner.expanded().filter(|it| it.size() <= LARGEST_UNFOLDED).map(|it| it.unfolded())
            }
            _ => inner.expanded(),
        };
        plainer.filter(|plainer| plainer.size() <= LARGEST_UNFOLDED.max(4 * self.size())).unwrap_or(inner)
    }
}

/// The cases of a choice that statements make among few values.
fn choices(unknown: &Var, body: &Expr) -> Option<Expr> {
    let Kind::Compare(Comparison::Le, own, most) = body.conjuncts().first()?.kind() else { return None };
    let most =
        most.as_int().filter(|most| own.as_var() == Some(unknown) && !own.is_real() && *most < MOST_CASES as i64)?;
    Some(Expr::or((0..=most).map(|value| body.replace(unknown, &Expr::int(value)))))
}
