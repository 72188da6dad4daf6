//! What the targets in `fuzz/` call. Each function takes any bytes, and panics only at a fault of ours.

use crate::budget::on_large_stack;
use crate::model::{AssertionKind, Definitions, Model};
use crate::report::Colour;
use crate::report::diagram;
use crate::report::text::diagnostics;
use crate::source::{Diagnostic, FileId, Sources, Span};
use crate::syntax::uppaal;
use crate::syntax::{mona, parse_items, pitl};

/// Printing a formula takes more than linear time in its depth.
const LARGEST_PRINTED: u64 = 500;

/// The warnings, or the errors.
type Messages = Result<Vec<Diagnostic>, Vec<Diagnostic>>;

/// Parses our language, or the report's notation if the text starts as a listing does.
pub fn parse_model(bytes: &[u8]) {
    run(bytes, |sources, file| parse_items(sources, file).map(|_| Vec::new()));
}

pub fn parse_mona(bytes: &[u8]) {
    run(bytes, |sources, file| {
        let text = &sources.file(file).text;
        let program = mona::parse_program(text, Span { file, start: 0, end: text.len() });
        program.map(|_| Vec::new()).map_err(|error| vec![error])
    });
}

/// Parses an interval formula, and writes out its predicates.
pub fn read_pitl(bytes: &[u8]) {
    run(bytes, |sources, file| {
        let items = pitl::parse_file(sources, file).map_err(|error| vec![error])?;
        // That a file has no `formula` is the one error without a place.
        let expanded = crate::pitl::expand(&items, None, &Default::default());
        expanded.err().filter(|error| !error.labels.is_empty()).map_or(Ok(Vec::new()), |error| Err(vec![error]))
    });
}

/// Checks and flattens a model. Its last assertion must parse back from the way it is printed.
pub fn check_model(bytes: &[u8]) {
    run(bytes, |sources, file| {
        // An include would read whatever file the fuzzer names.
        if sources.file(file).text.contains("include") {
            return Ok(Vec::new());
        }
        let model = Model::load(sources, file, &Definitions::default())?;
        model.fts().with_monitors(&model.monitors());
        if let Some(last) = model.assertions.last().filter(|last| last.formula.size() <= LARGEST_PRINTED) {
            let printed = last.formula.to_string();
            let again = model.parse_assertion(sources, "printed", AssertionKind::Lemma, &printed);
            let again = again.unwrap_or_else(|errors| panic!("`{printed}` does not parse back: {errors:?}"));
            assert_eq!(again.formula.to_string(), printed);
        }
        Ok(model.warnings)
    });
}

/// Reads Uppaal's XML, or else XTA. What follows a line `%%` is read as queries.
pub fn read_uppaal(bytes: &[u8]) {
    run(bytes, |sources, file| {
        let text = sources.file(file).text.clone();
        let (model, queries) = text.split_once("\n%%\n").unwrap_or((&text, ""));
        let file = sources.add_text(if model.starts_with('<') { "input.xml" } else { "input.xta" }, model);
        let mut model = import(sources, file)?;
        let file = sources.add_text("input.q", queries);
        for query in uppaal::parse_queries(queries, file) {
            let text = sources.text(query.span).to_owned();
            model.warnings.extend(
                model.parse_query(sources, "query", &text).map_or_else(|error| vec![error], |(_, warnings)| warnings),
            );
        }
        Ok(model.warnings)
    });
}

pub fn read_tchecker(bytes: &[u8]) {
    run(bytes, |sources, file| {
        let file = sources.add_text("input.tck", sources.file(file).text.clone());
        import(sources, file).map(|model| model.warnings)
    });
}

/// Loads, flattens and draws a model.
fn import(sources: &mut Sources, file: FileId) -> Result<Model, Vec<Diagnostic>> {
    let model = Model::load(sources, file, &Definitions::default())?;
    model.fts();
    let drawn =
        diagram::automata(&model.network).into_iter().filter(|(id, _)| model.network.automaton(*id).drawing.is_some());
    drawn.for_each(|(_, it)| assert!(diagram::svg(&it).is_some_and(|picture| !picture.contains("NaN"))));
    Ok(model)
}

