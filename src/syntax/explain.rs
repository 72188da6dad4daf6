//! Says why the grammar stopped.

use pest::error::{Error, InputLocation};

use super::parser::{Reader, Rule};
use crate::source::{Diagnostic, Span};

pub(super) fn explain(reader: Reader, text: &str, error: &Error<Rule>) -> Diagnostic {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let start = reader.offset + at;
    let found = text[start..].split(char::is_whitespace).next().unwrap_or_default();
    Diagnostic::error(format!("unexpected `{found}`")).at(Span { file: reader.file, start, end: start + found.len() })
}
