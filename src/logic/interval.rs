//! What the types of its variables say about the value of a term.

use super::{Arithmetic, Comparison, Expr, Extreme, Function, Kind, Operation, Sort, Type};

/// Stands for infinity. Sums and products of two such numbers are clamped to it again.
const FAR: i128 = 1 << 63;

/// Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interval {
    low: i128,
    high: i128,
}

impl Interval {
    pub const EVERYTHING: Interval = Interval { low: -FAR, high: FAR };

    pub fn new(low: i64, high: i64) -> Interval {
        Interval { low: low.into(), high: high.into() }
    }

    pub fn of_type(ty: &Type) -> Interval {
        match ty {
            Type::Range(low, high) => Interval::new(*low, *high),
            Type::Nat | Type::Time => Interval { low: 0, high: FAR },
            _ => Interval::EVERYTHING,
        }
    }

    pub fn low(self) -> Option<i64> {
        (self.low.abs() < FAR).then_some(self.low as i64)
    }

    pub fn high(self) -> Option<i64> {
        (self.high.abs() < FAR).then_some(self.high as i64)
    }

    pub fn ends(self) -> Option<(i64, i64)> {
        self.low().zip(self.high())
    }

    pub fn hull(self, other: Interval) -> Interval {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// An end beyond 64 bits is given up.
    fn between(low: Option<i128>, high: Option<i128>) -> Interval {
        let fits = |end: &i128| end.abs() < FAR;
        Interval { low: low.filter(fits).unwrap_or(-FAR), high: high.filter(fits).unwrap_or(FAR) }
    }

    fn plus(self, other: Interval) -> Interval {
        let sum = |a: Option<i64>, b: Option<i64>| Some(i128::from(a?) + i128::from(b?));
        Interval::between(sum(self.low(), other.low()), sum(self.high(), other.high()))
    }

    fn negated(self) -> Interval {
        Interval { low: -self.high, high: -self.low }
    }

    fn times(self, other: Interval) -> Interval {
        let corners = [self.low * other.low, self.low * other.high, self.high * other.low, self.high * other.high];
        Interval::between(corners.into_iter().min(), corners.into_iter().max())
    }

    fn either_sign(self) -> Interval {
        self.hull(self.negated())
    }
}

impl Expr {
    /// Holds the value of this number in every state whose values lie in their types.
    pub fn interval(&self) -> Interval {
        match self.kind() {
            Kind::Int(n) => Interval::new(*n, *n),
            Kind::Var(var) => Interval::of_type(var.ty()),
            Kind::Add(a, b) => a.interval().plus(b.interval()),
            Kind::Sub(a, b) => a.interval().plus(b.interval().negated()),
            Kind::ByConstant(Arithmetic::Times, a, factor) => a.interval().times(Interval::new(*factor, *factor)),
            Kind::ByConstant(Arithmetic::Div, a, divisor) => {
                let (a, divided) = (a.interval(), |end: i64| i128::from(end.div_euclid(*divisor)));
                Interval::between(a.low().map(divided), a.high().map(divided))
            }
            Kind::ByConstant(Arithmetic::Mod, _, divisor) => Interval::new(0, divisor - 1),
            Kind::If(_, a, b) => a.interval().hull(b.interval()),
            Kind::Let(_, _, body) => body.interval(),
            Kind::Extreme(..) => Interval::of_type(&Type::Nat),
            Kind::Apply(function, operands) => of_function(function, operands),
            _ => Interval::EVERYTHING,
        }
    }

    /// The narrowest type that [`Expr::interval`] allows.
    pub fn inferred_type(&self) -> Type {
        match self.sort() {
            Sort::Bool => Type::Bool,
            Sort::Set => Type::Set,
            Sort::Enum(enumeration) => Type::Enum(enumeration),
            Sort::Int => match self.interval() {
                interval if self.is_real() => {
                    if interval.low >= 0 {
                        Type::Time
                    } else {
                        Type::Real
                    }
                }
                interval => match interval.ends() {
                    Some((low, high)) => Type::Range(low, high),
                    None if interval.low >= 0 => Type::Nat,
                    None => Type::Int,
                },
            },
        }
    }

    /// The formula without the comparisons that the types decide.
    pub fn by_types(&self) -> Expr {
        match self.kind() {
            Kind::Compare(comparison, a, b) if a.sort() == Sort::Int => {
                let Interval { low, high } = a.interval().plus(b.interval().negated());
                let signs = [low.signum(), 0.clamp(low, high).signum(), high.signum()];
                let truths = signs.map(|sign| comparison.holds(&sign, &0));
                if truths == [truths[0]; 3] { Expr::bool(truths[0]) } else { self.clone() }
            }
            Kind::Not(_) | Kind::And(_) | Kind::Or(_) | Kind::Implies(..) => self.map_operands(Expr::by_types),
            _ => self.clone(),
        }
    }

    /// That this number lies from `low` to `high`, without what the types say anyway.
    pub fn within(&self, low: i64, high: i64) -> Expr {
        Expr::and([Expr::int(low).at_most(self.clone()), self.clone().compare(Comparison::Le, Expr::int(high))])
            .by_types()
    }
}

fn of_function(function: &Function, operands: &[Expr]) -> Interval {
    let first = || operands[0].interval();
    match function {
        Function::Element(_) => operands[1..].iter().map(Expr::interval).reduce(Interval::hull).unwrap_or_else(first),
        Function::Extreme(extreme) => {
            let (a, b) = (first(), operands[1].interval());
            let pick = if *extreme == Extreme::Min { i128::min } else { i128::max };
            Interval { low: pick(a.low, b.low), high: pick(a.high, b.high) }
        }
        Function::Abs => Interval { low: 0, ..first().either_sign() },
        Function::Nonlinear(operation, low, high) => {
            let (a, b) = (first(), Interval::new(*low, *high));
            let are_natural = a.low >= 0 && b.low >= 0;
            let signed = |size: Interval| if are_natural { Interval { low: 0, ..size } } else { size.either_sign() };
            match operation {
                Operation::Times => a.times(b),
                Operation::ShiftRight if a.low >= 0 => Interval { low: 0, ..a },
                Operation::Quotient | Operation::ShiftRight => signed(a),
                Operation::Remainder => signed(b),
                Operation::And if are_natural => Interval { low: 0, high: a.high.min(b.high) },
                Operation::Or | Operation::Xor if are_natural => signed(a.plus(b)),
                // A mask that is not negative clears the sign too.
                Operation::And if b.low >= 0 => Interval { low: 0, ..b },
                Operation::And | Operation::Or | Operation::Xor => {
                    let size =
                        a.hull(b).either_sign().high.unsigned_abs().saturating_add(1).next_power_of_two() as i128;
                    Interval::between(Some(-size), Some(size - 1))
                }
                Operation::ShiftLeft if b.low >= 0 && b.high < 63 => a.times(Interval::new(1 << b.low, 1 << b.high)),
                _ => Interval::EVERYTHING,
            }
        }
        Function::Result(..) => Interval::EVERYTHING,
        Function::Read | Function::Tabulate => first(),
        Function::Count | Function::Modulo => Interval::of_type(&Type::Nat),
        Function::Product => first().times(operands[1].interval()),
    }
}
