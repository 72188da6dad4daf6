//! How to prove.

use std::num::NonZeroUsize;
use std::time::Duration;

use crate::budget::Limits;
use crate::rule::Settings;
use crate::solver::Strategy;
use crate::verify::{Dependencies, Effort, Request};

/// The options of [`Model::prove`](crate::Model::prove). By default: no inference, no limits, and all cores.
#[derive(Clone, Debug)]
pub struct Options {
    effort: Effort,
    timeout: Option<Duration>,
    megabytes: Option<usize>,
    jobs: NonZeroUsize,
}

impl Default for Options {
    fn default() -> Options {
        let jobs = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        Options { effort: Effort::Hints, timeout: None, megabytes: None, jobs }
    }
}

impl Options {
    /// Whether to search for the missing lemmas, as `--infer` does.
    pub fn infer(self, infer: bool) -> Options {
        Options { effort: if infer { Effort::Infer } else { Effort::Hints }, ..self }
    }

    /// Stops each call after this long.
    pub fn timeout(self, timeout: Duration) -> Options {
        Options { timeout: Some(timeout), ..self }
    }

    /// Stops when the whole process holds this many megabytes.
    pub fn memory(self, megabytes: usize) -> Options {
        Options { megabytes: Some(megabytes), ..self }
    }

    /// The number of threads. The result does not depend on it.
    pub fn jobs(self, jobs: NonZeroUsize) -> Options {
        Options { jobs, ..self }
    }

    pub(super) fn limits(&self) -> Limits {
        Limits::new(self.timeout, self.megabytes)
    }

    pub(super) fn request(&self) -> Request {
        let settings = Settings { strategy: Strategy::Auto, jobs: self.jobs, limits: self.limits() };
        Request { effort: self.effort, dependencies: Dependencies::Skip, settings }
    }
}
