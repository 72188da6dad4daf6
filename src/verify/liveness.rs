//! Uppaal's `A<>`, `E[]` and `-->`. Each asks whether some maximal path stays in a set of states.

use super::outcome::{Outcome, Verdict};
use crate::infer::Tail;
use crate::infer::survey::{no_run, run_of, survey, until_repeated, until_time_repeats};
use crate::logic::Expr;
use crate::model::{Fts, Liveness};
use crate::rule::endless::{self, Reached};
use crate::rule::{Attempt, Closed, Settings};
use crate::states::Run;
use crate::states::zones::{Ground, Outset, States, Trouble};

enum Finding {
    NoPath(Closed),
    Path(Run, Tail),
}

/// The verdict is on the claim that there is no such path.
pub fn decide(attempt: Attempt, liveness: &Liveness, settings: &Settings) -> Outcome {
    let (start, good, outset) = match liveness.clone() {
        Liveness::Inevitable(goal) => (Expr::bool(true), !goal, Outset::Initial),
        Liveness::Sustainable(good) => (Expr::bool(true), good, Outset::Initial),
        Liveness::LeadsTo(trigger, response) => (trigger, !response, Outset::Reachable),
    };
    let found =
        survey(&attempt.fts, &[start, good], settings, &settings.limits.budget(), |mut ground, reached, sets| {
            ground.connect(&sets[1])?;
            find(&attempt.fts, &ground, reached, [&sets[0], &sets[1]], outset)
        });
    let open = Outcome::open(attempt);
    match found {
        Ok(Finding::NoPath(closed)) => Outcome { verdict: Verdict::Proved, closed: Some(closed), ..open },
        Ok(Finding::Path(run, tail)) => {
            Outcome { verdict: Verdict::Violated, violation: Some(run), tail: Some(tail), ..open }
        }
        Err(why) => Outcome { tried: vec![format!("zones: {why}")], ..open },
    }
}

/// A path in which time diverges is preferred, so any other shows that there is no such one.
fn find(
    fts: &Fts,
    ground: &Ground,
    reached: &Reached,
    [start, good]: [&States; 2],
    outset: Outset,
) -> Result<Finding, Trouble> {
    let (sustained, plan) = endless::maximal(ground, good)?;
    let starts = ground.meet(start, &sustained)?;
    if let Some(closed) = reached.exclude(ground, &starts, outset)? {
        return Ok(Finding::NoPath(closed));
    }
    let (idling, (divergent, onward)) = (ground.idling(good)?, ground.divergent(&sustained)?);
    let (walk, legs, tail): (_, _, fn(usize) -> Tail) =
        match ground.walk_to(&ground.meet(start, &divergent)?, outset)? {
            Some(mut walk) => match until_time_repeats(&mut walk, &onward, &divergent, &idling)? {
                Some(first) => (walk, first, Tail::Repeats),
                None => {
                    let first = walk.legs.len();
                    walk.idle();
                    (walk, first, |_| Tail::Idles)
                }
            },
            None => {
                let mut walk = ground.walk_to(&starts, outset)?.ok_or_else(no_run)?;
                match until_repeated(&mut walk, &plan, good)? {
                    Some(first) => (walk, first, Tail::Zeno),
                    None => {
                        walk.follow(&ground.until(good, &ground.minus(good, &ground.delaying()?)?)?.1, good)?;
                        let legs = walk.legs.len();
                        (walk, legs, |_| Tail::Stops)
                    }
                }
            }
        };
    let (run, steps) = run_of(fts, ground, &walk, legs)?;
    Ok(Finding::Path(run, tail(steps)))
}
