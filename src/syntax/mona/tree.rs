//! The syntax tree of MONA's language. It is untyped: formulas, numbers and sets are all [`Expr`].

use crate::source::Span;

/// One file.
#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    /// The header, if there is one. Tree logics never get this far.
    pub header: Option<(Mode, Span)>,
    pub declarations: Vec<Declaration>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Ws1s,
    M2lStr,
}

/// What a variable ranges over: the digit in `var0`, `ex1`, `all2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Boolean,
    Number,
    Set,
}

/// A name as written. Primes are part of it, and `′` and `’` are spelt `'`.
#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// `x` or `x where F`.
#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    pub order: Order,
    pub name: Name,
    pub restriction: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Declaration {
    pub kind: DeclarationKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum DeclarationKind {
    /// `var1 x, y where F`
    Variables(Vec<Binding>),
    /// `const c = 2 * 3`
    Constant(Name, Expr),
    /// `pred p(var1 x) = F`, or the same with `macro`
    Predicate {
        callable: Callable,
        name: Name,
        parameters: Vec<Binding>,
        body: Expr,
    },
    /// `defaultwhere1(p) = F`
    DefaultRestriction(Order, Name, Expr),
    /// `allpos A`
    AllPositions(Name),
    /// `lastpos l`
    LastPosition(Name),
    /// `include "path"`
    Include(String),
    /// `assert F`
    Assert(Expr),
    /// `verify "title" F`
    Verify(Option<String>, Expr),
    /// `execute F`
    Execute(Expr),
    Formula(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    /// With the parentheses around it, if any.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Boolean(bool),
    Number(i64),
    /// A variable, a constant, or a predicate without parentheses.
    Name(Name),
    Call(Name, Vec<Expr>),
    /// `{a, b, ..., c}`; also `empty`
    Set(Vec<Element>),
    Unary(Unary, Box<Expr>),
    /// `x + 1 % m` is a sum whose right side is a [`Binary::Modulo`].
    Binary(Binary, Box<Expr>, Box<Expr>),
    /// A whole chain of `&`, so that a long one is not a deep tree.
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Quantified(Quantifier, Vec<Binding>, Box<Expr>),
    /// `let1 x = a, y = b in F`
    Let(Order, Vec<(Name, Expr)>, Box<Expr>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Element {
    One(Expr),
    /// `a, ..., b`
    Range(Expr, Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Exists,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Not,
    Negate,
    Min,
    Max,
    /// `empty(T)`
    IsEmpty,
    Restrict,
    Prefix,
    /// `pconst(n)`, the set of the one-bits of `n`
    Bits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Iff,
    Implies,
    In,
    NotIn,
    Subset,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Union,
    Intersection,
    Difference,
    Plus,
    Minus,
    Times,
    Divide,
    Modulo,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callable {
    Predicate,
    Macro,
}
