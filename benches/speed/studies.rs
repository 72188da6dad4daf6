//! How often inference finds a short proof, and how soon: `cargo bench -- studies TABLE`.
//!
//! The table has a heading, and the columns `group`, `arguments` and `exit`, between tabs. The rows of the group `studies`
//! that infer a proof of a true goal are run in its folder.

use std::path::Path;
use std::time::Duration;

use crate::measure::{dta, once, rows};

const LIMIT: Duration = Duration::from_secs(60);
const SHORT: (usize, Duration) = (2000, Duration::from_secs(10));

const MOST_ROUNDS: usize = 12;

pub fn run(arguments: &[String]) {
    let Some(table) = arguments.first().map(Path::new) else { return println!("Skipped: name a table of goals.") };
    println!("| Goal | Proved by | Characters | Wall | Rounds of hints |\n| --- | --- | --- | --- | --- |");
    let (mut times, mut short) = (Vec::new(), 0);
    for row in rows(table).iter().filter(|it| it["group"] == "studies" && it["exit"] == "0") {
        let Some(goal) = row["arguments"].strip_suffix(" --infer") else { continue };
        let run = once(dta(&format!("{goal} --infer --json")).current_dir(table.with_file_name(".")), LIMIT);
        let result = &serde_json::from_str::<serde_json::Value>(&run.stdout).unwrap_or_default()["results"][0];
        let lemmas = result["inferred"].as_array().into_iter().flatten();
        let length: usize = lemmas.filter_map(|lemma| lemma["formula"].as_str()).map(str::len).sum();
        let by = result["by"].as_str().unwrap_or("nothing");
        let is_short = by == "rule" && length <= SHORT.0 && run.wall <= SHORT.1;
        short += usize::from(is_short);
        let rounds = is_short.then(|| rounds_of_hints(goal, &table.with_file_name("."))).flatten();
        let rounds = rounds.map_or("no proof".to_owned(), |rounds| rounds.to_string());
        times.push(run.wall);
        println!("| `{goal}` | {by} | {length} | {:.2} s | {rounds} |", run.wall.as_secs_f64());
    }
    times.sort();
    let median = times.get(times.len() / 2).map_or(0.0, Duration::as_secs_f64);
    println!("\n{short} of {} have a short proof in time. The median is {median:.2} s.", times.len());
}

/// How often hints must be pasted. `goal` is as `prove FILE --invariant NAME`, perhaps with more options.
fn rounds_of_hints(goal: &str, folder: &Path) -> Option<usize> {
    let [_, file, _, name, options @ ..] = &Vec::from_iter(goal.split(' '))[..] else { return None };
    let (scratch, mut names) = (tempfile::tempdir().ok()?, Vec::new());
    let mut lemmas = format!("include \"{}\"\n", folder.join(file).canonicalize().ok()?.display());
    for round in 0..=MOST_ROUNDS {
        let proof = if names.is_empty() { String::new() } else { format!("proof {name} using {}", names.join(", ")) };
        std::fs::write(scratch.path().join("pasted.dta"), format!("{lemmas}{proof}")).ok()?;
        let command = format!("prove pasted.dta --invariant {name} --json {}", options.join(" "));
        let run = once(dta(command.trim()).current_dir(scratch.path()), LIMIT);
        if run.code == Some(0) {
            return Some(round);
        }
        let report = serde_json::from_str::<serde_json::Value>(&run.stdout).ok()?;
        for hint in report["results"][0]["hints"].as_array()? {
            names.push(hint["name"].as_str()?.to_owned());
            lemmas += &format!("lemma {}: {}\n", names.last()?, hint["formula"].as_str()?);
        }
    }
    None
}
