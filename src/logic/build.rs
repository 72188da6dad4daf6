//! Constructors. They fold constants and flatten `&` and `|`, and otherwise keep a formula as it was written.

use std::ops::Not;

use super::{Arithmetic, Comparison, Expr, Extreme, Kind, Quantifier, SetOperation, Sort, Type, Value, Var};

impl From<&Var> for Expr {
    fn from(var: &Var) -> Expr {
        Expr::new(Kind::Var(var.clone()))
    }
}

impl From<&Value> for Expr {
    fn from(value: &Value) -> Expr {
        match value {
            Value::Bool(truth) => Expr::bool(*truth),
            Value::Int(n) => Expr::int(*n),
            Value::Fraction(number) => Expr::new(Kind::Fraction(*number)),
            Value::Label(label) => Expr::new(Kind::Label(label.clone())),
            Value::Set(set) => Expr::set(set.iter().copied().map(Expr::int)),
        }
    }
}

impl Not for Expr {
    type Output = Expr;

    fn not(self) -> Expr {
        match self.kind() {
            Kind::Bool(truth) => Expr::bool(!truth),
            Kind::Not(inner) => inner.clone(),
            _ => Expr::new(Kind::Not(self)),
        }
    }
}

impl Expr {
    pub fn bool(truth: bool) -> Expr {
        Expr::new(Kind::Bool(truth))
    }

    pub fn int(n: i64) -> Expr {
        Expr::new(Kind::Int(n))
    }

    pub fn and(operands: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::junction(operands, true, Expr::conjuncts, Kind::And)
    }

    pub fn or(operands: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::junction(operands, false, Expr::disjuncts, Kind::Or)
    }

    fn junction(
        operands: impl IntoIterator<Item = Expr>,
        neutral: bool,
        parts: fn(&Expr) -> &[Expr],
        kind: fn(Vec<Expr>) -> Kind,
    ) -> Expr {
        // Every operand is drawn, as making one may have an effect that the caller counts on.
        let mut flat = Vec::new();
        operands.into_iter().for_each(|operand| flat.extend_from_slice(parts(&operand)));
        if flat.iter().any(|operand| operand.as_bool() == Some(!neutral)) {
            return Expr::bool(!neutral);
        }
        if flat.len() > 1 { Expr::new(kind(flat)) } else { flat.pop().unwrap_or_else(|| Expr::bool(neutral)) }
    }

    pub fn implies(self, conclusion: Expr) -> Expr {
        match (self.as_bool(), conclusion.as_bool()) {
            (Some(false), _) | (_, Some(true)) => Expr::bool(true),
            (Some(true), _) => conclusion,
            (_, Some(false)) => !self,
            _ => Expr::new(Kind::Implies(self, conclusion)),
        }
    }

    pub fn iff(self, other: Expr) -> Expr {
        match (self.as_bool(), other.as_bool()) {
            (Some(true), _) => other,
            (Some(false), _) => !other,
            (_, Some(true)) => self,
            (_, Some(false)) => !self,
            _ => Expr::new(Kind::Iff(self, other)),
        }
    }

    pub fn if_else(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        debug_assert_eq!(then.sort(), otherwise.sort());
        match condition.as_bool() {
            Some(true) => then,
            Some(false) => otherwise,
            None if then == otherwise => then,
            None => Expr::new(Kind::If(condition, then, otherwise)),
        }
    }

    pub fn compare(self, comparison: Comparison, other: Expr) -> Expr {
        debug_assert_eq!(self.sort(), other.sort());
        match (self.kind(), other.kind()) {
            (Kind::Int(left), Kind::Int(right)) => Expr::bool(comparison.holds(left, right)),
            (Kind::Int(_) | Kind::Fraction(_), Kind::Int(_) | Kind::Fraction(_)) => {
                Expr::bool(comparison.holds(&self.as_value(), &other.as_value()))
            }
            (Kind::Label(left), Kind::Label(right)) => Expr::bool(comparison.holds(left, right)),
            _ if self == other => Expr::bool(comparison.holds(&0, &0)),
            _ if self.sort() == Sort::Bool && comparison == Comparison::Eq => self.iff(other),
            _ if self.sort() == Sort::Bool => !self.iff(other),
            _ => Expr::new(Kind::Compare(comparison, self, other)),
        }
    }

