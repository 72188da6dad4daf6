//! How far the checker has got in `name[index].member`.

use crate::logic::Sort;
use crate::source::Span;
use crate::syntax::ast::{Reference, Selector};

/// A reference that is being resolved.
#[derive(Clone, Copy)]
pub struct Path<'r> {
    pub reference: &'r Reference,
    /// Its selectors that are still to be followed.
    pub rest: &'r [Selector],
    pub span: Span,
    pub hint: Option<&'r Sort>,
}

impl Path<'_> {
    pub fn next(self) -> Self {
        Path { rest: &self.rest[1..], ..self }
    }
}
