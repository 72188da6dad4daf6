//! Queries, alone or in a `.q` file.

use super::reader::{Parts, Read, Reader, Rule, Tally};
use super::refusals::unsupported_query;
use super::tree::{Query, Question};
use crate::logic::Extreme;
use crate::source::{FileId, Span};
use crate::syntax::code::{Excerpt, tokens};

/// Reads a text that holds one query.
pub fn parse_query(text: &str, file: FileId) -> Query {
    query(&Excerpt::whole(text, file), &mut Tally::default())
}

/// Reads a `.q` file, which has one query a line.
pub fn parse_queries(text: &str, file: FileId) -> Vec<Query> {
    let (mut tally, mut start) = (Tally::default(), 0);
    let joined = with_logical_lines(text);
    let lines = joined.split('\n').map(|line| {
        let excerpt = Excerpt::of(line, Span { file, start, end: start + line.len() });
        start += line.len() + 1;
        excerpt
    });
    lines.filter_map(|line| stated_query(&line, &mut tally)).collect()
}

/// With blanks for comments, and for a backslash with the line end after it. Every byte keeps its offset.
fn with_logical_lines(text: &str) -> String {
    let (mut joined, mut rest) = (String::new(), text);
    let mut is_closable = true;
    while let Some(first) = rest.chars().next() {
        let blanked = match first {
            '/' if rest.starts_with("//") => Some(rest.find('\n').unwrap_or(rest.len())),
            '/' if is_closable && rest.starts_with("/*") => {
                let length = rest[2..].find("*/").map(|inside| inside + 4);
                is_closable = length.is_some();
                length
            }
            '\\' => {
                let after = rest[1..].trim_start_matches([' ', '\t']);
                after.starts_with('\n').then(|| rest.len() - after.len() + 1)
            }
            _ => None,
        };
        match blanked {
            Some(length) => joined.push_str(&" ".repeat(length)),
            None => joined.push(first),
        }
        rest = &rest[blanked.unwrap_or(first.len_utf8())..];
    }
    joined
}

/// `None` if there are only blanks and comments.
pub fn stated_query(excerpt: &Excerpt, tally: &mut Tally) -> Option<Query> {
    tokens(excerpt.text()).next().map(|_| query(excerpt, tally))
}

fn query(excerpt: &Excerpt, tally: &mut Tally) -> Query {
    let known = tally.warnings.len();
    let question = tally.read(Rule::query_text, excerpt, |reader, parts| reader.question(parts));
    let question = question.or_else(|error| unsupported_query(excerpt).map(Question::Unsupported).ok_or(error));
    Query { question, span: excerpt.trimmed_span(), warnings: tally.warnings.split_off(known) }
}

impl Reader<'_> {
    fn question(&mut self, mut whole: Parts) -> Read<Question> {
        let mut parts = Parts::of(whole.required());
        let first = parts.required();
        let path = match first.as_rule() {
            Rule::always => Question::Always,
            Rule::possibly => Question::Possibly,
            Rule::inevitably => Question::Inevitably,
            Rule::lastingly => Question::Lastingly,
            Rule::expression => {
                return Ok(Question::LeadsTo(self.expression(first)?, self.expression(parts.required())?));
            }
            word => {
                return Ok(Question::Extremum {
                    extreme: if word == Rule::sup { Extreme::Max } else { Extreme::Min },
                    when: parts.optional(Rule::expression).map(|it| self.expression(it)).transpose()?,
                    terms: self.list(parts.required())?,
                });
            }
        };
        Ok(path(self.expression(parts.required())?))
    }
}
