//! Cuts a listing at its headings, and finds the labels of actions, which have no heading.

use crate::source::{Diagnostic, FileId, Span, normal_name};
use crate::syntax::ast::{ClauseKind, Direction};
use crate::syntax::dta::tokens::{Token, is_blank, tokens};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Heading {
    Collection,
    Automaton,
    Variables,
    Init,
    Actions,
    Clause(ClauseKind),
}

const HEADINGS: [(&str, Heading); 8] = [
    ("Collection", Heading::Collection),
    ("DTA", Heading::Automaton),
    ("Var", Heading::Variables),
    ("Init", Heading::Init),
    ("Actions", Heading::Actions),
    ("prec", Heading::Clause(ClauseKind::Precondition)),
    ("deadline", Heading::Clause(ClauseKind::Deadline)),
    ("eff", Heading::Clause(ClauseKind::Effect)),
];
const QUANTIFIERS: [&str; 8] = ["ex0", "ex1", "ex2", "all0", "all1", "all2", "∀", "∃"];
const OPERATOR_WORDS: [&str; 11] =
    ["in", "notin", "sub", "union", "inter", "min", "max", "where", "let0", "let1", "let2"];

/// A heading and all up to the next.
pub(super) struct Section<'a> {
    pub heading: Heading,
    pub title: Token<'a>,
    pub body: Vec<Token<'a>>,
    /// Where the body would start if it were not empty.
    start: Span,
}

pub(super) struct Label<'a> {
    pub word: Token<'a>,
    pub direction: Direction,
    /// With its `!` or `?`.
    pub span: Span,
}

/// The length of the comment that `text` starts with.
fn comment(text: &str) -> Option<usize> {
    if text.starts_with(['%', '#']) || text.starts_with("//") {
        return Some(text.find('\n').unwrap_or(text.len()));
    }
    text.strip_prefix("/*")?.find("*/").map(|inside| inside + "/**/".len())
}

/// Whether the first thing after blanks and comments is `Collection:` or `DTA:`.
pub fn is_listing(text: &str, file: FileId) -> bool {
    let mut rest = text.trim_start_matches(is_blank);
    while let Some(length) = comment(rest) {
        rest = rest[length..].trim_start_matches(is_blank);
    }
    let mut words = tokens(rest, file, 0);
    matches!(words.next().and_then(heading), Some(Heading::Collection | Heading::Automaton))
        && words.next().is_some_and(|colon| colon.text == ":")
}

/// The text with spaces for its comments and unusual blanks. Every byte keeps its offset.
pub fn without_comments(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    while let Some(first) = text[plain.len()..].chars().next() {
        let rest = &text[plain.len()..];
        match comment(rest).or(is_blank(first).then_some(first.len_utf8())) {
            Some(length) => plain.extend(rest.bytes().take(length).map(|byte| if byte == b'\n' { '\n' } else { ' ' })),
            None if rest.starts_with("/*") => plain.push_str(rest),
            None => plain.push(first),
        }
    }
    plain
}

fn heading(word: Token) -> Option<Heading> {
    let word = normal_name(word.text);
    HEADINGS.iter().find(|(title, _)| title.eq_ignore_ascii_case(&word)).map(|(_, heading)| *heading)
}

/// `text` is a listing without comments.
pub(super) fn sections(text: &str, file: FileId) -> Result<Vec<Section<'_>>, Diagnostic> {
    let mut sections: Vec<Section> = Vec::new();
    let mut open_quantifiers = 0;
    let mut tokens = tokens(text, file, 0).peekable();
    while let Some(token) = tokens.next() {
        let colon = tokens.peek().filter(|next| next.text == ":").map(|colon| colon.span);
        if let (Some(colon), Some(heading)) = (colon, colon.and_then(|_| heading(token))) {
            sections.push(Section {
                heading,
                title: token,
                body: Vec::new(),
                start: Span { start: colon.end, ..colon },
            });
            open_quantifiers = 0;
            tokens.next();
            continue;
        }
        let Some(section) = sections.last_mut() else { return Err(unknown_heading(token, None)) };
        match token.text {
            "/*" => return Err(crate::syntax::unclosed_comment(token.span)),
            ":" if open_quantifiers > 0 => open_quantifiers -= 1,
            word if QUANTIFIERS.contains(&word) => open_quantifiers += 1,
            _ if colon.is_some() && open_quantifiers == 0 && token.is_word() => {
                return Err(unknown_heading(token, section.body.last()));
            }
            _ => {}
        }
        section.body.push(token);
    }
    Ok(sections)
}

fn unknown_heading(word: Token, before: Option<&Token>) -> Diagnostic {
    if let Some(item) = before.filter(|before| ["invariant", "lemma", "property"].contains(&before.text)) {
        let error = Diagnostic::error("a file in the report's notation holds no assertions").at(item.span);
        return error.note("put them in a file that includes this one, or give one with --assert");
    }
    let unknown = Diagnostic::error(format!("unknown heading `{}:`", word.text)).at(word.span);
    if ["VL", "VS", "ΘL", "ΘS", "TL"].contains(&word.text) {
        return unknown.note(crate::syntax::THESIS);
    }
    let titles = HEADINGS.map(|(title, _)| title);
    unknown.suggest(word.text, titles).note(format!("the headings are `{}:`", titles.join(":`, `")))
}

/// Whether a formula can end in `token`.
pub(super) fn ends_operand(token: &Token) -> bool {
    let is_operator = OPERATOR_WORDS.contains(&token.text) || QUANTIFIERS.contains(&token.text);
    token.is_word() && !is_operator || token.is_number() || [")", "}", "∅", "'", "′", "’", ";"].contains(&token.text)
}

impl<'a> Section<'a> {
    pub fn span(&self) -> Span {
        self.body.first().zip(self.body.last()).map_or(self.start, |(first, last)| first.span.to(last.span))
    }

    /// Takes the labels off the end of the body. A word is one if no operator joins it to what stands before it.
    pub fn take_labels(&mut self) -> Vec<Label<'a>> {
        let direction = |mark: &Token| match mark.text {
            "!" => Direction::Output,
            "?" => Direction::Input,
            _ => Direction::Internal,
        };
        let is_half = |mark: &Token| direction(mark) != Direction::Internal;
        let mut labels = Vec::new();
        loop {
            let (kept, word, last) = match self.body.as_slice() {
                [rest @ .., word, mark] if word.is_word() && is_half(mark) => (rest.len(), *word, *mark),
                [word] if word.is_word() && self.heading == Heading::Actions => (0, *word, *word),
                [rest @ .., before, word]
                    if word.is_word()
                        && ends_operand(word)
                        && (ends_operand(before) || is_half(before) && word.starts_line) =>
                {
                    (rest.len() + 1, *word, *word)
                }
                _ => break,
            };
            labels.push(Label { word, direction: direction(&last), span: word.span.to(last.span) });
            self.body.truncate(kept);
        }
        labels.reverse();
        labels
    }
}
