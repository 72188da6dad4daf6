//! What is proved for every size holds at each, and what fails only from some size on is never proved.

mod corners;
mod families;

use std::collections::BTreeMap;

use fastrand::Rng;

use super::{model_of, text_of};
use crate::budget::{Limits, Work, on_large_stack};
use crate::export::{Format, Statement};
use crate::lint::Thoroughness;
use crate::model::{Definition, Definitions, Model, Size};
use crate::rule::{self, Attempt, Premise, Settings, Status};
use crate::source::Sources;
use crate::testing::seeds;
use crate::testing::tools::{installed, output_of};
use crate::verify::{Dependencies, Effort, Extent, Outcome, Request, Verdict, Verifier};

fn ranged(text: &str, definitions: &str) -> Model {
    let (mut sources, pairs) = (Sources::default(), definitions.split_whitespace().filter_map(|it| it.split_once('=')));
    let definitions =
        Definitions::from_iter(pairs.map(|(name, value)| (name.to_owned(), value.parse::<Definition>().unwrap())));
    let file = sources.add_text("model.dta", text);
    Model::load(&mut sources, file, &definitions).unwrap_or_else(|errors| panic!("{errors:?}\n{text}"))
}

fn answer(model: Model, goal: &str, effort: Effort) -> (Outcome, Extent) {
    let verifier = Verifier::new(model, Thoroughness::Prove, &Limits::default()).expect("it can start");
    let (goals, request) = (
        [verifier.model.assertion(goal).unwrap().clone()],
        Request { effort, dependencies: Dependencies::Skip, settings: Settings::default() },
    );
    let outcome = verifier.prove(&goals, &request).next().unwrap();
    let extent = outcome.sized.clone().expect("it has sizes").1;
    (outcome, extent)
}

/// For P2 and for each label of a transition, the statuses of its obligations.
fn statuses(model: &Model, goal: &str) -> (Attempt, BTreeMap<String, Vec<rule::Checked>>) {
    let attempt = Attempt::new(model, &model.fts(), model.assertion(goal).unwrap());
    let settings = Settings { limits: Limits::default().rationed(Work::millis(150)), ..Settings::default() };
    let mut all: BTreeMap<String, Vec<_>> = BTreeMap::new();
    for checked in rule::check(&attempt, &settings) {
        let step = |id| attempt.fts.transition(id);
        let label =
            if let Premise::P3(id) = checked.obligation.premise { step(id).label.clone() } else { String::new() };
        all.entry(label).or_default().push(checked);
    }
    (attempt, all)
}

#[test]
fn an_obligation_that_is_valid_for_every_size_is_valid_at_each() {
    on_large_stack(|| {
        let (mut valid, mut invalid, has_z3) = (0, 0, installed("z3"));
        for seed in seeds(24) {
            let text = families::family(&mut Rng::with_seed(seed));
            let Some(general) = model_of(&text, &[]).and_then(|it| it.sizes?.general.clone().ok()) else { continue };
            let instances = Vec::from_iter((1..=3).filter_map(|size| model_of(&text, &[("N", size)])));
            for goal in ["g0", "g1", "g2", "g3", "faultless"] {
                let (attempt, claimed) = statuses(&general, goal);
                let is_valid = |label: &String| {
                    claimed.get(label).into_iter().flatten().all(|it| matches!(it.status, Status::Valid))
                };
                // Only `faultless` says more for every size than at each, and so may assume more.
                let is_proved = claimed.keys().all(is_valid);
                for (label, own) in instances.iter().filter(|_| goal != "faultless").flat_map(|it| statuses(it, goal).1)
                {
                    let fails = own.iter().any(|it| matches!(it.status, Status::Invalid(_)));
                    assert!(!(fails && is_valid(&label)), "seed {seed}: {goal} under `{label}` in\n{text}");
                    (valid, invalid) = (valid + usize::from(is_valid(&label)), invalid + usize::from(fails));
                }
                for instance in instances.iter().filter(|_| is_proved) {
                    assert_ne!(
                        super::prove(instance, goal, Effort::Hints).verdict,
                        Verdict::Violated,
                        "seed {seed}: {goal} in\n{text}"
                    );
                }
                let proved = claimed
                    .values()
                    .flatten()
                    .filter(|it| matches!(it.status, Status::Valid) && has_z3 && seed % 8 == 0);
                for script in proved.filter_map(|it| Statement::of(&attempt, it.obligation).text(Format::Smtlib).ok()) {
                    let opinion = output_of("z3", &["-smt2", "rlimit=200000", "-T:5"], &script);
                    assert!(
                        matches!(opinion.trim(), "unsat" | "unknown" | "timeout"),
                        "seed {seed}: {opinion}\n{script}"
                    );
                }
            }
        }
        assert!(valid > 100 && invalid > 100, "{valid} and {invalid}");
    });
}

