//! Runs the grammar over a file, one item at a time.

use pest::Parser;

use super::errors::explain;
use super::grammar::{Grammar, Node, Reader, Rule};
use super::keywords::ITEM_WORDS;
use super::tokens::{check_limits, tokens};
use crate::source::{Diagnostic, FileId, Sources, limits};
use crate::syntax::ast::{Formula, Item};

/// After an error, reading goes on at the next line that starts an item, so that one run finds several.
pub fn parse_items(text: &str, file: FileId) -> Result<Vec<Item>, Vec<Diagnostic>> {
    check_limits(text, file).map_err(|error| vec![error])?;
    let (mut items, mut errors) = (Vec::new(), Vec::new());
    let mut offset = Some(0);
    while let Some(reader) =
        offset.map(|offset| Reader { file, offset, open: 0 }).filter(|_| errors.len() < limits::ERRORS)
    {
        offset = match reader.parse(Rule::next_item, text) {
            Ok(node) if node.as_rule() == Rule::EOI => None,
            Ok(node) => {
                let end = reader.span(&node).end;
                reader.item(node).map_or_else(|error| errors.push(error), |item| items.push(item));
                if errors.is_empty() { Some(end) } else { reader.next_item(text, end) }
            }
            Err((error, place)) => {
                errors.push(error);
                reader.next_item(text, place)
            }
        };
    }
    if errors.is_empty() { Ok(items) } else { Err(errors) }
}

/// Reads a file that holds one formula.
pub fn parse_formula(sources: &Sources, file: FileId) -> Result<Formula, Diagnostic> {
    let text = &sources.file(file).text;
    check_limits(text, file)?;
    let reader = Reader { file, offset: 0, open: 0 };
    reader.formula(reader.parse(Rule::lone_formula, text).map_err(|(error, _)| error)?)
}

impl Reader {
    fn parse(self, rule: Rule, text: &str) -> Result<Node<'_>, (Diagnostic, usize)> {
        let mut nodes = Grammar::parse(rule, &text[self.offset..]).map_err(|error| explain(self, text, &error))?;
        Ok(nodes.next().expect("each entry rule yields a node"))
    }

    /// The first line from `place` on that starts an item, other than the item that this reader is at.
    fn next_item(self, text: &str, place: usize) -> Option<usize> {
        let mut later = tokens(text, self.file, self.offset).skip(1).filter(|token| token.span.start >= place);
        later.find(|token| token.starts_line && ITEM_WORDS.contains(&token.text)).map(|token| token.span.start)
    }
}

/// Whether an item stands first, or the first word of one and then the start of another line's.
pub fn starts_with_item(text: &str, file: FileId) -> bool {
    let mut starts =
        tokens(text, file, 0).filter(|token| token.starts_line).map(|token| ITEM_WORDS.contains(&token.text));
    starts.next() == Some(true) && (starts.any(|is_item| is_item) || parse_items(text, file).is_ok())
}
