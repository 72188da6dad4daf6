//! The place where the grammar stopped, and what could have come there.

use crate::source::{Diagnostic, Span};
use crate::syntax::dta::grammar::{Reader, Rule};
use crate::syntax::dta::keywords::{CLAUSE_WORDS, ITEM_WORDS, LINK_WORDS};
use crate::syntax::dta::tokens::{Open, Token, tokens};
use crate::syntax::shown;

/// Tokens kept from before the place.
const LOOK_BACK: usize = 3;

/// The place where the grammar stopped.
pub(super) struct Stuck<'a> {
    /// Nearest first, and empty before the start of the item.
    pub before: [Token<'a>; LOOK_BACK],
    pub found: Token<'a>,
    pub next: Token<'a>,
    /// The one after that.
    pub then: Token<'a>,
    /// The first word of the item at the top level.
    pub item: &'a str,
    /// The innermost bracket, `if` or quantifier that is open, and what closes it.
    pub open: Option<(Token<'a>, &'static str)>,
    /// The token in front of that one, such as the `min` of `min(`.
    pub before_open: &'a str,
    /// Whether the place is among the statements of a `do`.
    pub is_in_statements: bool,
    expected: &'a [Rule],
}

impl<'a> Stuck<'a> {
    pub fn at(at: usize, reader: Reader, text: &'a str, expected: &'a [Rule]) -> Stuck<'a> {
        let nothing = |at| Token { text: "", span: Span { file: reader.file, start: at, end: at }, starts_line: true };
        let all = || tokens(text, reader.file, reader.offset);
        let mut tokens = all().peekable();
        let mut before = [nothing(reader.offset); LOOK_BACK];
        let (mut open, mut is_in_statements) = (Open::default(), false);
        while let Some(token) = tokens.next_if(|token| token.span.end <= at) {
            match (before[0].text, token.text) {
                ("do", ":") => is_in_statements = true,
                ("prec" | "deadline" | "eff", ":") => is_in_statements = false,
                (_, "action" | "var" | "location" | "pred") => is_in_statements = false,
                _ => {}
            }
            before.rotate_right(1);
            before[0] = token;
            open.read(token);
        }
        let [found, next, then] = [(); 3].map(|()| tokens.next().unwrap_or(nothing(before[0].span.end)));
        let open = open.stack.pop();
        let leading = open.and_then(|(opener, _)| all().take_while(|token| token.span != opener.span).last());
        Stuck {
            before,
            found,
            next,
            then,
            item: all().next().map_or("", |token| token.text),
            open,
            before_open: leading.map_or("", |token| token.text),
            is_in_statements,
            expected,
        }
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

    pub fn expects_type(&self) -> bool {
        self.expects(Rule::data_type) || self.expects(Rule::plain_type)
    }

    pub fn expects_clause(&self) -> bool {
        self.expects(Rule::clause) || self.expects(Rule::kw_eff)
    }

    pub fn unexpected(&self) -> Diagnostic {
        let found = match self.found.text {
            "" => "the end of the text".to_owned(),
            text => shown(text),
        };
        let error = Diagnostic::error(format!("expected {}, found {found}", self.wanted())).at(self.found.span);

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
        if self.expects_type() {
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

fn phrase(rule: Rule) -> Option<&'static str> {
    use Rule::*;
    Some(match rule {
        boundary | kw_include | include => "an item (`var`, `automaton`, `invariant`, ...)",
        clause | kw_prec => "a clause (`prec:`, `deadline:`, `eff:`, `do:`)",
        formula | operand | term => "a formula or a value",
        operator | arithmetic => "an operator",
        name | names | label | labels | declared | array | binders | formals | definition => "a name",
        family => "an index such as `i in 1..N`",
        range => "a range such as `1..N`",
        number | integer | values => "a number",
        string => "a path in double quotes",
        colon => "`:`",
        becomes => "`:=`",
        branch | repeat | assignment | statements => "a statement",
        block => "`{`",
        kw_of => "`of`",
        extremum | kw_sup => "`sup`, `inf`",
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
        kw_dense => "`dense`",
        kw_discrete => "`discrete`",
        kw_by => "`by`",
        kw_due => "`due`",
        kw_states => "`states`",
        kw_from => "`from`",
        kw_leadsto => "`leadsto`",
        kw_keeps => "`keeps`",
        kw_within => "`within`",
        kw_for => "`for`",
        kw_unless => "`unless`",
        _ => return None,
    })
}

pub(super) fn starts_operand(token: Token) -> bool {
    let ends_formula = ITEM_WORDS.iter().chain(&CLAUSE_WORDS).chain(&LINK_WORDS).any(|word| *word == token.text);
    token.is_word() && !ends_formula || token.is_number() || ["(", "~", "!", "¬", "∼", "∀", "∃"].contains(&token.text)
}

pub(super) fn mend(token: Token, cause: impl Into<String>, advice: impl Into<String>) -> Option<Diagnostic> {
    Some(Diagnostic::error(cause).at(token.span).note(advice))
}
