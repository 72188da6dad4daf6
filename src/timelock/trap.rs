//! Whether a state is a trap: whatever actions follow, time cannot pass and some action can.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use rustc_hash::FxHashSet;

use super::instant::Instant;
use crate::logic::{Expr, Valuation, Value, Var, described, value_in};
use crate::model::TransitionId;
use crate::rule::progress::Oracle;
use crate::solver::{Satisfiability, Unknown};
use crate::states::Step;

/// A small sample is mostly enough to guess a trap with a counter in it. A large one may be all that there is.
const SAMPLES: [usize; 3] = [60, 600, 20_000];
/// The most values of one variable, and the most states, that a guess lists.
const MOST_VALUES: usize = 16;
const MOST_LISTED: usize = 200;
/// In the order of the search, one more deadline that has come counts as this many more steps.
const STEPS_PER_DEADLINE: usize = 4;

pub(super) enum Continuation {
    Trapped,
    /// These actions lead to a state that allows a tick.
    Escapes(Vec<Step>),
    /// These lead to a time-actionlock.
    Locks(Vec<Step>),
    Unclear,
}

struct Node {
    state: Valuation,
    parent: Option<(usize, TransitionId)>,
    depth: usize,
}

pub(super) fn continuation(start: &Valuation, instant: &mut Instant) -> Result<Continuation, Unknown> {
    let conditions = instant.conditions;
    let mut nodes = vec![Node { state: start.clone(), parent: None, depth: 0 }];
    let (mut seen, mut open) = (FxHashSet::default(), BinaryHeap::from([Reverse((0, 0))]));
    seen.insert(start.clone());
    let (mut expanded, mut saw_all) = (Vec::new(), true);
    for size in SAMPLES {
        while expanded.len() < size
            && let Some(Reverse((_, id))) = open.pop()
        {
            if instant.holds(conditions.can_tick(), &nodes[id].state)? {
                return Ok(Continuation::Escapes(path_to(id, &nodes)));
            }
            let successors = instant.successors(&nodes[id].state)?;
            if successors.steps.is_empty() {
                return Ok(Continuation::Locks(path_to(id, &nodes)));
            }
            saw_all &= successors.are_all;
            expanded.push(id);
            for step in successors.steps.into_iter().filter(|step| seen.insert(step.state.clone())) {
                let deadlines = conditions.can_tick().conjuncts().iter();
                let due = deadlines.filter(|deadline| deadline.holds(&step.state) == Ok(false)).count();
                instant.budget.spend(conditions.can_tick().size())?;
                let depth = nodes[id].depth + 1;
                open.push(Reverse((depth + STEPS_PER_DEADLINE * due, nodes.len())));
                nodes.push(Node { state: step.state, parent: Some((id, step.transition)), depth });
            }
        }
        let sample: Vec<&Valuation> = expanded.iter().map(|id| &nodes[*id].state).collect();
        if open.is_empty() && saw_all || lies_in_a_trap(&sample, instant)? {
            return Ok(Continuation::Trapped);
        }
    }
    Ok(Continuation::Unclear)
}

fn path_to(mut id: usize, nodes: &[Node]) -> Vec<Step> {
    let mut steps = Vec::new();
    while let Some((parent, transition)) = nodes[id].parent {
        steps.push(Step::action(transition, nodes[id].state.clone()));
        id = parent;
    }
    steps.reverse();
    steps
}

/// Looks for a conjunction of guesses that every action preserves, and that says what makes a trap.
fn lies_in_a_trap(sample: &[&Valuation], instant: &Instant) -> Result<bool, Unknown> {
    let conditions = instant.conditions;
    let essential = [!conditions.can_tick().clone(), conditions.can_act()];
    let mut kept = Vec::new();
    for guess in essential.iter().cloned().chain(guesses(sample, instant)) {
        let fits = |state: &&Valuation| instant.holds(&guess, state) == Ok(true);
        if !kept.contains(&guess) && sample.iter().take(MOST_LISTED).all(fits) {
            kept.push(guess);
        }
    }
    let mut oracle = Oracle::new(&conditions.fts.assumption, instant.budget);
    'weaken: while essential.iter().all(|claim| kept.contains(claim)) {
        let trap = Expr::and(kept.clone());
        for (_, action) in conditions.actions() {
            instant.budget.spend(trap.size())?;
            match oracle.ask(&[trap.clone(), action.relation(), !action.after(&trap)])? {
                Satisfiability::Unsat(_) => {}
                Satisfiability::Unknown(_) => return Ok(false),
                Satisfiability::Sat(step) => {
                    let complete = |var: &Var| Some(Expr::from(&value_in(&step, var)));
                    let count = kept.len();
                    kept.retain(|guess| instant.holds(&action.after(guess).substitute(&complete), &step) == Ok(true));
                    if kept.len() == count {
                        return Ok(false);
                    }
                    continue 'weaken;
                }
            }
        }
        return Ok(true);
    }
    Ok(false)
}

fn guesses(sample: &[&Valuation], instant: &Instant) -> Vec<Expr> {
    let (mut guesses, mut steady) = (Vec::new(), Vec::new());
    for var in sample[0].keys() {
        let values: BTreeSet<&Value> = sample.iter().map(|state| &state[var]).collect();
        let numbers = values.first().filter(|least| least.as_int().is_some());
        guesses.extend(numbers.map(|least| Expr::from(*least).at_most(var.into())));
        if values.len() <= MOST_VALUES {
            guesses.push(Expr::or(values.into_iter().map(|value| described([(var, value)]))));
            steady.push(var);
        }
    }
    let listed: BTreeSet<Vec<_>> =
        sample.iter().map(|state| steady.iter().map(|var| (*var, &state[var])).collect()).collect();
    guesses.extend((listed.len() <= MOST_LISTED).then(|| Expr::or(listed.into_iter().map(described))));
    for (id, action) in instant.conditions.actions() {
        let parts = action.precondition.conjuncts().iter().chain([instant.conditions.enabled(id), &action.urgent]);
        guesses.extend(parts.flat_map(|part| [part.clone(), !part.clone()]));
    }
    guesses
}
