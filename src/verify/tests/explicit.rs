//! Breadth-first search of a transition system by the evaluator alone, one tick at a time.

use std::collections::{BTreeSet, VecDeque};

use crate::logic::{Expr, Kind, Valuation, Value, Var};
use crate::model::Fts;

/// Among the first `most` states, one that breaks `goal`. Next values that no term of an effect gives are not tried.
pub fn breach(fts: &Fts, goal: &Expr, most: usize) -> Option<Valuation> {
    let variables: Vec<Var> = fts.variables.iter().map(|variable| variable.var.clone()).collect();
    let mut waiting = VecDeque::from(solutions(&fts.init, Valuation::new(), &variables));
    let mut seen: BTreeSet<Valuation> = waiting.iter().cloned().collect();
    while let Some(state) = waiting.pop_front() {
        if goal.holds(&state) == Ok(false) {
            return Some(state);
        }
        let is_full = seen.len() >= most;
        for transition in fts.transitions.iter().filter(|it| !is_full && it.precondition.holds(&state) == Ok(true)) {
            let written: Vec<Var> = transition.writes.iter().map(Var::primed).collect();
            for both in solutions(&transition.effect, state.clone(), &written) {
                let next: Valuation = both.into_iter().map(|(var, value)| (var.unprimed(), value)).collect();
                waiting.extend(seen.insert(next.clone()).then_some(next));
            }
        }
    }
    None
}

fn solutions(formula: &Expr, known: Valuation, unknowns: &[Var]) -> Vec<Valuation> {
    let mut values = BTreeSet::from([0, 1, 2].map(Value::Int));
    formula
        .walk(&mut |term| values.extend(term.evaluate(&known).ok().filter(|_| !matches!(term.kind(), Kind::Bool(_)))));
    for value in values.clone() {
        match value {
            Value::Int(number) => values.extend([number - 1, number + 1].map(Value::Int)),
            Value::Set(set) => {
                values.extend(set.iter().map(|element| Value::Set(&set - &BTreeSet::from([*element]))));
                values.insert(Value::Set(
                    set.iter().filter(|element| **element > 0).map(|element| element - 1).collect(),
                ));
            }
            _ => {}
        }
    }
    let mut partial = vec![known];
    for var in unknowns {
        let options = var
            .ty()
            .values(8)
            .unwrap_or_else(|| values.iter().filter(|value| var.ty().contains(value)).cloned().collect());
        let about_it: Vec<&Expr> = formula.conjuncts().iter().filter(|conjunct| conjunct.mentions(var)).collect();
        let mut extended = Vec::new();
        for mut state in partial {
            for value in &options {
                state.insert(var.clone(), value.clone());
                extended
                    .extend(about_it.iter().all(|conjunct| conjunct.holds(&state) != Ok(false)).then(|| state.clone()));
            }
        }
        partial = extended;
    }
    partial.retain(|state| formula.holds(state) == Ok(true));
    partial
}
