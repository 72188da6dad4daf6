//! The names of the automata, after `Collection:` and after each `DTA:`.

use std::collections::BTreeSet;

use super::sections::Section;
use super::{Read, name};
use crate::source::Diagnostic;
use crate::syntax::ast::{Item, ItemKind, Name};
use crate::syntax::dta::tokens::Token;

pub(super) fn members(section: &Section) -> Read<Vec<Name>> {
    let names = match section.body.as_slice() {
        [open, names @ .., close] if open.text == "{" && close.text == "}" => names,
        names => names,
    };
    let names: Option<Vec<Name>> = names.split(|token| token.text == ",").map(one_name).collect();
    names.ok_or_else(|| {
        Diagnostic::error("expected the names of the automata, as in `{Source, Sink}`").at(section.span())
    })
}

pub(super) fn automaton_name(section: &Section) -> Read<Name> {
    one_name(&section.body)
        .ok_or_else(|| Diagnostic::error("expected the name of the automaton, in one word").at(section.span()))
}

/// A word, or `[A||B]` for a product.
fn one_name(tokens: &[Token]) -> Option<Name> {
    let is_part = |token: &Token| token.is_word() || ["||", "|", "‖", "∥"].contains(&token.text);
    match tokens {
        [word] if word.is_word() => Some(name(*word)),
        [open, parts @ .., close] if open.text == "[" && close.text == "]" && parts.iter().all(is_part) => {
            let words: Vec<String> = parts.iter().filter(|part| part.is_word()).map(|word| name(*word).text).collect();
            Some(Name { text: format!("[{}]", words.join("||")), span: open.span.to(close.span) })
        }
        _ => None,
    }
}

/// A proof about a network that lacks an automaton would be about another system.
pub(super) fn check(listed: &[Name], items: &[Item]) -> Read<()> {
    let automata = items.iter().filter(|item| matches!(item.kind, ItemKind::Automaton(_)));
    let defined: Vec<Name> = automata.flat_map(Item::declared).cloned().collect();
    all_among(listed, &defined, "is in the collection, but has no `DTA:`")?;
    all_among(&defined, listed, "is not in the collection")
}

fn all_among(names: &[Name], others: &[Name], fault: &str) -> Read<()> {
    let others: BTreeSet<&str> = others.iter().map(|name| name.text.as_str()).collect();
    match names.iter().find(|name| !others.contains(name.text.as_str())) {
        Some(name) => Err(Diagnostic::error(format!("`{}` {fault}", name.text)).at(name.span)),
        None => Ok(()),
    }
}
