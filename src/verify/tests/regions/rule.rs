//! The transition system and the rule P1 to P3, with no search to stand between them and a wrong `proved`.

use super::safety::{breaches, property, target};
use super::{Case, Tally, graph, on_networks};
use crate::export::{Format, Statement};
use crate::logic::{Rational, Valuation, Value};
use crate::model::{Fts, Transition};
use crate::rule::{Checked, Counterexample, Premise, Settings, Status};
use crate::solver::{Session, Strategy};
use crate::source::Sources;
use crate::testing::timed::{Dice, Language, Lens, Network, State, Time};
use crate::testing::tools::{installed, output_of};
use crate::verify::prove::by_rule;
use crate::verify::{Outcome, Verdict};

fn allows(fts: &Fts, transition: &Transition, before: &Valuation, after: &Valuation) -> bool {
    let both = before.clone().into_iter().chain(after.iter().map(|(var, value)| (var.primed(), value.clone())));
    let keeps_the_rest = before.iter().all(|(var, value)| transition.writes.contains(var) || after[var] == *value);
    keeps_the_rest
        && transition.relation().holds(&both.collect()) == Ok(true)
        && fts.assumption.holds(after) == Ok(true)
}

/// Takes a random run of the interpreter. At each state, TICK must allow just the interpreter's delays, and some
/// transition each of its actions.
fn compare_steps(network: &Network, dice: &mut Dice, tally: &mut Tally) {
    const UNIT: i64 = 8;
    let (lens, fts) = (Lens::of(network), Case::model(network, "", &mut Sources::default()).fts());
    let (mut state, mut time) = (lens.first_state(UNIT), 0);
    let values = |state: &State, time: i64| lens.values_of(&fts, state, Value::from(Rational::new(time, UNIT)));
    for _ in 0..25 {
        let (before, mut options) = (values(&state, time), Vec::new());
        let lengths = (1..14).map(|it| 2 * it).filter(|it| network.vocabulary.time == Time::Dense || *it == UNIT);
        for length in lengths {
            let after = fts.later(&before, Rational::new(length, UNIT)).expect("no overflow");
            let end = lens.wait(&state, length).and_then(|mut states| states.pop());
            let both = before.clone().into_iter().chain(after.iter().map(|(var, value)| (var.primed(), value.clone())));
            let is_allowed = fts.transition(fts.tick()).relation().holds(&both.collect());
            assert_eq!(is_allowed, Ok(end.is_some()), "a delay of {length} from {state:?}");
            tally.note(end.is_some());
            options.extend(end.map(|end| (end, time + length)));
        }
        options = Vec::from_iter(dice.rng.choice(options));
        for (label, next) in network.moves(&state).next {
            let after = values(&next, time);
            assert!(
                fts.transitions.iter().any(|it| allows(&fts, it, &before, &after)),
                "{label}: {state:?} to {next:?}"
            );
            options.push((next, time));
        }
        (state, time) = dice.rng.choice(options).unwrap_or_else(|| (lens.first_state(UNIT), 0));
    }
}

#[test]
fn the_transitions_have_the_interpreter_s_steps() {
    for language in [Language::Dta, Language::Uppaal] {
        on_networks(language, 60, compare_steps).assert_common(&["true", "false"], 8);
    }
}

/// A counterexample to P3 is a step of the interpreter, unless it starts with data that the interpreter never has.
fn check_counterexamples(lens: &Lens, outcome: &Outcome) {
    for Checked { obligation, status, .. } in &outcome.obligations {
        assert!(!matches!(status, Status::Unknown(_)), "{status:?}");
        let (Status::Invalid(Counterexample { before, after: Some(after) }), Premise::P3(id)) =
            (status, obligation.premise)
        else {
            continue;
        };
        let (fts, unit) = (&outcome.attempt.fts, Lens::unit_for([before, after]));
        let (length, [before, after]) =
            (fts.time_in(after) - fts.time_in(before), [before, after].map(|it| lens.state_of(it, unit)));
        if before.clocks.iter().all(|it| *it >= 0) {
            let next = match id == fts.tick() {
                true => Vec::from_iter(lens.wait(&before, (length * unit).to_integer()).and_then(|mut it| it.pop())),
                false => lens.network.moves(&before).next.into_iter().map(|it| it.1).collect(),
            };
            assert!(next.contains(&after), "{} from {before:?} to {after:?}", fts.transition(id).name);
        }
    }
}

/// The rule's word on an invariant and on a property, each with whether it holds.
fn attempts(network: &Network, dice: &mut Dice) -> Vec<(Outcome, bool, String)> {
    let (graph, vocabulary) = (graph(Lens::of(network)).expect("it is small"), &network.vocabulary);
    let target = target(&graph, dice, &graph.all());
    let holds = !graph.regions.iter().any(|it| target.holds(it));
    let timed = property(network, dice).and_then(|it| {
        Some((format!("property goal: {}", vocabulary.property(&it)), !breaches(network, &it)?.1.contains(&true)))
    });
    let attempt = |(text, holds): (String, bool)| {
        let case = Case::new(network, &text);
        (by_rule(&case.model, case.attempt(), &Settings::default()), holds, text)
    };
    [(format!("invariant goal: !{}", vocabulary.formula(&target)), holds)]
        .into_iter()
        .chain(timed)
        .map(attempt)
        .collect()
}

#[test]
fn what_the_rule_proves_holds() {
    let tally = on_networks(Language::Dta, 100, |network, dice, tally| {
        for (outcome, holds, text) in attempts(network, dice) {
            assert!(holds || outcome.verdict != Verdict::Proved, "{text}");
            check_counterexamples(&Lens::of(network), &outcome);
            tally.note(format!("{:?}", outcome.verdict));
        }
    });
    tally.assert_common(&["Proved", "Unproved"], 15);
}

#[test]
fn a_counterexample_keeps_the_strict_bounds_on_sums() {
    let declarations = "time dense  var a, b, c: time  var n: 0..2";
    let formula =
        crate::testing::models::formula(declarations, "0 < a < b < c & (a + b + c < n - 1 | a + b + c < n - 5)");
    let mut session = Session::new(Strategy::Auto);
    let answer = session.check(std::slice::from_ref(&formula), &Settings::default().limits.budget());
    assert_eq!(formula.holds(&answer.model().unwrap().expect("a model")), Ok(true));
}

#[test]
fn z3_agrees_on_the_obligations() {
    if !installed("z3") {
        return;
    }
    let tally = on_networks(Language::Dta, 8, |network, dice, tally| {
        for (outcome, _, text) in attempts(network, dice) {
            let script = |it: &Checked| Statement::of(&outcome.attempt, it.obligation).text(Format::Smtlib).ok();
            let scripts = Vec::from_iter(outcome.obligations.iter().map(|it| script(it).expect("it is linear")));
            let output = output_of("z3", &["-smt2"], &scripts.join("\n(reset)\n"));
            let own =
                outcome.obligations.iter().map(|it| if matches!(it.status, Status::Valid) { "unsat" } else { "sat" });
            assert_eq!(Vec::from_iter(output.lines()), Vec::from_iter(own), "{text}");
            output.lines().for_each(|answer| tally.note(answer));
        }
    });
    tally.assert_common(&["sat", "unsat"], 15);
}
