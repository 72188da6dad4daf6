//! Can time stop? The four checks of Gomez's thesis (2006), section 3.2.
//!
//! Each is brought down to a formula about one state, which is then shown unreachable by the invariance rule or
//! reached by a replayed run. No graph of zones is ever asked whether a state has a way out.

mod analysis;
mod bursts;
mod conditions;
mod eliminate;
mod instant;
mod lasso;
mod measure;
mod oracle;
mod probe;
mod progress;
#[cfg(test)]
mod tests;
mod trap;
mod weights;
mod zeno;

pub use analysis::analyse;
pub use measure::Measure;
pub use probe::probe;
pub use progress::Reason;

use crate::model::TransitionId;
use crate::states::Run;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Check {
    /// A reachable state allows neither an action nor a tick.
    TimeActionlock,
    /// A reachable state starts no run in which time diverges, and every run from it can go on with actions.
    ZenoTimelock,
    /// A reachable state starts an endless run of actions with no tick.
    ZenoRun,
    /// A reachable state lets time diverge but never allows an action again.
    Deadlock,
}

impl Check {
    const ALL: [Check; 4] = [Check::TimeActionlock, Check::ZenoTimelock, Check::ZenoRun, Check::Deadlock];

    pub fn name(self) -> &'static str {
        match self {
            Check::TimeActionlock => "time-actionlock",
            Check::ZenoTimelock => "zeno-timelock",
            Check::ZenoRun => "zeno-run",
            Check::Deadlock => "deadlock",
        }
    }

    pub fn stops_time(self) -> bool {
        matches!(self, Check::TimeActionlock | Check::ZenoTimelock)
    }
}

#[derive(Clone, Debug)]
pub enum Finding {
    Absent(Grounds),
    Found(Witness),
    /// With a phrase that says what stood in the way.
    Unknown(String),
}

#[derive(Clone, Debug)]
pub struct Witness {
    /// Ends in a state of the kind that the check looks for. In a timelock, no tick follows that state.
    pub run: Run,
    /// For the two Zeno checks, the actions that repeat from there.
    pub cycle: Vec<TransitionId>,
}

/// What an absence rests on.
#[derive(Clone, Debug)]
pub struct Grounds {
    pub argument: Argument,
    /// Actions that the runs in question take only finitely often. Each reason counts on those before it.
    pub set_aside: Vec<(TransitionId, Reason)>,
    /// The model's own assertions that were at hand, by name. The rule has proved each.
    pub assertions: Vec<String>,
    /// `None` if no state at all is of the kind left to exclude. Otherwise the rule has proved that no reachable one
    /// is, with these lemmas.
    pub lemmas: Option<Vec<String>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Argument {
    /// The check's own condition never holds.
    Direct,
    /// Every action is set aside.
    ActionsRunOut,
    /// The actions that are not set aside are taken at most this often between two ticks.
    Bounded(i64),
    /// A Zeno-timelock would start a Zeno run.
    NoZenoRun,
    /// Taking only actions whose deadlines have come, every action is set aside.
    DeadlinesRunOut,
    /// Wherever time is held back, an action that is set aside is enabled, or one of these sequences leaves
    /// fewer deadlines due or leads to a time-actionlock.
    WayOut(Vec<Vec<TransitionId>>),
}
