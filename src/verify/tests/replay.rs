//! Replay is what stands between a faulty search and a wrong `violated`, so it must refuse every spoilt run.

use super::{Settings, attempt, model_of, text_of};
use crate::logic::{Expr, Value};
use crate::states::runs::{Unrolling, replay};
use crate::states::system::System;

#[test]
fn a_run_with_a_later_end_to_a_delay_or_another_value_after_an_action_is_refused() {
    let model = model_of(&text_of("tests/models/watchdog.dta"), &[]).unwrap();
    let (fts, budget) = (attempt(&model, "notices").fts, Settings::default().limits.budget());
    let system = System::new(&fts);
    let fired = fts.variables.iter().find(|variable| variable.var.name() == "Dog.fired").unwrap();
    let (target, mut unrolling) = (Expr::from(&fired.var), Unrolling::new(&system));
    let trail = loop {
        match unrolling.reach(&target, &budget).unwrap() {
            Some(trail) => break trail,
            None => unrolling.deepen(),
        }
    };
    let is_run = |trail: &_| replay(&system, trail, &Expr::bool(true), &budget).is_some();
    assert!(replay(&system, &trail, &target, &budget).is_some());
    assert!(replay(&system, &trail, &!target, &budget).is_none());
    for (position, (transition, state)) in trail.steps.iter().enumerate() {
        for (var, value) in state.iter().filter(|(var, _)| *transition != fts.tick() || *var != fts.time()) {
            let mut spoilt = trail.clone();
            spoilt.steps.truncate(position + 1);
            let other = if let Value::Int(number) = value {
                Value::Int(number + 1)
            } else {
                Value::Bool(*value == Value::Bool(false))
            };
            spoilt.steps[position].1.insert(var.clone(), other);
            assert!(!is_run(&spoilt), "{var} at step {position}");
        }
    }
    // The dog fires at its deadline, so the delay before that cannot be longer.
    let mut late = trail.clone();
    late.steps.truncate(trail.steps.iter().rposition(|(transition, _)| *transition != fts.tick()).unwrap());
    let (_, end) = late.steps.last_mut().unwrap();
    end.insert(fts.time().clone(), Value::Int(end[fts.time()].as_int().unwrap() + 1));
    assert!(!is_run(&late));
}
