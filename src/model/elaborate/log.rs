//! The messages of one run, and the count of its work.

use super::scope::General;
use crate::logic::Var;
use crate::model::{Fault, FaultId};
use rustc_hash::FxHashMap;
use rustc_hash::FxHashSet;

use super::constant_uses::ConstantUses;
use super::ranges::Ranges;
use crate::source::{Diagnostic, Severity, Span, limits};

/// The cause is already in the [`Log`].
#[derive(Clone, Copy, Debug)]
pub struct Failed;

pub type Checked<T> = Result<T, Failed>;

#[derive(Default)]
pub struct Log {
    diagnostics: Vec<Diagnostic>,
    /// A fault in a family or a predicate is met once for each instance, and reported once.
    places: FxHashSet<(Span, Severity)>,
    errors: usize,
    /// Symbols checked so far.
    work: u64,
    /// A limit was passed, so all further work fails at once.
    stopped: bool,
    /// While set, errors are expected and are not recorded.
    pub trying: bool,
    /// The number for the next quantified variable.
    pub next_bound: u32,
    pub constant_uses: ConstantUses,
    pub ranges: Ranges,
    /// In a model for every size.
    pub general: Option<General>,
    /// The parameters that were constants, and the variables that were unrolled for that.
    pub unsettled: std::collections::BTreeSet<Var>,
    /// The parameters that ranges would need the values of.
    pub wanted: std::collections::BTreeSet<Var>,
    pub faults: FxHashMap<Fault, FaultId>,
}

impl Log {
    pub fn starting_at(next_bound: u32) -> Log {
        Log { next_bound, ..Log::default() }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) -> Failed {
        let place = diagnostic.labels.first().map(|(span, _)| (*span, diagnostic.severity));
        let has_room = diagnostic.severity == Severity::Error || self.diagnostics.len() < limits::WARNINGS;
        if has_room && !self.trying && !self.stopped && place.is_none_or(|place| self.places.insert(place)) {
            self.errors += usize::from(diagnostic.severity == Severity::Error);
            self.stopped = self.errors >= limits::ERRORS;
            self.diagnostics.push(diagnostic);
        }
        Failed
    }

    pub fn count(&self) -> usize {
        self.diagnostics.len()
    }

    /// Adds `note` to the message that came next after the first `count`, if any did and it has none.
    pub fn explain_after(&mut self, count: usize, note: &str) {
        if let Some(diagnostic) = self.diagnostics.get_mut(count).filter(|diagnostic| diagnostic.notes.is_empty()) {
            diagnostic.notes.push(note.to_owned());
        }
    }

    /// Whether an error here would be recorded. A message that is costly to make is not made otherwise.
    pub fn wants(&self, span: Span) -> bool {
        !self.trying && !self.stopped && !self.places.contains(&(span, Severity::Error))
    }

    /// Reports that a limit was passed, and ends the run.
    pub fn stop(&mut self, error: Diagnostic) -> Failed {
        if !std::mem::replace(&mut self.stopped, true) {
            self.errors += 1;
            self.diagnostics.push(error);
        }
        Failed
    }

    /// Takes back the messages after the first `count`, and gives the first error among them.
    pub fn retract(&mut self, count: usize) -> Option<Diagnostic> {
        let errors = Vec::from_iter(self.diagnostics.drain(count..).filter(|it| it.severity == Severity::Error));
        self.errors -= errors.len();
        errors.into_iter().next()
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Counts symbols against the limit on the size of a model.
    pub fn spend(&mut self, symbols: u64, span: Span) -> Checked<()> {
        self.work = self.work.saturating_add(symbols);
        if self.stopped {
            return Err(Failed);
        }
        if self.work <= limits::EXPANDED_SIZE {
            return Ok(());
        }
        let error = Diagnostic::error("the model is too large once predicates, families and ranges are expanded");
        Err(self.stop(error.label(span, format!("the limit of {} symbols is passed here", limits::EXPANDED_SIZE))))
    }

    /// Fails now if that many symbols could never fit, so that the refusal does not wait for them to be made.
    pub fn foresee(&mut self, symbols: u64, span: Span) -> Checked<()> {
        if symbols > limits::EXPANDED_SIZE { self.spend(symbols, span) } else { Ok(()) }
    }

    /// The warnings, or everything if there is an error.
    pub fn finish(mut self) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
        std::mem::take(&mut self.ranges).warnings().for_each(|warning| _ = self.report(warning));
        if self.has_errors() { Err(self.diagnostics) } else { Ok(self.diagnostics) }
    }
}
