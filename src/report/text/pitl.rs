//! The verdict on an interval formula, with its intervals as timing diagrams.

use serde_json::{Value as Json, json};

use super::words::sentence;
use super::{Document, Tone};
use crate::pitl::{Answer, Interval};

/// The states in one band of a diagram, and the most bands.
const BAND: usize = 40;
const MOST_BANDS: usize = 12;
const RULED_EVERY: usize = 5;

pub fn verdict(answer: &Answer) -> &'static str {
    match (&answer.example, &answer.counterexample) {
        (Ok(None), _) => "unsatisfiable",
        (_, Ok(None)) => "valid",
        (Ok(_), Ok(_)) => "satisfiable",
        _ => "unknown",
    }
}

pub fn json(answer: &Answer) -> [(&'static str, Json); 3] {
    let written = |it: &Interval| {
        let values = Json::from_iter(it.values.iter().map(|(name, states)| (name.clone(), json!(states))));
        json!({ "length": it.length, "values": values, "checked": it.is_checked })
    };
    let [example, counterexample] =
        [&answer.example, &answer.counterexample].map(|it| it.iter().flatten().next().map_or(Json::Null, written));
    [("verdict", verdict(answer).into()), ("example", example), ("counterexample", counterexample)]
}

pub fn document(answer: &Answer) -> Document {
    let (mut document, verdict) = (Document::default(), verdict(answer));
    let meaning = match verdict {
        "valid" => "it holds on every interval",
        "unsatisfiable" => "it holds on no interval",
        "satisfiable" => "it holds on some intervals, and fails on others",
        _ => "it was not decided",
    };
    document.heading(format!("{verdict}: {meaning}"), if verdict == "unknown" { Tone::Doubtful } else { Tone::Plain });
    for (kind, found) in [("example", &answer.example), ("counterexample", &answer.counterexample)] {
        match found {
            Ok(None) => {}
            Err(why) => {
                _ = document.gap().paragraph(sentence(&format!("the search for the shortest {kind} ended: {why}")))
            }
            Ok(Some(interval)) => {
                document.subheading(format!("The shortest {kind} has length {}", interval.length), Tone::Plain);
                if !interval.is_checked {
                    document.paragraph("It was too long for the evaluator to check, and rests on the automata alone.");
                }
                draw(interval, &mut document);
            }
        }
    }
    document
}

fn draw(Interval { length, values, .. }: &Interval, document: &mut Document) {
    let width = values.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0).max("state".len());
    for start in (0..=*length).step_by(BAND).take(if values.is_empty() { 0 } else { MOST_BANDS }) {
        let states = start..=(*length).min(start + BAND - 1);
        let ruler =
            String::from_iter(states.clone().step_by(RULED_EVERY).map(|state| format!("{state:<0$}", 2 * RULED_EVERY)));
        let row = |(name, ones): &(String, Vec<usize>)| {
            let levels = states.clone().map(|state| if ones.binary_search(&state).is_ok() { "##" } else { "__" });
            format!("\n{name:width$}  {}", String::from_iter(levels))
        };
        document.gap().code(format!(
            "{:width$}  {}{}",
            "state",
            ruler.trim_end(),
            String::from_iter(values.iter().map(row))
        ));
    }
    if *length >= BAND * MOST_BANDS && !values.is_empty() {
        document.gap().paragraph("--json has the later states.");
    }
}
