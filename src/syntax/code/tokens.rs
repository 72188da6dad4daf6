//! A rough division of code into words and signs, for limits and messages.

#[derive(Clone, Copy)]
pub struct Token<'t> {
    pub text: &'t str,
    pub start: usize,
}

impl Token<'_> {
    pub fn bytes(self) -> std::ops::Range<usize> {
        self.start..self.start + self.text.len()
    }
}

/// Without blanks and comments. A comment that is never closed gives the token `/*`, and is the last.
pub fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_';
    let mut rest = text;
    std::iter::from_fn(move || {
        loop {
            rest = rest.trim_start();
            let start = text.len() - rest.len();
            let first = rest.chars().next()?;
            if rest.starts_with("//") {
                rest = rest.split_once('\n').map_or("", |(_, after)| after);
            } else if let Some(comment) = rest.strip_prefix("/*") {
                let closed = comment.split_once("*/");
                rest = closed.map_or("", |(_, after)| after);
                if closed.is_none() {
                    return Some(Token { text: "/*", start });
                }
            } else {
                let length = if is_letter(first) {
                    rest.find(|it| !is_letter(it)).unwrap_or(rest.len())
                } else {
                    first.len_utf8()
                };
                let (token, after) = rest.split_at(length);
                rest = after;
                return Some(Token { text: token, start });
            }
        }
    })
}
