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
