//! What the names declared so far mean.

use super::indices::Indices;
use super::term::Term;
use crate::logic::Label;
use crate::model::members::Arbitrary;
use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::logic::{Enumeration, Expr, Type, Var, VarId};
use crate::model::{Role, Variable};
use crate::source::{Sources, Span};
use crate::syntax::ast;

pub type Names = FxHashMap<String, Declared>;

#[derive(Debug, Default)]
pub struct Scope {
    /// The texts in which the names were declared.
    pub sources: Sources,
    pub globals: Names,
    /// Each automaton's own names.
    pub locals: Vec<Locals>,
    /// Assertions have names of their own. Each has its position in the model, and the place of its name.
    pub assertions: FxHashMap<String, (usize, Span)>,
    /// The enumerations that have a value of each name, in order of declaration.
    pub labels: FxHashMap<String, Vec<Enumeration>>,
    pub enumerations: BTreeSet<Enumeration>,
    /// Every variable, monitors included, by its number.
    pub variables: Vec<Variable>,
    /// Where the top-level names are declared, those still to come included.
    pub upcoming: FxHashMap<String, Span>,
    /// The same for the names of the latest automaton.
    pub upcoming_locals: FxHashMap<String, Span>,
    /// Above the number of every quantified variable in the model.
    pub next_bound: u32,
    pub general: Option<General>,
    pub unsettled: BTreeSet<Var>,
    /// The ends of each variable's type, if they depend on sizes.
    pub ends: FxHashMap<Var, Ends>,
}

/// The two ends of a range that depends on sizes.
#[derive(Clone, Debug)]
pub struct Ends(pub Expr, pub Expr);

impl Ends {
    pub fn contain(&self, number: &Expr) -> Expr {
        Expr::and([self.0.clone().at_most(number.clone()), number.clone().at_most(self.1.clone())])
    }
}

/// What is known while a model for every size is made.
#[derive(Clone, Debug, Default)]
pub struct General {
    /// The sizes, and the indices that run over their ranges. At any one size, each is a constant.
    pub fixed: BTreeSet<Var>,
    /// Comparisons that hold wherever their variables can be named.
    pub given: rustc_hash::FxHashSet<Expr>,
}

#[derive(Debug)]
pub struct Locals {
    /// The automaton, with its index.
    pub owner: String,
    /// In a family, the name of the index and its range as written.
    pub index: Option<(String, String)>,
    pub names: Names,
    pub arbitrary: Option<Arbitrary>,
}

/// A position in [`Scope::locals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LocalsId(pub usize);

#[derive(Clone, Debug)]
pub struct Declared {
    pub meaning: Meaning,
    /// `None` if it is built in.
    pub span: Option<Span>,
    pub order: Order,
}

/// Grows with each declaration.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Order(pub usize);

#[derive(Clone, Debug)]
pub enum Meaning {
    /// An integer, or a placeholder for one in a family with no members.
    Constant(Expr),
    /// With the automaton whose actions alone may read it, if there is one.
    Variable(Variable, Option<LocalsId>),
    /// Its length, and then its slots.
    Queue(Vec<Variable>, Option<LocalsId>),
    Array(Arc<Array>),
    /// The automaton's `at`, and the value that it has there.
    Location(Variable, Option<LocalsId>, Label),
    Type(DataType),
    Predicate(Arc<Predicate>),
    Automaton(LocalsId),
    /// Only an imported model has these. Its fields are kept as the names of an automaton are.
    Record(LocalsId),
    Family(Family),
    /// A family whose size is a parameter: its arbitrary member, and the range of indices.
    Members(LocalsId, Ends),
    /// An array whose size is one, with the range of each index.
    Table(Variable, Option<LocalsId>, Arc<[Ends]>),
    Property {
        pending: Var,
        since: Var,
    },
    /// Its declaration has an error.
    Broken,
}

#[derive(Clone, Debug)]
pub struct DataType {
    pub ty: Type,
    pub role: Role,
    /// If it is a queue of `ty`.
    pub capacity: Option<usize>,
    /// If it is a range that depends on sizes. `ty` then holds it at every size.
    pub ends: Option<Ends>,
}

impl DataType {
    pub fn plain(ty: Type, role: Role) -> DataType {
        DataType { ty, role, capacity: None, ends: None }
    }
}

/// An empty one has one element that stands in for the others.
#[derive(Debug)]
pub struct Array {
    pub indices: Indices,
    pub elements: Vec<Meaning>,
}

#[derive(Debug)]
pub struct Predicate {
    pub syntax: Arc<ast::Predicate>,
    pub formals: Vec<(ast::Name, DataType)>,
    /// Of the same kind as every result.
    pub result: Term,
    /// How many uses of predicates one use of this one expands to, itself included.
    pub uses: u64,
    /// The automaton that declares it.
    pub home: Option<LocalsId>,
    /// The last declaration that its body sees.
    pub horizon: Order,
}

/// The members have consecutive ids from `first`. If there are none, `first` is a stand-in with the same names.
#[derive(Clone, Copy, Debug)]
pub struct Family {
    pub first: LocalsId,
    pub low: i64,
    pub high: i64,
}

impl Scope {
    pub fn lookup(&self, home: Option<LocalsId>, name: &str) -> Option<&Declared> {
        home.and_then(|home| self.locals[home.0].names.get(name)).or_else(|| self.globals.get(name))
    }

    /// The declaration of an unprimed state variable.
    pub fn variable(&self, var: &Var) -> Option<&Variable> {
        let VarId::State(number) = var.id() else { return None };
        self.variables.get(number as usize).filter(|variable| variable.var == *var)
    }

    pub fn visible(&self, home: Option<LocalsId>) -> impl Iterator<Item = (&String, &Declared)> {
        self.globals.iter().chain(home.into_iter().flat_map(|home| &self.locals[home.0].names))
    }
}

impl Meaning {
    /// For a message: "`x` is ...".
    pub fn description(&self) -> &'static str {
        match self {
            Meaning::Constant(_) => "a constant",
            Meaning::Variable(Variable { role: Role::Time, .. }, _) => "the global time",
            Meaning::Variable(Variable { role: Role::Parameter, .. }, _) => "a parameter",
            Meaning::Variable(..) => "a variable",
            Meaning::Type(_) => "a type",
            Meaning::Queue(..) => "a queue",
            Meaning::Array(_) | Meaning::Table(..) => "an array",
            Meaning::Location(..) => "a location",
            Meaning::Predicate(it) if it.syntax.is_function => "a function",
            Meaning::Predicate(_) => "a predicate",
            Meaning::Automaton(_) => "an automaton",
            Meaning::Record(_) => "a record",
            Meaning::Family(_) | Meaning::Members(..) => "a family of automata",
            Meaning::Property { .. } => "a property",
            Meaning::Broken => "declared",
        }
    }
}
