//! The files that commands write.

use std::fs;
use std::path::Path;

use serde_json::{Value as Json, json};

use crate::harness::{Scratch, command, dta_in, finish};

#[test]
fn a_saved_proof_keeps_the_constants_and_is_accepted_from_anywhere() {
    let scratch = Scratch::with_examples(&["fischer.dta"]);
    // Unsafe as it stands, so the proof can hold only with the constants that it was found for.
    scratch.write("my models/fischer.dta", scratch.read("fischer.dta").replace("WAIT = 5", "WAIT = 1"));
    scratch.write("out/proof.dta", "an older proof");
    scratch.dta("prove 'my models/fischer.dta' -D WAIT=4 -D N=3 --infer --save out/proof.dta").exits(0);
    scratch.dta("prove out/proof.dta").exits(0).says("all 16 transitions");
    dta_in(Path::new("/"), &format!("prove '{}'", scratch.path().join("out/proof.dta").display())).exits(0);
    scratch.dta("prove out/proof.dta -D WAIT=3").exits(1);
    assert_eq!(fs::read_dir(scratch.path().join("out")).unwrap().count(), 1);
}

#[test]
fn a_saved_proof_declares_a_goal_from_the_command_line() {
    let scratch = Scratch::with_examples(&["stream.dta"]);
    scratch.dta("prove stream.dta --assert 'Sink.playing => T > 80 // so it is' --infer --save proof.dta").exits(0);
    scratch.dta("prove proof.dta").exits(0).says("assertion: proved");
    scratch.dta("prove proof.dta --assert 'Sink.since <= T' --infer --save more.dta").exits(0);
    scratch.dta("prove more.dta").exits(0).says("assertion2: proved");
}

#[test]
fn a_saved_proof_covers_several_goals_and_properties() {
    let scratch = Scratch::with_examples(&["race.dta"]);
    scratch.dta("prove race.dta --infer --save proof.dta").exits(0);
    assert_eq!(scratch.dta("prove proof.dta").exits(0).stdout.matches(": proved").count(), 4);
}

#[test]
fn a_saved_proof_leaves_out_a_false_lemma() {
    let scratch = Scratch::new();
    let model = "var n: nat = 0  automaton A { action up { prec: n < 3  eff: n' = n + 1 } }
        invariant low: n <= 3  lemma wrong: n = 0  lemma right: n <= 5  proof right using wrong  proof low using right";
    scratch.write("model.dta", model).dta("prove model.dta --infer --save proof.dta").exits(0);
    scratch.dta("prove proof.dta").exits(0);
}

#[test]
fn no_output_replaces_a_file_that_was_read() {
    let scratch = Scratch::with_examples(&["stream.dta"]);
    let model = scratch.write("proof.dta", "include \"stream.dta\"").read("stream.dta");
    for option in ["--save", "--html", "--itf"] {
        for target in ["proof.dta", "stream.dta", "./stream.dta"] {
            scratch.dta(&format!("prove proof.dta {option} {target}")).exits(2).says("this command reads it");
        }
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("stream.dta", scratch.path().join("link.dta")).unwrap();
        scratch.dta("prove stream.dta --save link.dta").exits(2).says("this command reads it");
    }
    assert_eq!(scratch.read("stream.dta"), model);
}

#[test]
fn an_output_that_cannot_be_written_is_refused_before_the_work() {
    let scratch = Scratch::with_examples(&["stream.dta"]);
    let refusals = [
        ("--save missing/proof.dta", "its folder does not exist"),
        ("--html -", "give the name of a file"),
        ("--html .", "it is a folder"),
        ("--html new/", "the name of a folder"),
        ("--html one --itf one", "two options would both write"),
    ];
    for (options, reason) in refusals {
        assert_eq!(scratch.dta(&format!("prove stream.dta {options}")).exits(2).says(reason).stdout, "");
    }
    let mut from_input = command(scratch.path(), "prove - --save proof.dta");
    finish(&mut from_input, b"invariant sure: T >= 0").exits(2).says("--save needs the model in a file");
}

#[test]
fn a_page_on_redirected_standard_output_comes_after_the_report() {
    let scratch = Scratch::with_examples(&["stream.dta"]);
    let log = std::fs::File::create(scratch.path().join("log")).expect("a file");
    let status = command(scratch.path(), "prove stream.dta --html /dev/stdout").stdout(log).status().expect("a run");
    let log = scratch.read("log");
    assert!(status.success() && log.starts_with("capacity: proved") && log.ends_with("</html>\n"), "{log}");
}

