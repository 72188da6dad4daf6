//! Refuses text that is too long or is nested too deeply, before the parser recurses into it.

use super::within;
use crate::source::{Diagnostic, Span, limits};

/// Generated files nest far more deeply than written ones.
pub const MAX_NESTING: usize = 5_000;

/// Something that the grammar recurses into.
#[derive(Clone, Copy, PartialEq)]
enum Open {
    Bracket,
    /// From a quantifier to its `:`.
    Bindings,
    /// From a `let` to its `in`.
    Definitions,
}

pub(super) fn too_deep(span: Span) -> Diagnostic {
    let error = Diagnostic::error(format!("the formula is nested more than {MAX_NESTING} levels deep")).at(span);
    error.note("name some of its parts with `pred`")
}

pub(super) fn check(text: &str, span: Span) -> Result<(), Diagnostic> {
    let mut stack = Vec::new();
    let (mut at, mut count) = (0, 0);
    while at < text.len() {
        let token = first_token(&text[at..]);
        match (token, stack.last()) {
            ("(" | "{", _) => stack.push(Open::Bracket),
            ("ex0" | "ex1" | "ex2" | "all0" | "all1" | "all2", _) => stack.push(Open::Bindings),
            ("let0" | "let1" | "let2", _) => stack.push(Open::Definitions),
            (")" | "}", _) | (":", Some(Open::Bindings)) | ("in", Some(Open::Definitions)) => drop(stack.pop()),
            _ => {}
        }
        if stack.len() > MAX_NESTING {
            return Err(too_deep(within(span, at, at + token.len())));
        }
        count += usize::from(!token.starts_with(char::is_whitespace));
        if count > limits::TOKENS {
            return Err(crate::syntax::too_long(within(span, at, at + token.len())));
        }
        at += token.len();
    }
    Ok(())
}

/// The word, comment, string or single character that `text` starts with.
pub(super) fn first_token(text: &str) -> &str {
    let through = |skip: usize, end: &str| text[skip..].find(end).map_or(text.len(), |at| skip + at + end.len());
    let is_letter = |c: char| c.is_alphanumeric() || "_'@$′’".contains(c);
    let length = match text.chars().next() {
        None => 0,
        Some('#') => through(1, "\n"),
        Some('"') => through(1, "\""),
        Some('/') if text.starts_with("/*") => through(2, "*/"),
        Some(first) if is_letter(first) => text.find(|c| !is_letter(c)).unwrap_or(text.len()),
        Some(first) => first.len_utf8(),
    };
    &text[..length]
}
