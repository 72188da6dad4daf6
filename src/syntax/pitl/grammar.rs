//! Runs the grammar, and says what it expected where it fails.

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::Pair;

use crate::source::{Diagnostic, FileId, Span, limits};
use crate::syntax::{too_deep, unclosed_comment};

#[derive(pest_derive::Parser)]
#[grammar = "syntax/pitl/grammar.pest"]
struct Grammar;

pub type Node<'a> = Pair<'a, Rule>;

pub fn parse(rule: Rule, text: &str, file: FileId) -> Result<Node<'_>, Diagnostic> {
    check_nesting(text, file)?;
    let error = match Grammar::parse(rule, text) {
        Ok(mut nodes) => return Ok(nodes.next().expect("each entry rule yields a node")),
        Err(error) => error,
    };
    let (InputLocation::Pos(start) | InputLocation::Span((start, _))) = error.location;
    let rest = &text[start..];
    let word = rest.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(rest.len());
    let span = Span { file, start, end: start + word.max(rest.chars().next().map_or(0, char::len_utf8)) };
    let found =
        if rest.is_empty() { "the end of the text".to_owned() } else { format!("`{}`", &text[span.start..span.end]) };
    let mut wanted = match &error.variant {
        ErrorVariant::ParsingError { positives, .. } => Vec::from_iter(positives.iter().map(|it| described(*it))),
        ErrorVariant::CustomError { .. } => Vec::new(),
    };
    wanted.sort_unstable();
    wanted.dedup();
    let error = Diagnostic::error(format!("expected {}, found {found}", wanted.join(" or "))).at(span);
    Err(match text[..start].trim_end().chars().last() {
        Some(';') => error.note("`;` is chop, and never ends an item"),
        _ if word > 0 && Grammar::parse(Rule::reserved, rest).is_ok() && wanted.contains(&"a name") => {
            error.note("that word is reserved")
        }
        _ => error,
    })
}

fn described(rule: Rule) -> &'static str {
    use Rule::*;
    match rule {
        EOI | kw_const | kw_var | kw_pred | kw_formula | constant | variables | predicate | goal => "the next item",
        iff | implies | or | and | until | since | proj | chop | chopp | star | plus | minus | times | div | modulo
        | index | arguments => "an operator",
        integer | number | negate | function | function_name | choice | kw_if | range => "an integer",
        name | declared => "a name",
        relation | equality => "a comparison",
        equals | formals => "`=`",
        colon => "`:`",
        dots => "`..`",
        open_paren => "`(`",
        close_paren => "`)`",
        close_bracket => "`]`",
        kw_in => "`in`",
        kw_do => "`do`",
        kw_times => "`times`",
        kw_then => "`then`",
        kw_else => "`else`",
        _ => "a formula",
    }
}

/// The grammar recurses at each bracket, `while` and `if`.
fn check_nesting(text: &str, file: FileId) -> Result<(), Diagnostic> {
    let (mut depth, mut choices, mut start) = (0usize, 0, 0);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let span = |length| Span { file, start, end: start + length };
        let length = match first {
            _ if rest.starts_with("/*") => rest[2..].find("*/").ok_or_else(|| unclosed_comment(span(2)))? + 4,
            _ if rest.starts_with("//") || first == '#' => rest.find('\n').unwrap_or(rest.len()),
            _ => rest.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(rest.len()).max(first.len_utf8()),
        };
        match &rest[..length] {
            "(" | "[" | "while" | "for" => depth += 1,
            ")" | "]" | "do" => depth = depth.saturating_sub(1),
            "if" => choices += 1,
            "const" | "pred" | "formula" => choices = 0,
            _ => {}
        }
        if depth + choices > limits::NESTING {
            return Err(too_deep(span(length)));
        }
        start += length;
    }
    Ok(())
}
