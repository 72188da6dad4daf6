//! Says why the grammar stopped: by a known slip if one fits, and otherwise by what could have come next.

mod claims;
mod habits;
mod slips;
mod statements;
mod stuck;

use pest::error::{Error, ErrorVariant, InputLocation};

use super::grammar::{Reader, Rule};
use crate::source::{Diagnostic, Span};
use crate::syntax::too_deep;
use stuck::Stuck;

/// The error, and the offset at which it was found.
pub(super) fn explain(reader: Reader, text: &str, error: &Error<Rule>) -> (Diagnostic, usize) {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let at = reader.offset + at;
    let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
        return (too_deep(Span { file: reader.file, start: at, end: at }), text.len());
    };
    let stuck = Stuck::at(at, reader, text, positives);
    let unexpected =
        || Diagnostic { notes: Vec::from_iter(habits::advice(&stuck).map(str::to_owned)), ..stuck.unexpected() };
    (slips::recognise(&stuck).unwrap_or_else(unexpected), stuck.found.span.start)
}
