//! Ways to see that a conjunction has no model from a few of its conjuncts. The search would first multiply out all the
//! cheap ones, whether they matter or not.

use std::collections::BTreeSet;

use crate::budget::{Stop, Work};
use crate::solver::automata::Solver;
use crate::solver::automata::formula::{Formula, Sort, Var};

/// For the dearest conjuncts on their own.
const HEART_WORK: Work = Work::millis(1500);
const HEART: usize = 2;
/// For one case with its neighbours.
const CASE_WORK: Work = Work::millis(300);
const WIDEST_CIRCLE: usize = 3;

pub fn is_refuted(formula: &Formula, solver: &mut Solver) -> Result<bool, Stop> {
    let mut conjuncts = solver.formulas.conjuncts(formula);
    conjuncts.sort_by_key(|it| std::cmp::Reverse(solver.formulas.cost(it)));
    Ok(has_no_heart(&conjuncts, solver)? || has_no_case(&conjuncts, solver)?)
}

/// Whether the first few contradict each other.
fn has_no_heart(conjuncts: &[Formula], solver: &mut Solver) -> Result<bool, Stop> {
    for count in (1..=HEART).filter(|count| *count < conjuncts.len()) {
        let heart = solver.formulas.and(conjuncts[..count].to_vec());
        match solver.attempt(HEART_WORK, |solver| solver.is_satisfiable(&heart))? {
            Some(true) => {}
            found => return Ok(found.is_some()),
        }
    }
    Ok(false)
}

/// Whether each case of the widest disjunction contradicts the conjuncts near it. A claim about every member of a
/// ring fails at one member, and its neighbours tend to rule that out.
fn has_no_case(conjuncts: &[Formula], solver: &mut Solver) -> Result<bool, Stop> {
    let disjunctions = Vec::from_iter(conjuncts.iter().filter(|it| solver.formulas.is_disjunction(it)));
    let split = disjunctions.into_iter().map(|it| (it, solver.formulas.disjuncts(it)));
    let Some((whole, cases)) = split.max_by_key(|(_, cases)| cases.len()) else { return Ok(false) };
    let others = Vec::from_iter(conjuncts.iter().filter(|it| *it != whole));
    for case in &cases {
        if !is_refuted_nearby(case, &others, solver)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn is_refuted_nearby(case: &Formula, others: &[&Formula], solver: &mut Solver) -> Result<bool, Stop> {
    let mut known = sets(case);
    for _ in 0..WIDEST_CIRCLE {
        let touched = Vec::from_iter(others.iter().map(|it| sets(it)).filter(|own| !own.is_disjoint(&known)));
        known.extend(touched.into_iter().flatten());
        let near = Vec::from_iter(others.iter().filter(|it| sets(it).is_subset(&known)).map(|it| (*it).clone()));
        if near.len() == others.len() {
            break;
        }
        let part = solver.formulas.and(near.into_iter().chain([case.clone()]).collect::<Vec<_>>());
        match solver.attempt(CASE_WORK, |solver| solver.is_satisfiable(&part))? {
            Some(true) => {}
            found => return Ok(found.is_some()),
        }
    }
    Ok(false)
}

fn sets(formula: &Formula) -> BTreeSet<Var> {
    formula.vars.iter().copied().filter(|var| var.sort() == Sort::Set).collect()
}
