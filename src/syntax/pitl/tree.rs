//! A `.pitl` file as it was written.

use crate::logic::Comparison;
use crate::source::Span;
use crate::syntax::ast::Name;

pub enum Item {
    Constant(Name, Integer),
    /// With the range of its indices, if it has any.
    Variable(Name, Option<[Integer; 2]>),
    Predicate(Name, Vec<Name>, Formula),
    Formula(Formula),
}

pub struct Formula {
    pub kind: Box<FormulaKind>,
    pub span: Span,
}

pub enum FormulaKind {
    Truth(bool),
    Length(Comparison, Integer),
    Reference(Reference),
    Unary(Unary, Formula),
    Binary(Binary, Formula, Formula),
    /// `&` or `|`, of any number of operands.
    Junction(Binary, Vec<Formula>),
    Hiding(Binary, Vec<Reference>, Formula),
    /// `all1`, `ex1` or `chop`, as the operator that joins the instances.
    Ranged(Binary, Vec<Name>, [Integer; 2], Formula),
}

pub struct Reference {
    pub name: Name,
    pub index: Option<Integer>,
    pub arguments: Option<Vec<Integer>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Not,
    Next,
    WeakNext,
    Previous,
    WeakPrevious,
    Sometime,
    Always,
    /// `[m]`
    AlwaysBeforeTheEnd,
    /// `<a>`
    SomePart,
    /// `[a]`
    AllParts,
    Once,
    Historically,
    Star,
    Fin,
    Halt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Iff,
    Implies,
    Or,
    And,
    Until,
    Since,
    Project,
    Chop,
    ChopPast,
    While,
}

pub struct Integer {
    pub kind: Box<IntegerKind>,
    pub span: Span,
}

pub enum IntegerKind {
    Number(i64),
    Name(Name),
    Operation(Operation, Vec<Integer>),
    /// The two that are compared, and the two branches.
    Choice(Comparison, [Integer; 4]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Plus,
    Minus,
    Times,
    Div,
    Mod,
    Negate,
    Min,
    Max,
    Abs,
}
