//! On random networks in TChecker's format, the reachable locations and values are those that `tck-reach` finds.

use std::collections::BTreeSet;

use super::Effort;
use crate::budget::on_large_stack;
use crate::model::{Assertion, Definitions, Model};
use crate::rule::{Attempt, Settings};
use crate::source::Sources;
use crate::testing::models::summary;
use crate::testing::seeds;
use crate::testing::tchecker::RandomSystem;
use crate::testing::tools::{optional, output_of};
use crate::verify::Verdict;

/// A formula that lists more would make the test slow.
const MOST_STATES: usize = 400;
const SAMPLES: usize = 5;

/// Each node of the graph that `tck-reach` has explored, without its zone, as a formula.
fn states_in(graph: &str) -> BTreeSet<String> {
    let state = |line: &str| {
        let attribute = |key: &str| line.split_once(key)?.1.split('"').next();
        let locations = attribute("vloc=\"")?.trim_matches(['<', '>']).split(',').enumerate();
        let values = attribute("intval=\"")?.split(',').map(|it| it.replace('=', " == "));
        Some(Vec::from_iter(locations.map(|(nth, at)| format!("P{nth}.{at}")).chain(values)).join(" && "))
    };
    graph.lines().filter_map(state).collect()
}

/// The number of states, or `None` if the network is passed over.
fn compare(seed: u64) -> Option<usize> {
    let mut system = RandomSystem::new(seed);
    let (labels, text) = (system.labels(), &system.text);
    let states = states_in(&output_of("tck-reach", &["-a", "covreach", "-C", "graph"], text));
    // There are none if no state is initial, or if TChecker finds no bounds for clocks that are copied.
    (1..=MOST_STATES).contains(&states.len()).then_some(())?;
    let sources = &mut Sources::default();
    let file = sources.add_text("random.tck", text.as_str());
    let model = Model::load(sources, file, &Definitions::default());
    let model = model.unwrap_or_else(|errors| panic!("{text}\n{}", summary(sources, &errors)));
    let (fts, settings) = (model.fts(), Settings::default());
    let assert_answer = |goal: &Assertion, expected: Verdict, about: &str| {
        let attempts = std::iter::once(Attempt::new(&model, &fts, goal));
        let outcome = crate::verify::goals::prove_each(&model, attempts, Effort::Verdict, &settings).next().unwrap();
        assert_eq!(outcome.answer(), expected, "seed {seed}: {about}\n{text}\n{:?}", outcome.tried);
    };
    let mut sample = Vec::from_iter(&states);
    fastrand::Rng::with_seed(seed).shuffle(&mut sample);
    let every = format!("A[] ({})", Vec::from_iter(states.iter().map(String::as_str)).join(") || ("));
    for query in sample.iter().take(SAMPLES).map(|it| format!("E<> {it}")).chain([every]) {
        let goals = model.parse_query(sources, "goal", &query).unwrap_or_else(|error| panic!("{error:?}")).0;
        assert_answer(&goals[0], Verdict::Proved, &query);
    }
    let is_reached = output_of("tck-reach", &["-a", "covreach", "-l", &labels], text).contains("REACHABLE true");
    let expected = if is_reached { Verdict::Violated } else { Verdict::Proved };
    assert_answer(&model.parse_labels(sources, "labels", &labels).expect("they are declared"), expected, &labels);
    assert_answer(model.assertion("faultless").expect("it can always be asked for"), Verdict::Proved, "faultless");
    Some(states.len())
}

#[test]
fn the_same_states_are_reached_as_by_tchecker() {
    if !optional("tck-reach") {
        return;
    }
    let count = seeds(60).count();
    let sizes = on_large_stack(|| Vec::from_iter(seeds(60).filter_map(compare)));
    println!("{} of {count} networks, with {} states", sizes.len(), sizes.iter().sum::<usize>());
    assert!(sizes.iter().filter(|it| **it > 10).count() > count / 3, "{sizes:?}");
}
