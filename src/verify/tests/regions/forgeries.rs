//! The check of a set of zones trusts nothing of the search: it refuses each set that is no proof.

use std::sync::Arc;

use super::searches::goal;
use super::{Tally, on_networks, settings};
use crate::budget::Budget;
use crate::logic::Expr;
use crate::rule::{Settings, check_states};
use crate::solver::Unknown;
use crate::states::zones::{ControlId, Coverage, Cursor, Program, Progress, Search, Space, Zone};
use crate::testing::timed::{Dice, Language, Network};

/// With each zone replaced by those that `change` gives for it.
fn forged(space: &Space, budget: &Budget, mut change: impl FnMut(ControlId, &mut Cursor) -> Vec<Zone>) -> Space {
    let mut copy = Search::new(space.program.clone(), Coverage::Simulates).space;
    copy.abstraction = space.abstraction.clone();
    let mut cursor = Cursor::new(space.context(budget));
    for control in space.store.controls() {
        cursor.move_to(space.store.control(control));
        for id in space.store.zones_of(control) {
            cursor.zone = space.store.zone(id);
            for zone in change(control, &mut cursor) {
                cursor.zone = zone;
                copy.store.insert(cursor.state()).expect("it fits");
            }
        }
    }
    copy
}

fn refuse_forgeries(network: &Network, dice: &mut Dice, tally: &mut Tally) {
    let Some((case, _, breaches)) = goal(network, dice) else { return };
    let (fts, bad, budget) = (case.attempt().fts, !case.goal.formula.clone(), settings().limits.budget());
    let program = Arc::new(Program::new(&fts, std::slice::from_ref(&bad), &budget).expect("zones apply"));
    let (mut search, question) = (Search::new(program.clone(), Coverage::Simulates), &program.questions[0]);
    // It asks, so that the ceilings suit the question, but goes on past a bad state.
    let mut watch = |cursor: &mut Cursor, _| cursor.answer(question).map(|_| false);
    while search.advance(&mut watch, &budget).expect(&case.text) != Progress::Finished {}
    let space = &search.space;
    let refusal = |space: &Space, bad: &Expr| match check_states(&fts, bad, space, &Settings::default()) {
        Err(Unknown::Undecidable(why)) => why,
        other => format!("{other:?}"),
    };
    let assert_refused = |space: &Space, reason: &str| {
        let why = refusal(space, &bad);
        assert!(why.contains(reason), "{}\n{why}", case.text);
    };
    assert!(refusal(space, &case.goal.formula).contains("another question"));
    assert_refused(&forged(space, &budget, |_, _| Vec::new()), "lack a successor");
    let whole = forged(space, &budget, |_, cursor| vec![cursor.zone.clone()]);
    if breaches.contains(&true) {
        assert_refused(&whole, "hold a state that breaks the goal");
        let good_part = |_, cursor: &mut Cursor| {
            let bad = cursor.answer(question).expect("the ceilings suit");
            cursor.algebra().minus(&cursor.zone.clone().into(), &bad).expect("no limit").zones().to_vec()
        };
        assert_refused(&forged(space, &budget, good_part), "lack a successor");
        tally.note("cut");
    } else if check_states(&fts, &bad, &whole, &Settings::default()).is_ok() {
        // The first is that of an initial state.
        for lost in [0, dice.rng.u32(..space.store.controls().len() as u32)].map(ControlId) {
            let others = |own, cursor: &mut Cursor| Vec::from_iter((own != lost).then(|| cursor.zone.clone()));
            assert_refused(&forged(space, &budget, others), "lack a successor");
        }
        tally.note("thinned");
    }
}

#[test]
fn zones_that_miss_the_start_or_a_successor_or_hold_a_bad_state_are_refused() {
    for language in [Language::Dta, Language::Uppaal] {
        on_networks(language, 60, refuse_forgeries).assert_common(&["cut", "thinned"], 5);
    }
}

#[test]
fn zones_of_another_system_are_refused() {
    let [slow, fast] = [5, 1].map(|delay| {
        let action = format!("action go from Idle to Late {{ prec: x >= {delay} }}");
        crate::testing::models::load(&format!(
            "automaton A {{ var x: clock  location Idle while x <= 3  location Late  {action} }}  invariant goal: A.Idle"
        ))
    });
    let (bad, budget) = (!slow.assertion("goal").expect("a goal").formula.clone(), settings().limits.budget());
    let program = Program::new(&slow.fts(), std::slice::from_ref(&bad), &budget).expect("zones apply");
    let mut search = Search::new(Arc::new(program), Coverage::Simulates);
    while search.advance(&mut |_, _| Ok(false), &budget).expect("no limit") != Progress::Finished {}
    let accepts = [slow, fast].map(|it| check_states(&it.fts(), &bad, &search.space, &Settings::default()).is_ok());
    assert_eq!(accepts, [true, false]);
}
