//! Kinds of model that each need a method of their own, with a true goal and a false one.

use super::prove;
use crate::testing::models::load;
use crate::verify::{Effort, Outcome, Verdict};

fn lemmas(outcome: &Outcome) -> String {
    outcome.inferred.iter().map(|it| format!("{}\n", it.formula)).collect()
}

#[test]
fn tickets_without_a_bound_are_held_in_zones() {
    let lock = |turn: &str| {
        load(&format!(
            "var next, serving: nat = 0
            automaton P[i in 1..3] {{ var mine: nat = 0  location Idle, Waiting, Inside
              action draw from Idle to Waiting {{ eff: mine' = next & next' = next + 1 }}
              action enter from Waiting to Inside {{ prec: {turn} }}
              action leave from Inside to Idle {{ eff: serving' = mine + 1 }} }}
            invariant goal: ~(P[1].Inside & P[2].Inside)  proof goal by states"
        ))
    };
    let sound = prove(&lock("mine = serving"), "goal", Effort::Hints);
    assert!(sound.verdict == Verdict::Proved && sound.closed.is_some(), "{:?}", sound.tried);
    for hasty in ["mine <= serving + 1", "mine >= serving", "mine = serving | mine > 6"] {
        assert_eq!(prove(&lock(hasty), "goal", Effort::Hints).verdict, Verdict::Violated, "{hasty}");
    }
}

#[test]
fn a_counter_is_set_against_time_at_the_rate_of_a_parameter() {
    let retries = |slack: i64| {
        load(&format!(
            "param PAUSE: nat where PAUSE >= 1  param LIMIT: nat where LIMIT >= 7 * PAUSE + {slack}
            automaton Sender {{ var tries: 0..6 = 0  var x, total: clock  var done: bool = false
              action retry {{ prec: ~done & tries < 6 & x >= PAUSE  deadline: prec  eff: tries' = tries + 1 & x' = 0 }}
              action stop {{ prec: ~done & tries = 6 & x >= PAUSE  deadline: prec  eff: done' }} }}
            invariant goal: ~Sender.done => Sender.total < LIMIT"
        ))
    };
    let outcome = prove(&retries(1), "goal", Effort::Infer);
    assert!(outcome.verdict == Verdict::Proved && lemmas(&outcome).contains("tries * PAUSE"), "{}", lemmas(&outcome));
    // It fails only where the constraint is tight.
    assert_eq!(prove(&retries(0), "goal", Effort::Infer).verdict, Verdict::Violated);
}

#[test]
fn the_bound_that_a_deadline_sets_is_a_lemma_and_the_date_is_none() {
    let model = load(
        "automaton A { var x, y: clock  var on: bool = false
           action start { prec: ~on  eff: on' & x' = 0 & y' = 0 }
           action stop { prec: on & x >= 10  deadline: prec  eff: ~on' } }
         invariant goal: A.on => A.y <= 50",
    );
    let text = lemmas(&prove(&model, "goal", Effort::Infer));
    assert!(text.contains("A.on") && !text.contains('T'), "{text}");
}

#[test]
fn clauses_that_differ_in_one_location_are_told_as_one() {
    let model = load(
        "var busy: bool = false
         automaton A { location Idle, Load, Work, Store, Bad
           action a from Idle to Load { do: busy := true }  action b from Load to Work {}  action c from Work to Store {}
           action d from Store to Idle { prec: busy  do: busy := false }  action e from Store to Bad { prec: ~busy } }
         invariant goal: ~A.Bad",
    );
    let outcome = prove(&model, "goal", Effort::Infer);
    assert_eq!((outcome.verdict, outcome.inferred.len()), (Verdict::Proved, 1), "{}", lemmas(&outcome));
}

#[test]
fn no_lemma_speaks_of_a_time_stamp_where_nothing_reads_it() {
    let stream = include_str!("../../../dta-examples/stream.dta").split("\nlemma ").next().unwrap();
    let outcome = prove(&load(stream), "latency", Effort::Infer);
    let text = lemmas(&outcome);
    assert_eq!(outcome.verdict, Verdict::Proved);
    assert!(text.lines().all(|it| !it.contains("Place[i].since") || it.contains(".full")), "{text}");
}
