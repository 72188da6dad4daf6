//! Deciding the obligations of an attempt, in parallel.
//!
//! They are cut into batches that each share one solver session. The cut does not depend on the number of threads,
//! so neither does the result.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use rustc_hash::FxHashSet;

use super::counterexample::counterexample;
use super::{Attempt, Checked, Claim, Obligation, Premise, Status};
use crate::budget::{Budget, Limits};
use crate::logic::Expr;
use crate::solver::{Satisfiability, Session, Strategy};

/// The solver recurses on formulas, which may be nested deeply.
const STACK_BYTES: usize = 256 << 20;
/// Each batch translates φ anew, so there are few, and none is tiny.
const MOST_BATCHES: usize = 8;
const SMALLEST_BATCH: usize = 16;

#[derive(Clone, Debug)]
pub struct Settings {
    pub strategy: Strategy,
    pub jobs: NonZeroUsize,
    pub limits: Limits,
}

/// A status for every obligation, in the order of [`Attempt::obligations`].
pub fn check(attempt: &Attempt, settings: &Settings) -> Vec<Checked> {
    let obligations = attempt.obligations();
    let batches = batches(&obligations, settings.strategy);
    let next = AtomicUsize::new(0);
    let work = || {
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let done = numbers.map_while(|number| Some((number, check_batch(attempt, batches.get(number)?, settings))));
        done.collect::<Vec<_>>()
    };
    let mut done = thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        let spawn = |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).ok();
        let workers: Vec<_> = (0..settings.jobs.get().min(batches.len())).map_while(spawn).collect();
        let results = workers.into_iter().map(|worker| worker.join().unwrap_or_else(|e| std::panic::resume_unwind(e)));
        results.flatten().collect::<Vec<_>>()
    });
    done.extend(work());
    done.sort_by_key(|(number, _)| *number);
    done.into_iter().flat_map(|(_, checked)| checked).collect()
}

fn batches(obligations: &[Obligation], strategy: Strategy) -> Vec<&[Obligation]> {
    let size = match strategy {
        Strategy::Auto => obligations.len().div_ceil(MOST_BATCHES).max(SMALLEST_BATCH),
        Strategy::Automata => 1,
    };
    let premises =
        obligations.chunk_by(|a, b| std::mem::discriminant(&a.premise) == std::mem::discriminant(&b.premise));
    premises.flat_map(|premise| premise.chunks(size)).collect()
}

fn check_batch(attempt: &Attempt, batch: &[Obligation], settings: &Settings) -> Vec<Checked> {
    let budget = settings.limits.budget();
    let mut prover = Prover::new(attempt, batch, settings.strategy);
    let check = |&obligation: &Obligation| {
        settings.limits.announce(describe(attempt, obligation));
        let status = match budget.poll() {
            Ok(()) => return prover.check(obligation, &budget),
            Err(stop) => Status::Unknown(stop.into()),
        };
        Checked { obligation, status, engine: prover.session.engine() }
    };
    batch.iter().map(check).collect()
}

fn describe(attempt: &Attempt, obligation: Obligation) -> String {
    let name = &obligation.conjunct.map_or(&attempt.goal, |i| &attempt.conjuncts[i]).name;
    match obligation.premise {
        Premise::P1 => format!("P1 for {name}"),
        Premise::P2 => format!("P2 for {name}"),
        Premise::P3(id) => format!("P3 for {name} under {}", attempt.fts.transition(id).name),
    }
}

/// A session for obligations of one premise, which have all hypotheses but the last in common.
struct Prover<'a> {
    attempt: &'a Attempt,
    strategy: Strategy,
    session: Session,
    shared: Vec<Expr>,
    /// The operands of the shared hypotheses. A conclusion's operand that is among them needs no proof.
    given: FxHashSet<Expr>,
}

impl<'a> Prover<'a> {
    fn new(attempt: &'a Attempt, batch: &[Obligation], strategy: Strategy) -> Prover<'a> {
        let mut shared = attempt.claim(batch[0]).hypotheses;
        shared.truncate(shared.len() - usize::from(matches!(batch[0].premise, Premise::P3(_))));
        let mut session = Session::new(strategy);
        shared.iter().for_each(|hypothesis| session.assume(hypothesis));
        let given = shared.iter().flat_map(Expr::conjuncts).cloned().collect();
        Prover { attempt, strategy, session, shared, given }
    }

    fn check(&mut self, obligation: Obligation, budget: &Budget) -> Checked {
        let claim = self.attempt.claim(obligation);
        let question = self.question(&claim);
        let answer = match &question {
            Some(question) => self.session.check(question, budget),
            None => Satisfiability::Unsat(Vec::new()),
        };
        let engine = self.session.engine();
        let status = match answer {
            Satisfiability::Unsat(_) => Status::Valid,
            Satisfiability::Unknown(unknown) => Status::Unknown(unknown),
            Satisfiability::Sat(mut model) => {
                if self.strategy == Strategy::Auto {
                    model = super::shrink::shrink(model, question.unwrap_or_default(), &mut self.session, budget);
                }
                counterexample(self.attempt, obligation, &claim, model, budget)
                    .map_or_else(Status::Unknown, Status::Invalid)
            }
        };
        Checked { obligation, status, engine }
    }

    /// What must be unsatisfiable together with the shared hypotheses. `None` if they state the conclusion outright.
    fn question(&self, claim: &Claim) -> Option<Vec<Expr>> {
        let own = claim.hypotheses.strip_prefix(&self.shared[..]).expect("a batch shares its first hypotheses");
        let open = Expr::and(claim.conclusion.conjuncts().iter().filter(|part| !self.given.contains(part)).cloned());
        (open.as_bool() != Some(true)).then(|| [own, &[!open]].concat())
    }
}
