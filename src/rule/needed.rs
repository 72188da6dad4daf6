//! Which conjuncts of φ a valid obligation rests on.

use super::{Attempt, Obligation, Premise};
use crate::budget::Budget;
use crate::logic::Expr;
use crate::solver::{Satisfiability, Session, Strategy};

/// Positions in [`Attempt::conjuncts`] that suffice as hypotheses, none of which can be left out.
/// `None` if the obligation is not valid, or a limit was reached.
pub fn needed(attempt: &Attempt, obligation: Obligation, budget: &Budget) -> Option<Vec<usize>> {
    let mut claim = attempt.claim(obligation);
    let count = if obligation.premise == Premise::P2 { 0 } else { attempt.conjuncts.len() };
    let conjuncts: Vec<Expr> = claim.hypotheses.drain(1..=count).collect();
    if let Some(own) = obligation.conjunct.filter(|&own| conjuncts.get(own) == Some(&claim.conclusion))
        && claim.conclusion.as_bool().is_none()
    {
        return Some(vec![own]);
    }
    let mut session = Session::new(Strategy::Auto);
    session.assume(&!claim.formula());
    let mut core_of = |kept: &[usize]| {
        let hypotheses: Vec<Expr> = kept.iter().map(|&i| conjuncts[i].clone()).collect();
        match session.check(&hypotheses, budget) {
            Satisfiability::Unsat(core) => Some(Some(core.into_iter().map(|position| kept[position]).collect())),
            Satisfiability::Sat(_) => Some(None),
            Satisfiability::Unknown(_) => None,
        }
    };
    let mut kept: Vec<usize> = core_of(&Vec::from_iter(0..count))??;
    // The concluded conjunct goes last: of two explanations, the one that uses it is the natural one.
    let mut order = kept.clone();
    order.sort_by_key(|&i| (Some(i) == obligation.conjunct, std::cmp::Reverse(i)));
    for dropped in order {
        let fewer: Vec<usize> = kept.iter().copied().filter(|&i| i != dropped).collect();
        if fewer.len() < kept.len() {
            kept = core_of(&fewer)?.unwrap_or(kept);
        }
    }
    Some(kept)
}
