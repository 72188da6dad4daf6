//! Invariants, `reachable`, `faultless`, `deadlock` and the timed properties.

use super::{Case, Tally, end_of, graph, on_networks, settings};
use crate::rule::Attempt;
use crate::testing::timed::{Dice, Formula, Graph, Language, Lens, Network, Property, Set};
use crate::verify::goals::prove_each;
use crate::verify::{Effort, Verdict};

const VERDICTS: [&str; 2] = ["Proved", "Violated"];

/// A conjunction that is reached late, or one that is not reached only for the sake of all its parts together.
pub(super) fn target(graph: &Graph, dice: &mut Dice, within: &Set) -> Formula {
    let is_to_be_reached = dice.rng.bool();
    let first = |parts: &[Formula]| {
        graph.regions.iter().zip(within).position(|(it, counts)| *counts && parts.iter().all(|part| part.holds(it)))
    };
    let merit = |parts: &Vec<Formula>| match first(parts) {
        None if !is_to_be_reached => {
            let without = |nth| first(&[&parts[..nth], &parts[nth + 1..]].concat());
            (0..parts.len()).map(without).sum()
        }
        found => found.filter(|_| is_to_be_reached),
    };
    let candidates = (0..40).map(|nth| vec![dice.location(), dice.atom(), dice.formula()][..2 + nth % 2].to_vec());
    Formula::And(candidates.max_by_key(merit).expect("a candidate"))
}

/// One that just holds or just fails, if there is such a bound.
pub(super) fn property(network: &Network, dice: &mut Dice) -> Option<Property> {
    let plain = graph(Lens::of(network))?;
    let is_ever = |formula: &Formula| plain.regions.iter().any(|it| formula.holds(it));
    let mut varying =
        std::iter::repeat_with(|| dice.formula()).take(200).filter(|it| is_ever(it) && is_ever(&!it.clone()));
    let (trigger, other, release) = (varying.next()?, varying.next()?, varying.next()?);
    // Otherwise most conditions would fail at once.
    let guarded = Formula::And(vec![trigger.clone(), other.clone()]);
    let kind = dice.rng.u8(..5);
    let with = |bound: i64| match kind {
        0 | 1 => Property::LeadsTo(trigger.clone(), other.clone(), bound),
        2 | 3 => Property::KeepsFor(guarded.clone(), other.clone(), 4 - bound),
        _ => Property::KeepsUnless(guarded.clone(), other.clone(), release.clone()),
    };
    let holds = |bound: &i64| breaches(network, &with(*bound)).is_some_and(|(_, bad)| !bad.contains(&true));
    let least = (0..4).filter(|_| kind < 4).find(holds).unwrap_or(4);
    Some(with((least - dice.rng.i64(0..2)).max(0)))
}

pub(super) fn breaches<'n>(network: &'n Network, property: &Property) -> Option<(Graph<'n>, Set)> {
    let graph = graph(Lens { property: Some(property.clone()), ..Lens::of(network) })?;
    let bad = graph.set(|it| property.is_broken(it));
    Some((graph, bad))
}

/// The goal of `text` is about whether a region of `bad` is reachable.
fn compare(graph: &Graph, bad: &Set, text: &str, effort: Effort, tally: &mut Tally) {
    let case = Case::new(graph.lens.network, text);
    let outcome = case.prove(effort);
    case.assert_answer(&outcome, bad.contains(&true) == case.goal.kind.seeks_a_run());
    if let Some(run) = &outcome.violation {
        assert!(bad[graph.number(&end_of(&graph.lens, &outcome.attempt.fts, run))], "{text}: the run ends well");
    }
    tally.note(format!("{:?}", outcome.verdict));
    if outcome.verdict == Verdict::Proved {
        tally.note(if outcome.closed.is_some() { "by states" } else { "by the rule" });
    }
}