#[test]
fn with_nothing_to_save_the_old_file_stays() {
    let scratch = Scratch::with_examples(&["fischer.dta"]);
    scratch.write("old", "kept").dta("prove fischer.dta -D WAIT=3 --save old").exits(1).says("no proof to save");
    scratch.dta("prove fischer.dta --assert 'T >= 0' --itf old").exits(0).says("no run breaks");
    assert_eq!(scratch.read("old"), "kept");
}

#[test]
fn the_informal_trace_is_the_run_of_the_report() {
    let scratch = Scratch::with_examples(&["stream-unbounded.dta"]);
    let report = scratch
        .dta("prove stream-unbounded.dta --assert 'max Channel.buffer < 50' --itf run.itf.json --json")
        .exits(1)
        .json();
    let trace: Json = serde_json::from_str(&scratch.read("run.itf.json")).unwrap();
    let (states, steps) = (trace["states"].as_array().unwrap(), report["results"][0]["trace"].as_array().unwrap());
    assert_eq!(states.len(), steps.len());
    for (index, (state, step)) in states.iter().zip(steps).enumerate() {
        assert_eq!(state["#meta"]["index"], index);
        assert!(trace["vars"].as_array().unwrap().iter().all(|var| state.get(var.as_str().unwrap()).is_some()));
        assert_eq!(state["T"], json!({ "#bigint": step["state"]["T"].to_string() }));
        assert_eq!(state["Sink.playing"], step["state"]["Sink.playing"]);
    }
    assert!(states.last().unwrap()["Channel.buffer"]["#set"].as_array().unwrap().contains(&json!({ "#bigint": "50" })));
}

#[test]
fn only_force_replaces_a_model_or_a_proof_that_was_written_by_hand() {
    let scratch = Scratch::with_examples(&["fischer.dta", "race.dta", "even.mona"]);
    scratch.write("model.txt", scratch.read("race.dta")).write("listing", "DTA: A").write("slip.dta", "automatn A {}");
    scratch.dta("prove fischer.dta --infer --save saved.dta").exits(0);
    scratch.write("edited.dta", scratch.read("saved.dta") + "lemma mine: owner <= N\n");
    scratch
        .write("merge.dta", "<<<<<<< HEAD\nvar x: nat")
        .write("set.mona", "{0} sub {0,1};")
        .write("f.ws1s", "var1 x; x > 2;");
    scratch.write("remarked.dta", scratch.read("saved.dta").replace("// Unless", "// Mine. Unless"));
    for file in [
        "merge.dta",
        "set.mona",
        "f.ws1s",
        "remarked.dta",
        "race.dta",
        "even.mona",
        "model.txt",
        "listing",
        "slip.dta",
        "edited.dta",
    ] {
        let before = scratch.read(file);
        for command in ["prove --html", "prove --infer --save", "prove -D WAIT=3 --itf", "simulate --itf"] {
            scratch.dta(&format!("{command} {file} fischer.dta")).exits(2).says("--force");
            assert_eq!(scratch.read(file), before);
        }
        scratch.dta(&format!("prove --infer --html {file} fischer.dta --force")).exits(0);
        assert!(scratch.read(file).starts_with("<!doctype html>"));
    }
    scratch.dta("prove fischer.dta --html saved.dta").exits(2).says("it holds a proof");
    scratch.write("notes.txt", "type something here");
    for again in ["--save saved.dta -D N=3", "--html notes.txt", "--html notes.txt", "--save notes.txt"] {
        scratch.dta(&format!("prove fischer.dta --infer {again}")).exits(0);
    }
    (0..2).for_each(|_| _ = scratch.dta("export fischer.dta --format mona --out .").exits(0));
}

#[test]
fn a_limit_ends_a_command_that_waits_for_its_input() {
    let scratch = Scratch::new();
    for name in ["prove", "check", "show", "simulate", "timelock", "export --format mona --out here", "ws1s"] {
        let mut child =
            crate::harness::command(scratch.path(), &format!("{name} - --timeout 0 --json")).spawn().unwrap();
        let _open = child.stdin.take();
        let output = child.wait_with_output().unwrap();
        let document: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(output.status.code(), Some(4));
        assert_eq!(
            document["diagnostics"][0]["message"],
            "stopped while reading the input: the time limit was reached"
        );
    }
}

#[test]
fn the_limit_on_memory_holds_while_a_model_is_read_and_leaves_no_file() {
    let scratch = Scratch::with_examples(&["fischer.dta"]);
    for command in ["show --stage obligations", "export --format smtlib --out .", "prove --html page.html"] {
        scratch
            .dta(&format!("{command} fischer.dta -D N=400 --memory 10"))
            .exits(4)
            .says("the memory limit was reached");
        assert_eq!(std::fs::read_dir(scratch.path()).unwrap().count(), 1);
    }
}
