//! A TChecker model.

use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Name, Urgency};
use crate::syntax::code::{Declarator, Operand, Statement};

#[derive(Debug)]
pub struct Document {
    pub name: Name,
    pub declarations: Vec<Declaration>,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Debug)]
pub enum Declaration {
    Process(Name),
    Event(Name),
    /// A clock or an integer. Its value is that of each element.
    Variable(Declarator),
    Location(Location),
    Edge(Edge),
    Sync(Vec<Participant>, Span),
}

#[derive(Debug)]
pub struct Location {
    pub process: Name,
    pub name: Name,
    pub is_initial: bool,
    pub urgency: Urgency,
    pub invariant: Option<Operand>,
    pub labels: Vec<String>,
}

#[derive(Debug)]
pub struct Edge {
    pub process: Name,
    pub source: Name,
    pub target: Name,
    pub event: Name,
    pub guard: Option<Operand>,
    pub statements: Vec<Statement>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Participant {
    pub process: Name,
    pub event: Name,
    pub strength: Strength,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    /// Without it there is no step.
    Strong,
    /// It joins if it can.
    Weak,
}