fn compare_states(network: &Network, dice: &mut Dice, effort: Effort, tally: &mut Tally) {
    let graph = graph(Lens::of(network)).expect("it is small");
    let proof = |goal| if effort == Effort::Infer { String::new() } else { format!("proof {goal} by states") };
    for heading in ["invariant goal: !", "reachable goal: "] {
        let target = target(&graph, dice, &graph.all());
        let text = format!("{heading}{}\n{}", network.vocabulary.formula(&target), proof("goal"));
        compare(&graph, &graph.set(|it| target.holds(it)), &text, effort, tally);
    }
    compare(&graph, &graph.can_fault, &proof("faultless"), effort, tally);
}

fn compare_property(network: &Network, dice: &mut Dice, effort: Effort, tally: &mut Tally) {
    let Some(property) = property(network, dice) else { return };
    let Some((graph, bad)) = breaches(network, &property) else { return };
    let proof = if effort == Effort::Infer { "" } else { "proof goal by states" };
    compare(
        &graph,
        &bad,
        &format!("property goal: {}\n{proof}", network.vocabulary.property(&property)),
        effort,
        tally,
    );
}

#[test]
fn zones_decide_reachability_and_faults() {
    let tally =
        on_networks(Language::Dta, 100, |network, dice, tally| compare_states(network, dice, Effort::Hints, tally));
    tally.assert_common(&VERDICTS, 4);
    assert!(tally.count("by states") > 20 * tally.count("by the rule"));
}

#[test]
fn zones_decide_timed_properties() {
    let tally =
        on_networks(Language::Dta, 100, |network, dice, tally| compare_property(network, dice, Effort::Hints, tally));
    tally.assert_common(&VERDICTS, 4);
    assert!(tally.count("by states") > 10 * tally.count("by the rule"));
}

#[test]
fn zones_hold_a_location_whose_invariant_has_a_remainder_of_the_time() {
    let model = crate::testing::models::load(
        "automaton A { var x: clock  location Idle while T mod 4 ~= 2  location Busy while x <= 3
            action go from Idle to Busy { do: x := 0 }  action back from Busy to Idle { prec: x = 3 } }
        invariant goal: A.Busy => A.x <= 3  proof goal by states",
    );
    let attempt = Attempt::new(&model, &model.fts(), model.assertion("goal").expect("a goal"));
    let outcome = prove_each(&model, std::iter::once(attempt), Effort::Hints, &settings()).next().expect("an outcome");
    assert!(outcome.closed.is_some(), "{:?}", outcome.tried);
}

#[test]
fn inference_decides_the_same() {
    let tally = on_networks(Language::Dta, 12, |network, dice, tally| {
        compare_states(network, dice, Effort::Infer, tally);
        compare_property(network, dice, Effort::Infer, tally);
    });
    tally.assert_common(&VERDICTS, 4);
    assert!(tally.count("by the rule") > tally.count("by states"));
}

#[test]
fn uppaal_s_reachability_and_deadlock_are_decided() {
    let tally = on_networks(Language::Uppaal, 80, |network, dice, tally| {
        let graph = graph(Lens::of(network)).expect("it is small");
        let deadlocked = graph.deadlocked();
        let live = graph.by_number(|it| !deadlocked[it]);
        for (condition, within) in [("true", &graph.all()), ("deadlock", &deadlocked), ("!deadlock", &live)] {
            let target = target(&graph, dice, within);
            let sought = format!("({condition} && {})", network.vocabulary.formula(&target));
            let query = if dice.rng.bool() { format!("E<> {sought}") } else { format!("A[] !{sought}") };
            let bad = graph.by_number(|it| within[it] && target.holds(&graph.regions[it]));
            compare(&graph, &bad, &query, Effort::Verdict, tally);
        }
        compare(&graph, &deadlocked, "A[] not deadlock", Effort::Verdict, tally);
        compare(&graph, &graph.can_fault, "", Effort::Verdict, tally);
    });
    tally.assert_common(&VERDICTS, 4);
}
