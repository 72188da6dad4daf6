//! Verdicts, exit codes and the JSON of `dta prove`.

use std::collections::BTreeSet;

use insta::assert_snapshot;
use serde_json::Value as Json;

use crate::harness::{Scratch, dta, piped};

/// `sure` is inductive, `bounded` is true but needs a lemma, and the other goals are false.
const COUNTERS: &str = "\
automaton A {
  var done: nat = 0
  var todo: nat = 3
  var age: clock
  action work { prec: todo > 0 & age >= 2  deadline: prec & age >= 4  eff: done' = done + 1 & todo' = todo - 1 & age' = 0 }
}
invariant sure: A.age <= T
invariant bounded: A.done <= 3
invariant never: A.done < 2
property late: A.done = 1 leadsto A.done = 3 within 7
property early: T = 0 keeps A.done = 0 for 3
property skips: A.done = 1 keeps A.done = 1 unless A.done = 3
";

fn keys(object: &Json) -> BTreeSet<&str> {
    object.as_object().expect("an object").keys().map(String::as_str).collect()
}

#[test]
fn a_proof_takes_a_few_lines() {
    assert_snapshot!(dta("prove stream.dta").exits(0));
}

#[test]
fn a_failed_premise_points_at_the_conjunct_and_the_action() {
    assert_snapshot!(piped(COUNTERS, "prove - --invariant bounded").exits(3));
}

#[test]
fn each_kind_of_goal_is_violated_in_its_own_terms() {
    assert_snapshot!(
        piped(COUNTERS, "prove - --invariant never --invariant late --invariant early --invariant skips").exits(1)
    );
}

#[test]
fn hints_say_when_their_proof_replaces_another() {
    let model = format!("{COUNTERS}proof bounded using sure\n");
    let hints = piped(&model, "prove - --invariant bounded").exits(3).says("replaces the old `proof bounded`").stdout;
    let pasted = &hints[hints.find("    lemma ").expect("a hint")..];
    piped(&format!("{model}{pasted}"), "prove - --invariant bounded").exits(2).says("delete the older one");
    piped(&format!("{COUNTERS}{pasted}"), "prove - --invariant bounded").exits(0);
}

