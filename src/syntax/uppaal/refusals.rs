//! What Uppaal has beyond timed automata. Its words are legal names in older files, so they are looked for only in
//! text that cannot be read otherwise.

use crate::source::{Diagnostic, Span};
use crate::syntax::code::{Excerpt, tokens};

const FLOATING_POINT: &str = "floating point";
const COSTS: &str = "costs";
pub const DYNAMIC: &str = "dynamic templates";
pub const EXTERNAL: &str = "external functions";

pub fn refusal(feature: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("dta does not read {feature}")).label(span, "this lies outside timed automata")
}

/// For a name that the model does not declare.
pub fn refusal_of_name(name: &str, span: Span) -> Option<Diagnostic> {
    let feature = match name {
        "double" | "random" | "random_normal" | "sin" | "cos" | "tan" | "exp" | "ln" | "log" | "pow" | "sqrt"
        | "fabs" | "floor" | "ceil" | "fint" | "M_PI" => FLOATING_POINT,
        "cost" => COSTS,
        "spawn" | "exit" | "numOf" => DYNAMIC,
        "break" | "continue" | "switch" => {
            return Some(Diagnostic::error(format!("Uppaal reserves `{name}`, but has no such statement")).at(span));
        }
        _ => return None,
    };
    Some(refusal(feature, span))
}

/// The first sign of such a feature in code.
pub fn refusal_in(excerpt: &Excerpt) -> Option<Diagnostic> {
    let tokens: Vec<_> = tokens(excerpt.text()).collect();
    let is_number = |text: &str| text.starts_with(|it: char| it.is_ascii_digit());
    let is_word = |text: &str| text.starts_with(char::is_alphabetic);
    tokens.windows(2).find_map(|pair| {
        let feature = match (pair[0].text, pair[1].text) {
            ("cost", "'") => COSTS,
            (_, "'") => "stopwatches and other clock rates",
            ("hybrid", "clock") => "hybrid clocks",
            (whole, ".") if is_number(whole) => FLOATING_POINT,
            ("dynamic" | "spawn", name) if is_word(name) => DYNAMIC,
            ("import", "\"") => EXTERNAL,
            ("before_update" | "after_update", "{") => "`before_update` and `after_update`",
            _ => return None,
        };
        Some(refusal(feature, excerpt.span(pair[0].start..pair[1].bytes().end)))
    })
}

/// Why a query that does not parse is none that dta answers, if it is of a known kind.
pub fn unsupported_query(excerpt: &Excerpt) -> Option<String> {
    let tokens: Vec<&str> = tokens(excerpt.text()).map(|token| token.text).collect();
    let kind = tokens.windows(2).enumerate().find_map(|(position, pair)| {
        Some(match (pair[0], pair[1]) {
            ("Pr", "[" | "(") | ("simulate", _) => "statistical queries",
            ("E", "[") if position == 0 && tokens.get(2) != Some(&"]") => "statistical queries",
            ("control" | "control_t", ":" | "*") | ("strategy" | "saveStrategy" | "loadStrategy", _) => {
                "games and strategies"
            }
            ("under", _) | ("minE" | "maxE" | "minPr" | "maxPr", "(" | "[") => "games and strategies",
            ("A", "[") if position == 0 && tokens.iter().any(|it| matches!(*it, "U" | "W")) => "queries with until",
            ("sat", ":") => "queries about sequence charts",
            ("bounds", ":" | "{") => "`bounds`, only `sup` and `inf`",
            (whole, ".") if whole.starts_with(|it: char| it.is_ascii_digit()) => "queries with floating point",
            _ => return None,
        })
    });
    kind.map(|kind| format!("dta does not answer {kind}"))
}
