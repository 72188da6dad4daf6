//! From text to syntax trees with spans: our language, the report's notation, and MONA's.

pub mod ast;
mod claims;
mod explain;
mod formula;
mod habits;
mod items;
mod listing;
pub mod mona;
mod parser;
mod slips;
#[cfg(test)]
mod tests;
mod tokens;

pub use parser::{is_name, parse_formula, parse_items};

use crate::source::{Diagnostic, Span, limits};

/// The label of the action that lets one unit of time pass.
pub const TICK: &str = "TICK";

/// What to tell a user who wrote something else for a type.
pub const TYPES: &str =
    "the types are `bool`, `nat`, `set`, `clock`, a range such as `0..4`, and an enumeration such as `{Idle, Busy}`";

/// What to tell a user whose formula goes on in a new line with no operator.
pub const JOIN_LINES: &str = "the end of a line does not join formulas: put `&` between the two lines";

/// What to tell a user who put an invariant inside an automaton.
pub const LOCATION_INVARIANT: &str = "to bound how long an automaton waits, as the location invariant `x <= 5` would, \
    give the action that ends the wait `deadline: prec & x >= 5`";

/// What to tell a user who wrote one property for a whole family.
pub const ONE_MEMBER: &str = "a property is about one member of a family: write one for each member that matters, \
    as in `property first: P[1].asks leadsto P[1].served within 5`";

/// What to tell a user who asked for the size of a set.
pub const SET_SIZE: &str = "there is no operator for the size of a set: count the members in a `nat` that the actions \
    update, or write \"at most 2\" as `~(ex1 a, b, c in S: a < b < c)`";

/// How the language says what a temporal operator of another does.
pub fn temporal_advice(word: &str) -> Option<&'static str> {
    Some(match word {
        "always" | "globally" | "AG" | "G" => "what always holds is an invariant: write `invariant NAME: FORMULA`",
        "never" => "to say that something never holds, write `invariant NAME: ~(FORMULA)`",
        "eventually" | "finally" | "AF" => {
            "a response needs a time bound: write `property NAME: P leadsto Q within 10`"
        }
        "until" => "write `property NAME: P keeps Q unless R`, which does not claim that `R` ever holds",
        "EF" => "to find a run that reaches a state, claim that none does: `invariant NAME: ~(FORMULA)`",
        _ => return None,
    })
}

const THESIS: &str = "a listing is read with the headings of the report (`Collection:`, `DTA:`, `Var:`, `Init:`, `Actions:`), \
    not with those of the thesis";

const ITEM_WORDS: [&str; 13] = [
    "include",
    "const",
    "param",
    "type",
    "var",
    "init",
    "pred",
    "automaton",
    "action",
    "invariant",
    "lemma",
    "property",
    "proof",
];
const CLAUSE_WORDS: [&str; 3] = ["prec", "deadline", "eff"];
/// Those that come between the parts of an item or of an `if`.
const LINK_WORDS: [&str; 11] =
    ["with", "where", "using", "from", "leadsto", "within", "keeps", "for", "unless", "then", "else"];
const FORMULA_WORDS: [&str; 16] = [
    "true", "false", "if", "all1", "ex1", "all2", "ex2", "in", "notin", "sub", "union", "inter", "div", "mod", "min",
    "max",
];

fn keywords() -> impl Iterator<Item = &'static str> {
    ITEM_WORDS.into_iter().chain(CLAUSE_WORDS).chain(LINK_WORDS).chain(FORMULA_WORDS)
}

fn separated_digits(span: Span) -> Diagnostic {
    Diagnostic::error("a number is written without separators").at(span).note("write `1000` for a thousand")
}

fn unclosed_comment(span: Span) -> Diagnostic {
    Diagnostic::error("this comment is never closed").at(span).note("end it with `*/`")
}

fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(format!("this formula is nested deeper than the limit of {} levels", limits::NESTING))
        .at(span)
        .note("each operator of a chain is a level, except `&`, `|` and comparisons")
}

fn too_long(span: Span) -> Diagnostic {
    Diagnostic::error(format!("a file is limited to {} words and signs", limits::TOKENS)).at(span)
}

fn too_large(span: Span) -> Diagnostic {
    Diagnostic::error("this number is too large").at(span).note(format!("the largest is {}", i64::MAX))
}