#[test]
fn a_run_says_when_a_deadline_waited_for_a_partner() {
    let model = |due: &str, partners: usize| {
        format!(
            "automaton S {{ var x: clock  action send! {{ prec: x >= 5  deadline: {due}  eff: x' = 0 }} }}
             automaton R[i in 1..{partners}] {{ var y: clock  action send? {{ prec: y >= 20  eff: y' = 0 }} }}
             automaton Other {{ var z: clock }}
             invariant soon: S.x <= 9  invariant apart: Other.z <= 9  property sent: S.x = 1 leadsto S.x = 0 within 9"
        )
    };
    for (due, goal) in [("prec", "soon"), ("x = 5", "soon"), ("prec", "sent")] {
        piped(&model(due, 1), &format!("prove - --invariant {goal}"))
            .exits(1)
            .says(
                "At T=5 the deadline of `send!` in S holds, but time passes, because its partner in R[1] is not ready",
            )
            .says("`R[1].y >= 20` is false");
    }
    piped(&model("prec", 3), "prove - --invariant soon").exits(1).says("none of its 3 partners is ready");
    piped(&model("prec", 0), "prove - --invariant soon").exits(1).says("because it has no partner");
    for (due, goal) in [("prec", "apart"), ("x >= 10", "soon")] {
        assert!(!piped(&model(due, 1), &format!("prove - --invariant {goal}")).exits(1).stdout.contains("partner"));
    }
}

#[test]
fn a_false_lemma_is_shown_with_its_run() {
    let model = format!("{COUNTERS}lemma wrong: A.todo >= 2\nproof bounded using wrong");
    piped(&model, "prove - --invariant bounded").exits(3).says("The lemma `wrong` is false").says("A.todo = 1");
}

#[test]
fn a_failure_of_the_first_premise_has_no_step() {
    let model = format!("{COUNTERS}proof bounded from sure");
    piped(&model, "prove - --invariant bounded").exits(3).says("P1 fails");
    let obligation = &piped(&model, "prove - --invariant bounded --json").json()["results"][0]["obligations"][0];
    assert!(obligation["counterexample"]["before"].is_object() && obligation["counterexample"].get("after").is_none());
}

#[test]
fn failures_with_one_cause_are_shown_once() {
    let output = dta("prove fischer.dta -D N=3").exits(3).says("enter(Proc[2]) and enter(Proc[3]) can break it too");
    assert_eq!(output.stdout.matches("P3 fails").count(), 1);
    // Several outputs meet one input, whose effect is to blame.
    let output = dta("prove stream.dta --assert 'all1 i in 1..2: Place[i].since mod 50 = 0'").exits(3);
    assert_eq!(output.stdout.matches("P3 fails").count(), 1);
}

#[test]
fn a_tick_that_breaks_a_bound_names_the_deadline_that_did_not_stop_it() {
    dta("prove ../proofs/published/nonblocking.dta --invariant nonblocking")
        .exits(3)
        .says("but `~Sink.playing` is false");
}

#[test]
fn a_goal_whose_premise_never_holds_gets_a_warning() {
    let model = format!(
        "{COUNTERS}property idle: A.age > T leadsto false within 1  proof idle using sure, calm  lemma calm: ~idle.pending"
    );
    piped(&model, "prove - --invariant idle").exits(0).says("`idle` is vacuous: its trigger never holds");
    piped(COUNTERS, "prove - --infer --assert 'A.todo = 4 => A.done = 9'").exits(0).says("its premise never holds");
    assert_eq!(piped(COUNTERS, "prove - --infer --assert 'A.todo = 1 => A.done < 9'").exits(0).stderr, "");
}

#[test]
fn the_worst_verdict_is_the_exit_code() {
    piped(COUNTERS, "prove - --invariant sure").exits(0);
    piped(COUNTERS, "prove - --invariant sure --invariant bounded")
        .exits(3)
        .says("In all: sure proved, bounded unproved");
    piped(COUNTERS, "prove - --invariant never --invariant bounded").exits(1);
    piped(COUNTERS, "prove - --invariant sure --timeout 0").exits(4).says("the time limit was reached");
}

#[test]
fn the_document_has_the_promised_fields() {
    let document = piped(COUNTERS, "prove - --json").exits(1).json();
    let results = document["results"].as_array().unwrap();
    let verdicts: Vec<&Json> = results.iter().map(|result| &result["verdict"]).collect();
    assert_eq!(verdicts, ["proved", "unproved", "violated", "violated", "violated", "violated"]);
    let promised = ["name", "verdict", "assertion", "obligations", "hints", "inferred", "trace"];
    assert!(results.iter().all(|result| keys(result).is_superset(&promised.into())));

    let variables = BTreeSet::from(["T", "A.done", "A.todo", "A.age"]);
    let failed = &results[1]["obligations"][2];
    assert_eq!([&failed["premise"], &failed["action"], &failed["status"]], ["P3", "work", "invalid"]);
    assert_eq!(
        [keys(&failed["counterexample"]["before"]), keys(&failed["counterexample"]["after"])],
        [variables.clone(), variables.clone()]
    );

    let trace = results[3]["trace"].as_array().unwrap();
    assert_eq!(keys(&trace[0]), ["state"].into());
    assert_eq!(keys(&trace[0]["state"]), &variables | &["late.pending", "late.since"].into());
    for (before, step) in trace.iter().zip(&trace[1..]) {
        let passed = step["state"]["T"].as_i64().unwrap() - before["state"]["T"].as_i64().unwrap();
        assert_eq!(step["delay"].as_i64(), (step["action"] == "TICK").then_some(passed));
        assert!(step["action"] != "TICK" || before["action"] != "TICK");
    }
}

#[test]
fn the_output_does_not_depend_on_the_number_of_threads() {
    for arguments in
        ["prove ../proofs/published/latency.dta --invariant latency", "prove fischer.dta -D N=3 --infer --json"]
    {
        let [one, many] = [1, 5].map(|jobs| dta(&format!("{arguments} --jobs {jobs}")).to_string());
        assert_eq!(one, many);
    }
}

#[test]
fn hints_for_several_goals_can_be_pasted_into_one_file() {
    let scratch = Scratch::with_examples(&["race.dta"]);
    for _ in 0..7 {
        let report = scratch.dta("prove race.dta --invariant notAtOnce --invariant staysDone").stdout;
        let report = report.replace("using\n      ", "using ").replace(",\n      ", ", ");
        let blocks = report
            .split("\n\n")
            .filter(|block| ["    lemma ", "    proof "].iter().any(|start| block.starts_with(start)));
        let pasted: Vec<&str> = blocks.collect();
        let replaced =
            |line: &&str| line.trim().starts_with("proof ") && report.contains(line.split(" using").next().unwrap());
        let old = scratch.read("race.dta");
        scratch
            .write("race.dta", old.lines().filter(|line| !replaced(line)).chain(pasted).collect::<Vec<_>>().join("\n"));
    }
    scratch.dta("prove race.dta --invariant notAtOnce --invariant staysDone").exits(0);
}

#[test]
fn inferred_lemmas_of_several_goals_never_share_a_name() {
    let document =
        piped(COUNTERS, "prove - --infer --assert 'A.done <= 3' --assert 'A.done <= 4' --json").exits(0).json();
    let lemmas =
        document["results"].as_array().unwrap().iter().flat_map(|result| result["inferred"].as_array().unwrap());
    let names: Vec<&str> = lemmas.map(|lemma| lemma["name"].as_str().unwrap()).collect();
    assert!(names.len() >= 2 && names.iter().collect::<BTreeSet<_>>().len() == names.len(), "{names:?}");
}

#[test]
fn the_walk_through_says_what_each_step_needs_and_what_none_does() {
    let model = format!("{COUNTERS}lemma sum: A.done + A.todo = 3\nproof bounded using sum, sure");
    assert_snapshot!(piped(&model, "prove - --invariant bounded --explain").exits(0).says("Never needed: `sure`"));
}

#[test]
fn every_stage_is_shown() {
    let model = "\
        automaton Source { var due: nat = 0  action send! { prec: T = due  deadline: prec  eff: due' = T + 5 } }
        automaton Sink[i in 1..2] { var full: bool = false  action send? { prec: ~full  eff: full' } }
        property served: Sink[1].full leadsto Sink[2].full within 5";
    let options = ["network", "product", "deadline-free", "fts", "obligations"].map(|stage| format!("--stage {stage}"));
    let shown = options
        .iter()
        .map(String::as_str)
        .chain(["--dot"])
        .map(|option| piped(model, &format!("show - {option}")).exits(0).stdout);
    assert_snapshot!(shown.collect::<Vec<_>>().join("\n"));
}

#[test]
fn what_only_the_other_solver_decides_is_not_offered_as_a_hint() {
    let model = "var S: set  invariant closed: (all1 a, b in S: a + b in S) => S sub {0}";
    piped(model, "prove -").exits(0);
    assert_eq!(piped(model, "prove - --solver automata --json").exits(4).json()["results"][0]["proof"], Json::Null);
}
