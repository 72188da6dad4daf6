//! The states from which a run can go on for ever in some way, and the proof that none of them is reachable.
//!
//! The zones of the reachable states are checked as for any proof by states. The fixpoints on them are trusted.

use super::check::Settings;
use super::states::{Closed, check_states};
use crate::budget::Stop;
use crate::logic::Expr;
use crate::model::{Fts, TimeKind};
use crate::solver::Unknown;
use crate::states::zones::{Coverage, Ground, Outset, Plan, States, Trouble};

/// Uppaal's maximal paths that stay in `good`: they take actions for ever, or idle for ever, or come to an end.
pub fn maximal<'g>(ground: &'g Ground, good: &States) -> Result<(States, Plan<'g>), Stop> {
    let leaves = ground.waiting_for(&ground.minus(&ground.valid, good)?)?;
    let ends = ground.minus(&ground.meet(good, &ground.deadlocked()?)?, &leaves)?;
    ground.sustained(good, &ground.union(&ground.idling(good)?, &ends)?)
}

/// No action is possible after any delay, and the delays are bounded.
pub fn time_actionlocks(ground: &Ground) -> Result<States, Stop> {
    ground.minus(&ground.deadlocked()?, &ground.idling(&ground.valid)?)
}

/// Time can diverge, and no action is ever possible.
pub fn pure_deadlocks(ground: &Ground) -> Result<States, Stop> {
    ground.meet(&ground.deadlocked()?, &ground.idling(&ground.valid)?)
}

/// Time cannot diverge, and every run can go on with actions.
pub fn zeno_timelocks(ground: &Ground) -> Result<States, Stop> {
    let timelocks = ground.minus(&ground.valid, &ground.divergent(&ground.valid)?.0)?;
    ground.minus(&timelocks, &ground.until(&timelocks, &time_actionlocks(ground)?)?.0)
}

/// Endlessly many actions within `good` can follow in bounded time. In dense time they then come to take less than 1.
pub struct Zeno<'g> {
    pub starts: States,
    /// It keeps to `within`, from where the spare clock is 0.
    pub plan: Plan<'g>,
    pub within: States,
    pub duration: i64,
}

pub fn zeno_runs<'g>(ground: &'g Ground, good: &States) -> Result<Zeno<'g>, Stop> {
    let duration = i64::from(ground.algebra.time == TimeKind::Dense);
    let within = ground.with_spare_at_most(good, duration)?;
    let (states, plan) = ground.sustained(&within, &ground.nothing())?;
    Ok(Zeno { starts: ground.with_spare_reset(&states)?, plan, within, duration })
}

/// The reachable states of a system, all of them.
pub struct Reached(Closed);

impl Reached {
    /// The first question of the program must be `false`.
    pub fn check(fts: &Fts, ground: &Ground, settings: &Settings) -> Result<Reached, Unknown> {
        if ground.space.abstraction.coverage() == Coverage::Simulates || !ground.space.program.wraps.is_empty() {
            return Err(Unknown::Undecidable(
                "endless runs cannot be followed where `T` is taken modulo a number".to_owned(),
            ));
        }
        check_states(fts, &Expr::bool(false), ground.space, settings).map(Reached)
    }

    /// The proof that no initial or no reachable state is in `set`, if that is so.
    pub fn exclude(&self, ground: &Ground, set: &States, outset: Outset) -> Result<Option<Closed>, Trouble> {
        Ok((!ground.may_have(set, outset)?).then(|| self.0.clone()))
    }
}