/// Decodes the bytes, runs `task`, and draws its messages, which fails if a place is not in the text.
fn run(bytes: &[u8], task: fn(&mut Sources, FileId) -> Messages) {
    on_large_stack(|| {
        let mut sources = Sources::default();
        let Ok(file) = sources.add_bytes("input".to_owned(), None, bytes) else { return };
        let outcome = task(&mut sources, file);
        assert!(!outcome.as_ref().is_err_and(Vec::is_empty), "a refusal must give its cause");
        for message in outcome.unwrap_or_else(|errors| errors) {
            assert!(!message.labels.is_empty(), "`{}` has no place", message.message);
            for (span, _) in &message.labels {
                assert!(sources.file(span.file).text.get(span.start..span.end).is_some(), "{message:?}");
            }
            diagnostics::diagnostic(&sources, &message, Colour::Off);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_is_cut_off_anywhere_gets_a_message_with_a_place() {
        for (text, read) in [
            (include_str!("../dta-examples/fischer.dta"), check_model as fn(&[u8])),
            (include_str!("../dta-examples/report-notation.dta"), check_model),
            (include_str!("../dta-examples/printer.xml"), read_uppaal),
            (include_str!("../fuzz/seeds/uppaal_reader.txt"), read_uppaal),
            (include_str!("../fuzz/seeds/tchecker_reader.txt"), read_tchecker),
            (include_str!("../dta-examples/handshake.pitl"), read_pitl),
            ("const é = 1 /* ∧ */ include “m” with é = -1", parse_model),
            ("m2l-str; var1 é where é > 0; pred p(var2 S) = let1 k = 2 in k ∈ S \\ {1,...,é}; p({});", parse_mona),
        ] {
            (0..=text.len()).step_by(1 + text.len() / 300).for_each(|end| read(&text.as_bytes()[..end]));
        }
    }

    /// `text` with a few of its words and signs dropped, swapped, or replaced by others.
    fn damaged(text: &str, rng: &mut fastrand::Rng) -> Vec<u8> {
        const STRAY: [&[u8]; 8] = [b"0", b"-1", b"2147483648", b"99999999999999999999", b"(", b"&#0;", b"\r", b"\xff"];
        let is_one_word = |a: &u8, b: &u8| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric();
        let mut pieces = Vec::from_iter(text.as_bytes().chunk_by(is_one_word));
        for _ in 0..rng.usize(1..4) {
            let [here, there] = [(); 2].map(|()| rng.usize(..pieces.len()));
            match rng.u8(..4) {
                0 => _ = pieces.remove(here),
                1 => pieces.swap(here, there),
                2 => pieces[here] = pieces[there],
                _ => pieces[here] = STRAY[rng.usize(..STRAY.len())],
            }
        }
        pieces.concat()
    }

    #[test]
    fn a_damaged_file_of_another_tool_is_read_or_gets_a_message_with_a_place() {
        for (text, read) in [
            (include_str!("../dta-examples/printer.xml"), read_uppaal as fn(&[u8])),
            (include_str!("../fuzz/seeds/uppaal_reader.txt"), read_uppaal),
            (include_str!("../dta-examples/handshake.pitl"), read_pitl),
            (include_str!("../dta-examples/airlock.tck"), read_tchecker),
            (include_str!("../fuzz/seeds/tchecker_reader.txt"), read_tchecker),
        ] {
            for seed in 0..500 {
                let bytes = damaged(text, &mut fastrand::Rng::with_seed(seed));
                let outcome = std::panic::catch_unwind(|| read(&bytes));
                assert!(outcome.is_ok(), "seed {seed}:\n{}", String::from_utf8_lossy(&bytes));
            }
        }
    }

    #[test]
    fn awkward_formulas_parse_back() {
        check_model(b"var r: -1..1  invariant it: r > -9223372036854775807 - 1");
        check_model(b"automaton A { var x: nat }  pred p(n: nat) = A.x > n  invariant it: all1 A: p(A)");
    }
}
