//! The fast paths: sets at any constants, and large families against one incremental Z3 process.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use crate::measure;

const LIMIT: Duration = Duration::from_secs(300);

pub fn run(_: &[String]) {
    measure::table(&["prove proofs/stream-unbounded.dta", "prove proofs/stream-unbounded.dta -D SCALE=5000"], LIMIT);
    if Command::new("z3").arg("--version").output().is_err() {
        return println!("\nThe comparison is skipped: `z3` is not installed.");
    }
    println!("\n| Fischer | Tool | Wall | CPU | Peak memory |\n| --- | --- | --- | --- | --- |");
    for processes in [8, 15] {
        let proof = format!("proofs/fischer.dta -D N={processes}");
        let own = measure::median(&measure::dta(&format!("prove {proof} --jobs 1")), LIMIT);
        assert_eq!(own.code, Some(0));
        println!("| N={processes} | `dta prove --jobs 1` | {own} |");

        let folder = tempfile::tempdir().expect("a temporary folder");
        let mut export = measure::dta(&format!("export {proof} --format smtlib --json --out"));
        let listing: serde_json::Value =
            serde_json::from_str(&measure::once(export.arg(folder.path()), LIMIT).stdout).expect("JSON");
        let files = listing["files"].as_array().expect("a list of files").iter();
        let files: Vec<PathBuf> = files.filter_map(|name| name.as_str()).map(PathBuf::from).collect();
        let script = folder.path().join("all.smt2");
        write_incremental(&files, &script);
        let z3 = measure::median(Command::new("z3").arg(&script), LIMIT);
        assert_eq!(z3.stdout, "unsat\n".repeat(files.len()));
        println!("| N={processes} | `z3`, incremental | {z3} |");
    }
}

/// One script for all the files. Paragraphs that open consecutive files, such as those of φ, are asserted once.
fn write_incremental(files: &[PathBuf], script: &Path) {
    let (mut declarations, mut body, mut pushed) = (BTreeSet::new(), String::new(), Vec::<String>::new());
    for file in files {
        let text = fs::read_to_string(file).expect("an exported file");
        let paragraphs: Vec<&str> = text.split("\n\n").collect();
        let [_heading, declared, hypotheses @ .., conclusion] = &paragraphs[..] else { panic!("{text}") };
        declarations.extend(declared.lines().map(|line| format!("{line}\n")));
        let shared = pushed.iter().zip(hypotheses).take_while(|(old, new)| old == new).count();
        body += &format!("(pop {})\n", pushed.drain(shared..).count());
        for hypothesis in &hypotheses[shared..] {
            body += &format!("(push 1)\n{hypothesis}\n");
            pushed.push((*hypothesis).to_owned());
        }
        body += &format!("(push 1)\n{conclusion}(pop 1)\n");
    }
    fs::write(script, format!("(set-logic QF_LIA)\n{}{body}", String::from_iter(declarations))).expect("a write");
}
