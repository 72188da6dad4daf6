//! What a user claims about a network, and how they mean to prove it.

use super::ProofStyle;
use crate::logic::{Expr, Var};
use crate::source::{Sources, Span};

#[derive(Clone, Debug)]
pub struct Assertion {
    pub name: String,
    pub kind: AssertionKind,
    /// For a property, the invariant over its monitor.
    pub formula: Expr,
    /// Their conjunction is equivalent to `formula`.
    pub parts: Vec<Part>,
    pub proof: Option<Proof>,
    /// The formula as it was written.
    pub span: Span,
}

impl Assertion {
    /// A lemma that stands in no file.
    pub fn unwritten(name: &str, formula: Expr) -> Assertion {
        let span = Span { file: Sources::default().add_text("", ""), start: 0, end: 0 };
        let parts = vec![Part::whole(formula.clone(), span)];
        Assertion { name: name.to_owned(), kind: AssertionKind::Lemma, formula, parts, proof: None, span }
    }

    /// Only a property has one.
    pub fn monitor(&self) -> Option<&Monitor> {
        match &self.kind {
            AssertionKind::Property(monitor) => Some(monitor),
            AssertionKind::Invariant | AssertionKind::Lemma => None,
        }
    }
}

#[derive(Clone, Debug)]
pub enum AssertionKind {
    Invariant,
    Lemma,
    Property(Box<Monitor>),
}

/// A piece of an assertion that can be pointed at: in `all1 i in 1..2: A => B & C`, `A => B` for `i = 1` is one.
#[derive(Clone, Debug)]
pub struct Part {
    pub formula: Expr,
    pub span: Span,
    /// The values of the unrolled quantifiers around it.
    pub indices: Vec<(String, i64)>,
    /// If it stands in a predicate, where the assertion uses that.
    pub used_at: Option<Span>,
}

impl Part {
    pub fn whole(formula: Expr, span: Span) -> Part {
        Part { formula, span, indices: Vec::new(), used_at: None }
    }
}

#[derive(Clone, Debug)]
pub struct Proof {
    pub style: ProofStyle,
    pub lemmas: Vec<String>,
}

/// Henzinger's explicit clock for a timed property.
#[derive(Clone, Debug)]
pub struct Monitor {
    pub property: Property,
    pub pending: Var,
    pub since: Var,
}

#[derive(Clone, Debug)]
pub enum Property {
    /// `trigger leadsto response within bound`
    BoundedResponse { trigger: Expr, response: Expr, bound: Expr },
    /// `trigger keeps condition for bound`
    BoundedInvariance { trigger: Expr, condition: Expr, bound: Expr },
    /// `trigger keeps condition unless release`
    WaitingFor { trigger: Expr, condition: Expr, release: Expr },
}
