//! On random timed automata, every answer is that of the region graph, in both kinds of time.

mod bounds;
mod endless;
mod forgeries;
mod responses;
mod rule;
mod safety;
mod searches;

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::budget::{Limits, Work, on_large_stack};
use crate::model::{Assertion, Definitions, Fts, Model, TimeKind};
use crate::rule::{Attempt, Settings};
use crate::source::Sources;
use crate::states::Run;
use crate::testing::models::summary;
use crate::testing::seeds;
use crate::testing::timed::{Dice, Graph, Language, Lens, Network, State, Time};
use crate::verify::{Effort, Outcome, Verdict};

/// Goals on networks with more regions are passed over.
const MOST_REGIONS: usize = 60_000;
/// So that a search that does not end fails its test.
const RATION: Work = Work::millis(3000);

/// How often each kind of answer was confirmed.
#[derive(Default)]
struct Tally(BTreeMap<String, usize>);

impl Tally {
    fn note(&mut self, kind: impl ToString) {
        *self.0.entry(kind.to_string()).or_default() += 1;
    }

    fn count(&self, kind: &str) -> usize {
        self.0.get(kind).copied().unwrap_or(0)
    }

    #[track_caller]
    fn assert_rare(&self, kind: &str) {
        assert!(self.count(kind) * 20 <= self.0.values().sum(), "{kind} in {:?}", self.0);
    }

    /// Each of `kinds` is at least one in `share` of them all.
    #[track_caller]
    fn assert_common(&self, kinds: &[&str], share: usize) {
        let total: usize = kinds.iter().map(|it| self.count(it)).sum();
        assert!(kinds.iter().all(|it| self.count(it) * share > total), "{kinds:?} in {:?}", self.0);
    }
}

/// Gives `test` that many networks, dense and discrete in turn. It goes on after a failure, to name all their seeds.
fn on_networks(language: Language, count: u64, test: impl Fn(&Network, &mut Dice, &mut Tally) + Sync) -> Tally {
    let mut tally = Tally::default();
    let fails = |seed: &u64| {
        let (network, mut dice) = Dice::network(*seed, language, [Time::Dense, Time::Discrete][*seed as usize % 2]);
        let failure = catch_unwind(AssertUnwindSafe(|| test(&network, &mut dice, &mut tally))).is_err();
        if failure {
            eprintln!("in the network of seed {seed}, in {:?} time:\n{}", network.vocabulary.time, network.text());
        }
        failure
    };
    let failures = on_large_stack(|| Vec::from_iter(seeds(count).filter(fails)));
    println!("{:?}", tally.0);
    assert!(failures.is_empty(), "seeds {failures:?}");
    tally
}

/// A network as dta reads it, with one goal.
struct Case {
    model: Model,
    goal: Assertion,
    text: String,
}

impl Case {
    fn model(network: &Network, items: &str, sources: &mut Sources) -> Model {
        let name = if network.vocabulary.language == Language::Dta { "random.dta" } else { "random.xta" };
        let time = if network.vocabulary.time == Time::Dense { TimeKind::Dense } else { TimeKind::Discrete };
        let file = sources.add_text(name, network.text() + items);
        let model = Model::load(sources, file, &Definitions::default().with_time(Some(time)));
        model.unwrap_or_else(|errors| panic!("{items}\n{}", summary(sources, &errors)))
    }

    /// `text` is a query for Uppaal, or else items that declare `goal` or give `faultless` its proof.
    fn new(network: &Network, text: &str) -> Case {
        let (sources, is_ours) = (&mut Sources::default(), network.vocabulary.language == Language::Dta);
        let model = Case::model(network, if is_ours { text } else { "" }, sources);
        let goal = match is_ours || text.is_empty() {
            true => model.assertion("goal").or(model.assertion("faultless")).expect("a goal").clone(),
            false => model.parse_query(sources, "goal", text).unwrap_or_else(|it| panic!("{text}: {it:?}")).0.remove(0),
        };
        Case { model, goal, text: text.to_owned() }
    }

    fn attempt(&self) -> Attempt {
        Attempt::new(&self.model, &self.model.fts(), &self.goal)
    }

    fn prove(&self, effort: Effort) -> Outcome {
        self.prove_within(effort, RATION)
    }

    fn prove_within(&self, effort: Effort, ration: Work) -> Outcome {
        let settings = Settings { limits: Limits::default().rationed(ration), ..Settings::default() };
        let attempts = std::iter::once(self.attempt());
        crate::verify::goals::prove_each(&self.model, attempts, effort, &settings).next().expect("an outcome")
    }

    fn assert_answer(&self, outcome: &Outcome, holds: bool) {
        let expected = if holds { Verdict::Proved } else { Verdict::Violated };
        assert_eq!(outcome.answer(), expected, "{}\n{:?}", self.text, outcome.tried);
    }
}

fn settings() -> Settings {
    Settings { limits: Limits::default().rationed(RATION), ..Settings::default() }
}

/// The state in which `run` ends, which must be one of the interpreter's.
fn end_of(lens: &Lens, fts: &Fts, run: &Run) -> State {
    let trail = lens.follow(fts, run).unwrap_or_else(|why| panic!("{why}"));
    trail.into_iter().flatten().last().expect("a run has a state")
}

fn graph(lens: Lens<'_>) -> Option<Graph<'_>> {
    Graph::of(lens, MOST_REGIONS)
}
