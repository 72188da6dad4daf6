//! The rules for `P leadsto Q within U`. Each premise may assume the lemmas, which P2 and P3 prove.
//!
//! The single-step rule, with a term t for the time by which Q is due:
//!
//! - **S1** 0 ≤ U, and P & ~Q ⇒ t ≤ T + U,
//! - **S2** P & ~Q & ρ ⇒ Q′ | P′ & t′ ≤ t for every transition ρ, and
//! - **S3** P & ~Q & ρ ⇒ T′ ≤ t for TICK.
//!
//! Transitivity, with proved links `Pk leadsto Qk within Uk` and with Q0 = P:
//!
//! - **C1** Qk ⇒ Q | P(k+1) | ... | Pn for each k, and
//! - **C2** each Uk ≥ 0, and U1 + ... + Un ≤ U, if there is a U.

use super::Premise;
use crate::logic::Expr;
use crate::model::{Argument, Fts, Response, Steps};

pub(super) fn premises(argument: &Argument, fts: &Fts) -> Vec<Premise> {
    match &argument.steps {
        Steps::Due(_) => [Premise::S1]
            .into_iter()
            .chain(fts.transition_ids().map(Premise::S2))
            .chain([Premise::S3(fts.tick())])
            .collect(),
        Steps::Chain(links) => {
            (0..=links.len()).map(Premise::C1).chain(argument.claim.bound.as_ref().map(|_| Premise::C2)).collect()
        }
    }
}

/// What one of the [`premises`] assumes beside the lemmas and ρ, and what it concludes.
pub(super) fn implication(argument: &Argument, premise: Premise, fts: &Fts) -> (Expr, Expr) {
    let (goal, time, zero) = (&argument.claim, Expr::from(fts.time()), Expr::int(0));
    let bound = |claim: &Response| claim.bound.clone().expect("a bound is proved only from bounds");
    match (&argument.steps, premise) {
        (Steps::Due(due), Premise::S1) => {
            let is_soon = goal.is_open().implies(due.clone().at_most(time.plus(bound(goal))));
            (Expr::bool(true), Expr::and([zero.at_most(bound(goal)), is_soon]))
        }
        (Steps::Due(due), Premise::S2(id)) => {
            let next = |term: &Expr| fts.transition(id).after(term);
            (
                goal.is_open(),
                Expr::or([next(&goal.response), Expr::and([next(&goal.trigger), next(due).at_most(due.clone())])]),
            )
        }
        (Steps::Due(due), Premise::S3(tick)) => {
            (goal.is_open(), fts.transition(tick).after(&time).at_most(due.clone()))
        }
        (Steps::Chain(links), Premise::C1(done)) => {
            let later = links[done..].iter().map(|link| &link.claim.trigger);
            (argument.reached_after(done).clone(), Expr::or([&goal.response].into_iter().chain(later).cloned()))
        }
        (Steps::Chain(links), Premise::C2) => {
            let bounds = links.iter().map(|link| bound(&link.claim));
            let fits = bounds.clone().fold(zero.clone(), Expr::plus).at_most(bound(goal));
            (Expr::bool(true), Expr::and([fits].into_iter().chain(bounds.map(|it| zero.clone().at_most(it)))))
        }
        _ => unreachable!("{premise:?} is no premise of this rule"),
    }
}
