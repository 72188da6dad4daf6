//! What the targets in `fuzz/` call. Each function takes any bytes, and panics only at a fault of ours.

use std::thread;

use crate::model::{AssertionKind, Definitions, Model};
use crate::report::{Colour, diagnostics};
use crate::source::{Diagnostic, FileId, Sources, Span};
use crate::syntax::{mona, parse_items};

/// Enough for the deepest formula that the limits allow.
const STACK_BYTES: usize = 64 << 20;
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

/// Decodes the bytes, runs `task`, and draws its messages, which fails if a place is not in the text.
fn run(bytes: &[u8], task: fn(&mut Sources, FileId) -> Messages) {
    let work = || {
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
    };
    thread::scope(|scope| {
        thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).expect("a thread starts");
    });
}
