//! Slips in stating an invariant, a lemma or a property.

use super::stuck::{Stuck, starts_operand};
use crate::source::Diagnostic;
use crate::syntax::dta::grammar::Rule;
use crate::syntax::dta::tokens::Token;
use crate::syntax::{LOCATION_INVARIANT, ONE_MEMBER, temporal_advice};

/// The words of temporal logic, which the grammar takes for names, and UPPAAL's signs for them.
pub(super) fn temporal_operator(stuck: &Stuck) -> Option<Diagnostic> {
    let Stuck { before: [previous, earlier, _], found, next, .. } = *stuck;
    let (first, last, word): (Token, Token, &str) = match (earlier.text, previous.text, found.text) {
        ("A", "[", "]") => (earlier, found, "always"),
        (_, ":", "[") if next.text == "]" => (found, next, "always"),
        (":", "A", "<>") => (previous, found, "eventually"),
        (":", "E", "<>") => (previous, found, "EF"),
        (_, "-", "->") => (previous, found, "eventually"),
        (_, _, "until") if stuck.after_formula() => (found, found, "until"),
        (.., word, _) if stuck.after_formula() && starts_operand(found) && !found.starts_line => {
            (previous, previous, word)
        }
        _ => return None,
    };
    let advice = temporal_advice(word)?;
    Some(Diagnostic::error("a formula has no temporal operators").at(first.span.to(last.span)).note(advice))
}

/// The formula follows the keyword at once. If it starts with a name, the grammar takes that for the claim's.
pub(super) fn unnamed(stuck: &Stuck) -> Option<Diagnostic> {
    let Stuck { before: [previous, earlier, _], found, next, .. } = *stuck;
    let is_keyword = |token: Token| ["invariant", "lemma", "property", "reachable", "bound"].contains(&token.text);
    let keyword = match () {
        _ if is_keyword(previous) && stuck.expects(Rule::name) && next.text != ":" => previous,
        _ if is_keyword(earlier) && stuck.expects(Rule::colon) => earlier,
        _ if found.text == "invariant" && next.text == ":" && stuck.expects_clause() => found,
        _ => return None,
    };
    let word = keyword.text;
    if word == "invariant" && stuck.open.is_some_and(|(opener, _)| opener.text == "{") {
        let error = Diagnostic::error("`invariant` belongs at top level, not inside an automaton");
        return Some(error.at(keyword.span).note(LOCATION_INVARIANT));
    }
    let error =
        Diagnostic::error(format!("`{word}` must be followed by a name and `:`")).at(keyword.span.to(found.span));
    let error = error.note(format!("write `{word} NAME: ...`"));
    Some(if word == "property" && found.text == "[" && next.is_word() { error.note(ONE_MEMBER) } else { error })
}
