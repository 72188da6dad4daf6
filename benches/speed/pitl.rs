//! `dta pitl` beside MONA, which gets our translation of the same formula.

use std::process::Command;
use std::time::Duration;

use crate::measure::{self, Measurement};

const LIMIT: Duration = Duration::from_secs(20);
const EXAMPLES: [&str; 2] = ["dta-examples/handshake.pitl -D SLOW=10", "dta-examples/handshake.pitl -D SLOW=100"];

/// Each argument is a file, perhaps with options.
pub fn run(questions: &[String]) {
    if Command::new("mona").output().is_err() {
        return println!("The comparison is skipped: `mona` is not installed.");
    }
    let folder = tempfile::tempdir().expect("a temporary folder");
    let program = folder.path().join("formula.mona");
    println!("| Formula | dta | MONA |\n| --- | --- | --- |");
    for question in if questions.is_empty() { EXAMPLES.map(str::to_owned).to_vec() } else { questions.to_vec() } {
        let translation = measure::once(&measure::dta(&format!("pitl {question} --mona")), LIMIT).stdout;
        std::fs::write(&program, translation).expect("a temporary file");
        let ours = measure::median(&measure::dta(&format!("pitl {question}")), LIMIT);
        let theirs = measure::once(Command::new("mona").arg("-q").arg(&program), LIMIT);
        println!("| {question} | {} | {} |", cell(&ours), cell(&theirs));
    }
}

/// Both tools name their verdict in the first line, but MONA has no word for `satisfiable`.
fn cell(run: &Measurement) -> String {
    let first = run.stdout.lines().next().unwrap_or_default();
    let verdict = ["unsatisfiable", "valid"].into_iter().find(|word| first.contains(word));
    let verdict = verdict.or(run.stdout.contains("example").then_some("satisfiable")).unwrap_or("no answer");
    format!("{verdict}, {:.2?}, {:.0} MB", run.cpu, run.peak_megabytes)
}
