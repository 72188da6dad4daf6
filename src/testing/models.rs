//! Models from text.

use crate::logic::{Expr, Valuation, Value};
use crate::model::{Definitions, Model};
use crate::source::{Diagnostic, Sources};
use crate::testing::networks::PlainState;

pub fn try_load(text: &str) -> (Sources, Result<Model, Vec<Diagnostic>>) {
    let mut sources = Sources::default();
    let file = sources.add_text("model.dta", text);
    let model = Model::load(&mut sources, file, &Definitions::default());
    (sources, model)
}

/// The model of a text that has no errors.
pub fn load(text: &str) -> Model {
    try_load(text).1.unwrap_or_else(|errors| panic!("{errors:#?}\nin\n{text}"))
}

/// A state of a random network as its interpreter has it.
pub fn plain(state: &Valuation) -> PlainState {
    let number = |value: &Value| match value {
        Value::Bool(truth) => i64::from(*truth),
        Value::Int(n) => *n,
        Value::Label(label) => label.index() as i64,
        Value::Set(_) | Value::Fraction(_) => panic!("random networks have neither sets nor fractions"),
    };
    state.iter().map(|(var, value)| (var.to_string(), number(value))).collect()
}

/// A formula over the variables of `declarations`.
pub fn formula(declarations: &str, text: &str) -> Expr {
    load(&format!("{declarations}\ninvariant it: {text}")).assertions.remove(0).formula
}

/// One line for each diagnostic: its place, the text there, its message, and its remarks and notes.
pub fn summary(sources: &Sources, diagnostics: &[Diagnostic]) -> String {
    let line = |diagnostic: &Diagnostic| {
        let place = diagnostic.labels.first().map_or_else(String::new, |(span, _)| {
            let (line, column) = (sources.position(*span).line, sources.position(*span).column);
            format!("{line}:{column} [{}] ", sources.text(*span).lines().next().unwrap_or_default())
        });
        let remarks = diagnostic.labels.iter().map(|(_, remark)| remark).filter(|remark| !remark.is_empty());
        let rest: String = remarks.chain(&diagnostic.notes).map(|text| format!(" | {text}")).collect();
        format!("    {place}{:?}: {}{rest}\n", diagnostic.severity, diagnostic.message)
    };
    diagnostics.iter().map(line).collect()
}

/// The summary of what loading `text` has to say.
pub fn messages(text: &str) -> String {
    let (sources, model) = try_load(text);
    summary(&sources, &model.map_or_else(|errors| errors, |model| model.warnings))
}
