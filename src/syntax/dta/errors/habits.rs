//! Advice for text that has the shape of another modelling language. It is added to the message about what was expected.

use super::stuck::Stuck;
use crate::syntax::ARRAYS;
use crate::syntax::TABLES;
use crate::syntax::dta::grammar::Rule;
use crate::syntax::dta::keywords::ITEM_WORDS;
use crate::syntax::dta::tokens::Token;
use crate::syntax::{ONE_MEMBER, SET_SIZE, THESIS, TYPES, temporal_advice};

const EDGE: &str = "an edge is written `action NAME from SOURCE to TARGET { ... }`";
const FAMILY: &str = "a family starts as `automaton A[i in 1..N]`";

pub(super) fn advice(stuck: &Stuck) -> Option<&'static str> {
    let Stuck { before: [previous, earlier, _], found, next, .. } = *stuck;
    let follows = |word| stuck.before.iter().any(|token: &Token| token.text == word);
    let starts_item = stuck.expects_item();
    let is_in_parentheses = stuck.open.is_some_and(|(opener, _)| opener.text == "(");
    let is_index = (previous.text == "[" || earlier.text == "[")
        && stuck.open.is_some_and(|(opener, _)| opener.text == "[")
        && [Rule::family, Rule::name, Rule::kw_in].into_iter().any(|rule| stuck.expects(rule))
        && !stuck.after_formula();
    let ends_item = found.text.is_empty() || ITEM_WORDS.contains(&found.text);
    let follows_extremum = stuck.item == "bound" && stuck.after_formula();
    let carries_value = found.text == "("
        || matches!(previous.text, "!" | "?") && (found.is_word() || found.is_number()) && next.text != ":";
    Some(match (previous.text, found.text) {
        (_, "[") if earlier.text == "const" => TABLES,
        (_, "[") if earlier.text == "broadcast" => {
            "`broadcast` names the label alone, and its actions have the indices"
        }
        ("chan" | "channel", _) if earlier.text == "broadcast" => "write `broadcast NAME`",
        (")", ":" | "{") if stuck.expects(Rule::equals) => {
            "write `fun NAME(k: int) = TERM`, with no type for the result"
        }
        (_, "urgent") if follows("action") => "an action is urgent if it has `deadline: prec`",
        (_, "(") if earlier.text == "action" && stuck.then.text == ":" => {
            "a family of actions starts as `action a[k in 1..N]`"
        }
        (_, "initial" | "init") if earlier.text == "location" => {
            "an automaton starts in the first location that it declares"
        }
        (_, "where") if follows_extremum => "write `sup TERM when CONDITION`",
        (_, ":") if follows_extremum && previous.text == "}" => "write `sup TERM when CONDITION`",
        (_, ":") if stuck.before_open == "count" && is_in_parentheses => "write `(count i in 1..N: F)`",
        _ if stuck.expects_type() => TYPES,
        ("{", _) if found.is_number() && stuck.expects(Rule::name) => "a type of numbers is a range, such as `1..3`",
        _ if is_index && follows("automaton") => FAMILY,
        _ if is_index && !follows("action") => ARRAYS,
        (_, "time") if starts_item && next.is_word() => {
            "write `time dense` or `time discrete`, or for a variable `var NAME: time`"
        }
        (")", ".") => "a member of a family has its index in brackets, as in `P[1].x`",
        (_, ":") if is_in_parentheses && ["forall", "exists", "sum"].contains(&stuck.before_open) => {
            "write `all1 i in 1..N: F`, `ex1 i in 1..N: F` or `sum i in 1..N: TERM`"
        }
        ("states", "using" | "from") if earlier.text == "by" => "a proof by states takes no lemmas",
        _ if earlier.text == "action" && matches!(next.text, "->" | "→") => EDGE,
        (_, "chan" | "channel") if starts_item => {
            "channels need no declaration: `a!` pairs with `a?`, or with all of them after `broadcast a`"
        }
        (_, "state" | "states" | "locations") if starts_item => "write `location Idle, Busy`",
        (_, "commit" | "committed") if starts_item => "write `location NAME committed`",
        (_, "{") if earlier.text == "location" => {
            "an invariant follows its location, as in `location Busy while x <= 5`"
        }
        (_, "->" | "→") if !stuck.after_formula() && follows("from") || starts_item && next.is_word() => EDGE,
        (_, "trans" | "edge") if starts_item => EDGE,
        (_, "from") if earlier.text == "to" => "`from` comes before `to`",
        (_, "!" | "?") if follows("to") || follows("from") => {
            "`!` and `?` follow the label, as in `action a! from Idle to Busy`"
        }
        (_, "sync") if stuck.expects_clause() => {
            "the channel is the action's label, as in `action go!` and `action go?`"
        }
        (_, "select") if stuck.expects_clause() => "write `action a[k in 1..N]`, or choose with `x := any 1..N`",
        (_, "by" | "due") if starts_item => "the lemmas come last, as in `proof GOAL by a, b using LEMMA`",
        (_, "within") if starts_item => "a `bound` finds the time: leave `within` out, or make it a `property`",
        (_, ",") if starts_item && stuck.after_formula() => {
            "each declaration starts with its own keyword, unless names share one type or invariant"
        }
        (_, "leadsto" | "keeps") if stuck.before_open == ":" && is_in_parentheses => ONE_MEMBER,
        (_, "leadsto" | "keeps") if stuck.after_formula() => {
            "a timed claim is an item of its own, and no part of a formula: `property NAME: P leadsto Q within 10`"
        }
        _ if ends_item && stuck.expects(Rule::kw_keeps) => return temporal_advice("always"),
        _ if ends_item && stuck.expects(Rule::kw_leadsto) => "a bound is `sup TERM`, `inf TERM` or `P leadsto Q`",
        (_, "|") if !stuck.after_formula() && next.is_word() && found.touches(&next) => SET_SIZE,
        _ if follows("action") && !stuck.after_formula() && carries_value => {
            "an action carries no value: use one channel for each, as in `send[v in 0..3]! { prec: n = v }` and \
             `send[v in 0..3]? { eff: got' = v }`, or let the input half read a shared variable"
        }
        (_, "!" | "?" | "[") if follows("action") && !stuck.after_formula() => {
            "an action starts as `action a`, `action a!`, `action a[1]?` or `action a[k in 1..N]!`"
        }
        (_, "(") if earlier.text == "automaton" => FAMILY,
        (_, ",") if starts_item => "each declaration starts with its own keyword, unless names share one type",
        (_, "where") if starts_item => {
            "only a `param` has a `where`: a variable can have a range for its type, and an `init`"
        }
        (_, "clock" | "bool" | "nat" | "int" | "set") if starts_item && (next.is_word() || next.text == "[") => {
            "write `var NAME: TYPE`"
        }
        (_, "urgent") if starts_item => {
            "an action is urgent if it has `deadline: prec`, and a location is declared `location NAME urgent`"
        }
        (_, "?") if stuck.after_formula() => "write `if CONDITION then X else Y`",
        ("nat" | "set", ":") if earlier.text == ":" => {
            "a quantified variable takes no type: `all1` is for naturals, `all2` for sets"
        }
        ("", "ws1s" | "m2l" | "var0" | "var1" | "var2") => "a file in MONA's language is decided by `dta ws1s`",
        ("", "Network") => THESIS,
        _ => return None,
    })
}
