//! The queries `A<>`, `E[]` and `-->`, and the endless runs that answer them.

use insta::assert_snapshot;
use serde_json::Value as Json;

use crate::harness::{Output, Scratch};

/// A door that may stay shut, opens in time, and may be held open by a button that can be pressed every `GAP`.
const DOOR: &str = "const int GAP = 0;
const int EXTENDS = 0;
const int CLOSES = 1;
const int HOLDS = 1;
process Door() {
  clock x, y;
  state Shut, Opening { x <= 4 }, Open { x <= 10 };
  init Shut;
  trans Shut -> Opening { assign x = 0; },
    Opening -> Open { guard x > 2; assign x = 0, y = 0; },
    Open -> Open { guard HOLDS == 1 && EXTENDS == 0 && y >= GAP; assign y = 0; },
    Open -> Open { guard EXTENDS == 1 && y >= GAP; assign x = 0, y = 0; },
    Open -> Shut { guard CLOSES == 1 && x >= 6; };
}
system Door;
";

const CLOSES: &str = "--query 'Door.Open --> Door.Shut'";

fn prove(arguments: &str) -> Output {
    Scratch::new().write("door.xta", DOOR).dta(&format!("prove door.xta {arguments}"))
}

#[test]
fn each_kind_of_query_can_hold_and_fail() {
    let cases = [
        ("Door.Opening --> Door.Open", "proved -"),
        ("Door.Shut --> Door.Open", "violated idles"),
        ("A<> Door.Open or Door.x > 20", "proved -"),
        ("A<> Door.Open", "violated idles"),
        ("E[] Door.Shut", "proved idles"),
        ("E[] Door.Shut and Door.x < 3", "violated -"),
    ];
    for (query, answer) in cases {
        assert_eq!(prove(&format!("--query '{query}' --json")).results(&["verdict", "ending"]), [answer], "{query}");
    }
}

#[test]
fn a_failure_says_how_its_run_goes_on() {
    let cases = [
        ("-D GAP=1", "proved -"),
        ("-D GAP=0", "violated zeno"),
        ("-D GAP=1 -D EXTENDS=1", "violated repeats"),
        ("-D HOLDS=0 -D CLOSES=0", "violated stops"),
    ];
    for (constants, answer) in cases {
        let output = prove(&format!("{CLOSES} {constants} --json"));
        assert_eq!(output.results(&["verdict", "ending"]), [answer], "{constants}");
    }
}

#[test]
fn a_run_in_which_time_diverges_is_preferred_to_a_zeno_run() {
    let report = prove(&format!("{CLOSES} -D EXTENDS=1 --json")).exits(1).json();
    let result = &report["results"][0];
    assert_eq!(result["ending"], "repeats");
    let lap: &[Json] = &result["trace"].as_array().unwrap()[result["loop"].as_u64().unwrap() as usize..];
    assert!(lap.iter().all(|step| step["state"]["Door.at"] == "Open"), "{lap:?}");
    assert!(
        lap[1..].iter().any(|step| step["action"] == "TICK") && lap[1..].iter().any(|step| step["action"] != "TICK")
    );
}

#[test]
fn a_lasso_is_shown_as_its_stem_and_its_loop() {
    assert_snapshot!(prove(CLOSES));
}
