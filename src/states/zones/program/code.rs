//! What formulas and statements are compiled to.

use crate::logic::{Arithmetic, Comparison, Expr, Function, Var};

/// Holds a whole number. A Boolean, a label or a small set is kept as its code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell(pub usize);

/// A clock of the zones, or a number that a step chooses. The first is the constant 0, and the second is `T`.
///
/// A variable that is kept in the zones has the same number as its clock. Other numbers name times that a step works with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Clock(pub usize);

impl Clock {
    pub const ZERO: Clock = Clock(0);
    pub const TIME: Clock = Clock(1);
}

/// How a variable of the zones follows from its clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// It is the clock.
    Clock,
    /// It is a point in time, and the clock is its age.
    Stamp,
}

/// The least and the greatest code of a type.
pub type Codes = (i64, i64);

/// Its value is a code.
#[derive(Clone, Debug)]
pub enum Term {
    Constant(i64),
    Cell(Cell),
    /// A next value. If nothing has given it one yet, it is each of these in turn.
    Next(Cell, Codes),
    Is(Cell, i64),
    Not(Box<Term>),
    And(Box<[Term]>),
    Or(Box<[Term]>),
    If(Box<[Term; 3]>),
    Compare(Comparison, Box<[Term; 2]>),
    Add(Box<[Term; 2]>),
    Sub(Box<[Term; 2]>),
    ByConstant(Arithmetic, Box<Term>, i64),
    /// As [`Function::Element`].
    Element(i64, Box<Term>, Box<[Term]>),
    Apply(Function, Box<[Term]>),
    Let(Cell, Box<[Term; 2]>),
    Call(Box<Call>),
    /// A formula about time, and its negation. The zone is split.
    Holds(Box<[Guard; 2]>),
    /// In discrete time, each value in turn.
    Whole(Box<Time>),
    /// It is left to the evaluator, with these values for its variables.
    Opaque(Expr, Box<[(Var, Term)]>),
    /// Why zones cannot follow the step from here.
    Unsuited(Box<str>),
}

#[derive(Clone, Debug)]
pub struct Call {
    /// Among the routines of the program.
    pub routine: usize,
    pub arguments: Box<[(Cell, Term)]>,
    /// `None` for the number of the fault.
    pub result: Option<Cell>,
}

/// Its value is a difference of two clocks and a whole number.
#[derive(Clone, Debug)]
pub enum Time {
    Of(Clock),
    /// A next value. If nothing has given it one yet, it is a new clock.
    Next(Clock, Reading),
    Sum(Box<[(Time, i64)]>, Term),
    /// As [`Function::Element`]. An `if` is one of two, from 0.
    Element(i64, Term, Box<[Time]>),
}

/// What must hold for a step to go on. It has no negation.
#[derive(Clone, Debug)]
pub enum Guard {
    Data(Term),
    /// The time compared with 0.
    Compare(Comparison, Time),
    All(Box<[Guard]>),
    Any(Box<[Guard]>),
    If(Term, Box<[Guard; 2]>),
    /// What must hold for each value of the cell, from 0.
    Switch(Cell, Box<[Guard]>),
    /// The next value in the cell equals the term.
    Define(Cell, Codes, Term),
    DefineTime(Clock, Time),
    /// The next value in the cell lies between the two.
    Pick(Cell, Box<[Term; 2]>),
    /// The cell has no value yet.
    Forget(Cell),
    Let(Cell, Term),
}

impl Guard {
    pub fn all(guards: impl IntoIterator<Item = Guard>) -> Guard {
        let mut flat = Vec::new();
        for guard in guards {
            match guard {
                Guard::All(inner) => flat.extend(inner),
                Guard::Data(Term::And(inner)) => flat.extend(inner.into_iter().map(Guard::Data)),
                Guard::Data(Term::Constant(1)) => {}
                guard => flat.push(guard),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Guard::All(flat.into()) }
    }
}

/// Which instants of the coming delay a guard is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stretch {
    /// Those before its end. In dense time, not its start.
    BeforeEnd,
    /// Those after its start.
    ToEnd,
}

#[derive(Clone, Debug)]
pub enum Target {
    Cell(Cell),
    Time(Clock),
    Element(i64, Term, Box<[Target]>),
}

#[derive(Clone, Debug)]
pub enum Operand {
    Code(Term),
    Time(Time),
}

pub type Block = Box<[Code]>;

#[derive(Clone, Debug)]
pub enum Code {
    Require(Guard),
    /// The same, of the state that the step leads to.
    Arrive(Guard),
    /// A delay in which a comparison comes true is cut there, so the guard may take it as it is at the start.
    During(Stretch, Guard),
    /// The delay itself. The clock is left with its length.
    Elapse(Clock),
    Store(Cell, Term),
    /// All are read before any is stored.
    Assign(Box<[(Target, Operand)]>),
    Choose(Cell, Box<[Term; 2]>),
    /// Where the first holds, the second is the number of a fault.
    Check(Box<[Term; 2]>),
    If(Term, Block, Block),
    /// Both ways are taken.
    Either(Block, Block),
    While(Term, Block),
    Call(Block),
    Return,
    ForgetTime(Clock),
}

impl Term {
    /// The terms directly inside this one.
    pub fn operands(&self) -> impl Iterator<Item = &Term> {
        let (one, list): (Option<&Term>, &[Term]) = match self {
            Term::Not(a) | Term::ByConstant(_, a, _) => (Some(a), &[]),
            Term::And(list) | Term::Or(list) | Term::Apply(_, list) => (None, list),
            Term::If(parts) => (None, &parts[..]),
            Term::Compare(_, parts) | Term::Add(parts) | Term::Sub(parts) | Term::Let(_, parts) => (None, &parts[..]),
            Term::Element(_, index, list) => (Some(index), list),
            _ => (None, &[]),
        };
        let arguments = if let Term::Call(call) = self { &call.arguments[..] } else { &[] };
        let values = if let Term::Opaque(_, values) = self { &values[..] } else { &[] };
        one.into_iter().chain(list).chain(arguments.iter().map(|it| &it.1)).chain(values.iter().map(|it| &it.1))
    }
}

/// That a cell holds a code.
pub type Fact = (Cell, i64);

impl Guard {
    /// What plainly follows from it.
    pub fn facts(&self) -> Vec<Fact> {
        match self {
            Guard::Data(term) => term.facts(),
            Guard::All(parts) => parts.iter().flat_map(Guard::facts).collect(),
            _ => Vec::new(),
        }
    }
}

impl Term {
    /// What plainly follows if it is true.
    pub fn facts(&self) -> Vec<Fact> {
        match self {
            Term::Is(cell, code) => vec![(*cell, *code)],
            Term::And(parts) => parts.iter().flat_map(Term::facts).collect(),
            _ => Vec::new(),
        }
    }
}
