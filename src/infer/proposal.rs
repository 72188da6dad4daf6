//! Lemmas as text, which is how the searches propose them to the user and to the rule.

use crate::model::{Assertion, Model};
use crate::source::fresh_name;
use crate::syntax::is_name;

const MOST_WORDS: usize = 3;

/// Names for `formulas` that say what they are about, and that the model does not use.
pub fn named(model: &Model, formulas: Vec<String>) -> Vec<Lemma> {
    let mut lemmas: Vec<Lemma> = Vec::new();
    for formula in formulas {
        let is_taken =
            |name: &str| model.is_declared(name) || !is_name(name) || lemmas.iter().any(|it| it.name == name);
        lemmas.push(Lemma { name: fresh_name(&subject(&formula), is_taken), formula });
    }
    lemmas
}

/// What the first premise says, as `lampOn` or `procNotIdle`. With no premise, the numbers that are bounded.
fn subject(formula: &str) -> String {
    let formula = formula.replace("<=>", "=");
    let body = formula.trim_start_matches('(');
    let mut body = if body.starts_with("all1") { body.split_once(": ").map_or(body, |it| it.1) } else { body };
    // `i ~= j` is the same in every lemma about two members.
    while let Some((_, rest)) = body
        .split_once(" & ")
        .into_iter()
        .chain(body.split_once(" => "))
        .find(|(first, _)| first.len() <= "i ~= j".len() && first.contains("~="))
    {
        body = rest;
    }
    let first = body.split(['&', '|']).next().unwrap_or(body).split("=>").next().unwrap_or(body).trim();
    let is_bound = first.contains(['<', '>']);
    let mut words = Vec::new();
    for token in first.split(|it: char| it.is_whitespace() || "(){},".contains(it)) {
        let parts = token.trim_start_matches('~').split('.').map(|it| it.split('[').next().unwrap_or(it));
        let mut parts =
            Vec::from_iter(parts.filter(|it| {
                it.starts_with(char::is_alphabetic) && is_name(it) && !["T", "i", "j", "count"].contains(it)
            }));
        match parts[..] {
            // A value follows, which says more than `pc` or `state` does.
            [owner, _]
                if words.is_empty()
                    && !is_bound
                    && first.contains(' ')
                    && first.ends_with(|it: char| !it.is_ascii_digit()) =>
            {
                parts = vec![owner]
            }
            [_, own] if !words.is_empty() => parts = vec![own],
            [constant] if is_bound && !words.is_empty() && !constant.contains(char::is_lowercase) => parts.clear(),
            _ => {}
        }
        if token.starts_with('~') || token == "notin" {
            parts.insert(parts.len().saturating_sub(1), "not");
        }
        words.extend(parts);
    }
    words.dedup();
    words.truncate(MOST_WORDS);
    if words.last() == Some(&"not") {
        words.pop();
    }
    // A number at the end would be taken for that of a namesake.
    let ends_in_digit = words.last().is_some_and(|word| word.ends_with(|it: char| it.is_ascii_digit()));
    words.extend((words.len() < 2 || ends_in_digit || is_bound && words.len() < MOST_WORDS).then_some(if is_bound {
        "bound"
    } else {
        "case"
    }));
    let cased = |(position, word): (usize, &&str)| {
        let word = if word.contains(char::is_lowercase) { (*word).to_owned() } else { word.to_lowercase() };
        let mut letters = word.chars().filter(|it| it.is_alphanumeric());
        let initial = letters.next().into_iter();
        let initial: String = if position == 0 {
            initial.flat_map(char::to_lowercase).collect()
        } else {
            initial.flat_map(char::to_uppercase).collect()
        };
        initial + &String::from_iter(letters)
    };
    words.iter().enumerate().map(cased).collect()
}

/// The lemmas as the user would get them by pasting their text.
pub fn read_back(model: &Model, lemmas: &[Lemma]) -> Option<Vec<Assertion>> {
    let read =
        |Lemma { name, formula }: &Lemma| Some(Assertion::unwritten(name, model.parse_lemma(name, formula)?.formula));
    lemmas.iter().map(read).collect()
}

/// A lemma as source text, ready to paste. Its name is not yet used in the model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lemma {
    /// For a `lemma` item, and for the `proof` item that uses it.
    pub name: String,
    /// In the language's plain ASCII forms.
    pub formula: String,
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_name_says_what_the_lemma_is_about() {
        for (formula, name) in [
            ("Lamp.on => T <= Lamp.since + HOLD", "lampOn"),
            ("~Sink.playing => n = 0", "sinkNotPlaying"),
            ("all1 i, j in 1..N: i ~= j & Proc[i].pc = Critical => Proc[j].pc ~= Critical", "procCritical"),
            ("all1 i, j in 1..2: i ~= j => P[j].since <= P[i].since + 5", "pSinceBound"),
            ("Bus.at ~= Free => n > 0", "busNotFree"),
            ("sent <= acked + WINDOW", "sentAckedBound"),
            ("Gate.q3 = 0 => Gate.len < 3", "gateQ3Case"),
        ] {
            assert_eq!(super::subject(formula), name);
        }
    }
}
