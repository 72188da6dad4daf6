//! Comments that were meant as an operator: `x + 1 % 4` in a listing, and `n // 2` in our language.

use rustc_hash::FxHashSet;

use super::dta::tokens::{Token, tokens};
use crate::source::{Diagnostic, FileId, Span, limits};

const OPERATORS: [&str; 12] = ["&", "|", "&&", "||", "=", "+", "-", "<", ">", "<=", ">=", "~="];

/// A warning for each comment that starts with `sign` just after an operand, and reads on as a formula would.
/// `code` is `text` with any comments blanked that [`tokens`] does not know.
pub(super) fn cut_off_formulas(text: &str, code: &str, file: FileId, sign: &str, advice: &str) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    let (mut names, mut previous) = (FxHashSet::default(), "");
    for token in tokens(code, file, 0).take_while(|_| text.contains(sign)) {
        names.insert(token.text.trim_end_matches('\''));
        let before = std::mem::replace(&mut previous, token.text);
        let is_sum = ["+", "-"].contains(&before) || token.text == ")";
        let rest = text[token.span.end..].trim_start_matches([' ', '\t']);
        let Some(comment) = rest.strip_prefix(sign).map(|comment| comment.lines().next().unwrap_or_default()) else {
            continue;
        };
        let is_operand = before != ":" && (token.is_word() || token.text == ")" || token.is_number());
        let words: Vec<Token> = tokens(comment, file, 0).filter(|word| word.text != "(").take(3).collect();
        let is_divisor = |word: &Token| {
            let is_constant = word.text.chars().all(|letter| !letter.is_lowercase());
            word.is_number() || (is_sum || is_constant) && word.is_word() && names.contains(word.text)
        };
        let is_term = |word: &Token| word.is_number() || !word.is_word() || names.contains(word.text);
        let reads_on = match &words[..] {
            // After a number, `// 0` more likely repeats or labels it.
            [only] => {
                is_divisor(only) && (is_sum || !token.is_number() || !["0", "1", token.text].contains(&only.text))
            }
            [first, second, rest @ ..] => {
                (is_sum || !token.is_number())
                    && is_divisor(first)
                    && (OPERATORS.contains(&second.text) || second.text == ")")
                    && (second.text != "=" || rest.iter().all(is_term))
            }
            _ => false,
        };
        if is_operand && reads_on && warnings.len() < limits::WARNINGS {
            let start = text.len() - rest.len();
            let span = Span { file, start, end: start + sign.len() + comment.len() };
            warnings.push(
                Diagnostic::warning(format!("`{sign}` starts a comment, so the formula ends before it"))
                    .at(span)
                    .note(advice),
            );
        }
    }
    warnings
}
