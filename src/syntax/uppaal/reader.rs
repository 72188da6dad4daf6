//! The grammar, and what is needed to turn its matches into trees.

use pest::iterators::Pair;

use super::refusals::refusal_in;
use crate::source::{Diagnostic, Span, limits};
use crate::syntax::ast::Name;
use crate::syntax::code::{Excerpt, Vocabulary, parse};

#[derive(pest_derive::Parser)]
#[grammar = "syntax/uppaal/grammar.pest"]
pub struct Grammar;

pub type Node<'t> = Pair<'t, Rule>;
pub type Parts<'t> = crate::syntax::code::Parts<'t, Rule>;
pub type Read<T> = Result<T, Diagnostic>;

/// What is kept from one excerpt of a file to the next.
#[derive(Default)]
pub struct Tally {
    tokens: usize,
    pub warnings: Vec<Diagnostic>,
}

pub struct Reader<'a> {
    pub excerpt: &'a Excerpt,
    pub warnings: &'a mut Vec<Diagnostic>,
    depth: usize,
}

impl Tally {
    /// Parses all of `excerpt` by `rule`, and gives the parts to `build`.
    pub fn read<T>(
        &mut self,
        rule: Rule,
        excerpt: &Excerpt,
        build: impl FnOnce(&mut Reader, Parts) -> Read<T>,
    ) -> Read<T> {
        excerpt.check_limits(&mut self.tokens)?;
        let node = parse(rule, excerpt).map_err(|error| refusal_in(excerpt).unwrap_or(error))?;
        build(&mut Reader { excerpt, warnings: &mut self.warnings, depth: 0 }, Parts::of(node))
    }
}

impl Reader<'_> {
    pub fn span(&self, node: &Node) -> Span {
        self.excerpt.place(node)
    }

    pub fn name(&self, node: &Node) -> Name {
        Name { text: node.as_str().to_owned(), span: self.span(node) }
    }

    /// Reads `node` one level further down.
    pub fn nested<T>(&mut self, node: Node, read: impl FnOnce(&mut Self, Node) -> Read<T>) -> Read<T> {
        if self.depth >= limits::NESTING {
            return Err(Excerpt::too_deep(self.span(&node)));
        }
        self.depth += 1;
        let result = read(self, node);
        self.depth -= 1;
        result
    }
}

impl Vocabulary for Rule {
    type Grammar = Grammar;

    fn description(self) -> Option<&'static str> {
        use Rule::*;
        Some(match self {
            name | declarator | state | member | parameter | binding | selects => "a name",
            expression | operand | list | sync | quantifier | prefix | leads_to => "an expression",
            infix => "an operator",
            type_ | variables | items | locals => "a declaration",
            query_text | path_query => "`A[]`, `E<>`, `A<>`, `E[]`, `sup`, `inf` or a formula with `-->`",
            evaluation | block => "a statement",
            edge | arrow => "`->`",
            long_arrow => "`-->`",
            becomes => "`=`",
            close => "`)`",
            close_brace => "`}`",
            close_bracket => "`]`",
            colon => "`:`",
            comma => "`,`",
            semicolon => "`;`",
            open_brace => "`{`",
            output => "`!`",
            input => "`?`",
            word_state => "`state`",
            word_init => "`init`",
            word_trans => "`trans`",
            _ => return None,
        })
    }

    fn is_punctuation(self) -> bool {
        use Rule::*;
        let signs = matches!(self, open | open_brace | open_bracket | close | close_brace | close_bracket | EOI);
        let separators = matches!(self, long_arrow | becomes | colon | comma | semicolon);
        let of_code = matches!(self, word_if | word_else | word_for | word_while | word_do | word_return);
        let of_edges =
            matches!(self, word_trans | word_select | word_guard | word_sync | word_assign | word_probability);
        let of_items = matches!(
            self,
            word_process | word_state | word_init | word_system | word_priority | word_struct | word_typedef
        );
        signs || separators || of_code || of_edges || of_items
    }
}
