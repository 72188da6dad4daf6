//! What a user claims about a network, and how they mean to prove it.

use std::sync::Arc;

use super::{Argument, ProofStyle, Response};
use crate::logic::Arithmetic;
use crate::logic::Comparison;
use crate::logic::Extreme;
use crate::logic::Type;
use crate::logic::VarId;
use crate::logic::{Expr, Var};
use crate::source::{Sources, Span};

#[derive(Clone, Debug)]
pub struct Assertion {
    pub name: String,
    pub kind: AssertionKind,
    /// What the rule is to prove invariant. For a property, the invariant over its monitor.
    pub formula: Expr,
    /// Their conjunction is equivalent to `formula`.
    pub parts: Vec<Part>,
    pub proof: Option<Proof>,
    /// A proof with `due` or `by`. There is then no `proof`.
    pub argument: Option<Arc<Argument>>,
    /// The formula as it was written.
    pub span: Span,
    /// If it stands in no file of the model.
    pub asked: Option<Asked>,
}

/// How a goal was given, with the texts among which its own is.
#[derive(Clone, Debug)]
pub struct Asked {
    pub(super) form: Form,
    pub(super) sources: Sources,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Form {
    Formula,
    /// With its position among the goals that the query has.
    Query(usize),
    Labels,
}

impl Assertion {
    pub(super) fn asked_as(self, form: Form, sources: &Sources) -> Assertion {
        Assertion { asked: Some(Asked { form, sources: sources.clone() }), ..self }
    }

    /// A lemma that stands in no file.
    pub fn unwritten(name: &str, formula: Expr) -> Assertion {
        let span = Span { file: Sources::default().add_text("", ""), start: 0, end: 0 };
        Assertion::whole(name, AssertionKind::Lemma, formula, span)
    }

    /// One with a single part, and no proof yet.
    pub(super) fn whole(name: &str, kind: AssertionKind, formula: Expr, span: Span) -> Assertion {
        let (name, parts) = (name.to_owned(), vec![Part::whole(formula.clone(), span)]);
        Assertion { name, kind, formula, parts, proof: None, argument: None, asked: None, span }
    }

    /// Whether `formula` is what the user says. The other goals ask something instead.
    pub fn is_claim(&self) -> bool {
        matches!(
            self.kind,
            AssertionKind::Invariant | AssertionKind::Lemma | AssertionKind::Property(_) | AssertionKind::Faultless(_)
        )
    }

    /// Whether `formula` says all that matters, and has a value in every state.
    pub fn is_for_the_rule(&self) -> bool {
        !matches!(self.kind, AssertionKind::Liveness(_) | AssertionKind::Unsupported(_))
            && !self.formula.mentions(&deadlock())
    }

    /// Whether it speaks of the runs in which time diverges.
    pub fn is_temporal(&self) -> bool {
        matches!(&self.kind, AssertionKind::Liveness(it) if matches!(**it, Liveness::Response(..)))
    }

    /// What a property with `leadsto` says.
    pub fn response(&self) -> Option<Response> {
        let (trigger, response, bound) = match &self.kind {
            AssertionKind::Property(monitor) => match &monitor.property {
                Property::BoundedResponse { trigger, response, bound } => (trigger, response, Some(bound.clone())),
                _ => return None,
            },
            AssertionKind::Liveness(liveness) => match &**liveness {
                Liveness::Response(trigger, response) => (trigger, response, None),
                _ => return None,
            },
            _ => return None,
        };
        Some(Response { trigger: trigger.clone(), response: response.clone(), bound })
    }

    /// Only a property has one, and the bound of one.
    pub fn monitor(&self) -> Option<&Monitor> {
        match &self.kind {
            AssertionKind::Property(monitor) => Some(monitor),
            AssertionKind::Bound(measure) => measure.monitor.as_ref(),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub enum AssertionKind {
    Invariant,
    Lemma,
    Property(Box<Monitor>),
    /// The formula says that no state is the one that is sought.
    Reachable,
    /// The formula says that there is no state to measure.
    Bound(Box<Measure>),
    /// No step can attempt a fault.
    Faultless(Standing),
    /// The formula is `true`, and plays no part.
    Liveness(Box<Liveness>),
    /// A query that dta does not answer, and why. The formula is `true`.
    Unsupported(String),
}

impl AssertionKind {
    /// Whether a run is what makes it true.
    pub fn seeks_a_run(&self) -> bool {
        matches!(self, AssertionKind::Reachable)
            || matches!(self, AssertionKind::Liveness(it) if matches!(**it, Liveness::Sustainable(_)))
    }
}

/// Whether an assertion is among the goals when none is named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Goal,
    OnRequest,
}

/// The least upper or the greatest lower bound of `term` over the reachable states with `when`.
#[derive(Clone, Debug)]
pub struct Measure {
    pub extreme: Extreme,
    pub term: Expr,
    pub when: Expr,
    /// For the time to a response. `term` is then how long it has been pending, and 0 before it is.
    pub monitor: Option<Monitor>,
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

impl Measure {
    /// The term, with the sign under which more is further.
    pub fn score(&self) -> Expr {
        self.term.clone().by_constant(Arithmetic::Times, if self.extreme == Extreme::Max { 1 } else { -1 })
    }

    /// That no state goes beyond `value`.
    pub fn within(&self, value: Expr, time: &Var) -> Expr {
        match (&self.monitor, self.extreme) {
            (Some(monitor), _) => {
                Expr::from(&monitor.pending).implies(Expr::from(time).at_most(Expr::from(&monitor.since).plus(value)))
            }
            (None, Extreme::Max) => self.when.clone().implies(self.term.clone().at_most(value)),
            (None, Extreme::Min) => self.when.clone().implies(self.term.clone().compare(Comparison::Ge, value)),
        }
    }
}

/// Uppaal's queries are about maximal paths, which need not let time diverge.
#[derive(Clone, Debug)]
pub enum Liveness {
    /// `A<> F`
    Inevitable(Expr),
    /// `E[] F`
    Sustainable(Expr),
    /// `P --> Q`
    LeadsTo(Expr, Expr),
    /// Our `P leadsto Q`, which is only about the runs in which time diverges.
    Response(Expr, Expr),
}

/// Stands in a goal for Uppaal's `deadlock`: no action is possible, now or after any delay. No state has a value for it.
pub fn deadlock() -> Var {
    Var::new(VarId::State(1 << 29), "deadlock", Type::Bool)
}
