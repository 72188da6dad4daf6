//! Which conjuncts of φ the obligations of a finished proof rest on.

use super::general::Refuter;
use std::collections::BTreeSet;

use super::prover::open_parts;
use super::{Attempt, Obligation, Premise};
use crate::budget::Budget;
use crate::logic::Expr;
use crate::solver::{Satisfiability, Strategy};

/// For each obligation, positions in [`Attempt::conjuncts`] that suffice as hypotheses beside the concluded conjunct,
/// and none of which can be left out. `None` if an obligation is not valid, or a limit was reached.
pub fn needed(attempt: &Attempt, budget: &Budget) -> Option<Vec<Vec<usize>>> {
    needed_for(attempt, attempt.obligations(), budget).into_iter().collect()
}

/// The same for some obligations, each on its own.
pub fn needed_for(attempt: &Attempt, obligations: Vec<Obligation>, budget: &Budget) -> Vec<Option<Vec<usize>>> {
    let mut session = Refuter::new(&attempt.fts, Strategy::Auto, std::slice::from_ref(&attempt.fts.assumption));
    obligations.into_iter().map(|obligation| needed_by(attempt, obligation, &mut session, budget)).collect()
}

fn needed_by(attempt: &Attempt, obligation: Obligation, session: &mut Refuter, budget: &Budget) -> Option<Vec<usize>> {
    let claim = attempt.claim(obligation);
    let count = if obligation.premise == Premise::P2 { 0 } else { attempt.conjuncts.len() };
    let (conjuncts, step) = claim.hypotheses[1..].split_at(count);
    let own = obligation.conjunct.and_then(|own| conjuncts.get(own));
    let given = own.into_iter().flat_map(Expr::conjuncts).cloned().collect();
    let parts = open_parts(&claim.conclusion, step, &given);
    // The inner `None` says that `kept` does not suffice.
    let mut core_of = |kept: &[usize]| -> Option<Option<Vec<usize>>> {
        let mut used = BTreeSet::new();
        for part in &parts {
            let hypotheses = kept.iter().map(|&i| &conjuncts[i]).chain(own).chain(step);
            match session.check(&Vec::from_iter(hypotheses.cloned().chain([!part.clone()])), budget) {
                Satisfiability::Unsat(core) => used.extend(core.into_iter().filter_map(|position| kept.get(position))),
                Satisfiability::Sat(_) => return Some(None),
                Satisfiability::Unknown(_) => return None,
            }
        }
        Some(Some(used.into_iter().collect()))
    };
    if let Some(none) = core_of(&[])? {
        return Some(none);
    }
    let mut kept = core_of(&Vec::from_iter((0..count).filter(|&i| Some(i) != obligation.conjunct)))??;
    for dropped in kept.clone().into_iter().rev() {
        let fewer: Vec<usize> = kept.iter().copied().filter(|&i| i != dropped).collect();
        if !fewer.is_empty() && fewer.len() < kept.len() {
            kept = core_of(&fewer)?.unwrap_or(kept);
        }
    }
    Some(kept)
}
