//! Models of many kinds, with no lemmas. Each in `tests/models/` names a setting that breaks its goal `safe`.

use super::hints::pasted;
use super::{Effort, model_of, project, prove, text_of};
use crate::verify::Verdict;

const MOST_LEMMAS: usize = 14;

fn each_model(check: impl Fn(&str, &str)) {
    let files = std::fs::read_dir(project("tests/models")).expect("a folder").flatten();
    let files = files.filter(|file| file.path().is_file());
    let names: Vec<String> = files.map(|file| file.file_name().display().to_string()).collect();
    assert!(names.len() >= 4);
    names.iter().for_each(|name| check(name, &text_of(&format!("tests/models/{name}"))));
}

fn assert_inferred(name: &str, text: &str, constants: &[(&str, i64)]) {
    let model = model_of(text, constants).expect(name);
    for goal in model.goals() {
        let outcome = prove(&model, &goal.name, Effort::Infer);
        assert_eq!(outcome.verdict, Verdict::Proved, "{name}, {}: {:?}", goal.name, outcome.tried);
        assert!(outcome.inferred.len() <= MOST_LEMMAS, "{name}, {}: {:#?}", goal.name, outcome.inferred);
    }
}

#[test]
fn each_safe_setting_is_proved_by_a_few_lemmas() {
    each_model(|name, text| assert_inferred(name, text, &[]));
}

#[test]
fn each_unsafe_setting_is_violated_without_inference() {
    each_model(|name, text| {
        let setting = text.lines().find_map(|line| line.strip_prefix("// unsafe: -D ")?.split_once('='));
        let (constant, value) = setting.expect(name);
        let model = model_of(text, &[(constant, value.parse().expect(name))]).expect(name);
        assert_eq!(prove(&model, "safe", Effort::Hints).verdict, Verdict::Violated, "{name}");
    });
}

#[test]
fn the_examples_are_proved_without_their_lemmas() {
    for (name, constants) in [
        ("stream", &[("SCALE", 5000)][..]),
        ("stream-lossy", &[]),
        ("stream-lossy", &[("SCALE", 5_000_000)]),
        ("stream-unbounded", &[]),
        ("fischer", &[("N", 5)]),
        ("fischer", &[("N", 12)]),
        ("fischer-parametric", &[]),
        ("csmacd", &[]),
        ("csmacd", &[("N", 4)]),
        ("race", &[]),
        ("queue", &[]),
    ] {
        let text = text_of(&format!("dta-examples/{name}.dta"));
        assert_inferred(name, text.split("\nlemma ").next().expect("a text"), constants);
    }
}

#[test]
fn lemmas_are_in_the_models_own_terms_and_so_hold_at_other_sizes() {
    let text = text_of("dta-examples/fischer.dta");
    let inferred = prove(&model_of(&text, &[("N", 4)]).unwrap(), "mutex", Effort::Infer).inferred;
    let proof = pasted("mutex", &[], &inferred.iter().collect::<Vec<_>>());
    let larger = model_of(&(text + &proof), &[("N", 6), ("SET_WITHIN", 70), ("WAIT", 71)]).unwrap();
    assert_eq!(prove(&larger, "mutex", Effort::Hints).verdict, Verdict::Proved, "{proof}");
}

#[test]
fn a_constant_names_only_numbers_of_its_own_kind() {
    for constants in ["const TOP = 7  const PAUSE = 7", "const PAUSE = 7  const TOP = 7"] {
        let text = format!(
            "{constants}  var n: nat = 0  var x: clock
             automaton A {{ action up {{ prec: x = PAUSE  deadline: prec  eff: x' = 0 & n' = (if n = TOP then 0 else n + 1) }} }}
             invariant goal: n ~= TOP + 20 & x ~= PAUSE + 20"
        );
        let inferred = prove(&model_of(&text, &[]).unwrap(), "goal", Effort::Infer).inferred;
        let proof = pasted("goal", &[], &inferred.iter().collect::<Vec<_>>());
        let other = model_of(&(text + &proof), &[("TOP", 9)]).unwrap();
        assert_eq!(prove(&other, "goal", Effort::Hints).verdict, Verdict::Proved, "{proof}");
    }
}

