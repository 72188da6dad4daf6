//! Answers to a file in MONA's language: as `mona -q` prints them, as JSON, and the automaton as Graphviz source.

use std::fmt::Write as _;

use serde_json::{Value as Json, json};

use crate::export::automaton::Layout;
use crate::logic::Value;
use crate::report::json;
use crate::source::{Diagnostic, Severity};
use crate::ws1s::{Answer, Example, Graph, Letters, Row, Status, Stopped, Verdict};

/// Down to the empty lines, since scripts read it: the automata of all formulas, and then the answers.
pub fn text(titles: &[Option<String>], layout: Option<Layout>, automata: &[String], answers: &[Answer]) -> String {
    let heading = |title: &Option<String>| match title {
        Some(title) => format!("\nFormula {title}:\n"),
        None if titles.len() > 1 => "Main formula:\n".to_owned(),
        None => String::new(),
    };
    let mut text = String::from(if matches!(layout, Some(Layout::Whole | Layout::Graphviz)) { "\n" } else { "" });
    for (title, automaton) in titles.iter().zip(automata) {
        text.extend((layout == Some(Layout::Whole)).then(|| heading(title)));
        text += automaton;
    }
    text.extend(titles.iter().zip(answers).map(|(title, answer)| heading(title) + &answer_text(answer)));
    text
}

/// The fields of the JSON document before anything is known.
pub fn undecided() -> [(&'static str, Json); 3] {
    [("verdict", json!("unknown")), ("example", Json::Null), ("counterexample", Json::Null)]
}

fn answer_text(answer: &Answer) -> String {
    let mut text = String::from(match answer.verdict() {
        Ok(Verdict::Valid) => "Formula is valid\n",
        Ok(Verdict::Unsatisfiable) => "Formula is unsatisfiable\n",
        Ok(Verdict::Satisfiable) => "",
        Err(_) => "Formula is unknown\n",
    });
    if let Some(counterexample) = &answer.counterexample {
        text += if text.is_empty() { "" } else { "\n" };
        text += &example_text("A counter-example", counterexample);
    }
    if let Some(example) = &answer.example {
        text += if example.rows.is_empty() { "" } else { "\n" };
        text += &example_text("A satisfying example", example);
    }
    text
}

fn example_text(kind: &str, example: &Example) -> String {
    let mut text = format!("{kind} of least length ({}) is:\n", example.length);
    for Row { name, bits, .. } in &example.rows {
        let marks: String = bits.iter().map(|bit| bit.map_or('X', |bit| if bit { '1' } else { '0' })).collect();
        let _ = writeln!(text, "{name:<15} {} {}", &marks[..1], &marks[1..]);
    }
    text.push('\n');
    for Row { name, value, .. } in &example.rows {
        let _ = writeln!(text, "{name} = {}", value_text(value));
    }
    text
}

fn value_text(value: &Value) -> String {
    value.to_string().replace(' ', "")
}

/// The fields of the JSON document: those of the main formula, and under `verify` those of the others.
pub fn fields(answers: &[Answer]) -> Vec<(&'static str, Json)> {
    let verified = |answer: &Answer| Json::from_iter([("title", json!(answer.title))].into_iter().chain(own(answer)));
    let mut fields = own(&answers[0]).to_vec();
    fields.extend((answers.len() > 1).then(|| ("verify", answers[1..].iter().map(verified).collect())));
    fields
}

fn own(answer: &Answer) -> [(&'static str, Json); 3] {
    let verdict = match answer.verdict() {
        Ok(Verdict::Valid) => "valid",
        Ok(Verdict::Unsatisfiable) => "unsatisfiable",
        Ok(Verdict::Satisfiable) => "satisfiable",
        Err(_) => "unknown",
    };
    let example = |example: &Option<Example>| {
        example.as_ref().map_or(Json::Null, |Example { length, rows }| {
            let values: Json = rows.iter().map(|row| (&row.name, json::value(&row.value))).collect();
            json!({ "length": length, "values": values })
        })
    };
    [
        ("verdict", json!(verdict)),
        ("example", example(&answer.example)),
        ("counterexample", example(&answer.counterexample)),
    ]
}

pub fn stopped(Stopped { why, at }: Stopped) -> Diagnostic {
    let note = Diagnostic::new(Severity::Note, format!("no answer: {why}"));
    at.into_iter().fold(note, |note, span| note.label(span, "the automaton for this was growing"))
}

pub fn dot(graph: &Graph) -> String {
    let mut text = "digraph automaton {\n  rankdir=LR\n  node [shape=circle]\n  start [shape=point]\n".to_owned();
    for (state, status) in graph.states.iter().enumerate() {
        let look = match status {
            Status::Accepting => " [shape=doublecircle]",
            Status::Rejecting => "",
            Status::DontCare => " [style=dashed]",
        };
        let _ = writeln!(text, "  {state}{look}");
    }
    for (source, target, letters) in &graph.edges {
        let label = match source {
            None if letters.iter().any(Vec::is_empty) => String::new(),
            _ => format!(" [label=\"{}\"]", letters_text(letters)),
        };
        let _ = writeln!(text, "  {} -> {target}{label}", source.map_or("start".to_owned(), |state| state.to_string()));
    }
    text + "}\n"
}

/// One conjunction a line. A name has neither quotes nor backslashes.
fn letters_text(letters: &Letters) -> String {
    let literal = |(name, bit): &(String, bool)| format!("{}{name}", if *bit { "" } else { "~" });
    let line = |cube: &Vec<_>| cube.iter().map(literal).reduce(|line, more| line + " & " + &more);
    letters.iter().map(|cube| line(cube).unwrap_or("true".to_owned())).collect::<Vec<_>>().join("\\n| ")
}
