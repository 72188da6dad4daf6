//! `dta simulate`

use insta::assert_snapshot;

use crate::harness::{Scratch, command, dta, finish, piped};

#[test]
fn the_seed_decides_the_run() {
    let [first, again, other] =
        [7, 7, 8].map(|seed| dta(&format!("simulate stream.dta --seed {seed}")).exits(0).stdout);
    assert_eq!(first, again);
    assert_ne!(first.lines().skip(1).collect::<Vec<_>>(), other.lines().skip(1).collect::<Vec<_>>());
}

#[test]
fn a_random_run_ends_where_an_assertion_first_breaks() {
    let document = dta("simulate stream.dta --assert 'T < 123' --steps 100 --json").exits(1).json();
    assert_eq!(document["broken"][0], "assertion");
    assert_eq!(document["trace"].as_array().unwrap().last().unwrap()["state"]["T"], 123);
}

#[test]
fn a_random_run_says_why_it_cannot_go_on() {
    dta("simulate overflow.dta").exits(0).says("The run ends at T=40").says("the effect allows no next state");
}

#[test]
fn a_script_can_step_into_a_violation_and_back() {
    let script = "take 1\ntest(Proc[2])\nclaim(Proc[1])\nwait 9\nenter\nclaim\nwait\nenter\nback\nstate\ntake enter\n";
    assert_snapshot!(piped(script, "simulate fischer.dta -D WAIT=3 --step").exits(1));
}

#[test]
fn a_wish_picks_the_next_state() {
    let script = "wait 5\ntake input where Queue.inValue\nback\ntake input where ~Queue.inValue\n";
    let document = piped(script, "simulate queue.dta --step --json").exits(0).json();
    assert_eq!(document["trace"][2]["state"]["Queue.inValue"], false);
}

#[test]
fn a_script_stops_at_its_first_slip() {
    let slips = [
        ("tkae 1", "did you mean `take`?"),
        ("take 9", "names no action"),
        ("take enter", "is not enabled now"),
        ("test", "fits `test(Proc[1])` and `test(Proc[2])`"),
        ("wait -1", "is not a positive number"),
        ("back", "no move to take back"),
        ("take 1 where owner = 2", "no next state of that action"),
    ];
    for (line, message) in slips {
        let output = piped(&format!("{line}\nstate\n"), "simulate fischer.dta --step").exits(2).says(message);
        assert!(!output.stdout.contains("> state"));
    }
}

#[test]
fn an_action_is_taken_by_its_indexed_label_or_refused_with_the_reason() {
    let scratch = Scratch::new();
    scratch.write(
        "lift.dta",
        "var calls: set = {}  var n: 0..1 = 1
         automaton A { action call[f in 0..5] { prec: n = 1 & f notin calls  eff: calls' = calls union {f} }
                       action up { eff: n' = n + 1 } }",
    );
    let step = |script: &str| finish(&mut command(scratch.path(), "simulate lift.dta --step"), script.as_bytes());
    step("take call[3]\ncall[1]\n").exits(0).says("calls = {1, 3}");
    step("take call[3]\ntake call[3]\n").exits(2).says("`call[3](A)` needs `3 notin calls`, but calls = {3}");
    step("take up\n").exits(2).says("its effect allows no next state");
    step(&format!("{}take call\n", "take 1\n".repeat(6))).exits(2).says("and 2 more of that name");
}
