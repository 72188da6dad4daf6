//! MONA's language: text to a syntax tree with spans.
//!
//! Each entry point takes the whole `text` of a file and the `span` of it to read. The text may be a copy in which the
//! caller has blanked comments of its own, as long as every byte keeps its offset.

mod declaration;
mod errors;
mod expression;
mod nesting;
#[cfg(test)]
mod tests;
mod tree;

use grammar::{Grammar, Rule};
use pest::Parser as _;
use pest::iterators::Pair;

use crate::source::{Diagnostic, Span, normal_name};

pub use tree::*;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "syntax/mona/grammar.pest"]
    pub struct Grammar;
}

pub(super) const UNENDED_LINE: &str = "is a `&` or a `;` missing at the end of the line before?";

/// The place of `error`, if it says that the text is nested too deeply.
pub(super) fn too_deep_at(error: &Diagnostic) -> Option<Span> {
    error.labels.first().map(|(span, _)| *span).filter(|span| *error == nesting::too_deep(*span))
}

/// Reads a `.mona` file. Includes are left to the caller.
pub fn parse_program(text: &str, span: Span) -> Result<Program, Diagnostic> {
    Reader { span, open: 0 }.program(parse(Rule::program, text, span)?)
}

/// Reads one formula, with or without a `;` after it.
pub fn parse_formula(text: &str, span: Span) -> Result<Expr, Diagnostic> {
    Reader { span, open: 0 }.expression(next(&mut parts(parse(Rule::lone_formula, text, span)?)))
}

/// Reads any number of `var`, `const`, `pred` and `macro` declarations, with or without a `;` after each.
pub fn parse_declarations(text: &str, span: Span) -> Result<Vec<Declaration>, Diagnostic> {
    parts(parse(Rule::lone_declarations, text, span)?).map(|pair| Reader { span, open: 0 }.declaration(pair)).collect()
}

fn parse(rule: Rule, text: &str, span: Span) -> Result<Pair<'_, Rule>, Diagnostic> {
    let text = &text[span.start..span.end];
    nesting::check(text, span)?;
    let mut pairs = Grammar::parse(rule, text).map_err(|error| errors::explain(&error, text, span))?;
    Ok(next(&mut pairs))
}

/// Turns pest's pairs, whose offsets count from the start of `span`, into the tree.
#[derive(Clone, Copy)]
struct Reader {
    span: Span,
    /// Operators of the expressions around that wait for their operand.
    open: usize,
}

impl Reader {
    fn place(self, pair: &Pair<Rule>) -> Span {
        within(self.span, pair.as_span().start(), pair.as_span().start() + pair.as_str().trim_end().len())
    }

    fn name(self, pair: &Pair<Rule>) -> Name {
        Name { text: normal_name(pair.as_str()).replace(['′', '’'], "'"), span: self.place(pair) }
    }
}

fn within(span: Span, start: usize, end: usize) -> Span {
    Span { file: span.file, start: span.start + start, end: span.start + end }
}

/// The children of `pair` that carry meaning.
fn parts(pair: Pair<'_, Rule>) -> impl Iterator<Item = Pair<'_, Rule>> {
    use Rule::*;
    pair.into_inner().filter(|part| {
        !matches!(
            part.as_rule(),
            open | close | close_brace | comma | colon | semicolon | equals | word_in | word_where | EOI
        )
    })
}

fn next<'t>(parts: &mut impl Iterator<Item = Pair<'t, Rule>>) -> Pair<'t, Rule> {
    parts.next().expect("the grammar requires this part")
}

/// The order that a keyword such as `var1` or `all2` ends in.
fn order_of(keyword: &Pair<Rule>) -> Order {
    match keyword.as_str().as_bytes().last() {
        Some(b'0') => Order::Boolean,
        Some(b'1') => Order::Number,
        _ => Order::Set,
    }
}
