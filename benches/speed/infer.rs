//! Inference with no lemmas given.

use std::time::Duration;

use serde_json::Value as Json;

use crate::measure;

const LIMIT: Duration = Duration::from_secs(60);

pub fn run(_: &[String]) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    for name in [
        "stream",
        "stream-lossy",
        "stream-unbounded",
        "fischer",
        "fischer-parametric",
        "csmacd",
        "race",
        "queue",
        "token-ring",
    ] {
        let text = std::fs::read_to_string(format!("{}/dta-examples/{name}.dta", env!("CARGO_MANIFEST_DIR")));
        let text = text.expect("an example");
        let without_lemmas = text.split("\nlemma ").next().unwrap_or_default();
        std::fs::write(folder.path().join(format!("{name}.dta")), without_lemmas).expect("a write");
    }
    println!(
        "| `dta prove --infer` on | Verdicts | Lemmas | Wall | CPU | Peak memory |\n| --- | --- | --- | --- | --- | --- |"
    );
    let row = |arguments: &str| {
        let run = measure::median(
            measure::dta(&format!("prove --infer --json {arguments}")).current_dir(folder.path()),
            LIMIT,
        );
        let report: Json = serde_json::from_str(&run.stdout).unwrap_or_default();
        let results = report["results"].as_array().cloned().unwrap_or_default();
        let mut verdicts: Vec<&str> = results.iter().filter_map(|result| result["verdict"].as_str()).collect();
        verdicts.dedup();
        let lemmas: Vec<String> =
            results.iter().map(|result| result["inferred"].as_array().map_or(0, Vec::len).to_string()).collect();
        let verdicts = if verdicts.is_empty() { "none in time".to_owned() } else { verdicts.join(", ") };
        println!("| `{arguments}` | {verdicts} | {} | {run} |", lemmas.join(", "));
    };
    for arguments in [
        "stream.dta",
        "stream.dta -D SCALE=5000000",
        "stream-lossy.dta --invariant throughput",
        "stream-lossy.dta --invariant throughput -D SCALE=5000000",
        "stream-lossy.dta --invariant throughput -D THRESHOLD=15",
        "stream-unbounded.dta",
        "queue.dta",
        "race.dta",
        "csmacd.dta",
        "fischer-parametric.dta",
        "fischer.dta -D N=8",
        "fischer.dta -D N=1000",
        "fischer-parametric.dta -D N=2.. --time dense",
        "csmacd.dta -D N=2..",
        "token-ring.dta -D N=1.. -D HOLD=1..",
    ] {
        row(arguments);
    }
}
