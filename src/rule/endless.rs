//! The states from which a run can go on for ever in some way, and the proof that none of them is reachable.
//!
//! The zones of the reachable states are checked as for any proof by states. The fixpoints on them are trusted.

use super::check::Settings;
use super::states::{Closed, check_states};
use crate::budget::Stop;
use crate::logic::{Expr, Linear, Type, Var};
use crate::model::{Fts, Measure, TimeKind};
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

/// The clocks and time stamps in the score of `measure`, if it grows beyond every number while time passes and they
/// are not set.
pub fn growing_with(fts: &Fts, measure: &Measure) -> Option<Vec<Var>> {
    let (mut rate, mut clocks) = (0i64, Vec::new());
    for (atom, factor) in Linear::of(&measure.score()).filter(|_| fts.monitors.is_empty())?.terms {
        let var = atom.as_var()?;
        if fts.advancing().any(|it| it == var) {
            rate = rate.checked_add(factor)?;
        }
        clocks.extend((!matches!(var.ty(), Type::Range(..))).then(|| var.clone()));
    }
    (rate > 0).then_some(clocks)
}

/// Time can diverge, and all the while a state of `measured` can still be reached.
pub struct Growth<'g> {
    pub states: States,
    /// It lets time pass within `states`.
    pub onward: Plan<'g>,
    /// It leads from there to `measured`.
    pub ending: Plan<'g>,
}

/// `ground` has no edge that sets one of [`growing_with`].
pub fn growth<'g>(ground: &'g Ground, measured: &States) -> Result<Growth<'g>, Stop> {
    let (hopeful, ending) = ground.until(&ground.valid, measured)?;
    let (states, onward) = ground.divergent(&hopeful)?;
    Ok(Growth { states, onward, ending })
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
