//! The values of bounds, and whether they are attained.

use super::{Case, RATION, Tally, end_of, graph, on_networks};
use crate::budget::Work;
use crate::logic::Value;
use crate::testing::timed::{AGE, Clock, Dice, Formula, LARGEST_BOUND, Language, Lens, Network, Property, State};
use crate::verify::{BoundValue, Effort, Verdict};

/// A measure that gets past this is taken to be unbounded, unless dta claims a value beyond it.
const FAR: i64 = 12;

/// In parts of the state's unit, if the state counts.
type Measure<'a> = &'a dyn Fn(&State) -> Option<i64>;

/// `lens` tells values apart up to a ceiling. `sign` is 1 for `sup`, and -1 for `inf`.
fn compare<'n>(case: &Case, lens: impl Fn(i64) -> Lens<'n>, sign: i64, measure: Measure, tally: &mut Tally) {
    let Some(far) = graph(lens(FAR)) else { return };
    let is_far = far.regions.iter().filter_map(measure).any(|it| it * sign > FAR * far.regions[0].unit);
    // That a measure has no bound is not always found, and the search for its bound then takes all that it is given.
    let outcome = case.prove_within(Effort::Hints, if is_far { Work::millis(60) } else { RATION });
    let Some(bound) = outcome.bound.as_ref().filter(|_| outcome.answer() == Verdict::Proved) else {
        if is_far {
            return tally.note("far");
        }
        println!("undecided: {:?}\n{}{}\n", outcome.tried, lens(0).network.text(), case.text);
        return tally.note("undecided");
    };
    let ceiling = match bound.value {
        BoundValue::Attained(Value::Int(value)) | BoundValue::Approached(value) => (value.abs() + 1).max(3),
        _ => FAR,
    };
    let Some(graph) = graph(lens(ceiling)) else { return };
    let unit = graph.regions[0].unit;
    let (kind, expected) = match graph.regions.iter().filter_map(measure).map(|it| it * sign).max() {
        None => ("none", BoundValue::None),
        Some(score) if score > ceiling * unit => ("unbounded", BoundValue::Unbounded),
        Some(score) if score % unit == 0 => ("attained", BoundValue::Attained(Value::Int(sign * score / unit))),
        Some(score) => ("approached", BoundValue::Approached(sign * (score.div_euclid(unit) + 1))),
    };
    assert_eq!(bound.value, expected, "{}", case.text);
    let end = bound.run.as_ref().map(|run| end_of(&graph.lens, &outcome.attempt.fts, run));
    if let BoundValue::Attained(Value::Int(value)) = expected {
        let end = end.expect("a run attains it");
        assert_eq!(measure(&end), Some(value * end.unit), "{}", case.text);
    }
    tally.note(kind);
}

/// Most conditions hold nowhere or at the start. This one is picked for a value of some other kind.
fn condition(network: &Network, dice: &mut Dice, sign: i64, value: Measure) -> Formula {
    let (regions, wanted) = (graph(Lens::of(network)).expect("it is small").regions, dice.rng.u8(..7));
    let unit = regions[0].unit;
    let merit =
        |when: &Formula| match regions.iter().filter(|it| when.holds(it)).filter_map(value).map(|it| it * sign).max() {
            None => i64::from(wanted == 0) * 3,
            Some(score) if score > LARGEST_BOUND * unit => 1 + i64::from(wanted < 3),
            Some(score) => 1 + i64::from(wanted >= 3 && score != 0) + i64::from(wanted >= 4 && score % unit != 0),
        };
    (0..12).map(|_| Formula::And(vec![dice.location(), dice.formula()])).max_by_key(merit).expect("a candidate")
}

