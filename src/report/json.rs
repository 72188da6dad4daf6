//! The pieces of the JSON documents. docs/commands.md describes them, and their names and meanings do not change.

use std::collections::BTreeSet;

use crate::infer::Tail;
use crate::logic::Content;
use crate::logic::contents;
use crate::verify::Bound;
use crate::verify::BoundValue;
use crate::verify::Verdict;
use serde_json::{Value as Json, json};

use super::Goal;
use super::goal::{status_cell, verdict_cell};
use crate::logic::{Valuation, Value};
use crate::model::{Fts, Steps};
use crate::rule::{Checked, Premise, Status};
use crate::source::{Diagnostic, Severity, Sources, is_control};
use crate::states::Run;
use crate::verify::{Divergence, HintStatus, Reachable};

const SCHEMA: u32 = 1;

/// The whole document as text: `schema`, the fields of the object `body`, and `diagnostics`.
pub fn document(body: Json, diagnostics: Vec<Json>) -> String {
    let mut document = json!({ "schema": SCHEMA });
    if let Json::Object(fields) = body {
        fields.into_iter().for_each(|(name, value)| document[name] = value);
    }
    document["diagnostics"] = Json::Array(diagnostics);
    let text = format!("{document:#}\n");
    if !text.contains(is_control) {
        return text;
    }
    // JSON lets some controls stand unescaped in a string.
    text.chars().map(|it| if is_control(it) { format!("\\u{:04x}", u32::from(it)) } else { it.to_string() }).collect()
}

/// The result for a goal that a limit kept from being tried or reported.
pub fn untried(name: &str) -> Json {
    json!({
        "name": name, "verdict": "unknown", "assertion": [], "obligations": [], "hints": [], "hints_finish_proof": false,
        "inferred": [], "proof": null, "false_lemmas": [], "tried": [], "trace": [],
    })
}

pub fn diagnostic(sources: &Sources, diagnostic: &Diagnostic) -> Json {
    let severity = match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "note",
    };
    let span = diagnostic.labels.first().map(|(span, _)| *span);
    let position = span.map(|span| sources.position(span));
    let remarks = diagnostic.labels.iter().map(|(_, remark)| remark).filter(|remark| !remark.is_empty());
    json!({
        "severity": severity,
        "message": diagnostic.message,
        "file": span.map(|span| &sources.file(span.file).name),
        "line": position.map(|position| position.line),
        "column": position.map(|position| position.column),
        "notes": remarks.chain(&diagnostic.notes).collect::<Vec<_>>(),
    })
}

pub fn value(value: &Value) -> Json {
    match value {
        Value::Bool(truth) => json!(truth),
        Value::Int(number) => json!(number),
        Value::Fraction(number) => json!(number.to_string()),
        Value::Label(label) => json!(label.name()),
        Value::Set(set) => json!(set),
    }
}

pub fn state(state: &Valuation) -> Json {
    let shown = |content| match content {
        Content::Value(own) => value(own),
        Content::Queue(values) => values.into_iter().map(value).collect(),
    };
    contents(state).map(|(var, content)| (var.name(), shown(content))).collect()
}

pub fn trace(fts: &Fts, run: &Run) -> Json {
    let steps = run.steps.iter().map(|step| {
        let transition = fts.transition(step.transition);
        let mut fields = json!({ "action": transition.label, "transition": transition.name });
        if step.is_delay() {
            fields["delay"] = value(&step.delay.into());
        }
        fields["state"] = state(&step.state);
        fields
    });
    std::iter::once(json!({ "state": state(&run.initial) })).chain(steps).collect()
}

/// One element of `results`.
pub fn result(goal: Goal) -> Json {
    with_links(goal, goal, &mut BTreeSet::new())
}

/// A link that several chains share has its own links only where it first stands.
fn with_links<'a>(goal: Goal<'a>, whole: Goal<'a>, seen: &mut BTreeSet<&'a str>) -> Json {
    let mut fields = own_result(goal);
    if let Some(Steps::Chain(chain)) = goal.outcome.attempt.argument.as_ref().map(|it| &it.steps)
        && seen.insert(goal.name())
    {
        let mut own = BTreeSet::new();
        let names = chain.iter().map(|link| &link.property).filter(|name| own.insert(*name));
        let links = names.filter_map(|name| whole.links().find(|link| link.name() == name));
        fields["links"] = links.map(|link| with_links(link, whole, seen)).collect();
    }
    fields
}

