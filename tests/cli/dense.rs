//! Dense time in every command.

use insta::assert_snapshot;
use serde_json::json;

use crate::harness::{Scratch, dta, piped};

/// Both steps fit into the first unit of time only if that can be divided.
const HASTY: &str = "time dense
automaton A {
  var x, y: clock
  location P while x < 2
  location Q while x < 3
  location R
  action a from P to Q { prec: x > 0  do: y := 0 }
  action b from Q to R { prec: y > 0 }
}
invariant slow: A.R => A.x >= 2
bound latest: sup A.x when A.Q
bound earliest: inf A.x when A.R
";

const OPEN: &str = "time dense  automaton A { var x: clock  action a { prec: x > 5  deadline: prec  do: x := 0 } }";

#[test]
fn the_kind_of_time_decides_the_answers() {
    let answers =
        |arguments, code| piped(HASTY, arguments).exits(code).results(&["time", "verdict", "value", "attained"]);
    assert_eq!(answers("prove - --json", 1), ["dense violated - -", "dense proved 3 false", "dense proved 0 false"]);
    assert_eq!(
        answers("prove - --json --infer --time discrete", 0),
        ["discrete proved - -", "discrete proved 2 -", "discrete proved 2 -"]
    );
}

#[test]
fn a_time_that_is_not_whole_is_a_fraction() {
    let report = piped(HASTY, "prove - --assert 'A.Q => T >= 1' --json").exits(1).json();
    let wait = &report["results"][0]["trace"][1];
    assert!(wait["delay"].as_str().is_some_and(|delay| delay.starts_with("1/")), "{wait}");
    assert_eq!(wait["state"]["T"], wait["delay"]);
    piped(HASTY, "prove - --goal latest").says("with the value 3").says("None attains it");
}

#[test]
fn a_counterexample_keeps_strict_bounds_beside_a_sum() {
    let model = "time dense  var x, y: time  invariant it: x + y > 0 & y < x => x >= 1 | x + y = 7";
    piped(model, "prove -").exits(1).says("x = 1/2");
}

#[test]
fn the_stream_and_fischers_protocol_are_proved_in_both_kinds_of_time() {
    let cases = [("stream", "BOUND=94"), ("fischer", "WAIT=3"), ("fischer-parametric", "GAP=0")];
    for ((name, fault), time) in cases.into_iter().flat_map(|case| [(case, "discrete"), (case, "dense")]) {
        let command = format!("prove ../proofs/{name}.dta --time {time} --json");
        let output = dta(&command).exits(0);
        assert!(output.results(&["time", "by"]).iter().all(|it| *it == format!("{time} rule")), "{output}");
        assert_eq!(output.json()["diagnostics"], json!([]), "{command}");
        dta(&format!("{command} -D {fault}")).exits(1);
    }
}

#[test]
fn a_file_that_includes_a_dense_one_is_dense() {
    let scratch = Scratch::with_examples(&["airlock.tck"]);
    scratch
        .write("dense.dta", "time dense  invariant it: T >= 0")
        .write("discrete.dta", "time discrete  invariant it: T >= 0");
    let prove =
        |text: &str, options: &str| scratch.write("top.dta", text).dta(&format!("prove top.dta --json {options}"));
    assert_eq!(prove("include \"dense.dta\"", "").results(&["time"]), ["dense"]);
    assert_eq!(prove("include \"discrete.dta\"  time dense", "").results(&["time"]), ["dense"]);
    let clash = "include \"dense.dta\"  time discrete";
    prove(clash, "").exits(2).says("both dense and discrete");
    assert_eq!(prove(clash, "--time discrete").results(&["time"]), ["discrete"]);
    prove("include \"airlock.tck\"  time discrete", "--assert 'T >= 0'").exits(0).says("this has no effect");
}

#[test]
fn a_dense_time_is_no_whole_number() {
    let model = "automaton A { var last: nat = 0  action a { do: last := T } }";
    piped(model, "check -").exits(0);
    piped(model, "check - --time dense").exits(2).says("give the variable the type `time`");
}

#[test]
fn the_simulator_waits_for_fractions_and_names_what_stops_it() {
    let scratch = Scratch::new();
    scratch.write("open.dta", OPEN);
    let mut command = crate::harness::command(scratch.path(), "simulate open.dta --step");
    let output = crate::harness::finish(&mut command, b"wait 1/2\nwait 0.25\nwait 9\n").exits(0);
    output.says("T=3/4 wait 1/4").says("The wait ends after 17/4 of 9").says("stopped by the deadline `prec` of `a`");
}

#[test]
fn a_timelock_is_shown_with_its_cause() {
    piped(OPEN, "timelock -").exits(1).says("has no first instant").says("any delay would pass this deadline");
    let bounded = "time dense  automaton A { var x: clock  location L while x < 5 }";
    piped(bounded, "timelock -").exits(1).says("time-actionlock: found").says("this location bounds time");
}

/// A retry that waits for `PAUSE`, against a limit that it does not reset.
const RETRY: &str = "time dense
const PAUSE = 0
automaton Sender {
  var x, total: clock
  location Ready while total <= 4
  location Sent while total <= 4
  location Done
  action send! from Ready to Sent { do: x := 0 }
  action retry from Sent to Ready { prec: x >= PAUSE }
  action finish from Ready to Done { prec: total < 2 }
}
automaton Line { action send? {} }
";

#[test]
fn unsafe_loops_are_named_before_the_zeno_timelock_that_they_hide() {
    assert_snapshot!(piped(RETRY, "timelock -").exits(1));
    let report = piped(RETRY, "timelock - --json").json();
    assert_eq!(report["checks"]["time-actionlock"]["verdict"], "absent");
    assert_eq!(report["checks"]["zeno-timelock"]["loop"].as_array().map(Vec::len), Some(2));
}

#[test]
fn a_loop_that_takes_time_makes_its_partner_safe() {
    let output =
        piped(RETRY, "timelock - -D PAUSE=1").exits(1).says("zeno-run: absent Every loop is strongly non-Zeno");
    assert!(!output.says("time-actionlock: found").stdout.contains("unsafe"));
}

#[test]
fn an_unsafe_loop_need_not_be_a_zeno_run() {
    let model = "time dense  automaton A { var n: 0..3 = 0  action up { prec: n < 3  do: n := n + 1 } }";
    piped(model, "timelock -").exits(0).says("1 unsafe loop").says("zeno-run: absent No reachable state starts");
}

#[test]
fn endlessly_many_ever_shorter_delays_are_a_zeno_run() {
    let model = "automaton A { var x: clock  action a { prec: x > 0  do: x := 0 } }";
    piped(model, "timelock -").exits(0).says("zeno-run: absent");
    piped(model, "timelock - --time dense").exits(0).says("zeno-run: found");
}

#[test]
fn inference_finds_strict_and_weak_bounds_on_real_clocks() {
    for (guard, lemma) in [("x > 2", "A.y > A.x + 2"), ("x >= 2", "A.y >= A.x + 2")] {
        let goal = guard.replace('x', "A.y").replace('2', "3");
        let model = format!(
            "time dense  automaton A {{ var x, y: clock  location First, Second, Last
               action a from First to Second {{ prec: {guard}  do: x := 0 }}
               action b from Second to Last {{ prec: x >= 1 }} }}
             invariant late: A.Last => {goal}"
        );
        piped(&model, "prove - --infer").exits(0).says(lemma);
    }
}
