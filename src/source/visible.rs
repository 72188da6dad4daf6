//! Characters that would command a terminal instead of showing in it.

use std::borrow::Cow;

/// Controls other than the line feed and the tab, and the marks that turn the direction of text.
pub fn is_control(letter: char) -> bool {
    letter.is_control() && !matches!(letter, '\n' | '\t')
        || matches!(letter, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// With a question mark for each control. Every byte keeps its offset, so spans still fit.
pub fn visible(text: &str) -> Cow<'_, str> {
    let mark = |letter: char| match letter.len_utf8() {
        _ if !is_control(letter) => letter,
        _ if letter.is_whitespace() && letter.is_ascii() => ' ',
        1 => '?',
        2 => '¿',
        _ => char::REPLACEMENT_CHARACTER,
    };
    if text.contains(is_control) { Cow::Owned(text.chars().map(mark).collect()) } else { Cow::Borrowed(text) }
}
