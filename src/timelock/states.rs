//! The four checks on all reachable states, which works in both kinds of time.

use std::collections::BTreeMap;

use super::finding::{Finding, Witness};
use crate::budget::Budget;
use crate::infer::survey::{no_run, run_of, survey, until_repeated};
use crate::model::Fts;
use crate::rule::Settings;
use crate::rule::endless::{self, Reached};
use crate::rule::progress::{Absence, Check};
use crate::solver::Unknown;
use crate::states::Run;
use crate::states::runs::transitions_of;
use crate::states::zones::{Ground, Outset, States, Trouble};

/// A finding for each of `checks`.
pub fn by_states(fts: &Fts, checks: &[Check], budget: &Budget) -> BTreeMap<Check, Finding> {
    let settings = Settings { limits: budget.limits().clone(), ..Settings::default() };
    let found = survey(fts, &[], &settings, budget, |mut ground, reached, _| {
        ground.connect(&ground.valid.clone())?;
        let finding = |check: &Check| {
            budget.limits().announce(format!("looking for a {}", check.name()));
            (
                *check,
                find(fts, &ground, reached, *check)
                    .unwrap_or_else(|why| Finding::Unknown(Unknown::from(why).to_string())),
            )
        };
        Ok(checks.iter().map(finding).collect())
    });
    found.unwrap_or_else(|why| {
        checks.iter().map(|check| (*check, Finding::Unknown(format!("zones do not decide it: {why}")))).collect()
    })
}

fn find(fts: &Fts, ground: &Ground, reached: &Reached, check: Check) -> Result<Finding, Trouble> {
    let states = match Absence::by_states(check, ground, reached)? {
        Ok(absence) => return Ok(Finding::Absent(absence)),
        Err(states) => states,
    };
    // The best witness of a timelock is one after which time never passes at all.
    let frozen = match check.stops_time() {
        true => ground.minus(&states, &ground.until(&states, &ground.meet(&states, &ground.delaying()?)?)?.0)?,
        false => ground.nothing(),
    };
    let states = if ground.may_have(&frozen, Outset::Reachable)? { frozen } else { states };
    if matches!(check, Check::ZenoRun | Check::ZenoTimelock) {
        return zeno_run(fts, ground, if check == Check::ZenoRun { &ground.valid } else { &states })
            .map(Finding::Found);
    }
    let walk = ground.walk_to(&states, Outset::Reachable)?.ok_or_else(no_run)?;
    Ok(Finding::Found(Witness { run: run_of(fts, ground, &walk, walk.legs.len())?.0, cycle: Vec::new() }))
}

fn zeno_run(fts: &Fts, ground: &Ground, within: &States) -> Result<Witness, Trouble> {
    let zeno = endless::zeno_runs(ground, within)?;
    let mut walk = ground.walk_to(&zeno.starts, Outset::Reachable)?.ok_or_else(no_run)?;
    walk.spare_ceiling = zeno.duration;
    let first = until_repeated(&mut walk, &zeno.plan, &zeno.within)?.ok_or_else(no_run)?;
    let (Run { initial, mut steps }, count) = run_of(fts, ground, &walk, first)?;
    let cycle = transitions_of(&steps.split_off(count)).into_iter().filter(|id| *id != fts.tick()).collect();
    Ok(Witness { run: Run { initial, steps }, cycle })
}
