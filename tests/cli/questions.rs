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

#[test]
fn a_question_that_gets_no_time_is_unknown_and_says_why() {
    let endless =
        "var n: nat = 0  automaton A { action a { eff: n' = n + 2 } }  bound first: sup n  reachable odd: n = 1";
    let output = piped(endless, "prove - --timeout 0.000001").exits(4);
    assert!(!output.stdout.contains("unproved") && (output.stdout + &output.stderr).contains("time limit"));
}

#[test]
fn text_that_would_mean_something_else_is_pointed_out() {
    let automaton = |items: &str| format!("var n: int = -2  broadcast b  automaton A {{ location L, M\n{items} }}");
    for item in ["urgent location N", "committed location N", "urgent action a {}"] {
        piped(&automaton(item), "check -").exits(2).says("would apply to the location before it");
    }
    for fine in ["urgent\nlocation N", "urgent while n < 0", "location N urgent location O"] {
        piped(&automaton(fine), "check -").exits(0);
    }
    for (item, warning) in [
        ("action a { prec: all1 k in n..0: k >= 0 }", "the negative members of this range are left out"),
        ("action a to M { do: at := L }", "`to` overrules"),
        ("action b? { deadline: prec }", "the deadline of a broadcast's receiver has no effect"),
    ] {
        piped(&automaton(item), "check -").exits(0).says(warning);
    }
    let quiet = piped(&automaton("action b! { prec: all1 k in max(0, n)..3: k >= T - 5  deadline: prec }"), "check -");
    assert!(!quiet.exits(0).stderr.contains("left out"));
}

#[test]
fn the_advice_on_a_slip_can_be_followed() {
    for (slip, advice, mended) in [
        ("var b[i in 1..2]: nat = {5, 7}", "one term gives", "var b[i in 1..2]: nat = if i = 1 then 5 else 7"),
        ("const W = [5, 7]", "one term gives", "fun W(i: nat) = if i = 1 then 5 else 7"),
        ("broadcast chan c", "`broadcast NAME`", "broadcast c"),
        ("fun f(k: int): int = k", "no type for the result", "fun f(k: int) = k"),
        ("invariant g: sum i in 1..2: i <= 9", "reaches as far right", "invariant g: (sum i in 1..2: i) <= 9"),
        ("invariant g: count i in 1..2: true = 0", "reaches as far right", "invariant g: (count i in 1..2: true) = 0"),
        ("bound g: sup T where T < 2", "`sup TERM when", "bound g: sup T when T < 2"),
        (
            "param d[i in 1..2]: nat where d[i] > 0",
            "`all1 i in",
            "param d[i in 1..2]: nat where all1 i in 1..2: d[i] > 0",
        ),
        ("automaton A { action a(k: 0..2) {} }", "`action a[k in", "automaton A { action a[k in 0..2] {} }"),
    ] {
        piped(slip, "check -").exits(2).says(advice);
        piped(mended, "check -").exits(0);
    }
}

#[test]
fn the_checks_for_timelocks_run_statements_as_they_are() {
    let sorter = "var a[i in 0..3]: 0..3 = 3 - i
        automaton S { var t: 0..3 = 0  location L, D  action sort from L to D {
          do: for i in 1..3 { for j in 0..2 { if a[j] > a[j + 1] { t := a[j]; a[j] := a[j + 1]; a[j + 1] := t } } } } }";
    let checks = &piped(sorter, "timelock - --json").json()["checks"];
    let verdicts = checks.as_object().unwrap().values().map(|it| it["verdict"].as_str().unwrap());
    assert_eq!(verdicts.filter(|it| *it == "absent").count(), 3, "{checks}");
}
