//! Expressions: immutable trees whose subtrees are shared.
//!
//! Every expression is well sorted. The type checker sees to that for what users write, and the constructors in
//! `build` fold constants, so a `Kind` never has only constant operands unless folding would overflow.

use super::VarId;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHasher;

use super::{Function, Label, Output, Rational, Sort, Value, Var};

/// A formula or a term. Cloning and hashing take constant time, and equality is by structure.
#[derive(Clone)]
pub struct Expr(Arc<Node>);

struct Node {
    kind: Kind,
    hash: u64,
    size: u64,
    depth: u32,
    /// The [`bound_bit`] of each variable in it.
    bound: u32,
}

/// A bit that a bound variable shares with few others, so that a search for it can skip most of a formula.
fn bound_bit(var: &Var) -> u32 {
    if let VarId::Bound(number) = var.id() { 1 << (number % u32::BITS) } else { 0 }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Var(Var),
    Bool(bool),
    Int(i64),
    /// Not whole. It comes only from a state.
    Fraction(Rational),
    Label(Label),
    Not(Expr),
    /// At least two operands, none of them a conjunction.
    And(Vec<Expr>),
    /// At least two operands, none of them a disjunction.
    Or(Vec<Expr>),
    Implies(Expr, Expr),
    Iff(Expr, Expr),
    /// Of any sort.
    If(Expr, Expr, Expr),
    /// `=` and `~=` compare numbers, sets or labels, and the others numbers. Formulas are compared by `Iff`.
    Compare(Comparison, Expr, Expr),
    Member(Expr, Expr),
    Subset(Expr, Expr),
    /// The variable is a `Nat`, a `Time` or a `Set`.
    Quantified(Quantifier, Var, Expr),
    /// A name, its value, and where it is used. The name's type is that of the value in well-typed states.
    Let(Var, Expr, Expr),
    Apply(Function, Vec<Expr>),
    Add(Expr, Expr),
    Sub(Expr, Expr),
    /// A term and a constant, which is positive for `Div` and `Mod`.
    ByConstant(Arithmetic, Expr, i64),
    /// 0 for the empty set.
    Extreme(Extreme, Expr),
    /// Negative elements are left out.
    SetLiteral(Vec<Expr>),
    Combine(SetOperation, Expr, Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Comparison {
    pub fn holds<T: Ord>(self, left: &T, right: &T) -> bool {
        match self {
            Comparison::Eq => left == right,
            Comparison::Ne => left != right,
            Comparison::Lt => left < right,
            Comparison::Le => left <= right,
            Comparison::Gt => left > right,
            Comparison::Ge => left >= right,
        }
    }

    /// The same comparison with its sides exchanged.
    pub fn turned(self) -> Comparison {
        match self {
            Comparison::Lt => Comparison::Gt,
            Comparison::Le => Comparison::Ge,
            Comparison::Gt => Comparison::Lt,
            Comparison::Ge => Comparison::Le,
            symmetric => symmetric,
        }
    }

    pub fn negated(self) -> Comparison {
        match self {
            Comparison::Eq => Comparison::Ne,
            Comparison::Ne => Comparison::Eq,
            Comparison::Lt => Comparison::Ge,
            Comparison::Le => Comparison::Gt,
            Comparison::Gt => Comparison::Le,
            Comparison::Ge => Comparison::Lt,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    All,
    Exists,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Times,
    /// Rounds down.
    Div,
    /// Never negative.
    Mod,
}

impl Arithmetic {
    /// `None` on overflow.
    pub fn apply(self, value: i64, constant: i64) -> Option<i64> {
        match self {
            Arithmetic::Times => value.checked_mul(constant),
            Arithmetic::Div => value.checked_div_euclid(constant),
            Arithmetic::Mod => value.checked_rem_euclid(constant),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extreme {
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SetOperation {
    Union,
    Inter,
    Difference,
}

impl Kind {
    fn operands(&self) -> impl Iterator<Item = &Expr> {
        let (list, fixed): (&[Expr], [Option<&Expr>; 3]) = match self {
            Kind::Var(_) | Kind::Bool(_) | Kind::Int(_) | Kind::Fraction(_) | Kind::Label(_) => (&[], [None; 3]),
            Kind::And(list) | Kind::Or(list) | Kind::SetLiteral(list) | Kind::Apply(_, list) => (list, [None; 3]),
            Kind::Not(a) | Kind::Quantified(_, _, a) | Kind::ByConstant(_, a, _) | Kind::Extreme(_, a) => {
                (&[], [Some(a), None, None])
            }
            Kind::Implies(a, b)
            | Kind::Iff(a, b)
            | Kind::Compare(_, a, b)
            | Kind::Member(a, b)
            | Kind::Subset(a, b)
            | Kind::Add(a, b)
            | Kind::Sub(a, b)
            | Kind::Let(_, a, b)
            | Kind::Combine(_, a, b) => (&[], [Some(a), Some(b), None]),
            Kind::If(a, b, c) => (&[], [Some(a), Some(b), Some(c)]),
        };
        list.iter().chain(fixed.into_iter().flatten())
    }
}

impl Expr {
    pub(super) fn new(kind: Kind) -> Expr {
        let mut hasher = FxHasher::default();
        kind.hash(&mut hasher);
        let (size, depth) = kind.operands().fold((1u64, 0), |(size, depth), operand| {
            (size.saturating_add(operand.size()), depth.max(operand.depth()))
        });
        let own = if let Kind::Var(var) = &kind { bound_bit(var) } else { 0 };
        let bound = kind.operands().fold(own, |bits, operand| bits | operand.0.bound);
        Expr(Arc::new(Node { kind, hash: hasher.finish(), size, depth: depth + 1, bound }))
    }

    /// `false` only if `var` does not occur.
    pub(super) fn may_mention(&self, var: &Var) -> bool {
        bound_bit(var) & !self.0.bound == 0
    }

    pub(super) fn has_bound_variables(&self) -> bool {
        self.0.bound != 0
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// The direct subexpressions, left to right.
    pub fn operands(&self) -> impl Iterator<Item = &Expr> {
        self.kind().operands()
    }

    /// The number of nodes when written out, which bounds the cost of a plain traversal.
    pub fn size(&self) -> u64 {
        self.0.size
    }

    pub fn depth(&self) -> u32 {
        self.0.depth
    }

    /// The very same node: a test for "unchanged" that takes constant time.
    pub fn is(&self, other: &Expr) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub fn sort(&self) -> Sort {
        match self.kind() {
            Kind::Var(var) => var.ty().sort(),
            Kind::Label(label) => Sort::Enum(label.enumeration().clone()),
            Kind::If(_, value, _) | Kind::Let(_, _, value) => value.sort(),
            Kind::Apply(Function::Element(_), operands) => operands[1].sort(),
            Kind::Apply(Function::Read | Function::Tabulate, operands) => operands[0].sort(),
            Kind::Apply(Function::Result(_, output), _) => output.sort(),
            Kind::Fraction(_) | Kind::Apply(..) => Sort::Int,
            Kind::Int(_) | Kind::Add(..) | Kind::Sub(..) | Kind::ByConstant(..) | Kind::Extreme(..) => Sort::Int,
            Kind::SetLiteral(_) | Kind::Combine(..) => Sort::Set,
            Kind::Bool(_)
            | Kind::Not(_)
            | Kind::And(_)
            | Kind::Or(_)
            | Kind::Implies(..)
            | Kind::Iff(..)
            | Kind::Compare(..)
            | Kind::Member(..)
            | Kind::Subset(..)
            | Kind::Quantified(..) => Sort::Bool,
        }
    }

    /// Whether this is a number that need not be whole.
    pub fn is_real(&self) -> bool {
        match self.kind() {
            Kind::Var(var) | Kind::Apply(Function::Result(_, Output::Value(var)), _) => var.ty().is_real(),
            Kind::Fraction(_) => true,
            Kind::Let(_, _, body) => body.is_real(),
            Kind::Apply(Function::Result(..) | Function::Count, _) => false,
            Kind::If(..) | Kind::Add(..) | Kind::Sub(..) | Kind::ByConstant(..) | Kind::Apply(..) => {
                self.operands().any(Expr::is_real)
            }
            _ => false,
        }
    }

    /// The value of a constant that is no set.
    pub fn as_value(&self) -> Option<Value> {
        match self.kind() {
            Kind::Bool(truth) => Some(Value::Bool(*truth)),
            Kind::Int(n) => Some(Value::Int(*n)),
            Kind::Fraction(number) => Some(Value::Fraction(*number)),
            Kind::Label(label) => Some(Value::Label(label.clone())),
            _ => None,
        }
    }

    pub fn as_bool(&self) -> Option<bool> {
        match self.kind() {
            Kind::Bool(truth) => Some(*truth),
            _ => None,
        }
    }

    pub fn as_int(&self) -> Option<i64> {
        match self.kind() {
            Kind::Int(n) => Some(*n),
            _ => None,
        }
    }

    pub fn as_var(&self) -> Option<&Var> {
        match self.kind() {
            Kind::Var(var) => Some(var),
            _ => None,
        }
    }

    /// The operands of a conjunction; none for `true`; otherwise the formula itself.
    pub fn conjuncts(&self) -> &[Expr] {
        match self.kind() {
            Kind::And(conjuncts) => conjuncts,
            Kind::Bool(true) => &[],
            _ => std::slice::from_ref(self),
        }
    }

    /// The operands of a disjunction; none for `false`; otherwise the formula itself.
    pub fn disjuncts(&self) -> &[Expr] {
        match self.kind() {
            Kind::Or(disjuncts) => disjuncts,
            Kind::Bool(false) => &[],
            _ => std::slice::from_ref(self),
        }
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        self.is(other) || (self.0.hash == other.0.hash && self.0.kind == other.0.kind)
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
