//! `dta timelock`, and the warning of `dta prove` when time stops.

use insta::assert_snapshot;
use serde_json::json;

use crate::harness::{dta, piped};

/// Each verdict in the order of the report, with the time at which a run ends.
#[track_caller]
fn verdicts(arguments: &str, code: i32) -> String {
    let report = dta(&format!("timelock {arguments} --json")).exits(code).json();
    let checks = ["time-actionlock", "zeno-timelock", "zeno-run", "deadlock"].map(|name| &report["checks"][name]);
    let verdicts = checks.map(|check| match check["trace"].as_array().and_then(|trace| trace.last()) {
        Some(end) if code == 1 => format!("found@{}", end["state"]["T"]),
        _ => check["verdict"].as_str().expect("a verdict").to_owned(),
    });
    verdicts.join(" ")
}

#[test]
fn every_example_gets_all_four_answers() {
    let sound =
        ["stream", "stream-lossy", "stream-unbounded", "fischer", "fischer-parametric", "queue", "alarm-mended"];
    for name in sound {
        assert_eq!(verdicts(&format!("{name}.dta"), 0), "absent absent absent absent", "{name}");
    }
    assert_eq!(verdicts("stream.dta -D SCALE=5000000", 0), "absent absent absent absent");
    assert_eq!(verdicts("csmacd.dta", 0), "absent absent found absent");
    assert_eq!(verdicts("race.dta", 0), "absent absent absent found");
    assert_eq!(verdicts("zeno.dta", 0), "absent absent found found");
    assert_eq!(verdicts("zeno.dta -D ESCAPE=3", 1), "absent found@2 found@2 absent");
    assert_eq!(verdicts("alarm.dta", 1), "absent found@19800 found@19800 absent");
    assert_eq!(verdicts("overflow.dta", 1), "found@40 absent absent absent");
}

#[test]
fn a_timelock_is_shown_with_its_run_and_its_cause() {
    assert_snapshot!("time_actionlock", dta("timelock overflow.dta"));
    assert_snapshot!("zeno_timelock", dta("timelock zeno.dta -D ESCAPE=3"));
    let report = dta("timelock alarm.dta --json").json();
    assert_eq!(report["checks"]["zeno-timelock"]["loop"], json!(["sound(Clock, Alarm)"]));
}

#[test]
fn an_absence_says_what_it_rests_on() {
    dta("timelock fischer.dta --explain")
        .exits(0)
        .says("leave(Proc[1]) it makes `Proc[1].pc = Critical` false for good")
        .says("This rests on the reachable states");
    dta("timelock fischer-parametric.dta").exits(0).says("The invariance rule proves this with");
}

#[test]
fn a_limit_gives_unknown_and_never_absent() {
    assert_eq!(verdicts("alarm.dta --timeout 0", 4), "unknown unknown unknown unknown");
    dta("timelock alarm.dta --timeout 0").says("The time limit was reached");
}

#[test]
fn a_proof_comes_with_a_warning_if_time_stops() {
    dta("prove alarm.dta --infer").exits(0).says("time can stop at T=19800, and a goal may hold for that reason alone");
    assert_snapshot!("warning", dta("prove overflow.dta --assert 'Meter.count <= 3'"));
    for arguments in ["alarm-mended.dta", "zeno.dta", "csmacd.dta", "stream.dta"] {
        assert_eq!(dta(&format!("prove {arguments} --assert 'T >= 0'")).exits(0).stderr, "", "{arguments}");
    }
}

#[test]
fn a_restriction_on_ticks_is_named_as_the_cause() {
    let model = "DTA: Clock\nVar: var1 T\nInit: T=0\nActions: TICK\n  prec: T<3\n  eff: T'=T+1\n";
    piped(model, "timelock -").exits(1).says("Time can stop, at T=3").says("a tick must respect this");
}
