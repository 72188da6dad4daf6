//! Limits on time, memory and work. Every engine polls them, and reaching one gives `unknown`, never a verdict.

use std::cell::Cell;
use std::fmt;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

/// Steps between two looks at the clock.
const POLL_EVERY: u64 = 4096;
/// Asking the system for the resident size costs far more than reading the clock.
const MEMORY_POLL: Duration = Duration::from_millis(10);
const MEGABYTE: usize = 1 << 20;
/// What work gets beyond a limit, to wind down and to report.
const GRACE: Duration = Duration::from_millis(400);
const MEMORY_GRACE: usize = 16 * MEGABYTE;
/// Formulas are walked recursively. Only the pages that are touched cost memory.
pub const STACK_BYTES: usize = 256 * MEGABYTE;

/// Why work ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Timeout,
    Memory,
    Interrupted,
    /// The allowance given to [`Budget::within`] is used up.
    Exhausted,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Stop::Timeout => "the time limit was reached",
            Stop::Memory => "the memory limit was reached",
            Stop::Interrupted => "interrupted",
            Stop::Exhausted => "its share of work was used up",
        })
    }
}

/// An amount of work, counted and not timed so that results are reproducible. A step is roughly 50 ns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Work(pub u64);

impl Work {
    /// About as much as one core does in that many milliseconds.
    pub const fn millis(millis: u64) -> Work {
        Work(millis.saturating_mul(20_000))
    }
}

/// The limits of one command, shared by all its threads.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    deadline: Option<Instant>,
    memory_bytes: Option<usize>,
    /// What each budget starts with.
    ration: Option<Work>,
    interrupted: Arc<OnceLock<Instant>>,
    /// A remark that stays, and what is being done.
    activity: Arc<Mutex<(&'static str, String)>>,
}

impl Limits {
    /// The time limit counts from now. The memory limit is on the resident size of the whole process.
    pub fn new(timeout: Option<Duration>, megabytes: Option<usize>) -> Limits {
        Limits {
            deadline: timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            memory_bytes: megabytes.map(|megabytes| megabytes.saturating_mul(MEGABYTE)),
            ..Limits::default()
        }
    }

    /// Makes all work under these limits stop soon.
    pub fn interrupt(&self) {
        self.interrupted.get_or_init(Instant::now);
    }

    /// The limit that was passed so clearly that work which polls would have ended by now.
    pub fn overrun(&self) -> Option<Stop> {
        let is_past = |moment: Option<Instant>| moment.is_some_and(|moment| moment.elapsed() > GRACE);
        let is_full = |limit: usize| resident_bytes() > limit.saturating_add((limit / 10).max(MEMORY_GRACE));
        match () {
            _ if is_past(self.interrupted.get().copied()) => Some(Stop::Interrupted),
            _ if is_past(self.deadline) => Some(Stop::Timeout),
            _ => self.memory_bytes.is_some_and(is_full).then_some(Stop::Memory),
        }
    }

    /// Says what is being done now, for a progress line.
    pub fn announce(&self, activity: impl Into<String>) {
        if let Ok(mut current) = self.activity.lock() {
            current.1 = activity.into();
        }
    }

    /// Puts `remark` in front of each activity, until the next one.
    pub fn remark(&self, remark: &'static str) {
        if let Ok(mut current) = self.activity.lock() {
            current.0 = remark;
        }
    }

    /// What was last announced.
    pub fn activity(&self) -> String {
        self.activity.lock().map(|current| format!("{}{}", current.0, current.1)).unwrap_or_default()
    }

    /// The same limits, for budgets that each end after `work`.
    pub fn rationed(&self, work: Work) -> Limits {
        Limits { ration: Some(work), ..self.clone() }
    }

    /// A budget for one thread.
    pub fn budget(&self) -> Budget {
        Budget {
            limits: self.clone(),
            spent: Cell::new(0),
            allowance: Cell::new(self.ration.map_or(u64::MAX, |work| work.0)),
            next_poll: Cell::new(0),
            memory_polled: Cell::new(Instant::now()),
        }
    }
}

