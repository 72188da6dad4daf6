//! How often inference finds a short proof, and how soon: `cargo bench -- studies TABLE`.
//!
//! The table has a heading, and the columns `group`, `arguments` and `exit`, between tabs. The rows of the group `studies`
//! that infer a proof of a true goal are run in its folder.

use std::path::Path;
use std::time::Duration;

use crate::measure::{dta, once, rows};

const LIMIT: Duration = Duration::from_secs(60);
const SHORT: (usize, Duration) = (2000, Duration::from_secs(10));

pub fn run(arguments: &[String]) {
    let Some(table) = arguments.first().map(Path::new) else { return println!("Skipped: name a table of goals.") };
    println!("| Goal | Proved by | Characters | Wall |\n| --- | --- | --- | --- |");
    let (mut times, mut short) = (Vec::new(), 0);
    for row in rows(table).iter().filter(|it| it["group"] == "studies" && it["exit"] == "0") {
        let Some(goal) = row["arguments"].strip_suffix(" --infer") else { continue };
        let run = once(dta(&format!("{goal} --infer --json")).current_dir(table.with_file_name(".")), LIMIT);
        let result = &serde_json::from_str::<serde_json::Value>(&run.stdout).unwrap_or_default()["results"][0];
        let lemmas = result["inferred"].as_array().into_iter().flatten();
        let length: usize = lemmas.filter_map(|lemma| lemma["formula"].as_str()).map(str::len).sum();
        let by = result["by"].as_str().unwrap_or("nothing");
        short += usize::from(by == "rule" && length <= SHORT.0 && run.wall <= SHORT.1);
        times.push(run.wall);
        println!("| `{goal}` | {by} | {length} | {:.2} s |", run.wall.as_secs_f64());
    }
    times.sort();
    let median = times.get(times.len() / 2).map_or(0.0, Duration::as_secs_f64);
    println!("\n{short} of {} have a short proof in time. The median is {median:.2} s.", times.len());
}