#[test]
fn what_is_inferred_for_every_size_is_not_broken_at_any() {
    on_large_stack(|| {
        let mut verdicts = Vec::new();
        for seed in seeds(6) {
            let text = families::family(&mut Rng::with_seed(seed)).replace("param d: time where d >= 1", "const d = 2");
            let Some(model) = model_of(&text, &[]).filter(|it| it.sizes.as_ref().unwrap().general.is_ok()) else {
                continue;
            };
            let settings = Settings::default();
            let question = crate::verify::sizes::Question {
                model: &model,
                sizes: model.sizes.as_ref().unwrap(),
                goal: model.assertion("g1").unwrap(),
                settings: &settings,
            };
            let outcome = question.answer(Effort::Infer, &[]);
            let sizes = match &outcome.sized.as_ref().unwrap().1 {
                Extent::Every => 1..5,
                Extent::At(size) => 1..size.0["N"],
                _ => continue,
            };
            for instance in sizes.filter_map(|size| model_of(&text, &[("N", size)])) {
                assert_ne!(
                    super::prove(&instance, "g1", Effort::Hints).verdict,
                    Verdict::Violated,
                    "seed {seed}:\n{text}"
                );
            }
            verdicts.push(outcome.verdict);
        }
        assert!(verdicts.contains(&Verdict::Proved), "{verdicts:?}");
    });
}

#[test]
fn a_flaw_that_shows_from_some_size_on_gets_a_run_there() {
    let fischer = text_of("dta-examples/fischer.dta");
    let hasty = |member: i64| fischer.replace("since + WAIT", &format!("since + (if id = {member} then 0 else WAIT)"));
    let crowded = |count: i64| format!("{fischer}\ninvariant few: (count i in 1..N: Proc[i].pc = Trying) < {count}");
    let ring = text_of("dta-examples/token-ring.dta") + "invariant quiet: lap <= 60";
    for (text, goal, least) in
        [(hasty(5), "mutex", 5), (hasty(9), "mutex", 9), (crowded(7), "few", 7), (ring, "quiet", 8)]
    {
        for effort in [Effort::Infer, Effort::Hints] {
            let (outcome, extent) = answer(ranged(&text, "N=2.."), goal, effort);
            assert_ne!(outcome.verdict, Verdict::Proved);
            if effort == Effort::Infer {
                assert!(matches!(&extent, Extent::At(size) if size.0["N"] == least), "{goal}: {extent:?}");
                let state = outcome.violation.expect("a run").initial;
                assert!(state.iter().any(|(var, value)| var.name() == "N" && value.as_int() == Some(least)));
            }
        }
        let below = answer(ranged(&text, &format!("N=2..{}", least - 1)), goal, Effort::Infer).0;
        assert_eq!(below.verdict, Verdict::Proved, "{goal} below {least}: {:?}", below.tried);
    }
}

#[test]
fn what_cannot_be_stated_for_every_size_is_unknown_however_many_sizes_are_proved() {
    let text = "const N = 2  var a[k in 1..N]: 0..1 = 0  var total: nat = 0
        automaton A { action add { do: total := 0; for k in 1..N { total := total + a[k] } } }
        invariant small: total = 0";
    let (outcome, extent) = answer(ranged(text, "N=1.."), "small", Effort::Infer);
    assert_eq!(outcome.verdict, Verdict::Unknown);
    assert!(outcome.tried[0].contains("loop"), "{:?}", outcome.tried);
    assert!(matches!(extent, Extent::Open(sizes) if sizes[0] == Size([("N".to_owned(), 1)].into()) && sizes.len() > 3));
    let (outcome, extent) = answer(ranged(text, "N=1..4"), "small", Effort::Infer);
    assert!(outcome.verdict == Verdict::Proved && matches!(extent, Extent::Each(sizes) if sizes.len() == 4));
}

#[test]
fn a_fault_that_only_a_larger_size_has_makes_faultless_a_goal() {
    let text = "param N: nat where N >= 1  var last: 0..5 = 0  automaton P[i in 1..N] { action a { do: last := i } }";
    let verifier = Verifier::new(ranged(text, ""), Thoroughness::Prove, &Limits::default()).unwrap();
    assert!(verifier.model.goals().any(|goal| goal.name == "faultless"));
    assert!(matches!(answer(verifier.model, "faultless", Effort::Hints).1, Extent::At(size) if size.0["N"] == 6));
}

#[test]
fn lemmas_use_indices_counts_arrays_and_neighbours() {
    for name in ["burns", "semaphore", "slots", "neighbours", "caches", "philosophers", "readers", "commit"] {
        let (outcome, extent) = answer(ranged(&text_of(&format!("tests/sized/{name}.dta")), ""), "safe", Effort::Infer);
        assert!(outcome.verdict == Verdict::Proved && matches!(extent, Extent::Every), "{name}: {:?}", outcome.tried);
    }
}