fn own_result(goal: Goal) -> Json {
    let outcome = goal.outcome;
    let obligations = outcome.obligations.iter().enumerate();
    let obligations = obligations.map(|(position, one)| obligation(goal, position, one));
    let hints = outcome.hints.iter().map(|hint| {
        let status = if hint.status == HintStatus::Proved { "proved" } else { "candidate" };
        json!({ "name": hint.lemma.name, "formula": hint.lemma.formula, "status": status })
    });
    let inferred = outcome.inferred.iter().map(|lemma| json!({ "name": lemma.name, "formula": lemma.formula }));
    let false_lemmas =
        outcome.false_lemmas.iter().map(|lemma| json!({ "name": lemma.name, "trace": trace(goal.fts(), &lemma.run) }));
    let mut fields = json!({
"name": goal.name(),
"verdict": verdict_cell(outcome.answer()).text,
"time": goal.fts().time_kind().to_string(),
        "assertion": outcome.attempt.conjuncts.iter().map(|conjunct| &conjunct.name).collect::<Vec<_>>(),
        "obligations": obligations.collect::<Json>(),
        "hints": hints.collect::<Json>(),
        "hints_finish_proof": outcome.hints_finish_proof,
        "inferred": inferred.collect::<Json>(),
        "proof": goal.suggested_proof(),
        "false_lemmas": false_lemmas.collect::<Json>(),
        "tried": outcome.tried,
        "trace": outcome.run().map_or(json!([]), |run| trace(goal.fts(), run)),});
    if outcome.answer() == Verdict::Proved {
        fields["by"] = json!(match outcome.verdict {
            Verdict::Proved if outcome.closed.is_some() => "states",
            Verdict::Proved => "rule",
            _ => "run",
        });
        fields
            .as_object_mut()
            .into_iter()
            .for_each(|all| all.extend(outcome.bound.iter().map(|it| ("value".to_owned(), bound(&it.value)))));
    }
    if outcome.attempt.goal.is_temporal() {
        fields["logic"] = json!("linear");
        fields["vacuous"] = json!(outcome.divergence.map(|it| it == Divergence::Impossible));
    }
    if let Some(sizes) = goal.sizes_as_json() {
        fields["sizes"] = sizes;
    }
    if let Some(closed) = &outcome.closed {
        fields["zones"] = json!(closed.zones);
    }
    if let Some(Bound { value: BoundValue::Approached(_), .. }) = outcome.bound {
        fields["attained"] = json!(false);
    }
    if let Some((tail, run)) = outcome.tail.zip(outcome.run()) {
        fields["ending"] = json!(match tail {
            Tail::Idles => "idles",
            Tail::Repeats(_) => "repeats",
            Tail::Zeno(_) => "zeno",
            Tail::Stops => "stops",
        });
        tail.start(run).into_iter().for_each(|start| fields["loop"] = json!(start));
    }
    if let Some((transition, fault)) = goal.fault() {
        fields["fault"] = json!({ "transition": transition.name, "message": fault.what });
    }
    fields
}

fn bound(bound: &BoundValue) -> Json {
    match bound {
        BoundValue::Attained(number) => value(number),
        BoundValue::Approached(number) => json!(number),
        other => json!(other.to_string()),
    }
}

fn obligation(goal: Goal, position: usize, checked: &Checked) -> Json {
    let diagnosis = goal.outcome.diagnoses.get(&position);
    let mut fields = json!({ "premise": checked.obligation.premise.name() });
    if let Some(transition) = goal.transition(checked.obligation) {
        fields["action"] = json!(transition.label);
        fields["transition"] = json!(transition.name);
    }
    fields["conjunct"] = json!(goal.outcome.attempt.subject(checked.obligation));
    fields["status"] = json!(status_cell(&checked.status).text);
    fields["engine"] = json!(checked.engine.to_string());
    match &checked.status {
        Status::Valid => {
            if goal.outcome.needs.is_some() {
                fields["needs"] = json!(goal.needed(position));
            }
        }
        Status::Unknown(reason) => fields["reason"] = json!(reason.to_string()),
        Status::Invalid(counterexample) => {
            let shown = &mut fields["counterexample"];
            shown["before"] = state(&counterexample.before);
            if let Some(after) = &counterexample.after {
                shown["after"] = state(after);
            }
            shown["reachable"] = json!(match diagnosis.map_or(Reachable::Unknown, |diagnosis| diagnosis.reachable) {
                _ if checked.obligation.premise == Premise::P2 => "yes",
                Reachable::Yes => "yes",
                Reachable::No => "no",
                Reachable::Unknown => "unknown",
            });
            if let Some(explanation) = diagnosis.and_then(|diagnosis| diagnosis.explanation.as_ref()) {
                shown["explanation"] = json!(explanation);
            }
        }
    }
    fields
}
