//! An Uppaal model, whichever format it was saved in.

use std::sync::Arc;

use crate::logic::Extreme;
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Direction, Name, Urgency};
use crate::syntax::code::{Binding, Declaration, Operand, Parameter};
use crate::syntax::drawing::Drawing;

#[derive(Debug)]
pub struct Document {
    pub items: Vec<Item>,
    pub queries: Vec<Query>,
    pub warnings: Vec<Diagnostic>,
    /// Where a system line would have to stand.
    pub end: Span,
}

#[derive(Debug)]
pub enum Item {
    Declaration(Declaration),
    /// The errors of a template count only if the system uses it.
    Template(Name, Result<Template, Vec<Diagnostic>>),
    Instantiation(Instantiation),
    /// Levels of channels, the lowest first. `None` is `default`.
    Priorities(Vec<Vec<Option<Operand>>>, Span),
    /// Levels of processes, the lowest first.
    System(Vec<Vec<Name>>, Span),
}

#[derive(Debug)]
pub struct Template {
    pub parameters: Vec<Parameter>,
    pub declarations: Vec<Declaration>,
    pub locations: Vec<Location>,
    pub initial: Name,
    pub edges: Vec<Edge>,
    pub drawing: Option<Arc<Drawing>>,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Debug)]
pub struct Location {
    /// What edges call it.
    pub id: Name,
    pub name: Option<Name>,
    pub invariant: Option<Operand>,
    pub kind: LocationKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LocationKind {
    State(Urgency),
    /// An edge that leads here goes on, in the same step, with one that leaves.
    BranchPoint,
}

#[derive(Debug)]
pub struct Edge {
    pub source: Name,
    pub target: Name,
    pub selects: Vec<Arc<Binding>>,
    pub guard: Option<Operand>,
    pub sync: Option<(Operand, Direction)>,
    pub updates: Vec<Operand>,
    pub span: Span,
}

/// `name(parameters) = template(arguments);`
#[derive(Debug)]
pub struct Instantiation {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub template: Name,
    pub arguments: Vec<Operand>,
}

#[derive(Debug)]
pub struct Query {
    pub question: Result<Question, Diagnostic>,
    pub span: Span,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Debug)]
pub enum Question {
    /// `A[]`
    Always(Operand),
    /// `E<>`
    Possibly(Operand),
    /// `A<>`
    Inevitably(Operand),
    /// `E[]`
    Lastingly(Operand),
    LeadsTo(Operand, Operand),
    Extremum {
        extreme: Extreme,
        when: Option<Operand>,
        terms: Vec<Operand>,
    },
    /// With the reason.
    Unsupported(String),
}
