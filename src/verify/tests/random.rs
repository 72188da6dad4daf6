//! On random networks, every verdict is that of a breadth-first search by a plain interpreter.

use std::collections::{BTreeSet, VecDeque};

use fastrand::Rng;

use super::{Effort, model_of, prove, thoroughness};
use crate::states::Run;
use crate::testing::models::plain;
use crate::testing::networks::{Condition, PlainState, RandomNetwork};
use crate::verify::{Outcome, Verdict};

/// What must be remembered of the past, given that and the state just left and whether by a tick. `None` is a breach.
type Watch<'a> = &'a dyn Fn(i64, &PlainState, bool) -> Option<i64>;

/// The fewest steps to a state that `watch` objects to. It starts by remembering -1.
fn first_breach(network: &RandomNetwork, watch: Watch<'_>) -> Option<usize> {
    let mut waiting: VecDeque<_> = network.initial_states().into_iter().map(|state| (state, -1, 0)).collect();
    let mut seen = BTreeSet::new();
    while let Some((state, memory, depth)) = waiting.pop_front() {
        if !seen.insert((network.class_of(&state), memory)) {
            continue;
        }
        if watch(memory, &state, false).is_none() {
            return Some(depth);
        }
        for (label, next) in network.steps(&state) {
            match watch(memory, &state, label == "TICK") {
                Some(memory) => waiting.push_back((next, memory, depth + 1)),
                None => return Some(depth + 1),
            }
        }
    }
    None
}

/// Follows `run` in the interpreter, one tick at a time.
fn assert_is_run(network: &RandomNetwork, outcome: &Outcome, run: &Run) {
    let own = |state: &crate::logic::Valuation| {
        plain(
            &state
                .clone()
                .into_iter()
                .filter(|(var, _)| !var.name().starts_with("goal.") && var.name() != "unused")
                .collect(),
        )
    };
    let mut state = own(&run.initial);
    assert!(network.initial_states().contains(&state));
    for step in &run.steps {
        let label = &outcome.attempt.fts.transition(step.transition).label;
        for _ in 0..step.delay.to_integer().max(1) {
            let mut options = network.steps(&state).into_iter().filter(|(own, _)| own == label).map(|(_, next)| next);
            state = options
                .find(|next| step.is_delay() || *next == own(&step.state))
                .expect("the interpreter has the step");
        }
        assert_eq!(state, own(&step.state));
    }
}

/// Proves `item` about `network`, compares with `watch`, and gives the verdict.
fn compare(network: &RandomNetwork, item: &str, watch: Watch<'_>, effort: Effort) -> Verdict {
    let text = format!("{network}\n{item}");
    let outcome = prove(&model_of(&text, &[]).expect("a model"), "goal", effort);
    let expected = if first_breach(network, watch).is_some() { Verdict::Violated } else { Verdict::Proved };
    if (outcome.verdict, expected, effort) != (Verdict::Unproved, Verdict::Proved, Effort::Hints) {
        assert_eq!(outcome.verdict, expected, "{:?}\n{text}", outcome.tried);
    }
    outcome.violation.iter().for_each(|run| assert_is_run(network, &outcome, run));
    outcome.verdict
}

fn invariant(condition: &Condition) -> impl Fn(i64, &PlainState, bool) -> Option<i64> {
    |memory, state, _| condition.holds(state).then_some(memory)
}

fn assert_both_are_common(verdicts: &[Verdict]) {
    for verdict in [Verdict::Proved, Verdict::Violated] {
        assert!(verdicts.iter().filter(|own| **own == verdict).count() * 8 > verdicts.len(), "{verdicts:?}");
    }
}

#[test]
fn invariants_agree_with_breadth_first_search() {
    let verdict = |seed: u64| {
        let rng = &mut Rng::with_seed(seed);
        let network = RandomNetwork::new(rng);
        // Most random conditions fail at once, which would test little.
        let conditions = (0..12).map(|_| Condition::Not(Box::new(network.random_condition(rng))));
        let depth =
            |condition: &Condition| first_breach(&network, &invariant(condition)).unwrap_or(seed as usize % 2 * 99);
        let goal = conditions.max_by_key(depth).expect("a condition");
        // A set keeps the zones out, so that the other methods are tested too.
        let item = match seed % 16 {
            0..2 => format!("var unused: set = {{}}\ninvariant goal: {goal} & unused = {{}}"),
            _ => format!("invariant goal: {goal}"),
        };
        compare(&network, &item, &invariant(&goal), if seed.is_multiple_of(5) { Effort::Hints } else { Effort::Infer })
    };
    assert_both_are_common(&Vec::from_iter((0..160 * thoroughness()).map(verdict)));
}

#[test]
fn timed_properties_agree_with_breadth_first_search() {
    let verdict = |seed: u64| {
        let rng = &mut Rng::with_seed(seed);
        let network = RandomNetwork::new(rng);
        let ([p, q, r], bound) = ([(); 3].map(|()| network.random_condition(rng)), rng.i64(0..7));
        // What is remembered is the time since the trigger that counts, or -1.
        let leads_to = |age: i64, state: &PlainState, ticks: bool| {
            let waits = (age >= 0 || p.holds(state)) && !q.holds(state);
            Some(if waits { age.max(0) + i64::from(ticks) } else { -1 }).filter(|age| *age <= bound)
        };
        let keeps_for = |age: i64, state: &PlainState, ticks: bool| {
            let age = if p.holds(state) { 0 } else { age };
            if (0..bound).contains(&age) { q.holds(state).then_some(age + i64::from(ticks)) } else { Some(-1) }
        };
        let keeps_unless = |age: i64, state: &PlainState, _| {
            if (age >= 0 || p.holds(state)) && !r.holds(state) { q.holds(state).then_some(0) } else { Some(-1) }
        };
        let (property, watch): (String, Watch<'_>) = match seed % 3 {
            0 => (format!("leadsto {q} within {bound}"), &leads_to),
            1 => (format!("keeps {q} for {bound}"), &keeps_for),
            _ => (format!("keeps {q} unless {r}"), &keeps_unless),
        };
        compare(&network, &format!("property goal: {p} {property}"), watch, Effort::Infer)
    };
    assert_both_are_common(&Vec::from_iter((0..150 * thoroughness()).map(verdict)));
}