fn compare_term(network: &Network, dice: &mut Dice, tally: &mut Tally) {
    let vocabulary = &network.vocabulary;
    let (clock, other) = (dice.clock_number(None), dice.clock_number(None));
    let data = dice.rng.u8(..4).eq(&0).then(|| dice.sound_term());
    let other = Some(other).filter(|it| *it != clock && vocabulary.has_differences && data.is_none());
    let name = |clock| vocabulary.clock(&Clock::Fixed(clock));
    let term = match (&data, other) {
        (Some(term), _) => vocabulary.term(term),
        (None, Some(other)) => format!("{} - {}", name(clock), name(other)),
        (None, None) => name(clock),
    };
    let (word, sign) = [("sup", 1), ("sup", 1), ("inf", -1)][dice.rng.usize(..3)];
    let value = |state: &State| match &data {
        Some(term) => Some(term.value(state)? * state.unit),
        None => Some(state.clocks[clock] - other.map_or(0, |it| state.clocks[it])),
    };
    let when = condition(network, dice, sign, &value);
    let condition = vocabulary.formula(&when);
    let text = match vocabulary.language {
        Language::Dta => format!("bound goal: {word} {term} when {condition}\nproof goal by states"),
        Language::Uppaal => format!("{word}{{{condition}}}: {term}"),
    };
    let lens = |ceiling| {
        let mut lens = Lens::of(network);
        lens.ceilings[clock] = ceiling;
        lens
    };
    let measure = |state: &State| value(state).filter(|_| when.holds(state));
    compare(&Case::new(network, &text), lens, sign, &measure, tally);
}

#[test]
fn bounds_of_terms_are_exact() {
    for language in [Language::Dta, Language::Uppaal] {
        let tally =
            on_networks(language, 40, |network, dice, tally| (0..2).for_each(|_| compare_term(network, dice, tally)));
        tally.assert_common(&["attained", "approached", "unbounded", "none"], 50);
        tally.assert_rare("undecided");
    }
}

#[test]
fn response_times_are_exact() {
    let tally = on_networks(Language::Dta, 40, |network, dice, tally| {
        let (trigger, response) = (dice.formula(), dice.formula());
        let [p, q] = [&trigger, &response].map(|it| network.vocabulary.formula(it));
        let case = Case::new(network, &format!("bound goal: {p} leadsto {q}\nproof goal by states"));
        let property = |ceiling| Some(Property::LeadsTo(trigger.clone(), response.clone(), ceiling));
        let measure =
            |state: &State| if state.due { Some(state.clocks[AGE]) } else { trigger.holds(state).then_some(0) };
        compare(&case, |ceiling| Lens { property: property(ceiling), ..Lens::of(network) }, 1, &measure, tally);
    });
    tally.assert_common(&["attained", "unbounded"], 8);
    tally.assert_rare("undecided");
}

#[test]
fn a_wait_that_starts_between_two_whole_times_is_unbounded() {
    let network = "time dense  var x, y: clock
        automaton A { location Early, Late, Last  action go from Early to Late { prec: 1 < x < 2  do: y := 0 } }";
    for goal in ["A.Late leadsto A.Last", "sup x when A.Late & x > y + 1"] {
        let model = crate::testing::models::load(&format!("{network}  bound goal: {goal}  proof goal by states"));
        let outcome = super::super::prove(&model, "goal", Effort::Hints);
        assert_eq!(
            (outcome.answer(), outcome.bound.map(|it| it.value)),
            (Verdict::Proved, Some(BoundValue::Unbounded))
        );
    }
}

#[test]
fn a_clock_that_outlasts_a_loop_is_unbounded_only_if_the_loop_takes_time_and_spares_it() {
    for (time, stay) in [("dense", "x <= 5"), ("dense", "x < 2"), ("discrete", "x <= 5")] {
        for (statements, is_unbounded) in [("x := 0", true), ("x := 0; t := 0", false), ("x := x", false)] {
            let model = crate::testing::models::load(&format!(
                "time {time}  var x, t: clock
                automaton A {{ location Busy while {stay}  location Done urgent
                    action again from Busy {{ do: {statements} }}  action stop from Busy to Done {{}} }}
                bound goal: sup t when A.Done"
            ));
            let outcome = super::super::prove(&model, "goal", Effort::Hints);
            assert_eq!(outcome.answer(), Verdict::Proved, "{stay}, {statements}");
            assert_eq!(outcome.bound.unwrap().value == BoundValue::Unbounded, is_unbounded, "{stay}, {statements}");
        }
    }
}

#[test]
fn the_earliest_finish_is_found_when_the_first_run_is_far_from_it() {
    let model = crate::testing::models::load(
        "time dense  automaton Job[i in 1..5] { var x: clock  location Idle  location Busy while x <= 60  location Done
            action start from Idle to Busy { do: x := 0 }  action end from Busy to Done { prec: x >= 60 } }
        bound goal: inf T when all1 i in 1..5: Job[i].Done  proof goal by states",
    );
    let outcome = super::super::prove(&model, "goal", Effort::Hints);
    assert_eq!(
        (outcome.answer(), outcome.bound.unwrap().value),
        (Verdict::Proved, BoundValue::Attained(Value::Int(60)))
    );
}
