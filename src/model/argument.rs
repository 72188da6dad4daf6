//! A proof of `leadsto` in steps: by the time at which the response is due, or by a chain of other properties.

use crate::logic::{Expr, Var};
use crate::source::Span;

/// `trigger leadsto response`, perhaps `within bound`.
#[derive(Clone, Debug)]
pub struct Response {
    pub trigger: Expr,
    pub response: Expr,
    pub bound: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Argument {
    pub claim: Response,
    pub steps: Steps,
    /// The invariance rule proves them, and each premise may then assume them.
    pub lemmas: Vec<String>,
    /// Of the steps.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Steps {
    /// The claim has a bound.
    Due(Expr),
    /// If the claim has a bound, so has every link.
    Chain(Vec<Link>),
}

#[derive(Clone, Debug)]
pub struct Link {
    /// That of the property, or in an induction `turn[3]`.
    pub name: String,
    pub property: String,
    /// What the property says, in an induction for one value of its parameter.
    pub claim: Response,
    pub span: Span,
}

impl Response {
    pub fn terms(&self) -> impl Iterator<Item = &Expr> {
        [&self.trigger, &self.response].into_iter().chain(&self.bound)
    }

    /// The trigger holds, and the response does not.
    pub fn is_open(&self) -> Expr {
        Expr::and([self.trigger.clone(), !self.response.clone()])
    }

    pub(super) fn at(&self, parameter: &Var, value: i64) -> Response {
        let fixed = |term: &Expr| term.substitute(&|var| (var == parameter).then(|| Expr::int(value)));
        Response {
            trigger: fixed(&self.trigger),
            response: fixed(&self.response),
            bound: self.bound.as_ref().map(fixed),
        }
    }
}

impl Argument {
    pub fn links(&self) -> &[Link] {
        if let Steps::Chain(links) = &self.steps { links } else { &[] }
    }

    /// What holds after so many links. Before the first, that is the trigger.
    pub fn reached_after(&self, done: usize) -> &Expr {
        self.links()[..done].last().map_or(&self.claim.trigger, |link| &link.claim.response)
    }

    /// Every term that a premise reads.
    pub fn terms(&self) -> impl Iterator<Item = &Expr> {
        let due = if let Steps::Due(due) = &self.steps { Some(due) } else { None };
        self.claim.terms().chain(due).chain(self.links().iter().flat_map(|link| link.claim.terms()))
    }
}
