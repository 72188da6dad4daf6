//! `proof GOAL by states`, and what `--save` keeps of a proof that has no lemmas.

use crate::harness::{Output, Scratch, dta, piped};

/// Runs the command that the saved file recommends.
#[track_caller]
fn check(scratch: &Scratch) -> Output {
    let text = scratch.read("proof.dta");
    let command = text.lines().find_map(|line| line.strip_prefix("// Check it with: dta ")).expect("a command");
    scratch.dta(&format!("{command} --json"))
}

#[test]
fn states_prove_a_goal_that_is_not_inductive_but_no_false_one() {
    let text = "include \"fischer.dta\"  proof mutex by states";
    dta("prove fischer.dta").exits(3);
    for time in ["discrete", "dense"] {
        let output = piped(text, &format!("prove - --time {time} --json")).exits(0);
        assert_eq!(output.results(&["by", "obligations"]), ["states []"]);
        assert!(output.json()["results"][0]["zones"].as_u64() > Some(1));
        piped(text, &format!("prove - --time {time} -D WAIT=3")).exits(1);
    }
}

#[test]
fn a_saved_proof_by_states_is_checked_anew() {
    let scratch = Scratch::with_examples(&["printer.xml"]);
    scratch.dta("prove printer.xml --goal q1 --goal q4 --save proof.dta").exits(0);
    assert!(scratch.read("proof.dta").contains("proof q4 by states"));
    assert_eq!(check(&scratch).exits(0).results(&["name", "by"]), ["q1 states", "q4 states"]);
    scratch.write("printer.xml", scratch.read("printer.xml").replace("imply i == j", "imply i != j"));
    check(&scratch).exits(1);
}

#[test]
fn a_saved_proof_keeps_its_kind_of_time() {
    let cases = [("dense", "discrete", "T > 0 => T >= 1"), ("discrete", "dense", "T >= 0")];
    for (stated, chosen, goal) in cases {
        let scratch = Scratch::new();
        scratch.write("model.dta", format!("time {stated}  invariant it: {goal}"));
        scratch.dta(&format!("prove model.dta --time {chosen} --save proof.dta")).exits(0);
        assert_eq!(check(&scratch).exits(0).results(&["time"]), [chosen]);
    }
}

#[test]
fn a_saved_proof_is_about_the_queries_that_were_proved() {
    let scratch = Scratch::with_examples(&["printer.xml"]);
    scratch.write("other.q", "sup: Spooler.waiting - Spooler.waiting + 7\n");
    scratch.dta("prove printer.xml --queries other.q --goal q1 --save proof.dta").exits(0);
    assert_eq!(check(&scratch).exits(0).results(&["value"]), ["7"]);
}

#[test]
fn a_goal_that_no_item_can_state_is_not_saved() {
    let scratch = Scratch::with_examples(&["printer.xml", "airlock.tck"]);
    let save = |arguments: &str| scratch.dta(&format!("prove {arguments} --save proof.dta")).exits(0);
    save("airlock.tck --labels inner_open,outer_open").says("--save leaves out `labels`").says("is not written");
    save("printer.xml --query 'A[] not deadlock' --assert 'T >= 0'").says("--save leaves out `query1`");
    assert_eq!(check(&scratch).exits(0).results(&["name"]), ["assertion"]);
}
