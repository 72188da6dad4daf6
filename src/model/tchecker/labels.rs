//! TChecker's one question: can a state have all of some labels?

use std::collections::BTreeMap;

use crate::logic::Expr;
use crate::model::{Assertion, AssertionKind};
use crate::source::{Diagnostic, FileId, Span};

/// The invariant that no state has them all. `list` is the text of `file`, and has commas between them.
pub fn labels_goal(
    labels: &BTreeMap<String, Expr>,
    name: &str,
    list: &str,
    file: FileId,
) -> Result<Assertion, Diagnostic> {
    let (mut start, mut formulas) = (0, Vec::new());
    for written in list.split(',') {
        let (label, span) = (written.trim(), Span { file, start, end: start + written.len() });
        let unknown =
            || Diagnostic::error(format!("no location has the label `{label}`")).at(span).suggest(label, labels.keys());
        formulas.push(labels.get(label).ok_or_else(unknown)?.clone());
        start = span.end + 1;
    }
    let (formula, span) = (!Expr::and(formulas), Span { file, start: 0, end: list.len() });
    Ok(Assertion::whole(name, AssertionKind::Invariant, formula, span))
}
