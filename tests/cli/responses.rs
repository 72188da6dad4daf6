//! `leadsto` without a bound, and proofs with `due` and `by`.

use serde_json::Value as Json;

use crate::harness::{Output, Scratch, dta};

/// Up to `left` parcels, each of which is packed within 4 and then sent within 2.
const DEPOT: &str = "\
param n: nat
automaton D {
  var at: {Packing, Sending, Done} = Packing
  var left: 0..3 = 3
  var since: time = 0
  action pack { prec: at = Packing & left > 0  deadline: prec & T >= since + 4  eff: at' = Sending & since' = T }
  action send { prec: at = Sending & left > 0  deadline: prec & T >= since + 2  eff: at' = Packing & since' = T & left' = left - 1 }
  action close { prec: at = Packing & left = 0  deadline: prec  eff: at' = Done }
}
lemma past: D.since <= T
property packed: D.at = Packing & D.left = n & n > 0 leadsto D.at = Sending & D.left = n & n > 0 within 4
property sent: D.at = Sending & D.left = n & n > 0 leadsto D.at = Packing & D.left = n - 1 within 2
property turn: D.at = Packing & D.left = n & n > 0 leadsto D.at = Packing & D.left = n - 1 within 6
property closed: D.at = Packing & D.left = 0 leadsto D.at = Done within 0
proof packed due D.since + 4 using past
proof sent due D.since + 2 using past
proof turn by packed, sent
proof closed due T
";
const ALL: &str = "property goal: D.at = Packing & D.left = 3 leadsto D.at = Done";
const PACKS: &str = "property goal: D.at = Packing & D.left > 0 leadsto D.at = Sending";

fn scratch(items: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("depot.dta", format!("{DEPOT}{items}"));
    scratch
}

fn prove(items: &str, options: &str) -> Output {
    scratch(items).dta(&format!("prove depot.dta --goal goal {options}"))
}

fn failures(result: &Json) -> Vec<String> {
    let own = result["obligations"].as_array().expect("an array").iter().filter(|it| it["status"] != "valid");
    let own = own.map(|it| format!("{} {}", it["premise"], it["conjunct"]).replace('"', ""));
    own.chain(result["links"].as_array().into_iter().flatten().flat_map(failures)).collect()
}

#[test]
fn an_induction_proves_the_exact_bound_in_both_kinds_of_time() {
    for time in ["discrete", "dense"] {
        for (bound, options, code) in [("within 18", "", 0), ("", "", 0), ("within 17", "--infer", 1)] {
            let items = format!("{ALL} {bound}  proof goal by turn[n in 1..3], closed");
            prove(&items, &format!("--time {time} {options}")).exits(code);
        }
    }
}

#[test]
fn each_premise_can_fail_and_is_told() {
    for (goal, proof, failure, words) in [
        (format!("{PACKS} within 4"), "due D.since + 4", "S1 goal", "can be due later than its bound allows"),
        (format!("{PACKS} within 4"), "due D.since + 3 using past", "S3 goal", "time can pass the moment"),
        (format!("{ALL} within 18"), "due D.since + 4 using past", "S2 goal", "without the response"),
        (format!("{ALL} within 18"), "by turn[n in 2..3], closed", "C1 turn[2]", "where no later link starts"),
        (format!("{ALL} within 18"), "by turn[n in 1..2], closed", "C1 goal", "where no link starts"),
        (format!("{ALL} within 18"), "by turn[n in 3..1], closed", "C1 goal", "stands for no link"),
        (format!("{ALL} within 18"), "by turn[n in 1..4], closed", "C2 goal", "They add up to 24"),
        (
            format!("{ALL} within 18 lemma low: D.left < 3"),
            "by turn[n in 1..3], closed using low",
            "P2 low",
            "`low` is false",
        ),
    ] {
        let items = format!("{goal}  proof goal {proof}");
        assert_eq!(failures(&prove(&items, "--json").exits(3).json()["results"][0]), [failure], "{items}");
        prove(&items, "--html page.html").exits(3).says(words);
        prove(&items, "--explain").exits(3).says(words);
    }
}

#[test]
fn a_chain_is_no_stronger_than_its_links() {
    let chain = |link: &str| format!("{ALL} within 20  {}  proof goal by link", link.replace("goal", "link"));
    prove(&chain(&format!("{ALL} within 17")), "").exits(3).says("The link `link` is violated");
    let scratch =
        scratch(&chain(&format!("{ALL} within 18")).replace("D.at = Done within 18", "D.at = Done within 19"));
    scratch.dta("prove depot.dta --goal goal").exits(3).says("The link `link` is unproved");
    scratch.dta("prove depot.dta --goal goal --infer --save saved.dta").exits(0);
    scratch.dta("prove saved.dta --goal goal").exits(0).says("the links join up");
}

#[test]
fn a_negative_bound_pays_for_no_other_link() {
    let items = "param k: nat  property never: false leadsto D.at = Done within 0 - k
        property goal: D.at = Packing & D.left = 3 leadsto D.at = Done within 18 - k
        proof goal by turn[n in 1..3], closed, never";
    assert!(failures(&prove(items, "--json").json()["results"][0]).contains(&"C2 goal".to_owned()));
}

#[test]
fn a_proof_that_breaks_a_side_condition_is_refused() {
    for (items, message) in [
        ("within 1 proof goal by goal", "round in a circle"),
        ("property a: true leadsto false  proof goal by closed, a  proof a by goal", "round in a circle"),
        ("within 1 proof goal by past", "cannot be a link"),
        ("within 1 property a: true leadsto false  proof goal by a", "has no `within`"),
        ("proof goal due T", "has no `within`"),
        ("invariant a: true  proof a due T", "prove a `leadsto`"),
        ("within 1 proof goal using closed", "cannot be a lemma"),
        ("within 1 proof goal due T using goal", "cannot be a lemma"),
        ("proof goal using past", "no invariant proves it"),
        ("invariant a: true  proof a from goal", "about endless runs"),
        ("const K = 1  proof goal by turn[K in 1..3]", "over a parameter"),
        ("param k: nat where k < 2  proof goal by turn[k in 1..3]", "a `where`, an action or an initial condition"),
        ("init D.left = n  proof goal by turn[n in 1..3]", "a `where`, an action or an initial condition"),
        ("automaton E { action a { prec: n = 1 } }  proof goal by turn[n in 1..3]", "a `where`, an action"),
        ("automaton E { location L while T <= n }  proof goal by turn[n in 1..3]", "a `where`, an action"),
        ("property a: packed.pending leadsto false  proof goal by a[n in 1..3]", "only invariants and lemmas"),
        ("proof goal using past by closed", "the lemmas come last"),
        ("proof goal by turn[n in -1..3]", "-1 is no value"),
        ("proof goal by turn[n in 1..D.left]", "must be constant"),
        ("proof goal by turn[n in 1..1000000]", "limited to 2000 links"),
    ] {
        prove(&format!("{ALL} {items}"), "").exits(2).says(message);
    }
}

#[test]
fn only_runs_in_which_time_diverges_count() {
    let model = |spin: &str| {
        format!(
            "automaton A {{ var done: bool = false  action spin {{ {spin} }}
               action end {{ prec: ~done & T >= 2  deadline: prec & T >= 5  eff: done' }} }}
             property ends: true leadsto A.done  property absurd: true leadsto false"
        )
    };
    let results = |spin: &str| {
        Scratch::new().write("m.dta", model(spin)).dta("prove m.dta --json").results(&["verdict", "logic", "vacuous"])
    };
    assert_eq!(results("prec: true"), ["proved linear false", "violated linear false"]);
    assert_eq!(results("prec: T = 1  deadline: prec"), ["proved linear true", "proved linear true"]);
    let scratch = Scratch::new();
    scratch.write("m.dta", model("prec: true")).dta("prove m.dta --itf run.json").exits(1);
    assert!(scratch.read("run.json").contains("\"loop\""));
    scratch.dta("show m.dta --goal ends").exits(2).says("endless runs");
}

#[test]
fn an_export_has_the_obligations_of_every_link_once() {
    let scratch = scratch(&format!("{ALL} within 18  proof goal by turn[n in 1..3], closed"));
    let output =
        scratch.dta("export depot.dta --goal goal --goal turn --format smtlib --out out --json").exits(0).json();
    let files = Vec::from_iter(output["files"].as_array().expect("files").iter().filter_map(Json::as_str));
    for part in ["packed-P2-past", "packed-S1", "sent-S3-TICK", "turn-C1-packed", "closed-S1", "goal-C2"] {
        assert_eq!(files.iter().filter(|file| file.contains(part)).count(), 1, "{part} in {files:?}");
    }
}

#[test]
fn an_export_names_the_goals_that_it_leaves_out() {
    let link = ALL.replace("goal", "link");
    let scratch = scratch(&format!("{ALL} within 1  {link} within 1  proof link by states  proof goal by link"));
    let export = |goals: &str| scratch.dta(&format!("export depot.dta {goals} --format smtlib --out out"));
    export("--goal goal").says("No proof is exported");
    export("--goal goal --goal closed").says("It leaves out `goal`");
}

#[test]
fn the_case_studies_hold_and_can_fail() {
    for (file, breaking) in [("race", "-D BOUND=129 --goal ends"), ("train-gate", "-D BOUND=79 --goal through")] {
        assert_eq!(dta(&format!("prove ../proofs/liveness/{file}.dta")).exits(0).stderr, "");
        let broken = dta(&format!("prove ../proofs/liveness/{file}.dta {breaking} --json"));
        assert!(!failures(&broken.json()["results"][0]).is_empty(), "{file}");
    }
}
