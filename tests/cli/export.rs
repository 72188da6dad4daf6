//! `dta export`, with MONA, Z3 and cvc5 as the judges of the shipped proofs.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use crate::harness::{Scratch, dta_in, installed, project, python_peer};

/// Exports a proof, and checks that the tool's answer for each file is the status that `dta prove` reports.
/// Gives the number of invalid obligations.
#[track_caller]
fn judge(folder: &Path, arguments: &str, tool: &str) -> usize {
    let (scratch, format) = (Scratch::new(), if tool == "mona" { "mona" } else { "smtlib" });
    let command = format!("export {arguments} --format {format} --json --out '{}'", scratch.path().display());
    let exported = dta_in(folder, &command).exits(0).json();
    let proved = dta_in(folder, &format!("prove {arguments} --json")).json();
    // Nothing is exported for a question that a run answers.
    let results = proved["results"].as_array().expect("results").iter().filter(|result| result["by"] != "run");
    let obligations: Vec<_> = results.flat_map(|result| result["obligations"].as_array().expect("a list")).collect();
    let files = exported["files"].as_array().expect("files");
    assert_eq!(files.len(), obligations.len());
    let files = files.iter().map(|file| file.as_str().expect("a path"));
    let statuses = match tool {
        "mona" => files.map(mona).collect(),
        "z3" => z3(files, &scratch),
        _ => statuses(&output(python_peer("cvc5").expect("cvc5").args(files))),
    };
    let own: Vec<_> = obligations.iter().map(|obligation| obligation["status"].as_str().expect("a status")).collect();
    assert_eq!(statuses, own, "{arguments}");
    own.iter().filter(|status| **status == "invalid").count()
}

fn output(command: &mut Command) -> String {
    String::from_utf8_lossy(&command.output().expect("the tool starts").stdout).into_owned()
}

fn mona(file: &str) -> String {
    match output(Command::new("mona").args(["-q", file])) {
        text if text.starts_with("Formula is valid") => "valid".to_owned(),
        text if text.contains("A counter-example") => "invalid".to_owned(),
        text => text,
    }
}

/// Starting Z3 takes longer than most answers, so one process reads all the files and forgets each after it.
fn z3<'a>(files: impl Iterator<Item = &'a str>, scratch: &Scratch) -> Vec<String> {
    scratch.write("all", files.map(|file| scratch.read(file) + "(reset)\n").collect::<String>());
    statuses(&output(Command::new("z3").args(["-smt2", "-T:120"]).arg(scratch.path().join("all"))))
}

fn statuses(answers: &str) -> Vec<String> {
    answers.lines().map(|answer| answer.replace("unsat", "valid").replace("sat", "invalid")).collect()
}

#[test]
fn z3_confirms_every_shipped_proof() {
    if installed("z3") {
        let folder = project("proofs");
        let names = std::fs::read_dir(&folder).expect("the proofs").flatten().map(|entry| entry.file_name());
        let names: BTreeSet<String> = names.filter_map(|name| name.into_string().ok()).collect();
        for name in names.iter().filter(|name| name.ends_with(".dta")) {
            assert_eq!(judge(&folder, name, "z3"), 0, "{name}");
        }
    }
}

#[test]
fn z3_finds_the_gap_in_a_published_proof() {
    if installed("z3") {
        assert_eq!(judge(&project("proofs"), "published/latency.dta --invariant latency", "z3"), 2);
    }
}

#[test]
fn mona_confirms_the_shipped_proofs_with_small_constants() {
    if installed("mona") {
        for arguments in ["fischer.dta", "queue.dta"] {
            assert_eq!(judge(&project("proofs"), arguments, "mona"), 0, "{arguments}");
        }
        assert!(judge(&project("proofs"), "fischer.dta -D WAIT=3", "mona") > 0);
    }
}

