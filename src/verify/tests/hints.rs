//! Hints mean what they say, and pasting them leads to a proof.

use super::{Effort, model_of, project, prove, text_of};
use crate::infer::{Lemma, read_back};
use crate::model::Model;
use crate::rule::Status;
use crate::verify::{HintStatus, Outcome, Reachable, Verdict};

/// The items that add `lemmas` to a proof of `goal` by `kept`.
pub fn pasted(goal: &str, kept: &[&str], lemmas: &[&Lemma]) -> String {
    let items: String = lemmas.iter().map(|lemma| format!("\nlemma {}: {}", lemma.name, lemma.formula)).collect();
    let names: Vec<&str> = kept.iter().copied().chain(lemmas.iter().map(|lemma| lemma.name.as_str())).collect();
    format!("{items}\nproof {goal} using {}\n", names.join(", "))
}

fn assert_hints_are_apt(model: &Model, outcome: &Outcome) {
    let befores = || {
        outcome.obligations.iter().filter_map(|checked| match &checked.status {
            Status::Invalid(counterexample) => Some(&counterexample.before),
            _ => None,
        })
    };
    assert!(!outcome.hints.is_empty());
    for hint in &outcome.hints {
        let formula = read_back(model, std::slice::from_ref(&hint.lemma)).expect("a hint parses").remove(0).formula;
        assert!(befores().any(|before| formula.holds(before) == Ok(false)), "{hint:?}");
        assert_eq!(hint.status, HintStatus::Proved);
    }
    assert_eq!(outcome.diagnoses.len(), befores().count());
    assert!(outcome.diagnoses.values().all(|it| it.reachable == Reachable::No && it.explanation.is_some()));
}

/// How often hints must be pasted before the goal is proved.
fn rounds(path: &str, goal: &str) -> usize {
    let mut lemmas = format!("include \"{}\"\n", project(path).display());
    let mut proof = String::new();
    for round in 0..7 {
        let model = model_of(&format!("{lemmas}{proof}"), &[]).expect("a model");
        let outcome = prove(&model, goal, Effort::Hints);
        if outcome.verdict == Verdict::Proved {
            return round;
        }
        assert_hints_are_apt(&model, &outcome);
        let kept: Vec<&str> = outcome.attempt.conjuncts.iter().map(|conjunct| conjunct.name.as_str()).collect();
        let items = pasted(goal, &kept, &outcome.hints.iter().map(|hint| &hint.lemma).collect::<Vec<_>>());
        let (new, last) = items.split_at(items.rfind("\nproof").expect("a proof item"));
        (lemmas, proof) = (lemmas + new, last.to_owned());
    }
    usize::MAX
}

#[test]
fn pasted_hints_reach_a_proof_within_six_rounds() {
    for (path, goal) in [
        ("proofs/published/latency.dta", "latency"),
        ("proofs/published/nonblocking.dta", "nonblocking"),
        ("dta-examples/fischer.dta", "mutex"),
        ("dta-examples/fischer-parametric.dta", "mutex"),
        ("dta-examples/stream-lossy.dta", "nonblocking"),
        ("tests/models/crossing.dta", "safe"),
        ("tests/models/watchdog.dta", "notices"),
    ] {
        assert!((1..=6).contains(&rounds(path, goal)), "{path}");
    }
}

#[test]
fn a_state_inside_a_delay_is_called_reachable_only_if_it_is() {
    for length in 2..6 {
        let model = model_of(&format!("property p: T = 5 keeps T <= 5 for {length}"), &[]).unwrap();
        let outcome = prove(&model, "p", Effort::Hints);
        assert_eq!(outcome.verdict, Verdict::Violated);
        let monitor = "p.pending = (T > 5) & p.since = (if T > 5 then 5 else 0)".to_owned();
        let reached = read_back(&model, &[Lemma { name: "reached".to_owned(), formula: monitor }]).unwrap().remove(0);
        for (position, _) in outcome.diagnoses.iter().filter(|(_, it)| it.reachable == Reachable::Yes) {
            let Status::Invalid(counterexample) = &outcome.obligations[*position].status else { panic!() };
            assert_eq!(reached.formula.holds(&counterexample.before), Ok(true), "{counterexample:?}");
        }
    }
}

#[test]
fn a_false_lemma_is_told_from_a_false_goal_and_its_counterexample_is_reachable() {
    let lemma = "lemma hasty: Proc[1].pc = Trying => T < Proc[1].since + SET_WITHIN\nproof mutex using hasty";
    let model = model_of(&(text_of("dta-examples/fischer.dta") + lemma), &[]).unwrap();
    let outcome = prove(&model, "mutex", Effort::Hints);
    assert_eq!(outcome.verdict, Verdict::Unproved);
    let [false_lemma] = &outcome.false_lemmas[..] else { panic!("{:?}", outcome.false_lemmas) };
    assert_eq!(model.assertion("hasty").unwrap().formula.holds(false_lemma.run.last_state()), Ok(false));
    assert!(outcome.diagnoses.values().any(|diagnosis| diagnosis.reachable == Reachable::Yes));
    assert!(!outcome.hints.is_empty() && outcome.lemmas_to_go.is_some());
    let inferred = prove(&model, "mutex", Effort::Infer);
    assert_eq!(inferred.verdict, Verdict::Proved);
    assert!(inferred.attempt.conjuncts.iter().all(|conjunct| conjunct.name != "hasty"));
}
