//! Predicates and macros, and the translations of their bodies that calls share.

use std::cell::RefCell;
use std::rc::Rc;

use super::truth::Truth;
use crate::solver::automata::formula::Var;
use crate::syntax::mona::{Binding, Expr};

pub struct Predicate<'a> {
    pub is_macro: bool,
    pub parameters: &'a [Binding],
    pub body: &'a Expr,
    pub declaration: usize,
    pub instances: RefCell<Vec<Rc<Instance>>>,
}

pub struct Instance {
    pub first_call: Pattern,
    pub parameters: Vec<Parameter>,
    pub body: Truth,
    /// The free variables of the file that the body has.
    pub globals: Vec<Var>,
}

pub struct Parameter {
    pub var: Var,
    /// In a macro, a flag that stands for the restrictions of the argument, which act only where it is used.
    pub used: Option<Var>,
}

/// What a parameter stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passed {
    Variable,
    /// A term, which a call of a predicate has given a name.
    Named,
    Term,
}

/// For each argument, a variable as old as it is, and how it is passed.
pub type Pattern = Vec<(Var, Passed)>;
