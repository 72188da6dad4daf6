//! The goals `reachable`, `bound` and `faultless`, and how queues, counts and locations are shown.

use insta::assert_snapshot;
use serde_json::json;

use crate::harness::{Output, Scratch, piped};

const SERVER: &str = "const SERVICE = 5
var jobs: queue 2 of 1..2 = []
automaton Client[i in 1..2] {
  location Idle, Waiting
  action ask from Idle to Waiting { do: jobs := push(jobs, i) }
  action done[i]? from Waiting to Idle {}
}
automaton Server {
  var x: clock
  var job: 1..2 = 1
  location Free
  location Busy while x <= SERVICE
  action take from Free to Busy { prec: len(jobs) > 0  deadline: prec  do: job := head(jobs); jobs := tail(jobs); x := 0 }
  action done[job]! from Busy to Free { prec: x >= 3 }
}
";

fn with(goals: &str, arguments: &str) -> Output {
    piped(&format!("{SERVER}{goals}"), arguments)
}

#[test]
fn a_state_is_reached_by_a_run_or_shown_to_be_out_of_reach() {
    let goals = "reachable full: len(jobs) = 2  reachable crowded: Server.Busy & len(jobs) = 2";
    let output = with(goals, "prove - --goal full --goal crowded --json").exits(1);
    assert_eq!(output.results(&["verdict", "by"]), ["proved run", "violated -"]);
    let results = &output.json()["results"];
    assert_eq!(results[0]["trace"][2]["state"]["jobs"].as_array().map(Vec::len), Some(2));
    assert_eq!(results[1]["trace"], json!([]));
    with(goals, "prove - --goal full").exits(0).says("Client[2].Waiting");
}

#[test]
fn a_bound_is_a_number_or_unbounded_or_none() {
    let goals = "bound wait: Client[1].Waiting leadsto Client[1].Idle
        bound longest: sup Server.x when Server.Busy
        bound fewest: inf (count i in 1..2: Client[i].Waiting) when Server.Busy
        bound idle: sup Server.x
        bound never: inf T when Server.Busy & len(jobs) = 2";
    let values = |arguments: &str| with(goals, &format!("prove - --json {arguments}")).exits(0).results(&["value"]);
    assert_eq!(values("")[..5], ["10", "5", "1", "unbounded", "none"]);
    assert_eq!(values("-D SERVICE=1000000 --goal wait"), ["2000000"]);
}

#[test]
fn a_fault_is_a_goal_unasked_and_a_warning_beside_other_goals() {
    with("", "prove -").exits(0).says("faultless: proved");
    let goals = "automaton Thief { action steal { prec: T = 2  do: jobs := tail(jobs) } }  invariant any: T >= 0";
    let output = with(goals, "prove - --json").exits(1);
    assert_eq!(output.results(&["name", "verdict"]), ["any proved", "faultless violated"]);
    assert_eq!(output.json()["results"][1]["fault"]["transition"], "steal(Thief)");
    with(goals, "prove - --goal any").exits(0).says("`tail(jobs)` meets an empty queue");
}

#[test]
fn the_proof_of_a_question_can_be_saved() {
    let scratch = Scratch::new();
    let goals = "bound wait: Client[1].Waiting leadsto Client[1].Idle  reachable crowded: Server.Busy & len(jobs) = 2";
    scratch.write("server.dta", format!("{SERVER}{goals}")).dta("prove server.dta --save proof.dta").exits(1);
    let results = scratch.dta("prove proof.dta --json").results(&["verdict", "value", "inferred"]);
    assert_eq!(results, ["proved 10 []", "violated - []", "proved - []"]);
}

#[test]
fn obligations_speak_of_queues_counts_and_locations() {
    let goal = "invariant tally: len(jobs) <= count i in 1..2: Client[i].Waiting";
    assert_snapshot!(with(goal, "show - --goal tally"));
}
