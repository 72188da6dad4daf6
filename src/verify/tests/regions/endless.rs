//! The four checks on the progress of time, and Uppaal's queries about maximal paths.

use super::{Case, Tally, end_of, graph, on_networks, settings};
use crate::budget::Limits;
use crate::infer::Tail;
use crate::rule::progress::{Absence, Check};
use crate::source::Sources;
use crate::testing::timed::{Dice, Formula, Graph, Language, Lens, Network, Set, Time};
use crate::timelock::{Finding, analyse};
use crate::verify::{Effort, Outcome};

fn graph_with_ticks(network: &Network) -> Option<Graph<'_>> {
    graph(Lens { marks_ticks: true, ..Lens::of(network) })
}

/// The regions of the kind that `check` looks for.
fn sought(graph: &Graph, check: Check) -> Set {
    let (all, is_dense) = (graph.all(), graph.lens.network.vocabulary.time == Time::Dense);
    let (deadlocked, idling) = (graph.deadlocked(), graph.idling(&all));
    match check {
        Check::TimeActionlock if is_dense => graph.by_number(|it| deadlocked[it] && !idling[it]),
        Check::TimeActionlock => graph.stuck(),
        Check::ZenoTimelock => {
            let (divergent, ending) = (graph.divergent(&all), graph.reaching(&all, &graph.stuck()));
            graph.by_number(|it| !divergent[it] && !ending[it])
        }
        Check::ZenoRun if is_dense => graph.reaching(&all, &graph.zeno(&all)),
        Check::ZenoRun => graph.zeno(&all),
        Check::Deadlock => graph.by_number(|it| deadlocked[it] && idling[it]),
    }
}

fn compare_checks(network: &Network, tally: &mut Tally) {
    let Some(graph) = graph_with_ticks(network) else { return };
    let model = Case::model(network, "", &mut Sources::default());
    let fts = model.fts();
    for (check, finding) in analyse(&model, &fts, &settings().limits).checks {
        let (sought, name) = (sought(&graph, check), check.name());
        match &finding {
            Finding::Absent(absence) => assert!(!sought.contains(&true), "there is a {name}: {:?}", absence.grounds()),
            Finding::Found(witness) => {
                assert!(sought.contains(&true), "there is no {name}");
                assert!(sought[graph.number(&end_of(&graph.lens, &fts, &witness.run))], "the run shows no {name}");
                assert_eq!(
                    witness.cycle.is_empty(),
                    matches!(check, Check::TimeActionlock | Check::Deadlock),
                    "{name}"
                );
            }
            Finding::Unknown(why) => panic!("{name} is unknown: {why}"),
        }
        tally.note(format!("{name} {}", sought.contains(&true)));
    }
}

#[test]
fn the_four_checks_are_decided() {
    for (language, count) in [(Language::Dta, 30), (Language::Uppaal, 50)] {
        let tally = on_networks(language, count, |network, _, tally| compare_checks(network, tally));
        for name in Check::ALL.map(Check::name) {
            tally.assert_common(&[&format!("{name} true"), &format!("{name} false")], 30);
        }
    }
}

#[test]
fn strongly_non_zeno_loops_leave_no_zeno_run() {
    for language in [Language::Dta, Language::Uppaal] {
        let tally = on_networks(language, 250, |network, _, tally| {
            let model = Case::model(network, "", &mut Sources::default());
            let is_safe = Absence::by_loops(&model.network, &Limits::default().budget()).expect("no limit").is_ok();
            if let Some(graph) = is_safe.then(|| graph_with_ticks(network)).flatten() {
                assert!(!graph.zeno(&graph.all()).contains(&true), "there is a Zeno run");
            }
            tally.note(is_safe);
        });
        tally.assert_common(&["true", "false"], 30);
    }
}

/// The run gets to a region of `starts`, stays in `good` from there, and can go on as its tail says.
fn check_path(graph: &Graph, outcome: &Outcome, starts: &Set, good: &Set) -> &'static str {
    let run = outcome.violation.as_ref().expect("a path");
    let trail = graph.lens.follow(&outcome.attempt.fts, run).unwrap_or_else(|why| panic!("{why}"));
    let regions = Vec::from_iter(trail.iter().flatten().map(|it| graph.number(it)));
    assert!(regions.iter().rev().take_while(|it| good[**it]).any(|it| starts[*it]), "the run is no such path");
    let (end, divergent) = (*regions.last().expect("a run has a state"), graph.divergent(good));
    let tail = outcome.tail.as_ref().expect("a tail");
    let can_diverge = (0..starts.len()).any(|it| starts[it] && divergent[it]);
    assert_eq!(matches!(tail, Tail::Idles | Tail::Repeats(_)), can_diverge, "{tail:?}");
    if let Tail::Repeats(stem) | Tail::Zeno(stem) = *tail {
        // Data that nothing reads need not repeat.
        let places = |nth: usize| trail[nth].last().map(|it| it.at);
        assert!(stem < run.steps.len() && places(stem) == places(run.steps.len()), "the loop is not closed");
    }
    let (kind, onward) = match tail {
        Tail::Idles => ("idles", graph.idling(good)),
        Tail::Repeats(_) => ("repeats", divergent),
        Tail::Zeno(_) => ("zeno", graph.reaching(good, &graph.zeno(good))),
        Tail::Stops => {
            let (deadlocked, ending) = (graph.deadlocked(), graph.reaching(good, &graph.stuck()));
            ("stops", graph.by_number(|it| deadlocked[it] && ending[it]))
        }
    };
    assert!(onward[end], "the run does not go on as {tail:?}");
    kind
}

fn compare_paths(graph: &Graph, dice: &mut Dice, tally: &mut Tally) {
    let (network, kind) = (graph.lens.network, dice.rng.u8(..4));
    let is_start =
        |trigger: &Formula, it: usize| if kind < 2 { it < graph.starts } else { trigger.holds(&graph.regions[it]) };
    // A path that fails at its start would test little.
    let mut pairs = std::iter::repeat_with(|| (dice.formula(), dice.formula())).take(50);
    let is_telling = |(trigger, good): &(Formula, Formula)| {
        let good = graph.set(|it| good.holds(it));
        good.contains(&false) && (0..good.len()).any(|it| good[it] && is_start(trigger, it))
    };
    let Some((trigger, good)) = pairs.find(is_telling) else { return };
    let [p, q] = [&trigger, &good].map(|it| network.vocabulary.formula(it));
    let query = match kind {
        0 => format!("E[] {q}"),
        1 => format!("A<> !({q})"),
        _ => format!("{p} --> !({q})"),
    };
    let (starts, good) = (graph.by_number(|it| is_start(&trigger, it)), graph.set(|it| good.holds(it)));
    let has_path = graph.maximal(&good).iter().zip(&starts).any(|(a, b)| *a && *b);
    let case = Case::new(network, &query);
    let outcome = case.prove(Effort::Verdict);
    case.assert_answer(&outcome, has_path == (kind == 0));
    println!("{query}");
    tally.note(if has_path { check_path(graph, &outcome, &starts, &good) } else { "no path" });
}

#[test]
fn maximal_paths_are_found_and_told_apart() {
    let tally = on_networks(Language::Uppaal, 80, |network, dice, tally| {
        let Some(graph) = graph_with_ticks(network) else { return };
        (0..4).for_each(|_| compare_paths(&graph, dice, tally));
    });
    tally.assert_common(&["no path", "idles", "repeats", "zeno", "stops"], 40);
}
