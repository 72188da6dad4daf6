//! The four checks of Gomez's thesis (2006), section 3.2.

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
    pub const ALL: [Check; 4] = [Check::TimeActionlock, Check::ZenoTimelock, Check::ZenoRun, Check::Deadlock];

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
