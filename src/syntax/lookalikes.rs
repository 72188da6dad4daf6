//! Different names that no reader can tell apart: by a letter of another script, or by a character that is not drawn.

use std::collections::BTreeMap;

use unicode_width::UnicodeWidthChar;

use super::dta::tokens::{Token, tokens};
use crate::source::{Diagnostic, FileId, limits, normal_name};

/// How `name` looks. Small Greek letters stand for themselves, as mathematicians tell `ρ` from `p`.
fn appearance(name: &str) -> String {
    let is_drawn = |letter: &char| letter.width() != Some(0) || unicode_normalization::char::is_combining_mark(*letter);
    let is_selector = |letter: &char| matches!(letter, '\u{34f}' | '\u{fe00}'..='\u{fe0f}' | '\u{e0100}'..='\u{e01ef}');
    let shape = |letter: char| match letter {
        '\0'..='\u{7f}' | 'α'..='ξ' | 'π'..='ω' => letter.to_string(),
        _ => unicode_security::skeleton(&letter.to_string()).collect(),
    };
    name.chars().filter(|letter| is_drawn(letter) && !is_selector(letter)).map(shape).collect()
}

pub(super) fn lookalikes(text: &str, file: FileId) -> Vec<Diagnostic> {
    let mut seen: BTreeMap<String, Vec<(String, Token)>> = BTreeMap::new();
    let mut warnings = Vec::new();
    for token in tokens(if text.is_ascii() { "" } else { text }, file, 0).filter(Token::is_word) {
        let name = normal_name(token.text);
        let alike = seen.entry(appearance(&name)).or_default();
        if warnings.len() < limits::WARNINGS && alike.iter().all(|(other, _)| *other != name) {
            warnings.extend(alike.first().map(|(other, first)| {
                Diagnostic::warning("these two names look alike, but are different")
                    .label(token.span, format!("this is `{}`", name.escape_default()))
                    .label(first.span, format!("this is `{}`", other.escape_default()))
            }));
            alike.push((name, token));
        }
    }
    warnings
}