#[test]
fn names_that_clash_in_the_target_or_in_a_folder_stay_apart() {
    let scratch = Scratch::new();
    scratch.write(
        "model.dta",
        "var empty, assert, é, è, A_x: nat = 0
         automaton A { var x: {pop, root} = pop
           action go { eff: x' = root & é' = é + 1 & A_x' = 1 }
           action Go { eff: empty' = 1 & assert' = 2 } }
         invariant same: é = è | empty = assert + 1
         invariant Same: A_x = 1 <=> A.x = root",
    );
    for tool in ["mona", "z3"].into_iter().filter(|tool| installed(tool)) {
        assert_eq!(judge(scratch.path(), "model.dta", tool), 2);
    }
    let listing = scratch.dta("export model.dta --format mona --out out --json").exits(0).json();
    let files = listing["files"].as_array().expect("files");
    assert_eq!(files.iter().map(|file| file.to_string().to_lowercase()).collect::<BTreeSet<_>>().len(), files.len());
}

#[test]
fn what_mona_cannot_express_is_named_and_nothing_is_written() {
    let scratch = Scratch::new();
    scratch.write("model.dta", "var x, y: nat = 0  invariant fine: x = 0  invariant sum: x + y <= T");
    scratch.dta("export model.dta --format mona --out out").exits(2).says("MONA cannot express `x + y <= T`");
    assert!(!scratch.path().join("out").exists());
    scratch.dta("export model.dta --format smtlib --out out").exits(0).says("Wrote 6 obligations to `out`");
    scratch.dta("export model.dta --invariant sum --format smtlib --out out").says("also holds 3 other .smt2 files");
    scratch.dta("export model.dta --format smtlib --out model.dta").exits(2).says("cannot make the folder");
}

#[test]
fn no_name_clashes_with_a_solver_s_own() {
    let names = "log exp pi select store abs distinct tuple ite let forall Int String bvadd pow2 sqrt rem char is re";
    let numbers: String =
        names.split(' ').map(|name| format!("var {name}: nat = 0\ninvariant {name}Zero: {name} = 0\n")).collect();
    let sets: String =
        names.split(' ').map(|name| format!("var {name}: set = {{}}\ninvariant no{name}: 1 notin {name}\n")).collect();
    let labels = format!(
        "var it: {{{}}} = log\ninvariant a: it ~= exp & it ~= pi\ninvariant b: it = abs",
        names.replace(' ', ", ")
    );
    let scratch = Scratch::new();
    for (model, invalid) in [(numbers, 0), (sets, 0), (labels, 1)] {
        scratch.write("names.dta", model);
        for tool in [installed("z3").then_some("z3"), python_peer("cvc5").map(|_| "cvc5")].into_iter().flatten() {
            assert_eq!(judge(scratch.path(), "names.dta", tool), invalid);
        }
    }
}

#[test]
fn cvc5_confirms_proofs_and_refutes_a_wrong_one() {
    if python_peer("cvc5").is_some() {
        for (proof, invalid) in [("stream.dta", 0), ("csmacd.dta", 0), ("fischer.dta -D WAIT=3", 2)] {
            assert_eq!(judge(&project("proofs"), proof, "cvc5"), invalid);
        }
    }
}

#[test]
fn mona_takes_no_equation_for_a_definition() {
    let goals = [
        "ex2 Z: Z = Y \\ Z",
        "ex2 Z: Y \\ Z = Z",
        "~(all2 Z: Z ~= Y \\ Z)",
        "ex2 Z, W: Z = W & W = Y \\ Z",
        "ex2 Z: Z = {max Z + 1}",
        "ex1 x: x = max (Y union {x + 1})",
    ];
    let scratch = Scratch::new();
    for goal in goals.iter().filter(|_| installed("mona")) {
        scratch.write("sets.dta", format!("var Y: set = {{0}}\ninvariant g: {goal}"));
        assert_eq!(judge(scratch.path(), "sets.dta", "mona"), 1, "{goal}");
    }
}
