//! Names that look alike.

use unicode_normalization::UnicodeNormalization;

/// One spelling for all that look alike: accents are composed, and the ligatures, italics and deltas of typeset text
/// become plain letters.
pub fn normal_name(written: &str) -> String {
    if written.is_ascii() { written.to_owned() } else { written.replace('∆', "Δ").nfkc().collect() }
}

/// The known name that `written` is most likely a slip for. Of equally near ones, the first in the alphabet.
pub fn nearest<S: AsRef<str>>(written: &str, known: impl IntoIterator<Item = S>) -> Option<String> {
    const LONGEST: usize = 100;
    let folded = written.to_lowercase();
    let length = folded.chars().count();
    let tolerance = if length > LONGEST { return None } else { (length + 1) / 4 + usize::from(length == 6) };
    let near = known.into_iter().filter_map(|name| {
        let name = name.as_ref();
        let comparable = name != written && name.chars().count().abs_diff(length) <= tolerance;
        let distance = comparable.then(|| strsim::osa_distance(&folded, &name.to_lowercase()))?;
        (distance <= tolerance).then(|| (distance, name.to_owned()))
    });
    near.min().map(|(_, name)| name)
}

/// `stem`, or else the first of `stem2`, `stem3`, ... that is free. A stem that ends in a number counts on from 1.
pub fn fresh_name(stem: &str, taken: impl Fn(&str) -> bool) -> String {
    let bare = stem.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let first = if bare == stem { 2 } else { 1 };
    let numbered = (first..usize::MAX).map(|number| format!("{bare}{number}"));
    std::iter::once(stem.to_owned()).chain(numbered).find(|name| !taken(name)).unwrap_or_default()
}

/// A name as it was typed, without a prime. Only spellings that Unicode holds to be the same come out equal.
pub fn spelling_of(written: &str) -> String {
    written.trim_end_matches(['\'', '′', '’']).nfc().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fresh_name_continues_the_numbering() {
        let taken = |name: &str| ["aux1", "aux2", "early"].contains(&name);
        assert_eq!(["aux1", "early", "late"].map(|stem| fresh_name(stem, taken)), ["aux3", "early2", "late"]);
    }
}
