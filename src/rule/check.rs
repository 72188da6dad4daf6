//! Deciding the obligations of an attempt, in parallel.
//!
//! They are cut into batches that each share one solver session. The cut does not depend on the number of threads,
//! so neither does the result.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::prover::Prover;
use super::{Attempt, Checked, Obligation};
use crate::budget::Limits;
use crate::budget::STACK_BYTES;
use crate::solver::Strategy;

/// Each batch translates φ anew, so there are few, and none is tiny.
const MOST_BATCHES: usize = 8;
const SMALLEST_BATCH: usize = 16;

#[derive(Clone, Debug)]
pub struct Settings {
    pub strategy: Strategy,
    pub jobs: NonZeroUsize,
    pub limits: Limits,
}

/// One thread, and no limits.
impl Default for Settings {
    fn default() -> Settings {
        Settings { strategy: Strategy::default(), jobs: NonZeroUsize::MIN, limits: Limits::default() }
    }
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
    let mut done = Vec::from_iter(in_parallel(settings.jobs.get().min(batches.len()), work).into_iter().flatten());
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
    let mut prover = Prover::new(attempt, batch[0], settings.strategy);
    let check = |&obligation: &Obligation| {
        settings.limits.announce(attempt.describe(obligation));
        prover.check(obligation, &budget)
    };
    batch.iter().map(check).collect()
}

/// Runs `work` on that many threads, and then once more on this one, which finds nothing left unless it is the only one.
pub(super) fn in_parallel<T: Send>(threads: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
    let mut done: Vec<T> = thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        let spawn = |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &work).ok();
        let workers: Vec<_> = (0..threads).map_while(spawn).collect();
        workers.into_iter().map(|worker| worker.join().unwrap_or_else(|e| std::panic::resume_unwind(e))).collect()
    });
    done.push(work());
    done
}
