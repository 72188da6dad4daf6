//! Says why the grammar stopped: by a known slip if one fits, and otherwise by what could have come next.

use pest::error::{Error, ErrorVariant, InputLocation};

use super::parser::{Reader, Rule};
use super::tokens::{Open, Token, tokens};
use super::{ITEM_WORDS, habits, slips};
use crate::source::{Diagnostic, Span};

/// Tokens kept from before the place.
const LOOK_BACK: usize = 3;

/// The place where the grammar stopped.
pub(super) struct Stuck<'a> {
    /// Nearest first, and empty before the start of the item.
    pub before: [Token<'a>; LOOK_BACK],
    pub found: Token<'a>,
    pub next: Token<'a>,
    /// The innermost bracket, `if` or quantifier that is open, and what closes it.
    pub open: Option<(Token<'a>, &'static str)>,
    /// The token in front of that one, such as the `min` of `min(`.
    pub before_open: &'a str,
    expected: &'a [Rule],
}

/// The error, and the offset at which it was found.
pub(super) fn explain(reader: Reader, text: &str, error: &Error<Rule>) -> (Diagnostic, usize) {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let at = reader.offset + at;
    let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
        return (super::too_deep(Span { file: reader.file, start: at, end: at }), text.len());
    };
    let stuck = Stuck::at(at, reader, text, positives);
    (slips::recognise(&stuck).unwrap_or_else(|| stuck.unexpected()), stuck.found.span.start)
}

impl<'a> Stuck<'a> {
    fn at(at: usize, reader: Reader, text: &'a str, expected: &'a [Rule]) -> Stuck<'a> {
        let nothing = |at| Token { text: "", span: Span { file: reader.file, start: at, end: at }, starts_line: true };
        let all = || tokens(text, reader.file, reader.offset);
        let mut tokens = all().peekable();
        let mut before = [nothing(reader.offset); LOOK_BACK];
        let mut open = Open::default();
        while let Some(token) = tokens.next_if(|token| token.span.end <= at) {
            before.rotate_right(1);
            before[0] = token;
            open.read(token);
        }
        let [found, next] = [(); 2].map(|()| tokens.next().unwrap_or(nothing(before[0].span.end)));
        let open = open.stack.pop();
        let leading = open.and_then(|(opener, _)| all().take_while(|token| token.span != opener.span).last());
        Stuck { before, found, next, open, before_open: leading.map_or("", |token| token.text), expected }
    }

    pub fn expects(&self, rule: Rule) -> bool {
        self.expected.contains(&rule)
    }

    /// Whether a whole formula stands just before.
    pub fn after_formula(&self) -> bool {
        self.expects(Rule::operator) || self.expects(Rule::arithmetic)
    }

    pub fn expects_item(&self) -> bool {
        [Rule::boundary, Rule::kw_include, Rule::include].into_iter().any(|rule| self.expects(rule))
    }

    pub fn expects_clause(&self) -> bool {
        self.expects(Rule::clause) || self.expects(Rule::kw_eff)
    }

    fn unexpected(&self) -> Diagnostic {
        let found = match self.found.text {
            "" => "the end of the text".to_owned(),
            text => shown(text),
        };
        let mut error = Diagnostic::error(format!("expected {}, found {found}", self.wanted())).at(self.found.span);
        error.notes.extend(habits::advice(self).map(str::to_owned));
        // Inside braces, a stray word is no sign that the closing brace is missing.
        let is_stray = |closer| closer == "}" && !self.found.text.is_empty() && !ITEM_WORDS.contains(&self.found.text);
        match self.open {
            Some((opener, closer))
                if !is_stray(closer)
                    && self.expected.iter().any(|rule| phrase(*rule) == Some(&format!("`{closer}`"))) =>
            {
                error.label(opener.span, format!("this `{}` still needs its `{closer}`", opener.text))
            }
            _ if self.found.starts_line && !self.before[0].text.is_empty() && !self.expects_item() => {
                error.label(self.before[0].span, "after this")
            }
            _ => error,
        }
    }

    fn wanted(&self) -> String {
        if self.expects(Rule::data_type) {
            return "a type".to_owned();
        }
        let mut phrases: Vec<&str> = Vec::new();
        for phrase in self.expected.iter().filter_map(|rule| phrase(*rule)) {
            if !phrases.contains(&phrase) {
                phrases.push(phrase);
            }
        }
        // After a formula, an operator and a comma are nearly always possible, and seldom what was meant.
        let likely: Vec<&str> = phrases.iter().copied().filter(|it| !["an operator", "`,`"].contains(it)).collect();
        match (if self.after_formula() && !likely.is_empty() { likely } else { phrases }).as_slice() {
            [] => "the end of the text".to_owned(),
            [only] => (*only).to_owned(),
            [most @ .., last] => format!("{} or {last}", most.join(", ")),
        }
    }
}

/// A token for a message: shortened, and by its code if it cannot be seen or may look like another.
pub(super) fn shown(text: &str) -> String {
    const LONGEST: usize = 30;
    let mut letters = text.chars();
    match (letters.next(), letters.next()) {
        (Some(only), None) if only.is_control() => format!("the character U+{:04X}", u32::from(only)),
        (Some(only), None) if !only.is_ascii() => format!("`{only}` (U+{:04X})", u32::from(only)),
        _ if text.chars().nth(LONGEST).is_some() => format!("`{}...`", text.chars().take(LONGEST).collect::<String>()),
        _ => format!("`{text}`"),
    }
}

fn phrase(rule: Rule) -> Option<&'static str> {
    use Rule::*;
    Some(match rule {
        boundary | kw_include | include => "an item (`var`, `automaton`, `invariant`, ...)",
        clause | kw_prec => "a clause (`prec:`, `deadline:`, `eff:`)",
        formula | operand | term => "a formula or a value",
        operator | arithmetic => "an operator",
        name | names | label | binders | formals | definition => "a name",
        family => "an index such as `i in 1..N`",
        range => "a range such as `1..N`",
        number | integer => "a number",
        string => "a path in double quotes",
        colon => "`:`",
        comma => "`,`",
        equals => "`=`",
        dots => "`..`",
        open_brace => "`{`",
        close_brace => "`}`",
        close_paren => "`)`",
        close_bracket => "`]`",
        kw_in => "`in`",
        kw_then => "`then`",
        kw_else => "`else`",
        kw_using => "`using`",
        kw_from => "`from`",
        kw_leadsto => "`leadsto`",
        kw_keeps => "`keeps`",
        kw_within => "`within`",
        kw_for => "`for`",
        kw_unless => "`unless`",
        _ => return None,
    })
}
