//! Putting one obligation to the solver, with as little in it as its truth allows.

use super::general::Refuter;
use crate::model::stated_values;
use rustc_hash::FxHashSet;

use super::counterexample::counterexample;
use super::shrink::shrink;
use super::{Attempt, Checked, Obligation, Premise, Status};
use crate::budget::Budget;
use crate::logic::{Expr, Valuation};
use crate::solver::{Satisfiability, Strategy, Unknown};

const NOT_GENERAL: &str = "it does not follow from what the lemmas say of the members that it names";

/// A session for obligations of one premise, which have the assumption and φ or Θ in common.
pub(super) struct Prover<'a> {
    attempt: &'a Attempt,
    strategy: Strategy,
    session: Refuter,
    shared: Vec<Expr>,
    /// The conjuncts of the shared hypotheses.
    given: FxHashSet<Expr>,
}

impl<'a> Prover<'a> {
    pub fn new(attempt: &'a Attempt, first: Obligation, strategy: Strategy) -> Prover<'a> {
        let mut shared = attempt.claim(first).hypotheses;
        shared.truncate(1 + if first.premise == Premise::P2 { 1 } else { attempt.conjuncts.len() });
        let session = Refuter::new(&attempt.fts, strategy, &shared);
        let given = shared.iter().flat_map(Expr::conjuncts).cloned().collect();
        Prover { attempt, strategy, session, shared, given }
    }

    pub fn check(&mut self, obligation: Obligation, budget: &Budget) -> Checked {
        let mut checked = Checked { obligation, status: Status::Valid, engine: self.strategy.first_engine() };
        if let Err(stop) = budget.poll() {
            return Checked { status: Status::Unknown(stop.into()), ..checked };
        }
        let claim = self.attempt.claim(obligation);
        let own = claim.hypotheses.strip_prefix(&self.shared[..]).expect("a batch shares its first hypotheses");
        for part in open_parts(&claim.conclusion, own, &self.given) {
            let question = [own, &[!part]].concat();
            let answer = self.session.check(&question, budget);
            checked.engine = checked.engine.max(self.session.engine());
            match answer {
                Satisfiability::Unsat(_) => {}
                // Another part may yet have a counterexample, which says more.
                Satisfiability::Unknown(_) if matches!(checked.status, Status::Unknown(_)) => {}
                Satisfiability::Unknown(unknown) => checked.status = Status::Unknown(unknown),
                Satisfiability::Sat(mut model) => {
                    let Refuter::Plain(session) = &mut self.session else {
                        return Checked {
                            status: Status::Unknown(Unknown::Undecidable(NOT_GENERAL.to_owned())),
                            ..checked
                        };
                    };
                    if self.strategy == Strategy::Auto {
                        model = shrink(model, question, session, budget);
                    }
                    let confirmed = counterexample(self.attempt, obligation, &claim, model, budget);
                    return Checked { status: confirmed.map_or_else(Status::Unknown, Status::Invalid), ..checked };
                }
            }
        }
        checked
    }
}

/// Formulas whose conjunction is equivalent to `conclusion`, wherever `step` and all that is `given` hold.
///
/// A transition leaves most conjuncts of a large assertion alone, and the constants that it assigns settle most
/// of the others. The SAT solver refutes the rest far sooner one by one than as one wide disjunction.
pub(super) fn open_parts(conclusion: &Expr, step: &[Expr], given: &FxHashSet<Expr>) -> Vec<Expr> {
    let known: Valuation = step.iter().flat_map(stated_values).collect();
    let changed = conclusion.conjuncts().iter().filter(|part| !given.contains(part));
    let simplified = Expr::and(changed.map(|part| part.with_values(&known)));
    let mut seen = FxHashSet::default();
    simplified.conjuncts().iter().filter(|&part| !given.contains(part) && seen.insert(part)).cloned().collect()
}
