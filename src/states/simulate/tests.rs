use std::collections::BTreeSet;

use super::*;
use crate::budget::Limits;
use crate::logic::Value;
use crate::model::Model;
use crate::testing::models::load;

fn simulate<T>(model: &Model, seed: u64, task: impl FnOnce(&Fts, Simulator) -> T) -> T {
    let (fts, budget) = (model.fts().with_monitors(&model.monitors()), Limits::default().budget());
    task(&fts, Simulator::new(&fts, &model.monitors(), &model.assertions, seed, &budget).unwrap().unwrap())
}

fn is_step(fts: &Fts, id: TransitionId, before: &Valuation, after: &Valuation) -> bool {
    let transition = fts.transition(id);
    let both = after.iter().map(|(var, value)| (var.primed(), value.clone())).chain(before.clone()).collect();
    let framed = after
        .iter()
        .all(|(var, value)| var.ty().contains(value) && (transition.writes.contains(var) || *value == before[var]));
    framed && transition.relation().holds(&both) == Ok(true)
}

/// One tick by the evaluator alone: each written variable is given by one conjunct of the effect.
fn plain_tick(fts: &Fts, before: &Valuation) -> Valuation {
    let mut after = before.clone();
    for update in fts.transition(fts.tick()).effect.conjuncts() {
        let [var, term] = update.operands().collect::<Vec<_>>()[..] else { panic!("{update}") };
        after.insert(var.as_var().unwrap().unprimed(), term.evaluate(before).unwrap());
    }
    assert!(is_step(fts, fts.tick(), before, &after));
    after
}

const PERIODIC: &str = "
    automaton A { var on: bool = false  var age: clock  var seen: set = {}
      action flip { prec: age >= 7 & T mod 5 ~= 0  deadline: prec & age >= 19  eff: on' = ~on & age' = 0 & seen' = seen union {T} } }
    property a: A.on & A.age = 2 leadsto ~A.on & T mod 3 = 0 within 20
    property b: A.on & A.age < 4 keeps A.on for 6
    invariant d: all1 t in A.seen: T ~= t + 11";

#[test]
fn random_runs_are_runs_and_no_delay_skips_a_broken_assertion() {
    let examples =
        [include_str!("../../../dta-examples/race.dta"), include_str!("../../../dta-examples/stream-unbounded.dta")];
    for model in examples.into_iter().chain([PERIODIC]).map(load) {
        let truths =
            |state: &Valuation| model.assertions.iter().map(|one| one.formula.holds(state)).collect::<Vec<_>>();
        for seed in 0..6 {
            simulate(&model, seed, |fts, mut simulator| {
                assert_eq!(fts.init.holds(simulator.state()), Ok(true));
                let mut state = simulator.state().clone();
                (0..40).for_each(|_| _ = simulator.random_move().unwrap());
                assert!(simulator.moves().steps.len() > 3);
                for step in &simulator.moves().steps {
                    for _ in 1..step.delay.to_integer() {
                        let next = plain_tick(fts, &state);
                        assert_eq!(truths(&next), truths(&state));
                        state = next;
                    }
                    assert!(is_step(fts, step.transition, &state, &step.state));
                    state = step.state.clone();
                }
            });
        }
    }
}

#[test]
fn every_value_of_a_free_choice_comes_up() {
    let model = load("var x: 0..5 = 0  automaton A { action pick { eff: x' > 1 } }");
    let picked = (0..40).map(|seed| {
        simulate(&model, seed, |_, mut simulator| {
            assert_eq!(simulator.take(TransitionId(0), &Expr::bool(true)), Ok(true));
            simulator.state().values().last().cloned().unwrap()
        })
    });
    assert_eq!(picked.collect::<BTreeSet<_>>(), (2..=5).map(Value::Int).collect());
}

#[test]
fn a_long_wait_ends_at_the_deadline() {
    let model = load("automaton A { action go { prec: T >= 3  deadline: prec & T >= 4000000000000 } }");
    simulate(&model, 0, |_, mut simulator| {
        assert_eq!(simulator.wait(i64::MAX.into()), Ok(4_000_000_000_000.into()));
        assert_eq!(simulator.choices().unwrap().urgent, [TransitionId(0)]);
        assert!(simulator.back() && !simulator.back());
    });
}
