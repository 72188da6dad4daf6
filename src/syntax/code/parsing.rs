//! Runs a grammar over an excerpt, and says what is wrong where it fails.

use std::iter::Peekable;

use pest::error::{Error, ErrorVariant, InputLocation};
use pest::iterators::Pair;
use pest::{Parser, RuleType};

use super::excerpt::Excerpt;
use super::tokens::tokens;
use crate::source::{Diagnostic, Span, limits};
use crate::syntax::{shown, too_long, unclosed_comment};

/// More alternatives than these help nobody.
const MOST_EXPECTED: usize = 4;

/// What the rules of a grammar are to a reader.
pub trait Vocabulary: RuleType {
    type Grammar: Parser<Self>;

    /// For a message: "expected ...".
    fn description(self) -> Option<&'static str>;

    /// Whether it only separates the parts that carry meaning.
    fn is_punctuation(self) -> bool;
}

pub fn parse<R: Vocabulary>(rule: R, excerpt: &Excerpt) -> Result<Pair<'_, R>, Diagnostic> {
    let mut pairs = R::Grammar::parse(rule, excerpt.text()).map_err(|error| explain(&error, excerpt))?;
    Ok(pairs.next().expect("each entry rule yields a node"))
}

impl Excerpt {
    /// Refuses code that is too long, or too deep in brackets, before a parser takes it. `count` is of the whole file.
    pub fn check_limits(&self, count: &mut usize) -> Result<(), Diagnostic> {
        let mut depth = 0usize;
        for token in tokens(self.text()) {
            *count += 1;
            let span = || self.span(token.bytes());
            match token.text {
                "/*" => return Err(unclosed_comment(span())),
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth = depth.saturating_sub(1),
                long if long.len() > limits::NAME_BYTES => {
                    return Err(
                        Diagnostic::error(format!("a name is limited to {} bytes", limits::NAME_BYTES)).at(span())
                    );
                }
                _ => {}
            }
            if depth > limits::NESTING {
                return Err(Excerpt::too_deep(span()));
            } else if *count > limits::TOKENS {
                return Err(too_long(span()));
            }
        }
        Ok(())
    }

    pub fn too_deep(span: Span) -> Diagnostic {
        Diagnostic::error(format!("this is nested deeper than the limit of {} levels", limits::NESTING)).at(span)
    }

    pub fn place<R: RuleType>(&self, pair: &Pair<R>) -> Span {
        let start = pair.as_span().start();
        self.span(start..start + pair.as_str().trim_end().len())
    }
}

fn explain<R: Vocabulary>(error: &Error<R>, excerpt: &Excerpt) -> Diagnostic {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let (before, rest) = excerpt.text().split_at(at);
    let (found, span) = match tokens(rest).next().filter(|_| !rest.starts_with('\n')) {
        Some(token) => (shown(token.text), excerpt.span(at + token.start..at + token.bytes().end)),
        None => {
            let end = before.trim_end().len();
            (format!("the end of the {}", if rest.is_empty() { "text" } else { "line" }), excerpt.span(end..end))
        }
    };
    // The parser gives up in no other way than for lack of stack.
    let ErrorVariant::ParsingError { positives, .. } = &error.variant else { return Excerpt::too_deep(span) };
    let mut expected: Vec<&str> = positives.iter().filter_map(|rule| rule.description()).collect();
    expected.sort_unstable();
    expected.dedup();
    let message = match expected.split_last() {
        Some((only, [])) => format!("expected {only}, but found {found}"),
        Some((last, others)) if others.len() < MOST_EXPECTED => {
            format!("expected {} or {last}, but found {found}", others.join(", "))
        }
        _ => format!("{found} is not expected here"),
    };
    Diagnostic::error(message).at(span)
}

/// Digits. The largest is one more than fits in 32 bits, as a minus may stand before it.
pub fn number(digits: &str, span: Span) -> Result<i64, Diagnostic> {
    let value = digits.parse().ok().filter(|value| *value <= -i64::from(i32::MIN));
    value.ok_or_else(|| Diagnostic::error("this number does not fit in 32 bits").at(span))
}

/// The parts of a node that carry meaning.
pub struct Parts<'t, R: RuleType>(Peekable<std::vec::IntoIter<Pair<'t, R>>>);

impl<'t, R: Vocabulary> Parts<'t, R> {
    pub fn of(pair: Pair<'t, R>) -> Parts<'t, R> {
        let parts: Vec<_> = pair.into_inner().filter(|part| !part.as_rule().is_punctuation()).collect();
        Parts(parts.into_iter().peekable())
    }

    pub fn required(&mut self) -> Pair<'t, R> {
        self.next().expect("the grammar requires this part")
    }

    pub fn optional(&mut self, rule: R) -> Option<Pair<'t, R>> {
        self.0.next_if(|part| part.as_rule() == rule)
    }

    /// The next parts, for as long as they are of this rule.
    pub fn each(&mut self, rule: R) -> impl Iterator<Item = Pair<'t, R>> {
        std::iter::from_fn(move || self.optional(rule))
    }
}

impl<'t, R: RuleType> Iterator for Parts<'t, R> {
    type Item = Pair<'t, R>;

    fn next(&mut self) -> Option<Pair<'t, R>> {
        self.0.next()
    }
}