    /// Works on every sort.
    pub fn equals(self, other: Expr) -> Expr {
        self.compare(Comparison::Eq, other)
    }

    pub fn at_most(self, other: Expr) -> Expr {
        self.compare(Comparison::Le, other)
    }

    pub fn less_than(self, other: Expr) -> Expr {
        self.compare(Comparison::Lt, other)
    }

    pub fn member_of(self, set: Expr) -> Expr {
        Expr::new(Kind::Member(self, set))
    }

    pub fn subset_of(self, set: Expr) -> Expr {
        Expr::new(Kind::Subset(self, set))
    }

    pub fn quantified(quantifier: Quantifier, var: Var, body: Expr) -> Expr {
        if body.as_bool().is_some() { body } else { Expr::new(Kind::Quantified(quantifier, var, body)) }
    }

    /// `body`, in which `var` stands for `value`.
    pub fn named(var: Var, value: Expr, body: Expr) -> Expr {
        match (value.as_value(), body.as_value()) {
            (_, Some(_)) => body,
            (Some(_), _) => body.replace(&var, &value),
            _ if body.as_var() == Some(&var) => value,
            _ => Expr::new(Kind::Let(var, value, body)),
        }
    }

    /// The negation, drawn into comparisons and disjunctions so that it reads well.
    pub fn negated(&self) -> Expr {
        match self.kind() {
            Kind::Compare(comparison, a, b) => a.clone().compare(comparison.negated(), b.clone()),
            Kind::Or(cases) => Expr::and(cases.iter().map(Expr::negated)),
            _ => !self.clone(),
        }
    }

    /// That this term is a value of `ty`, which has its sort.
    pub fn in_type(self, ty: &Type) -> Expr {
        match *ty {
            _ if self.as_var().is_some_and(|var| var.ty() == ty) => Expr::bool(true),
            Type::Nat | Type::Time => Expr::int(0).at_most(self),
            Type::Range(low, high) => Expr::and([Expr::int(low).at_most(self.clone()), self.at_most(Expr::int(high))]),
            Type::Bool | Type::Int | Type::Real | Type::Enum(_) | Type::Set => Expr::bool(true),
        }
    }

    pub fn plus(self, other: Expr) -> Expr {
        if let Some(sum) = self.as_value().and_then(|a| a.plus(&other.as_value()?)) {
            return Expr::from(&sum);
        }
        match (self.as_int(), other.as_int()) {
            (_, Some(0)) => self,
            (Some(0), _) => other,
            _ => Expr::new(Kind::Add(self, other)),
        }
    }

    pub fn minus(self, other: Expr) -> Expr {
        match self.as_value().and_then(|a| a.minus(&other.as_value()?)) {
            Some(difference) => Expr::from(&difference),
            None if other.as_int() == Some(0) => self,
            None => Expr::new(Kind::Sub(self, other)),
        }
    }

    /// `self + amount`, written with `-` when that reads better.
    pub fn offset(self, amount: i64) -> Expr {
        match amount.checked_neg() {
            Some(size) if amount < 0 => self.minus(Expr::int(size)),
            _ => self.plus(Expr::int(amount)),
        }
    }

    /// Unary minus is `Times` by -1.
    pub fn by_constant(self, operation: Arithmetic, constant: i64) -> Expr {
        debug_assert!(operation == Arithmetic::Times || constant > 0);
        match (self.as_int().and_then(|value| operation.apply(value, constant)), operation, constant) {
            (Some(folded), _, _) => Expr::int(folded),
            (_, Arithmetic::Times | Arithmetic::Div, 1) => self,
            (_, Arithmetic::Times, 0) | (_, Arithmetic::Mod, 1) => Expr::int(0),
            _ => Expr::new(Kind::ByConstant(operation, self, constant)),
        }
    }

    pub fn extreme(self, extreme: Extreme) -> Expr {
        Expr::new(Kind::Extreme(extreme, self))
    }

    pub fn set(elements: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::new(Kind::SetLiteral(elements.into_iter().collect()))
    }

    pub fn combine(self, operation: SetOperation, other: Expr) -> Expr {
        Expr::new(Kind::Combine(operation, self, other))
    }
}
