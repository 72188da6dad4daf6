//! Each search of the zones on its own. In small networks the first would otherwise decide before the rest get a turn.

use std::collections::BTreeSet;

use super::safety::{breaches, property, target};
use super::{Case, Tally, end_of, graph, on_networks, settings};
use crate::budget::Work;
use crate::infer::{Exploration, Explored, Parts};
use crate::model::Role;
use crate::rule::{Part, Settings, check_part, check_states};
use crate::solver::Unknown;
use crate::states::zones::{Coverage, Order};
use crate::testing::timed::{Dice, Graph, Language, Lens, Network, Set};

/// An invariant or a property, with the regions that break it.
pub(super) fn goal<'n>(network: &'n Network, dice: &mut Dice) -> Option<(Case, Graph<'n>, Set)> {
    let vocabulary = &network.vocabulary;
    if vocabulary.language == Language::Dta && dice.rng.u8(..3) == 0 {
        let property = property(network, dice)?;
        let (graph, bad) = breaches(network, &property)?;
        return Some((Case::new(network, &format!("property goal: {}", vocabulary.property(&property))), graph, bad));
    }
    let graph = graph(Lens::of(network))?;
    let target = target(&graph, dice, &graph.all());
    let heading = if vocabulary.language == Language::Dta { "invariant goal:" } else { "A[]" };
    let bad = graph.set(|it| target.holds(it));
    Some((Case::new(network, &format!("{heading} !{}", vocabulary.formula(&target))), graph, bad))
}

fn compare_searches(network: &Network, dice: &mut Dice, tally: &mut Tally) {
    let Some((case, graph, bad)) = goal(network, dice) else { return };
    let (fts, claim, budget) = (case.attempt().fts, case.goal.formula.clone(), settings().limits.budget());
    for coverage in [Coverage::Simulates, Coverage::Bisimulates, Coverage::Contains] {
        let first = Exploration::new(&fts, std::slice::from_ref(&claim), coverage, &budget).expect("zones apply");
        for order in [Order::Breadth, Order::Depth, Order::Guided] {
            let (mut search, about) = (first.in_order(order), format!("{}\n{coverage:?} {order:?}", case.text));
            let explored = search.advance(&fts, &budget).unwrap_or_else(|why| panic!("{about}: {why}"));
            assert_eq!(explored == Explored::Broken, bad.contains(&true), "{about}");
            match &search.runs[0] {
                Some(run) => assert!(bad[graph.number(&end_of(&graph.lens, &fts, run))], "{about}"),
                None => drop(check_states(&fts, &!claim.clone(), search.space(), &Settings::default()).expect(&about)),
            }
            tally.note(format!("{explored:?}"));
        }
    }
}

#[test]
fn every_order_and_coverage_gives_the_same_answer() {
    for language in [Language::Dta, Language::Uppaal] {
        on_networks(language, 40, compare_searches).assert_common(&["Whole", "Broken"], 5);
    }
}

/// Hides any variables that the goal does not read, and also those that the search for parts would hide.
fn compare_parts(network: &Network, dice: &mut Dice, tally: &mut Tally) {
    let Some((case, _, bad)) = goal(network, dice) else { return };
    let (fts, claim, budget) = (case.attempt().fts, case.goal.formula.clone(), settings().limits.budget());
    let watched = fts.monitors.iter().flat_map(|it| it.watched()).chain([&claim]).flat_map(|it| it.free_variables());
    let needed = BTreeSet::from_iter(watched.map(|it| it.name().to_owned()));
    let mut random_part = |_| {
        let mut names = needed.clone();
        names.extend(fts.variables.iter().filter(|_| dice.rng.u8(..4) > 0).map(|it| it.var.name().to_owned()));
        let kept = fts.variables.iter().filter(|it| {
            matches!(it.role, Role::Time | Role::Parameter | Role::Monitor) || names.contains(it.var.name())
        });
        Part::of(&fts, &kept.map(|it| it.var.clone()).collect())
    };
    let first = Parts::new(&fts, [&claim].into_iter()).and_then(|it| it.current(&budget).expect("no limit"));
    for part in (0..4).map(&mut random_part).chain(first) {
        // What is hidden may have kept a number finite.
        let closed = budget.within(Work::millis(20), || {
            let mut search = Exploration::new(part.fts(), std::slice::from_ref(&claim), Coverage::Simulates, &budget)?;
            Ok::<_, Unknown>((search.advance(part.fts(), &budget)? == Explored::Whole).then_some(search))
        });
        let Ok(closed) = closed else { continue };
        if let Some(search) = &closed {
            assert!(!bad.contains(&true), "a part proves {}", case.text);
            check_part(&part, &!claim.clone(), search.space(), &Settings::default()).expect("the zones are closed");
        }
        tally.note(closed.is_some());
    }
}

#[test]
fn what_a_part_proves_holds_in_the_whole() {
    for language in [Language::Dta, Language::Uppaal] {
        on_networks(language, 60, compare_parts).assert_common(&["true", "false"], 10);
    }
}