/// One thread's view of the [`Limits`], with a count of the work done.
#[derive(Debug)]
pub struct Budget {
    limits: Limits,
    spent: Cell<u64>,
    allowance: Cell<u64>,
    next_poll: Cell<u64>,
    memory_polled: Cell<Instant>,
}

impl Budget {
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub fn spent(&self) -> Work {
        Work(self.spent.get())
    }

    /// Counts `steps` of work. Cheap enough for an inner loop.
    #[inline]
    pub fn spend(&self, steps: u64) -> Result<(), Stop> {
        let spent = self.spent.get().saturating_add(steps);
        self.spent.set(spent);
        if spent < self.next_poll.get() { Ok(()) } else { self.poll() }
    }

    /// Asks before a large allocation, which could pass the limit between two polls.
    pub fn reserve(&self, bytes: usize) -> Result<(), Stop> {
        if bytes < MEGABYTE { Ok(()) } else { self.room_for(bytes) }
    }

    /// Runs `task`, during which [`Budget::spend`] fails with [`Stop::Exhausted`] once `work` is used up.
    pub fn within<T>(&self, work: Work, task: impl FnOnce() -> T) -> T {
        let outer = self.allowance.get();
        self.allowance.set(outer.min(self.spent.get().saturating_add(work.0)));
        self.next_poll.set(self.next_poll.get().min(self.allowance.get()));
        let result = task();
        self.allowance.set(outer);
        result
    }

    /// Looks at every limit now.
    #[cold]
    pub fn poll(&self) -> Result<(), Stop> {
        self.next_poll.set(0);
        if self.limits.interrupted.get().is_some() {
            return Err(Stop::Interrupted);
        }
        let now = Instant::now();
        if self.limits.deadline.is_some_and(|deadline| now >= deadline) {
            return Err(Stop::Timeout);
        }
        if self.spent.get() >= self.allowance.get() {
            return Err(Stop::Exhausted);
        }
        if now - self.memory_polled.get() >= MEMORY_POLL {
            self.room_for(0)?;
            self.memory_polled.set(now);
        }
        self.next_poll.set(self.spent.get().saturating_add(POLL_EVERY).min(self.allowance.get()));
        Ok(())
    }

    fn room_for(&self, bytes: usize) -> Result<(), Stop> {
        let Some(limit) = self.limits.memory_bytes else { return Ok(()) };
        if resident_bytes().saturating_add(bytes) > limit { Err(Stop::Memory) } else { Ok(()) }
    }
}

fn resident_bytes() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem)
}

/// Runs `task` on a stack that is deep enough for any formula within the limits on input.
pub fn on_large_stack<T: Send>(task: impl FnOnce() -> T + Send) -> T {
    let mut task = Some(task);
    let mut run = || task.take().map(|task| task());
    let result = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &mut run).ok()?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    // A cap on address space may leave no room for the large stack.
    result.or_else(run).expect("the task runs once")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_allowance_ends_at_the_exact_step_and_only_inside_its_task() {
        let budget = Limits::default().budget();
        let done = budget.within(Work(10_000), || (0..).take_while(|_| budget.spend(1).is_ok()).count());
        assert_eq!(done, 9_999);
        assert_eq!(budget.spend(1), Ok(()));
    }

    #[test]
    fn an_inner_allowance_cannot_exceed_the_outer() {
        let budget = Limits::default().budget();
        let result = budget.within(Work(5), || budget.within(Work(500), || budget.spend(6)));
        assert_eq!(result, Err(Stop::Exhausted));
    }

    #[test]
    fn each_limit_gives_its_own_reason() {
        assert_eq!(Limits::new(Some(Duration::ZERO), None).budget().spend(1), Err(Stop::Timeout));
        assert_eq!(Limits::new(None, Some(1)).budget().reserve(2 * MEGABYTE), Err(Stop::Memory));
        let limits = Limits::default();
        limits.interrupt();
        assert_eq!(limits.budget().spend(1), Err(Stop::Interrupted));
    }
}
