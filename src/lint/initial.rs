//! Some state must satisfy the initial condition, or every goal would be provable.

use crate::budget::Budget;
use crate::budget::Work;
use crate::logic::Expr;
use crate::model::Clause;
use crate::model::Network;
use crate::solver::{Satisfiability, Session, Strategy};
use crate::source::Diagnostic;

/// Clauses pointed at in the error.
const MOST_POINTED_AT: usize = 8;
/// Work for each symbol of the initial condition, beyond a fixed share.
const SHARE_PER_SYMBOL: u64 = 1_000;

/// An error if no state can start, and a warning if that is not known.
pub fn initial_condition(network: &Network, budget: &Budget) -> Option<Diagnostic> {
    Start { network, budget }.check()
}

struct Start<'a> {
    network: &'a Network,
    budget: &'a Budget,
}

impl Start<'_> {
    fn check(&self) -> Option<Diagnostic> {
        let invariants: Vec<Clause> = self.network.location_invariants().collect();
        let clauses: Vec<&Clause> =
            self.network.assumptions.iter().chain(self.network.initial_clauses()).chain(&invariants).collect();
        let share =
            Work(Work::millis(2_000).0 + SHARE_PER_SYMBOL * clauses.iter().map(|it| it.formula.size()).sum::<u64>());
        self.budget.within(share, || match self.together(&clauses) {
            Satisfiability::Sat(_) => None,
            Satisfiability::Unsat(core) => {
                Some(contradiction(&self.narrowed(core.into_iter().map(|position| clauses[position]).collect())))
            }
            Satisfiability::Unknown(why) => Some(
                Diagnostic::warning(format!("cannot tell whether any state satisfies the initial condition: {why}"))
                    .note("if none does, every goal is provable"),
            ),
        })
    }

    fn together(&self, clauses: &[&Clause]) -> Satisfiability {
        let formulas: Vec<Expr> = clauses.iter().map(|clause| clause.formula.clone()).collect();
        Session::new(Strategy::Auto).check(&formulas, self.budget)
    }

    /// Drops the clauses that the contradiction does not need, for as long as the work lasts.
    fn narrowed<'c>(&self, mut clauses: Vec<&'c Clause>) -> Vec<&'c Clause> {
        for position in (0..clauses.len()).rev().take_while(|_| self.budget.poll().is_ok()) {
            let dropped = clauses.remove(position);
            if !matches!(self.together(&clauses), Satisfiability::Unsat(_)) {
                clauses.insert(position, dropped);
            }
        }
        clauses
    }
}

fn contradiction(clauses: &[&Clause]) -> Diagnostic {
    let mut places: Vec<_> = clauses.iter().filter_map(|clause| clause.span).collect();
    places.sort_by(|earlier, later| later.cmp(earlier));
    places.dedup();
    let mut error = Diagnostic::error("no state satisfies the initial condition, so every goal would be provable");
    for (position, span) in places.iter().enumerate().take(MOST_POINTED_AT) {
        let remark = match (position, places.len()) {
            (0, 1) => "this cannot hold",
            (0, _) => "this cannot hold...",
            _ => "...together with this",
        };
        error = error.label(*span, remark);
    }
    if clauses.iter().any(|clause| clause.span.is_none()) { error.note("`T` is 0 at the start") } else { error }
}
