//! A run in the Informal Trace Format, as Apalache's ADR-015 defines it.

use crate::logic::Aspect;
use crate::logic::Content;
use crate::logic::Var;
use crate::logic::contents;
use crate::logic::wholes;
use serde_json::{Value as Json, json};

use crate::logic::{Type, Valuation, Value};
use crate::model::Fts;
use crate::states::Run;

/// The variable in which Quint's traces name the action that led to a state.
const ACTION_TAKEN: &str = "mbt::actionTaken";

/// Parameters are listed among the variables, since every state has them.
pub fn trace(fts: &Fts, run: &Run, source: &str, description: &str) -> Json {
    let vars: Vec<&Var> = fts.variables.iter().map(|variable| &variable.var).collect();
    let names = wholes(vars.iter().copied()).into_iter();
    let types = vars.iter().filter_map(|var| match var.aspect() {
        Aspect::Slot(0, _) => Some((var.name(), format!("Seq({})", type_name(var.ty())))),
        Aspect::Slot(..) | Aspect::Length | Aspect::Table(_) => None,
        Aspect::Whole | Aspect::Location => Some((var.name(), type_name(var.ty()).to_owned())),
    });
    let steps = run.steps.iter().map(|step| (fts.transition(step.transition).name.as_str(), &step.state));
    let states = std::iter::once(("init", &run.initial)).chain(steps).enumerate();
    json!({
        "#meta": {
            "format": "ITF",
            "format-description": "https://apalache-mc.org/docs/adr/015adr-trace.html",
            "source": source,
            "description": description,
            "varTypes": types.chain([(ACTION_TAKEN, "Str".to_owned())]).collect::<Json>(),
        },
        "vars": names.chain([ACTION_TAKEN]).collect::<Json>(),
        "states": states.map(|(index, (action, values))| state(index, action, values)).collect::<Json>(),
    })
}

fn state(index: usize, action: &str, values: &Valuation) -> Json {
    let values = contents(values).map(|(var, content)| match content {
        Content::Value(own) => (var.name(), value(own)),
        Content::Queue(all) => (var.name(), all.into_iter().map(value).collect()),
    });
    [("#meta", json!({ "index": index }))].into_iter().chain(values).chain([(ACTION_TAKEN, json!(action))]).collect()
}

fn value(value: &Value) -> Json {
    let integer = |number: &i64| json!({ "#bigint": number.to_string() });
    match value {
        Value::Int(number) => integer(number),
        Value::Set(set) => json!({ "#set": set.iter().map(integer).collect::<Json>() }),
        Value::Fraction(number) => json!({ "#unserializable": number.to_string() }),
        Value::Bool(truth) => json!(truth),
        Value::Label(label) => json!(label.name()),
    }
}

fn type_name(ty: &Type) -> &'static str {
    match ty {
        Type::Bool => "Bool",
        Type::Nat | Type::Int | Type::Range(..) => "Int",
        Type::Time | Type::Real => "Real",
        Type::Enum(_) => "Str",
        Type::Set => "Set(Int)",
    }
}
