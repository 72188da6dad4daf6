//! Syntax errors in the user's words.

use pest::error::{Error, ErrorVariant, InputLocation};

use super::nesting::first_token;
use super::{Rule, within};
use crate::source::{Diagnostic, Span};
use crate::syntax::shown;

const TREE_WORDS: [&str; 12] = [
    "ws2s",
    "const_tree",
    "guide",
    "in_state_space",
    "root",
    "sometype",
    "succ",
    "tree",
    "tree_root",
    "type",
    "universe",
    "variant",
];
const COMMON_KEYWORDS: [&str; 22] = [
    "all0", "all1", "all2", "assert", "const", "ex0", "ex1", "ex2", "in", "include", "inter", "macro", "max", "min",
    "notin", "pred", "sub", "union", "var0", "var1", "var2", "where",
];
const CONNECTIVES: &str = "the connectives are written `&`, `|` and `~`";

pub(super) fn tree_logic(word: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::error(format!("`{word}` belongs to MONA's tree logics, which dta does not decide"));
    error.at(span).note("dta decides the logics of strings, `ws1s` and `m2l-str`")
}

pub(super) fn explain(error: &Error<Rule>, text: &str, span: Span) -> Diagnostic {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let found = first_token(&text[at..]);
    let place = within(span, at, at + found.lines().next().map_or(0, str::len));
    if let Some(header) = ["ws2s", "m2l-tree"].into_iter().find(|header| has_header(text, header)) {
        return tree_logic(header, place);
    }
    if TREE_WORDS.contains(&found) {
        return tree_logic(found, place).note("the word is reserved, so it cannot be a name either");
    }
    if found == "import" || found == "export" {
        return Diagnostic::error(format!("dta does not support `{found}` of automata in MONA's file format"))
            .at(place);
    }
    if found.starts_with("/*") {
        return Diagnostic::error("this comment is never closed").at(place).note("end it with `*/`");
    }
    let shown = found.lines().next().map_or("the end of the text".to_string(), shown);
    let mut diagnostic = Diagnostic::error(format!("expected {}, found {shown}", expected(error))).at(place);
    diagnostic.notes.extend(mend(&text[..at], &text[at..]));
    diagnostic
}

fn has_header(mut text: &str, header: &str) -> bool {
    while text.starts_with(char::is_whitespace) || text.starts_with('#') || text.starts_with("/*") {
        text = &text[first_token(text).len()..];
    }
    text.strip_prefix(header).is_some_and(|rest| rest.trim_start().starts_with(';'))
}

fn expected(error: &Error<Rule>) -> String {
    let ErrorVariant::ParsingError { positives, .. } = &error.variant else { return "a simpler formula".to_string() };
    let starts_operand =
        |rule: &Rule| matches!(rule, Rule::expression | Rule::let_value | Rule::prefix | Rule::group | Rule::program);
    if positives.iter().any(starts_operand) {
        return "a formula or a term".to_string();
    }
    let after_operand = positives.contains(&Rule::infix);
    let mut words: Vec<&str> = Vec::new();
    for rule in positives {
        let word = match rule {
            Rule::infix => "an operator",
            Rule::name | Rule::binding | Rule::parameter | Rule::definition => "a name",
            Rule::string => "a path in quotes",
            Rule::open if !after_operand => "`(`",
            Rule::close => "`)`",
            Rule::close_brace => "`}`",
            Rule::comma => "`,`",
            Rule::colon => "`:`",
            Rule::semicolon => "`;`",
            Rule::equals => "`=`",
            Rule::word_in => "`in`",
            Rule::variable_kind | Rule::lone_declarations => "`var0`, `var1` or `var2`",
            _ => continue,
        };
        if !words.contains(&word) {
            words.push(word);
        }
    }
    match words.split_last() {
        None => "a formula or a term".to_string(),
        Some((last, [])) => last.to_string(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}

/// Advice for the slips that habits from other languages lead to.
fn mend(before: &str, rest: &str) -> Option<String> {
    let starts_line = before.trim_end_matches([' ', '\t']).ends_with('\n');
    let before = before.trim_end();
    let last_word = before.rsplit(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default();
    let found = first_token(rest);
    for word in [found, last_word] {
        let lower = word.to_ascii_lowercase();
        if lower != word && COMMON_KEYWORDS.contains(&lower.as_str()) {
            return Some(format!("keywords are lower case: write `{lower}`"));
        }
    }
    let advice = match (before.chars().next_back(), found) {
        (Some('/'), "/") | (_, "%") => "a comment starts with `#`",
        (_, "/") if rest.starts_with("//") => "a comment starts with `#`",
        (Some('&'), "&") => "conjunction is written `&`",
        (Some('|'), "|") => "disjunction is written `|`",
        (Some('='), "=") => "equality is written `=`",
        (_, ":") if rest.starts_with(":=") => "there is no assignment: write `=`",
        (Some('-'), ">") => "implication is written `=>`",
        (_, "!") => "negation is written `~`, and inequality `~=`",
        (_, "∀" | "∃") => "write `all1` or `ex1` for numbers, and `all2` or `ex2` for sets",
        (_, ".") if rest.starts_with("..") => "write a range as `{1, ..., 5}`",
        (Some('0'..='9'), ".") => "numbers are whole",
        (Some('0'..='9'), ",") if rest[1..].starts_with(|c: char| c.is_ascii_digit()) => "write numbers without commas",
        (_, "—") => "this is a dash: write `-`",
        (_, "6") if rest.starts_with("6=") => "`6=` is what `≠` becomes when it is copied from a PDF: write `~=`",
        (Some('∈'), "/") => "write `notin`",
        (_, "and" | "or" | "not") => CONNECTIVES,
        _ if last_word == "not" => CONNECTIVES,
        _ if starts_line && found.starts_with(|c: char| c.is_alphanumeric() || "(~".contains(c)) => super::UNENDED_LINE,
        _ if COMMON_KEYWORDS.contains(&found) => "this word is reserved; is a `;` or an operand missing before it?",
        _ => return None,
    };
    Some(advice.to_string())
}