#[test]
fn values_that_a_lemma_denies_are_listed_together() {
    for (ty, [a, b, c, d, e, f, g], listed) in [
        ("1..7", ["1", "2", "3", "4", "5", "6", "7"], "at notin 3..6"),
        ("{A, B, C, D, E, F, G}", ["A", "B", "C", "D", "E", "F", "G"], "at in {A, B, G}"),
    ] {
        let steps = [(a, b), (b, a), (c, d), (d, e), (e, f), (f, g)];
        let steps = steps.map(|(from, to)| format!("action go {{ prec: at = {from}  eff: at' = {to} }}")).join(" ");
        let text = format!("var at: {ty} = {a}  automaton M {{ {steps} }}  invariant goal: at ~= {g}");
        let inferred = prove(&model_of(&text, &[]).unwrap(), "goal", Effort::Infer).inferred;
        assert!(matches!(&inferred[..], [only] if only.formula == listed), "{inferred:?}");
    }
}

#[test]
fn a_true_goal_that_no_method_proves_is_left_unproved() {
    // `sum` is triangular, and so never 2 more than a multiple of 3.
    let text = "var n, sum: nat = 0
        automaton A { action add { eff: n' = n + 1 & sum' = sum + n + 1 } }
        invariant goal: sum ~= 1000000000001";
    let model = model_of(text, &[]).unwrap();
    let outcome = prove(&model, "goal", Effort::Hints);
    assert_eq!(outcome.verdict, Verdict::Unproved);
    assert!(!outcome.hints_finish_proof);
}

#[test]
fn the_listing_of_the_zones_is_an_inductive_invariant() {
    assert_by_states(&text_of("dta-examples/csmacd.dta"), "alone");
    // Many zones in one control state, and a set in the control.
    assert_by_states(
        "var x: clock  var y: clock = 1  var S: set = {}
         automaton A { action a { prec: x = 26  deadline: prec  eff: x' = 0 & S' = S union {2} } }
         automaton B { action b { prec: y = 38  deadline: prec  eff: y' = 0 & S' = S \\ {max S} } }
         invariant apart: ~(x = 26 & y = 38) & 3 notin S",
        "apart",
    );
}

fn assert_by_states(text: &str, name: &str) {
    let outcome = prove(&model_of(&format!("{text}\nproof {name} by states"), &[]).unwrap(), name, Effort::Hints);
    assert!(outcome.verdict == Verdict::Proved && outcome.closed.is_some(), "{:?}", outcome.tried);
}

#[test]
fn automata_that_the_goal_does_not_depend_on_are_no_burden_but_may_hold_time_back() {
    let lamp = |n| {
        format!(
            "automaton A{n} {{ var on: bool = false  var age: clock  action start {{ eff: on' & age' = 0 }}
             action stop {{ prec: on & age = {n}  deadline: prec  eff: ~on' }} }} "
        )
    };
    let lamps: String = (1..=100).map(lamp).collect();
    let model = model_of(&format!("{lamps} invariant loose: A5.on => A5.age <= 9  invariant tight: A5.age < 5"), &[]);
    assert!(prove(model.as_ref().unwrap(), "loose", Effort::Hints).hints_finish_proof);
    assert_eq!(prove(model.as_ref().unwrap(), "tight", Effort::Hints).verdict, Verdict::Violated);

    let brake = "automaton Halt { var x: clock
                 action stall { prec: x = 3  deadline: prec } }  invariant early: A5.age < 5";
    assert_ne!(prove(&model_of(&(lamps + brake), &[]).unwrap(), "early", Effort::Hints).verdict, Verdict::Violated);
}

#[test]
fn what_holds_for_a_few_members_is_not_taken_to_hold_for_all() {
    let text = text_of("dta-examples/fischer.dta").replace("since + WAIT", "since + (if id = 8 then 0 else WAIT)");
    for effort in [Effort::Hints, Effort::Infer] {
        assert_eq!(prove(&model_of(&text, &[("N", 8)]).unwrap(), "mutex", effort).verdict, Verdict::Violated);
    }
    let outcome = prove(&model_of(&text, &[("N", 7)]).unwrap(), "mutex", Effort::Hints);
    assert!(outcome.lemmas_to_go.is_some() && outcome.diagnoses.len() == 7);
}
