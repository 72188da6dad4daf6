//! From text to syntax trees with spans: our language, the report's notation, MONA's, Uppaal's and TChecker's.

pub mod ast;
pub mod code;
mod cut_off;
pub mod drawing;
mod dta;
mod format;
mod listing;
mod lookalikes;
pub mod mona;
pub mod pitl;
mod precedence;
pub mod tchecker;
pub mod uppaal;

pub use dta::{is_name, parse_formula};
pub use format::Format;

use crate::source::{Diagnostic, FileId, Sources, Span, limits};
use ast::Item;

/// The label of the action that lets one unit of time pass.
pub const TICK: &str = "TICK";

/// What to tell a user who wrote something else for a type.
pub const TYPES: &str = "the types are `bool`, `nat`, `int`, `set`, `clock`, `time`, a range such as `0..4`, \
    an enumeration such as `{Idle, Busy}`, and a queue such as `queue 4 of nat`";
/// What to tell a user who declared an array as in C.
pub const ARRAYS: &str = "an array names its index and gives the range, as in `var a[i in 0..3]: nat = 0`";
/// What to tell a user who lists the values of an array.
pub const TABLES: &str = "one term gives all the values, as in `var a[i in 1..2]: nat = if i = 1 then 5 else 7`, \
    and for constants `fun a(i: nat) = if i = 1 then 5 else 7`";

/// What to tell a user whose formula goes on in a new line with no operator.
pub const JOIN_LINES: &str = "the end of a line does not join formulas: put `&` between the two lines";

/// What to tell a user who put an invariant inside an automaton.
pub const LOCATION_INVARIANT: &str = "to bound how long an automaton waits, write `location Busy while x <= 5`, \
    or give the action that ends the wait `deadline: prec & x >= 5`";

/// What to tell a user who wrote one property for a whole family.
pub const ONE_MEMBER: &str = "a property is about one member of a family: write one for each member that matters, \
    as in `property first: P[1].asks leadsto P[1].served within 5`";

/// What to tell a user who asked for the size of a set.
pub const SET_SIZE: &str = "there is no operator for the size of a set: write `count k in 0..9: k in S` if its members \
    are that small, count them in a `nat` that the actions update, or use a queue";

/// How the language says what a temporal operator of another does.
pub fn temporal_advice(word: &str) -> Option<&'static str> {
    Some(match word {
        "always" | "globally" | "AG" | "G" => "what always holds is an invariant: write `invariant NAME: FORMULA`",
        "never" => "to say that something never holds, write `invariant NAME: ~(FORMULA)`",
        "eventually" | "finally" | "AF" => {
            "a response needs a time bound: write `property NAME: P leadsto Q within 10`"
        }
        "until" => "write `property NAME: P keeps Q unless R`, which does not claim that `R` ever holds",
        "EF" => "to find a run that reaches a state, write `reachable NAME: FORMULA`",
        _ => return None,
    })
}

const THESIS: &str = "a listing is read with the headings of the report (`Collection:`, `DTA:`, `Var:`, `Init:`, `Actions:`), \
    not with those of the thesis";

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

/// Reads our language, or the report's notation if the text starts as a listing does.
pub fn parse_items(sources: &Sources, file: FileId) -> Result<Vec<Item>, Vec<Diagnostic>> {
    let text = &sources.file(file).text;
    if listing::is_listing(text, file) { listing::parse(text, file) } else { dta::parse_items(text, file) }
}

/// A token for a message: shortened, and by its code if it cannot be seen or may look like another.
fn shown(text: &str) -> String {
    const LONGEST: usize = 30;
    let mut letters = text.chars();
    match (letters.next(), letters.next()) {
        (Some(only), None) if only.is_control() => format!("the character U+{:04X}", u32::from(only)),
        (Some(only), None) if !only.is_ascii() => format!("`{only}` (U+{:04X})", u32::from(only)),
        _ if text.chars().nth(LONGEST).is_some() => format!("`{}...`", text.chars().take(LONGEST).collect::<String>()),
        _ => format!("`{text}`"),
    }
}

/// Whether the text starts as a model does, whatever slips come later.
pub fn looks_like_model(sources: &Sources, file: FileId) -> bool {
    let text = &sources.file(file).text;
    let is_mona = || text.contains(';') && mona::parse_program(text, Span { file, start: 0, end: text.len() }).is_ok();
    let is_foreign = Format::of(sources, file) != Format::Dta && !text.trim().is_empty();
    is_foreign || listing::is_listing(text, file) || dta::starts_with_item(text, file) || is_mona()
}

/// What is legal in the text of a model but probably a slip.
pub fn warnings(sources: &Sources, file: FileId) -> Vec<Diagnostic> {
    let text = &sources.file(file).text;
    if listing::is_listing(text, file) {
        let advice = "a listing has no remainder: write the cases out, or use `mod` in a `.dta` file";
        cut_off::cut_off_formulas(text, &listing::without_comments(text), file, "%", advice)
    } else {
        let mut warnings = cut_off::cut_off_formulas(text, text, file, "//", "division is `div`");
        warnings.extend(lookalikes::lookalikes(text, file));
        warnings
    }
}
