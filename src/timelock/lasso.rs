//! From a state to a loop of actions that can be repeated for ever without a tick.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::Witness;
use super::instant::Instant;
use crate::logic::{Expr, Type, Valuation, Value, Var, described};
use crate::model::TransitionId;
use crate::rule::progress::Oracle;
use crate::solver::Unknown;
use crate::states::runs::transitions_of;
use crate::states::{Run, Step};

const MOST_STATES: usize = 2000;
/// Loops that change a counter need the solver, so few are tried, and only short ones.
const MOST_PROOFS: usize = 40;
const LONGEST_GROWING: usize = 40;

pub(super) struct Lasso {
    stem: Vec<Step>,
    cycle: Vec<TransitionId>,
}

impl Lasso {
    /// `run` ends where the lasso starts.
    pub fn after(self, mut run: Run) -> Witness {
        run.steps.extend(self.stem);
        Witness { run, cycle: self.cycle }
    }
}

/// Every run in a trap is endless, even if it never falls into a loop. Then the actions of one long run stand for it.
pub(super) fn lasso_in_trap(start: &Valuation, instant: &mut Instant) -> Result<Lasso, Unknown> {
    if let Some(lasso) = find_lasso(start, instant)? {
        return Ok(lasso);
    }
    let (mut state, mut taken) = (start.clone(), BTreeSet::new());
    for _ in 0..LONGEST_GROWING {
        let Some(step) = instant.successors(&state)?.steps.into_iter().next() else { break };
        taken.insert(step.transition);
        state = step.state;
    }
    Ok(Lasso { stem: Vec::new(), cycle: taken.into_iter().collect() })
}

/// Depth first, since an endless run is a deep one.
pub(super) fn find_lasso(start: &Valuation, instant: &mut Instant) -> Result<Option<Lasso>, Unknown> {
    let mut search = Search { start, path: Vec::new(), proofs_left: MOST_PROOFS };
    let (mut seen, mut untried) = (FxHashSet::default(), Vec::<Vec<Step>>::new());
    seen.insert(start.clone());
    while seen.len() < MOST_STATES {
        let mut steps = instant.successors(search.state(search.path.len()))?.steps;
        for step in &steps {
            if let Some(lasso) = search.closed_by(step, instant)? {
                return Ok(Some(lasso));
            }
        }
        steps.reverse();
        untried.push(steps);
        loop {
            let Some(steps) = untried.last_mut() else { return Ok(None) };
            match steps.pop() {
                Some(step) if seen.insert(step.state.clone()) => break search.path.push(step),
                Some(_) => {}
                None => drop((untried.pop(), search.path.pop())),
            }
        }
    }
    Ok(None)
}

struct Search<'a> {
    start: &'a Valuation,
    path: Vec<Step>,
    proofs_left: usize,
}

impl Search<'_> {
    /// The state after that many steps.
    fn state(&self, depth: usize) -> &Valuation {
        depth.checked_sub(1).map_or(self.start, |last| &self.path[last].state)
    }

    fn closed_by(&mut self, step: &Step, instant: &Instant) -> Result<Option<Lasso>, Unknown> {
        instant.budget.spend(self.path.len() as u64)?;
        let mut may_grow = true;
        for depth in (0..=self.path.len()).rev() {
            let cycle = || Vec::from_iter(self.path[depth..].iter().chain([step]).cloned());
            let earlier = self.state(depth);
            let mut repeats = *earlier == step.state;
            may_grow &= self.proofs_left > 0 && self.path.len() - depth < LONGEST_GROWING;
            if !repeats && may_grow && earlier.iter().all(|(var, old)| has_grown(var, old, &step.state[var])) {
                repeats = can_repeat(&cycle(), earlier, &step.state, instant)?;
                self.proofs_left -= 1;
                may_grow = false;
            }
            if repeats {
                return Ok(Some(Lasso { stem: self.path[..depth].to_vec(), cycle: transitions_of(&cycle()) }));
            }
        }
        Ok(None)
    }
}

fn has_grown(var: &Var, old: &Value, new: &Value) -> bool {
    match (var.ty(), old, new) {
        (Type::Nat, ..) => old <= new,
        (_, Value::Set(old), Value::Set(new)) => old.len() <= new.len(),
        _ => old == new,
    }
}

/// `cycle` leads from `first` to `second`. It can go on for ever if it leads from each state like these, in which it
/// can start, to another.
fn can_repeat(cycle: &[Step], first: &Valuation, second: &Valuation, instant: &Instant) -> Result<bool, Unknown> {
    let Instant { conditions, budget, .. } = instant;
    let same = described(first.iter().filter(|(var, value)| second[var] == **value));
    let grown = first.iter().filter(|(var, value)| *var.ty() == Type::Nat && second[var] != **value);
    let grown = Expr::and(grown.map(|(var, least)| Expr::from(least).at_most(var.into())));
    let alike = Expr::and([same, grown, conditions.leading_to(&Expr::bool(true), cycle, budget)?]);
    let goes_on = conditions.leading_to(&alike, cycle, budget)?;
    Ok(instant.holds(&alike, first)?
        && !Oracle::new(&conditions.fts.assumption, budget).possible(&[&alike, &!goes_on])?)
}
