//! The grammar, and the words for its rules.

use crate::source::Diagnostic;
use crate::syntax::code::Vocabulary;

#[derive(pest_derive::Parser)]
#[grammar = "syntax/tchecker/grammar.pest"]
pub struct Grammar;

pub type Node<'t> = pest::iterators::Pair<'t, Rule>;
pub type Parts<'t> = crate::syntax::code::Parts<'t, Rule>;
pub type Read<T> = Result<T, Diagnostic>;

impl Vocabulary for Rule {
    type Grammar = Grammar;

    fn description(self) -> Option<&'static str> {
        use Rule::*;
        Some(match self {
            file | declaration | head => "a declaration such as `process:P`",
            field => "a name or a number",
            identifier | attribute | name => "a name",
            guard_text | guard | atom | sum | product | factor => "a term",
            statement_text | sequence | assignment => "a statement",
            additive | multiplicative | comparison => "an operator",
            line_end => "the end of the line",
            becomes => "`=`",
            close => "`)`",
            close_brace => "`}`",
            close_bracket => "`]`",
            colon => "`:`",
            semicolon => "`;`",
            word_do => "`do`",
            word_else => "`else`",
            word_end => "`end`",
            word_then => "`then`",
            _ => return None,
        })
    }

    fn is_punctuation(self) -> bool {
        use Rule::*;
        let is_word = matches!(self, word_do | word_else | word_end | word_if | word_local | word_then | word_while);
        is_word || matches!(self, becomes | close | close_brace | close_bracket | colon | semicolon | line_end | EOI)
    }
}
