//! `leadsto` without a bound, and the rules `due` and `by`.

use super::safety::breaches;
use super::{Case, Tally, graph, on_networks};
use crate::rule::Settings;
use crate::testing::timed::{Clock, Dice, Formula, Language, Lens, Network, Property};
use crate::verify::goals::by_rules;
use crate::verify::{Divergence, Effort, Verdict};

fn holds(network: &Network, trigger: &Formula, response: &Formula, bound: i64) -> Option<bool> {
    let property = Property::LeadsTo(trigger.clone(), response.clone(), bound);
    Some(!breaches(network, &property)?.1.contains(&true))
}

#[test]
fn a_response_is_owed_on_the_runs_in_which_time_diverges() {
    let tally = on_networks(Language::Dta, 60, |network, dice, tally| {
        let Some(graph) = graph(Lens { marks_ticks: true, ..Lens::of(network) }) else { return };
        let has_runs = graph.divergent(&graph.all())[..graph.starts].contains(&true);
        for _ in 0..3 {
            let (trigger, response) = (dice.formula(), dice.formula());
            let evading = graph.divergent(&graph.set(|it| !response.holds(it)));
            let holds = !graph.regions.iter().zip(evading).any(|(it, evades)| evades && trigger.holds(it));
            let [p, q] = [&trigger, &response].map(|it| network.vocabulary.formula(it));
            let case = Case::new(network, &format!("property goal: {p} leadsto {q}"));
            let outcome = case.prove(Effort::Hints);
            if outcome.tried.iter().any(|why| why.contains("modulo")) {
                tally.note("unknown");
                continue;
            }
            case.assert_answer(&outcome, holds);
            assert_eq!(outcome.divergence, Some(if has_runs { Divergence::Possible } else { Divergence::Impossible }));
            tally.note(holds);
        }
    });
    tally.assert_common(&["true", "false"], 8);
}

/// Tries each small time on a clock. The least that the rule accepts must be a true bound.
fn try_due(network: &Network, dice: &mut Dice, tally: &mut Tally) {
    let (trigger, clock) = (dice.location(), Clock::Fixed(dice.clock_number(None)));
    let response = Formula::Or(vec![!trigger.clone(), dice.atom()]);
    let [p, q] = [&trigger, &response].map(|it| network.vocabulary.formula(it));
    let (age, at_once) = (network.vocabulary.clock(&clock), holds(network, &trigger, &response, 0));
    let is_proved = |bound: &i64| {
        let text = format!(
            "property goal: {p} leadsto {q} within {bound}  lemma aged: {age} >= 0
             proof goal due T - {age} + {bound} using aged"
        );
        let case = Case::new(network, &text);
        by_rules(&case.model, case.attempt(), &Settings::default()).verdict == Verdict::Proved
    };
    if at_once == Some(false) {
        let least = (0..5).find(is_proved);
        assert_ne!(least.and_then(|it| holds(network, &trigger, &response, it)), Some(false), "{p}, {q}, {least:?}");
        tally.note(least.is_some());
    }
}

#[test]
fn what_the_single_step_rule_proves_holds() {
    let tally =
        on_networks(Language::Dta, 100, |network, dice, tally| (0..3).for_each(|_| try_due(network, dice, tally)));
    tally.assert_common(&["true", "false"], 20);
}

/// Two true links with their least bounds, which may or may not join up, and a goal with their sum or one less.
fn try_chain(network: &Network, dice: &mut Dice, tally: &mut Tally) -> Option<()> {
    let (start, middle) = (dice.location(), dice.atom());
    let (first_end, last_end) = (Formula::Or(vec![!start.clone(), middle.clone()]), dice.formula());
    let end = if dice.rng.bool() { Formula::Or(vec![!start.clone(), last_end]) } else { last_end };
    let least = |trigger, response| (0..4).find(|bound| holds(network, trigger, response, *bound) == Some(true));
    let (a, b) = (least(&start, &first_end)?, least(&middle, &end)?);
    let bound = (a + b - dice.rng.i64(0..2)).max(0);
    let [p, q, m, e] = [&start, &first_end, &middle, &end].map(|it| network.vocabulary.formula(it));
    let text = format!(
        "property one: {p} leadsto {q} within {a}  property two: {m} leadsto {e} within {b}  proof one, two by states
         property goal: {p} leadsto {e} within {bound}  proof goal by one, two"
    );
    let (verdict, holds) =
        (Case::new(network, &text).prove(Effort::Hints).verdict, holds(network, &start, &end, bound)?);
    assert_ne!(verdict, if holds { Verdict::Violated } else { Verdict::Proved }, "{text}");
    tally.note(verdict == Verdict::Proved);
    Some(())
}

#[test]
fn what_a_chain_proves_holds() {
    let tally =
        on_networks(Language::Dta, 40, |network, dice, tally| (0..3).for_each(|_| _ = try_chain(network, dice, tally)));
    tally.assert_common(&["true", "false"], 10);
}
