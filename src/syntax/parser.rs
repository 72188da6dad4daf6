//! Runs the grammar over a file, one item at a time.

use pest::Parser;
use pest::iterators::Pair;

use super::ast::{Formula, Item, Name};
use super::explain::explain;
use super::tokens::{check_limits, tokens};
use super::{ITEM_WORDS, listing};
use crate::source::{Diagnostic, FileId, Sources, Span, limits, normal_name};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar.pest"]
pub(super) struct Grammar;

pub(super) type Node<'a> = Pair<'a, Rule>;

/// After an error, reading goes on at the next line that starts an item, so that one run finds several.
pub fn parse_items(sources: &Sources, file: FileId) -> Result<Vec<Item>, Vec<Diagnostic>> {
    let text = &sources.file(file).text;
    if listing::is_listing(text, file) {
        return listing::parse(text, file);
    }
    check_limits(text, file).map_err(|error| vec![error])?;
    let (mut items, mut errors) = (Vec::new(), Vec::new());
    let mut offset = Some(0);
    while let Some(reader) = offset.map(|offset| Reader { file, offset }).filter(|_| errors.len() < limits::ERRORS) {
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
    let reader = Reader { file, offset: 0 };
    reader.formula(reader.parse(Rule::lone_formula, text).map_err(|(error, _)| error)?, 0)
}

/// Whether `text` can be a name.
pub fn is_name(text: &str) -> bool {
    Grammar::parse(Rule::name, text).is_ok_and(|name| name.as_str() == text)
}

/// Turns what the grammar matched, from `offset` on, into a syntax tree.
#[derive(Clone, Copy)]
pub(super) struct Reader {
    pub file: FileId,
    pub offset: usize,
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

    pub fn span(self, node: &Node) -> Span {
        let span = node.as_span();
        Span { file: self.file, start: self.offset + span.start(), end: self.offset + span.end() }
    }

    /// The span without the blanks and comments that the grammar skips while it looks for an optional part.
    pub fn tight_span(self, node: &Node) -> Span {
        let last = node.clone().into_inner().next_back();
        last.map_or_else(|| self.span(node), |last| self.span(node).to(self.tight_span(&last)))
    }

    pub fn name(self, node: &Node) -> Name {
        Name { text: normal_name(node.as_str()), span: self.span(node) }
    }

    pub fn names(self, node: Node) -> Vec<Name> {
        Children::of(node).map(|name| self.name(&name)).collect()
    }
}

/// The parts of a node, without its punctuation.
pub(super) struct Children<'a>(std::iter::Peekable<std::vec::IntoIter<Node<'a>>>);

impl<'a> Children<'a> {
    pub fn of(node: Node<'a>) -> Children<'a> {
        use Rule::*;
        let punctuation = [colon, comma, equals, open_paren, close_paren, open_brace, close_brace, close_bracket];
        let parts: Vec<Node> = node.into_inner().filter(|part| !punctuation.contains(&part.as_rule())).collect();
        Children(parts.into_iter().peekable())
    }

    /// The next part, which the grammar guarantees.
    pub fn required(&mut self) -> Node<'a> {
        self.next().expect("the grammar requires this part")
    }

    pub fn optional(&mut self, rule: Rule) -> Option<Node<'a>> {
        self.0.next_if(|node| node.as_rule() == rule)
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = Node<'a>;

    fn next(&mut self) -> Option<Node<'a>> {
        self.0.next()
    }
}
