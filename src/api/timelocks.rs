//! Whether time can stop.

use std::fmt;

use super::Run;
use crate::report::Colour;
use crate::report::text::{Detail, timelock as report};
use crate::rule::progress::Check;
use crate::source::Sources;
use crate::timelock;
use crate::verify::Verifier;

/// The answer to one check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    /// No reachable state is of that kind.
    Absent,
    /// This run ends in one.
    Found(Run),
    /// With what stood in the way.
    Unknown(String),
}

/// The four checks. It displays as the report that `dta timelock` prints.
#[derive(Clone, Debug)]
pub struct Timelocks {
    /// A state from which time cannot diverge and no action is ever possible.
    pub time_actionlock: Finding,
    /// A state from which actions go on for ever and time cannot.
    pub zeno_timelock: Finding,
    /// A state that starts an endless run of actions in bounded time.
    pub zeno_run: Finding,
    /// A state from which time passes but no action is ever possible.
    pub deadlock: Finding,
    report: String,
}

impl Timelocks {
    pub(super) fn of(verifier: &Verifier, findings: &timelock::Findings, sources: &Sources) -> Timelocks {
        let Verifier { model, fts, .. } = verifier;
        let [time_actionlock, zeno_timelock, zeno_run, deadlock] =
            Check::ALL.map(|check| match &findings.checks[&check] {
                timelock::Finding::Absent(_) => Finding::Absent,
                timelock::Finding::Found(witness) => Finding::Found(Run::of(fts, &witness.run)),
                timelock::Finding::Unknown(why) => Finding::Unknown(why.clone()),
            });
        let report = report::Timelocks { model, fts }.document(findings, Detail::Brief).to_text(sources, Colour::Off);
        Timelocks { time_actionlock, zeno_timelock, zeno_run, deadlock, report }
    }
}

impl fmt::Display for Timelocks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report)
    }
}
