//! Slips among the statements of a `do`, most of them from C.

use super::stuck::{Stuck, mend};
use crate::source::Diagnostic;
use crate::syntax::dta::grammar::Rule;
use crate::syntax::dta::tokens::Token;

pub(super) fn slip(stuck: &Stuck) -> Option<Diagnostic> {
    let Stuck { before: [previous, earlier, third], found, next, .. } = *stuck;
    stuck.is_in_statements.then_some(())?;
    let name = if previous.is_word() { previous.text } else { "x" };
    let follows = |word| [previous, earlier, third].iter().any(|token: &Token| token.text == word);
    let after_target = stuck.expects(Rule::becomes);
    let (cause, advice) = match (previous.text, found.text) {
        (word @ ("while" | "return" | "break" | "continue" | "switch"), _) if after_target || word == "while" => {
            return mend(
                previous,
                format!("there is no `{word}` statement"),
                "the statements are `x := VALUE`, `if F { ... } else { ... }` and `for i in 1..N { ... }`",
            );
        }
        (_, "var") if !found.starts_line || previous.text == ":" => {
            ("statements have no variables of their own", "declare it in the automaton, with `var`".to_owned())
        }
        _ if follows("for") && !follows("in") || stuck.before_open == "for" => {
            ("a loop runs over a range", "write `for i in 1..N { ... }`".to_owned())
        }
        ("'" | "′" | "’", "=") if after_target => {
            ("a statement has no prime", "write `x := VALUE`, or `eff:` in place of `do:`".to_owned())
        }
        (_, "=" | "==") if after_target => ("an assignment is written with `:=`", "write `:=`".to_owned()),
        (_, "++" | "+=") => ("there is no short form of an assignment", format!("write `{name} := {name} + 1`")),
        (_, "-=") => ("there is no short form of an assignment", format!("write `{name} := {name} - 1`")),
        (_, "-") if after_target && next.text == "-" => {
            ("there is no short form of an assignment", format!("write `{name} := {name} - 1`"))
        }
        (_, "," | "&" | "&&") if stuck.open.is_some_and(|(opener, _)| opener.text == "{") => {
            ("statements are separated by `;`", "write `;`".to_owned())
        }
        (_, ":=") if stuck.after_formula() => (
            "this assignment is part of the formula before it",
            "statements are separated by `;`, and the block of an `if` stands in braces".to_owned(),
        ),
        (_, "then") if stuck.expects(Rule::open_brace) || stuck.expects(Rule::block) => {
            ("an `if` statement has no `then`", "write `if CONDITION { ... } else { ... }`".to_owned())
        }
        _ if stuck.expects(Rule::open_brace) || stuck.expects(Rule::block) => {
            ("a block is missing here", "the statements of an `if` or a `for` stand in braces".to_owned())
        }
        _ if previous.text == "any" || earlier.text == "any" => (
            "`any` takes a range or nothing",
            "write `x := any 0..3`, or `x := any` for every value of a finite type".to_owned(),
        ),
        (")", _) if after_target => ("a call is no statement", "assign its result, as in `q := push(q, v)`".to_owned()),
        _ => return None,
    };
    mend(found, cause, advice)
}
