//! The flattened system against the plain interpreter of random networks.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::logic::{Expr, Valuation, Value, Var};
use crate::model::{AssertionKind, Fts};
use crate::testing::models::{load, plain, try_load};
use crate::testing::networks::RandomNetwork;

/// Every extension of `known` to `unknowns` that satisfies `formula`. A `nat` is tried at each of `numbers`.
fn solutions(formula: &Expr, known: &Valuation, unknowns: &[Var], numbers: &BTreeSet<i64>) -> Vec<Valuation> {
    let Some((var, rest)) = unknowns.split_first() else {
        return if formula.holds(known).unwrap() { vec![known.clone()] } else { Vec::new() };
    };
    let values = var.ty().values(10).unwrap_or_else(|| numbers.iter().copied().map(Value::Int).collect());
    let extended = values.into_iter().map(|value| known.clone().into_iter().chain([(var.clone(), value)]).collect());
    let viable = extended.filter(|known| formula.holds(known) != Ok(false));
    viable.flat_map(|known| solutions(formula, &known, rest, numbers)).collect()
}

pub(super) fn initial_states(fts: &Fts) -> Vec<Valuation> {
    let variables: Vec<Var> = fts.variables.iter().map(|variable| variable.var.clone()).collect();
    solutions(&fts.init, &Valuation::new(), &variables, &(0..4).collect())
}

pub(super) fn steps(fts: &Fts, state: &Valuation) -> Vec<(String, Valuation)> {
    let numbers = state.values().filter_map(Value::as_int).flat_map(|n| [0, n, n + 1]).collect();
    let mut steps = Vec::new();
    for transition in &fts.transitions {
        let written: Vec<Var> = transition.writes.iter().map(Var::primed).collect();
        for both in solutions(&transition.relation(), state, &written, &numbers) {
            // Primed variables sort last, and so replace the old values.
            let next = both.into_iter().fold(Valuation::new(), |mut next, (var, value)| {
                next.insert(var.unprimed(), value);
                next
            });
            steps.push((transition.label.clone(), next));
        }
    }
    steps
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort();
    items
}

#[test]
fn the_flattened_system_takes_the_steps_of_the_network() {
    let (mut synchronised, mut urgent) = (0, 0);
    for seed in 0..300 {
        let network = RandomNetwork::new(&mut Rng::with_seed(seed));
        let fts = load(&network.to_string()).fts();
        let mut waiting = initial_states(&fts);
        assert_eq!(sorted(waiting.iter().map(plain)), sorted(network.initial_states()), "{network}");
        let mut seen = BTreeSet::new();
        while let Some(state) = waiting.pop().filter(|_| seen.len() < 30) {
            if !seen.insert(network.class_of(&plain(&state))) {
                continue;
            }
            let steps = steps(&fts, &state);
            let ours = sorted(steps.iter().map(|(label, next)| (label.clone(), plain(next))));
            assert_eq!(ours, sorted(network.steps(&plain(&state))), "from {state:?} in\n{network}");
            synchronised += usize::from(ours.iter().any(|(label, _)| label.starts_with("signal")));
            urgent += usize::from(ours.iter().all(|(label, _)| label != "TICK"));
            waiting.extend(steps.into_iter().map(|(_, next)| next));
        }
    }
    assert!(synchronised > 100 && urgent > 100, "{synchronised} synchronised, {urgent} urgent");
}

#[test]
fn an_assertion_means_what_it_says_and_is_the_conjunction_of_its_parts() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let network = RandomNetwork::new(rng);
        let (mut sources, model) = try_load(&network.to_string());
        let (model, premise, conclusion) =
            (model.unwrap(), network.random_condition(rng), network.random_condition(rng));
        let text = format!("{premise} => {conclusion}");
        let assertion = model.parse_assertion(&mut sources, "goal", AssertionKind::Invariant, &text).unwrap();
        let fts = model.fts();
        let mut state = initial_states(&fts).remove(0);
        for _ in 0..10 {
            let expected = !premise.holds(&plain(&state)) || conclusion.holds(&plain(&state));
            assert_eq!(assertion.formula.holds(&state), Ok(expected), "{text} in {state:?}");
            assert_eq!(assertion.parts.iter().all(|part| part.formula.holds(&state).unwrap()), expected, "{text}");
            state = rng.choice(steps(&fts, &state)).map_or(state, |(_, next)| next);
        }
    }
}
