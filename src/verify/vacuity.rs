//! Goals that are proved only because what they speak of never happens.

use crate::budget::{Budget, Work};
use crate::infer::{Exploration, Explored, inductive_subset};
use crate::logic::{Expr, Kind};
use crate::rule::Attempt;
use crate::solver::{Satisfiability, Session, Strategy};
use crate::states::system::System;
use crate::states::zones::Coverage;

/// For each of the ways to show it. An ordinary proof must not be slowed noticeably.
const WORK: Work = Work::millis(4);

/// The `A` of a proved goal `A => B`, or the trigger of a property, if a quick search shows that it never holds.
pub fn vacuous_premise(attempt: &Attempt, budget: &Budget) -> Option<Expr> {
    let premise = premise(attempt)?;
    let proved = Expr::and(attempt.conjuncts.iter().map(|conjunct| conjunct.formula.clone()));
    let question = [attempt.fts.assumption.clone(), proved.clone(), premise.clone()];
    if let Satisfiability::Unsat(_) = budget.within(WORK, || Session::new(Strategy::Auto).check(&question, budget)) {
        return Some(premise);
    }
    let never = [!premise.clone()];
    let is_vacuous = match budget.within(WORK, || {
        Exploration::new(&attempt.fts, &never, Coverage::Simulates, budget)?.advance(&attempt.fts, budget)
    }) {
        Ok(explored) => explored == Explored::Whole,
        Err(_) => {
            let mut whole = System::new(&attempt.fts);
            whole.assumption = Expr::and([whole.assumption.clone(), whole.encode(&proved)]);
            let never = [whole.encode(&never[0])];
            budget.within(WORK, || inductive_subset(&whole, &never, budget)).is_ok_and(|kept| !kept.is_empty())
        }
    };
    is_vacuous.then_some(premise)
}

/// A goal for each member of a family is vacuous only if it is so for all of them.
fn premise(attempt: &Attempt) -> Option<Expr> {
    (attempt.goal.is_claim() && attempt.goal.is_for_the_rule()).then_some(())?;
    if let Some(monitor) = attempt.goal.monitor() {
        return Some(monitor.watched()[0].clone());
    }
    let premise = |part: &Expr| match part.kind() {
        Kind::Implies(premise, _) => Some(premise.clone()),
        _ => None,
    };
    let premises: Option<Vec<Expr>> = attempt.goal.formula.conjuncts().iter().map(premise).collect();
    premises.filter(|premises| !premises.is_empty()).map(Expr::or)
}
