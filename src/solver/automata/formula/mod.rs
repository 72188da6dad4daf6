//! Two-valued WS1S formulas, shared up to renaming and simplified as they are made.
//!
//! A formula is a shape and the variables that fill its slots. Slots are numbered by first occurrence, so formulas that
//! differ only in names have one shape and get one automaton, and renaming never looks inside a formula.

mod atom;
mod connectives;
mod exists;
mod sets;
mod store;
mod substitute;

use std::ops::Not;
use std::rc::Rc;

pub use atom::{Atom, MAX_POSITION, MAX_SUM, Relation, Term};
pub use sets::Membership;
pub use store::{Formulas, Origin};
pub use substitute::Replacement;

/// How a variable's track is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    /// A Boolean, in the letter of flags.
    Flag,
    /// A number in unary: the first position that is set. Later bits mean nothing.
    Position,
    /// A finite set, or a number in binary as the set of its one-bits.
    Set,
}

/// A number and a sort. Small numbers are the slots of a shape, and the others come from [`Formulas::fresh`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u64);

impl Var {
    fn new(number: usize, sort: Sort) -> Var {
        Var((number as u64) << 2 | sort as u64)
    }

    pub fn number(self) -> usize {
        (self.0 >> 2) as usize
    }

    pub fn sort(self) -> Sort {
        [Sort::Flag, Sort::Position, Sort::Set][self.0 as usize & 3]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Shape(u32);

impl Shape {
    /// The empty conjunction.
    const TRUE: Shape = Shape(0);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Formula {
    pub shape: Shape,
    /// The free variables, all different, in the order of the shape's slots.
    pub vars: Rc<[Var]>,
    pub negated: bool,
}

/// The top of a formula, without its negation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// Its arguments are the formula's variables.
    Atom(Atom),
    And(Vec<Formula>),
    Iff(Formula, Formula),
    Exists(Var, Formula),
}

impl Node {
    pub fn operands(&self) -> impl Iterator<Item = &Formula> {
        let (list, last) = match self {
            Node::Atom(_) => (&[][..], None),
            Node::And(operands) => (&operands[..], None),
            Node::Iff(left, right) => (std::slice::from_ref(left), Some(right)),
            Node::Exists(_, body) => (&[][..], Some(body)),
        };
        list.iter().chain(last)
    }

    fn renamed(&self, mut rename: impl FnMut(Var) -> Var) -> Node {
        match self {
            Node::Atom(atom) => Node::Atom(atom.clone()),
            Node::And(operands) => Node::And(operands.iter().map(|operand| operand.renamed(&mut rename)).collect()),
            Node::Iff(left, right) => Node::Iff(left.renamed(&mut rename), right.renamed(&mut rename)),
            Node::Exists(var, body) => Node::Exists(rename(*var), body.renamed(&mut rename)),
        }
    }
}

impl Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        Formula { negated: !self.negated, ..self }
    }
}

impl Formula {
    pub fn constant(truth: bool) -> Formula {
        Formula { shape: Shape::TRUE, vars: Rc::default(), negated: !truth }
    }

    pub fn as_constant(&self) -> Option<bool> {
        (self.shape == Shape::TRUE).then_some(!self.negated)
    }

    pub fn mentions(&self, var: Var) -> bool {
        self.vars.contains(&var)
    }

    /// Without its negation.
    pub fn positive(&self) -> Formula {
        Formula { negated: false, ..self.clone() }
    }

    /// Itself if `truth`, and otherwise its negation.
    pub fn is(self, truth: bool) -> Formula {
        if truth { self } else { !self }
    }

    /// `rename` keeps sorts, and gives different variables different names.
    fn renamed(&self, rename: impl FnMut(Var) -> Var) -> Formula {
        Formula { vars: self.vars.iter().copied().map(rename).collect(), ..*self }
    }

    /// Calls `rewrite` with the variables named after their slots, which makes a memo hold for every renaming.
    /// `others` are further variables that the result may have.
    fn in_slots(&self, others: &[Var], rewrite: impl FnOnce(Formula, &dyn Fn(Var) -> Var) -> Formula) -> Formula {
        let names: Vec<Var> =
            self.vars.iter().chain(others.iter().filter(|var| !self.mentions(**var))).copied().collect();
        let slot = |var: Var| Var::new(names.iter().position(|&name| name == var).expect("it is listed"), var.sort());
        let vars = self.vars.iter().enumerate().map(|(slot, var)| Var::new(slot, var.sort())).collect();
        rewrite(Formula { vars, ..*self }, &slot).renamed(|slot| names[slot.number()])
    }
}
