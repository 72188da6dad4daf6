//! The grammar, and the reading of what it matched.

use pest::Parser;
use pest::iterators::Pair;

use crate::source::{FileId, Span, normal_name};
use crate::syntax::ast::Name;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar.pest"]
pub(super) struct Grammar;

pub(super) type Node<'a> = Pair<'a, Rule>;

/// Whether `text` can be a name.
pub fn is_name(text: &str) -> bool {
    Grammar::parse(Rule::name, text).is_ok_and(|name| name.as_str() == text)
}

/// Turns what the grammar matched, from `offset` on, into a syntax tree.
#[derive(Clone, Copy)]
pub(super) struct Reader {
    pub file: FileId,
    pub offset: usize,
    /// Operators of the formulas around that wait for their operand.
    pub open: usize,
}

impl Reader {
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
        let punctuation =
            [colon, becomes, comma, equals, open_paren, close_paren, open_brace, close_brace, close_bracket];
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
