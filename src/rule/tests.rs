//! The rule on small models, and on random networks against a search of their states.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;

use super::{Attempt, Checked, Settings, Status, check, is_proved, needed};
use crate::budget::{Limits, Stop};
use crate::logic::Value;
use crate::solver::{Strategy, Unknown};
use crate::testing::models::{load, plain};
use crate::testing::networks::RandomNetwork;

const COUNTER: &str = "
    var n, m: nat = 0
    automaton A { action step { prec: T >= 7 eff: n' = n + 1 & m' = n } }
    lemma behind: m <= n
    lemma natural: n >= 0
    lemma small: m <= 3
";

fn attempt(text: &str) -> Attempt {
    let model = load(text);
    Attempt::new(&model, &model.fts(), model.assertion("goal").expect("a goal"))
}

fn settings(strategy: Strategy, jobs: usize) -> Settings {
    Settings { strategy, jobs: NonZeroUsize::new(jobs).expect("a thread"), limits: Limits::default() }
}

fn failures(attempt: &Attempt, checked: &[Checked]) -> Vec<String> {
    let failed = checked.iter().filter(|one| !matches!(one.status, Status::Valid));
    failed.map(|one| attempt.describe(one.obligation)).collect()
}

fn failures_of(proof: &str) -> Vec<String> {
    let attempt = attempt(&format!("{COUNTER}{proof}"));
    failures(&attempt, &check(&attempt, &settings(Strategy::Auto, 1)))
}

#[test]
fn each_premise_can_fail_alone() {
    assert_eq!(failures_of("invariant goal: m < n + 5  proof goal from behind"), [""; 0]);
    assert_eq!(failures_of("invariant goal: m < n  proof goal from behind"), ["P1 for goal"]);
    assert_eq!(failures_of("invariant goal: m < n"), ["P2 for goal"]);
    assert_eq!(failures_of("invariant goal: T < 9"), ["P3 for goal under TICK"]);
}

#[test]
fn a_lemma_is_never_assumed_without_proof() {
    assert_eq!(failures_of("invariant goal: m <= 4  proof goal from small").len(), 1);
}

#[test]
fn the_assertion_follows_proofs_through_cycles() {
    let names = |proofs: &str| {
        let attempt = attempt(&format!("{COUNTER} invariant goal: true {proofs}"));
        attempt.conjuncts.iter().map(|conjunct| conjunct.name.clone()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(names(""), "goal");
    assert_eq!(names("proof goal using small  proof small from behind  proof behind using small"), "goal small behind");
    assert_eq!(names("proof goal from small"), "small");
    assert_eq!(names("proof goal from small  proof small using goal"), "goal small");
}

#[test]
fn a_monitor_that_is_read_runs() {
    let watch = "property watch: n = 1 leadsto false within 5";
    assert_eq!(failures_of(&format!("{watch} invariant goal: ~watch.pending")).len(), 2);
}

#[test]
fn a_counterexample_is_the_least_one() {
    let attempt = attempt(&format!("{COUNTER} invariant goal: m <= 3"));
    let checked = check(&attempt, &settings(Strategy::Auto, 1));
    let Status::Invalid(counterexample) = &checked[2].status else { panic!("{checked:?}") };
    assert!(counterexample.before.values().eq(&[7, 4, 0].map(Value::Int)));
    assert!(counterexample.after.iter().flat_map(|after| after.values()).eq(&[7, 5, 4].map(Value::Int)));
}

#[test]
fn nothing_is_proved_from_a_part_of_the_obligations_or_after_an_interrupt() {
    let attempt = attempt(&format!("{COUNTER} invariant goal: m <= n"));
    let settings = settings(Strategy::Auto, 2);
    let checked = check(&attempt, &settings);
    assert!(is_proved(&attempt, &checked));
    assert!(!is_proved(&attempt, &checked[1..]) && !is_proved(&attempt, &[]));
    settings.limits.interrupt();
    let stopped = check(&attempt, &settings);
    assert_eq!(stopped.len(), checked.len());
    assert!(stopped.iter().all(|one| matches!(one.status, Status::Unknown(Unknown::Stopped(Stop::Interrupted, _)))));
}

#[test]
fn only_the_conjuncts_that_matter_are_needed() {
    let needs = |proof: &str| {
        let attempt = attempt(&format!("{COUNTER} lemma late: n > 0 => T >= 7  invariant goal: {proof}"));
        let needs = needed(&attempt, &Limits::default().budget())?;
        let steps = attempt.obligations().into_iter().zip(needs).filter(|(_, needs)| !needs.is_empty());
        Some(steps.map(|(obligation, needs)| format!("{} {needs:?}", attempt.describe(obligation))).collect::<Vec<_>>())
    };
    assert_eq!(needs("m > 0 => T >= 7  proof goal from natural, behind, late").unwrap(), ["P1 for goal [1, 2]"]);
    assert_eq!(needs("m <= n  proof goal using natural, late").unwrap(), ["P1 for goal [0]"]);
    assert_eq!(needs("m <= 4  proof goal from small"), None);
}

#[test]
fn on_random_networks_proofs_hold_and_counterexamples_are_steps() {
    let mut proved = 0;
    for seed in 0..200 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let network = RandomNetwork::new(&mut rng);
        let goal = network.random_condition(&mut rng);
        let lemma = network.random_condition(&mut rng);
        let attempt = attempt(&format!("{network}\ninvariant goal: {goal} | {lemma}"));
        let checked = check(&attempt, &settings(Strategy::Auto, 1));
        assert_eq!(format!("{checked:?}"), format!("{:?}", check(&attempt, &settings(Strategy::Auto, 3))));
        let by_automata = check(&attempt, &settings(Strategy::Automata, 1));
        assert_eq!(failures(&attempt, &checked), failures(&attempt, &by_automata), "seed {seed}");
        let holds = |state: &_| goal.holds(state) || lemma.holds(state);
        for one in checked.iter().chain(&by_automata) {
            if let Status::Invalid(shown) = &one.status
                && let Some(after) = shown.after.as_ref().map(plain)
            {
                let before = plain(&shown.before);
                assert!(holds(&before) && !holds(&after), "seed {seed}");
                assert!(network.steps(&before).iter().any(|(_, next)| *next == after), "seed {seed}");
            }
        }
        if is_proved(&attempt, &checked) {
            proved += 1;
            let (mut open, mut seen) = (network.initial_states(), BTreeSet::new());
            while let Some(state) = open.pop() {
                assert!(holds(&state), "seed {seed}");
                if seen.insert(network.class_of(&state)) {
                    open.extend(network.steps(&state).into_iter().map(|(_, next)| next));
                }
            }
        }
    }
    assert!(proved > 10, "{proved}");
}
