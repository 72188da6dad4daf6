//! Small pieces of English.

use std::fmt::Display;

pub use crate::logic::shorten;
use crate::logic::{Expr, Kind};

/// `1 lemma`, `2 lemmas`
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `a`, `a and b`, `a, b and c`, and past `most` items `a, b and 7 more`.
pub fn list(items: impl IntoIterator<Item = impl Display>, most: usize) -> String {
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    if items.len() > most.saturating_add(1) {
        let more = items.split_off(most).len();
        items.push(format!("{more} more"));
    }
    match items.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, rest)) => format!("{} and {last}", rest.join(", ")),
        None => String::new(),
    }
}

/// All the names, each between backticks.
pub fn names(names: impl IntoIterator<Item = impl Display>) -> String {
    list(names.into_iter().map(|name| format!("`{name}`")), usize::MAX)
}

pub fn join(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

pub fn quote(formula: &Expr) -> String {
    format!("`{}`", formula.excerpt())
}

/// With the parentheses that it needs beside an `&`.
pub fn as_conjunct(formula: &Expr) -> String {
    match formula.kind() {
        Kind::Or(_) | Kind::Implies(..) | Kind::Iff(..) | Kind::If(..) | Kind::Quantified(..) | Kind::Let(..) => {
            format!("({formula})")
        }
        _ => formula.to_string(),
    }
}

/// Source text without its line breaks, and so without the comments that they end.
pub fn one_line(source: &str) -> String {
    let code =
        source.lines().map(|line| line.split("//").next().unwrap_or_default().split('#').next().unwrap_or_default());
    join(code.flat_map(str::split_whitespace), " ")
}

/// With a full stop, and a capital letter unless it starts with the tool's name.
pub fn sentence(text: &str) -> String {
    if text.starts_with("dta ") {
        return format!("{}.", text.trim_end_matches('.'));
    }
    let mut letters = text.trim_end_matches('.').chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_never_hides_a_single_item() {
        let lists = [0, 1, 2, 3, 4].map(|length| list(1..=length, 2));
        assert_eq!(lists, ["", "1", "1 and 2", "1, 2 and 3", "1, 2 and 2 more"]);
    }
}
