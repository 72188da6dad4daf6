//! A run in the Informal Trace Format, as Apalache's ADR-015 defines it.

use serde_json::{Value as Json, json};

use crate::logic::{Type, Valuation, Value};
use crate::model::Fts;
use crate::states::Run;

/// The variable in which Quint's traces name the action that led to a state.
const ACTION_TAKEN: &str = "mbt::actionTaken";

/// Parameters are listed among the variables, since every state has them.
pub fn trace(fts: &Fts, run: &Run, source: &str, description: &str) -> Json {
    let names = fts.variables.iter().map(|variable| variable.var.name());
    let types = fts.variables.iter().map(|variable| (variable.var.name(), type_name(variable.var.ty())));
    let steps = run.steps.iter().map(|step| (fts.transition(step.transition).name.as_str(), &step.state));
    let states = std::iter::once(("init", &run.initial)).chain(steps).enumerate();
    json!({
        "#meta": {
            "format": "ITF",
            "format-description": "https://apalache-mc.org/docs/adr/015adr-trace.html",
            "source": source,
            "description": description,
            "varTypes": types.chain([(ACTION_TAKEN, "Str")]).collect::<Json>(),
        },
        "vars": names.chain([ACTION_TAKEN]).collect::<Json>(),
        "states": states.map(|(index, (action, values))| state(index, action, values)).collect::<Json>(),
    })
}

fn state(index: usize, action: &str, values: &Valuation) -> Json {
    let values = values.iter().map(|(var, own)| (var.name(), value(own)));
    [("#meta", json!({ "index": index }))].into_iter().chain(values).chain([(ACTION_TAKEN, json!(action))]).collect()
}

fn value(value: &Value) -> Json {
    let integer = |number: &i64| json!({ "#bigint": number.to_string() });
    match value {
        Value::Int(number) => integer(number),
        Value::Set(set) => json!({ "#set": set.iter().map(integer).collect::<Json>() }),
        Value::Bool(truth) => json!(truth),
        Value::Label(label) => json!(label.name()),
    }
}

fn type_name(ty: &Type) -> &'static str {
    match ty {
        Type::Bool => "Bool",
        Type::Nat | Type::Range(..) => "Int",
        Type::Enum(_) => "Str",
        Type::Set => "Set(Int)",
    }
}
