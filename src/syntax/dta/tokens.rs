//! A rough split into words and signs, for what must work on text that the grammar refuses or has not seen yet.

use pest::unicode::XID_CONTINUE;

use crate::source::{Diagnostic, FileId, Span, limits};
use crate::syntax::{too_deep, too_long};

/// Signs of more than one character, wrong ones included, longest first.
const SIGNS: [&str; 24] = [
    "<=>", "<->", "==>", "...", "=>", "->", "<=", ">=", "~=", "!=", "==", "&&", "||", "..", ":=", "<>", "=<", "/\\",
    "\\/", "+=", "-=", "++", "/=", "/*",
];

const BEFORE_A_SET: [&str; 9] = ["if", "else", "in", "notin", "sub", "union", "inter", "min", "max"];

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    /// Empty at the end of the file.
    pub text: &'a str,
    pub span: Span,
    pub starts_line: bool,
}

impl Token<'_> {
    pub fn is_word(&self) -> bool {
        self.text.starts_with(is_letter) && !self.text.starts_with(|c: char| c.is_ascii_digit())
    }

    pub fn is_number(&self) -> bool {
        !self.text.is_empty() && self.text.bytes().all(|byte| byte.is_ascii_digit())
    }

    pub fn touches(&self, next: &Token) -> bool {
        self.span.end == next.span.start
    }
}

fn is_letter(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '∆' || !c.is_ascii() && XID_CONTINUE(c)
}

pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

/// The tokens of `text` from `start` on, without comments. A comment that is never closed gives `/*` and ends them.
pub fn tokens(text: &str, file: FileId, start: usize) -> impl Iterator<Item = Token<'_>> {
    let mut at = start;
    std::iter::from_fn(move || {
        let start = text.len() - after_layout(&text[at..]).len();
        let starts_line = at == 0 || text[at..start].contains('\n');
        let token = first_token(&text[start..])?;
        let span = Span { file, start, end: start + token.len() };
        at = if token == "/*" { text.len() } else { span.end };
        Some(Token { text: token, span, starts_line })
    })
}

fn after_layout(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(is_blank);
        if text.starts_with('#') || text.starts_with("//") {
            text = text.trim_start_matches(|c| c != '\n');
        } else if let Some((_, rest)) = text.strip_prefix("/*").and_then(|inside| inside.split_once("*/")) {
            text = rest;
        } else {
            return text;
        }
    }
}

fn first_token(text: &str) -> Option<&str> {
    let first = text.chars().next()?;
    let rest = &text[first.len_utf8()..];
    let rest = match first {
        '"' | '“' => {
            let end = rest.trim_start_matches(|c| !matches!(c, '"' | '”' | '\n'));
            end.strip_prefix(['"', '”']).unwrap_or(end)
        }
        _ if is_letter(first) => rest.trim_start_matches(is_letter),
        // In `\/*` a comment starts, and it is no misspelt "or".
        '\\' if rest.starts_with("/*") || rest.starts_with("//") => rest,
        _ => SIGNS.iter().find_map(|sign| text.strip_prefix(sign)).unwrap_or(rest),
    };
    Some(&text[..text.len() - rest.len()])
}

/// The brackets, `if`s and quantifiers that wait for their other half. The grammar recurses into these and no others.
#[derive(Default)]
pub struct Open<'a> {
    /// Innermost last, each with the token that closes it.
    pub stack: Vec<(Token<'a>, &'static str)>,
    previous: &'a str,
    /// A `count` or `sum` that only names have followed so far.
    total: Option<Token<'a>>,
}

impl<'a> Open<'a> {
    pub fn read(&mut self, token: Token<'a>) {
        let previous = std::mem::replace(&mut self.previous, token.text);
        let is_label = token.is_word() && matches!(previous, "." | "action");
        let total = self.total.take();
        let closer = match token.text {
            _ if is_label => return,
            "(" => ")",
            "[" => "]",
            "{" => {
                // After an operand, a brace starts the block of an `if` statement, which needs no `then`.
                let ends_operand =
                    previous.ends_with(|it| is_letter(it) || ")]}'".contains(it)) && !BEFORE_A_SET.contains(&previous);
                self.stack.pop_if(|(_, closer)| ends_operand && *closer == "then");
                "}"
            }
            "if" => "then",
            "then" => {
                return self
                    .stack
                    .last_mut()
                    .filter(|(_, closer)| *closer == "then")
                    .into_iter()
                    .for_each(|open| open.1 = "else");
            }
            "all1" | "ex1" | "all2" | "ex2" | "∀" | "∃" => ":",
            "in" | "∈" => return self.stack.extend(total.filter(|it| it.text != previous).map(|it| (it, ":"))),
            "count" | "sum" if total.is_none_or(|it| it.text != previous && previous != ",") => {
                return self.total = Some(token);
            }
            other => {
                self.total =
                    total.filter(|it| other == "," || token.is_word() && (previous == "," || previous == it.text));
                self.stack.pop_if(|(_, closer)| *closer == other);
                return;
            }
        };
        self.stack.push((token, closer));
    }
}

/// Refuses text that is too long, or nested too deeply, before a grammar recurses into it.
pub fn check_limits(text: &str, file: FileId) -> Result<(), Diagnostic> {
    let mut open = Open::default();
    tokens(text, file, 0).enumerate().try_for_each(|(count, token)| {
        open.read(token);
        if open.stack.len() > limits::NESTING {
            Err(too_deep(token.span))
        } else if count >= limits::TOKENS {
            Err(too_long(token.span))
        } else if token.is_word() && token.text.len() > limits::NAME_BYTES {
            Err(Diagnostic::error(format!("a name is limited to {} bytes", limits::NAME_BYTES)).at(token.span))
        } else {
            Ok(())
        }
    })
}
