//! `leadsto`, and Uppaal's `A<>`, `E[]` and `-->`. Each asks whether some endless run stays in a set of states.

use super::outcome::{Divergence, Outcome, Verdict};
use crate::budget::Work;
use crate::infer::Tail;
use crate::infer::survey::{no_run, run_of, survey, until_repeated, until_time_repeats};
use crate::logic::Expr;
use crate::model::{Fts, Liveness};
use crate::rule::endless::{self, Reached};
use crate::rule::{Attempt, Closed, Settings};
use crate::states::Run;
use crate::states::zones::{Ground, Outset, States, Trouble};

/// For asking whether time can diverge, where the answer changes no verdict.
const DIVERGENCE_WORK: Work = Work::millis(1000);

/// The paths that count.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Paths {
    Maximal,
    Divergent,
}

enum Finding {
    NoPath(Closed),
    Path(Run, Tail),
}

/// The verdict is on the claim that there is no such path.
pub fn decide(attempt: Attempt, liveness: &Liveness, settings: &Settings) -> Outcome {
    let (start, good, outset) = match liveness.clone() {
        Liveness::Inevitable(goal) => (Expr::bool(true), !goal, Outset::Initial),
        Liveness::Sustainable(good) => (Expr::bool(true), good, Outset::Initial),
        Liveness::LeadsTo(trigger, response) | Liveness::Response(trigger, response) => {
            (trigger, !response, Outset::Reachable)
        }
    };
    let paths = if attempt.goal.is_temporal() { Paths::Divergent } else { Paths::Maximal };
    let mut divergence = None;
    let found =
        survey(&attempt.fts, &[start, good], settings, &settings.limits.budget(), |mut ground, reached, sets| {
            match paths {
                Paths::Maximal => ground.connect(&sets[1])?,
                Paths::Divergent => divergence = Some(divergence_on(&mut ground, reached)?),
            }
            find(&attempt.fts, &ground, reached, [&sets[0], &sets[1]], outset, paths)
        });
    let open = Outcome { divergence, ..Outcome::open(attempt) };
    match found {
        Ok(Finding::NoPath(closed)) => Outcome { verdict: Verdict::Proved, closed: Some(closed), ..open },
        Ok(Finding::Path(run, tail)) => {
            Outcome { verdict: Verdict::Violated, violation: Some(run), tail: Some(tail), ..open }
        }
        Err(why) => Outcome { tried: vec![format!("zones: {why}")], ..open },
    }
}

/// Whether time can diverge, if the states are soon known.
pub fn divergence(fts: &Fts, settings: &Settings) -> Option<Divergence> {
    let budget = settings.limits.budget();
    let ask = || survey(fts, &[], settings, &budget, |mut ground, reached, _| divergence_on(&mut ground, reached));
    if fts.is_general() { None } else { budget.within(DIVERGENCE_WORK, ask).ok() }
}

/// It connects all of `ground`.
fn divergence_on(ground: &mut Ground, reached: &Reached) -> Result<Divergence, Trouble> {
    ground.connect(&ground.valid.clone())?;
    let proof = reached.exclude(ground, &ground.divergent(&ground.valid)?.0, Outset::Initial)?;
    Ok(proof.map_or(Divergence::Possible, |_| Divergence::Impossible))
}

/// A path in which time diverges is preferred, so any other shows that there is no such one.
fn find(
    fts: &Fts,
    ground: &Ground,
    reached: &Reached,
    [start, good]: [&States; 2],
    outset: Outset,
    paths: Paths,
) -> Result<Finding, Trouble> {
    let (sustained, plan) = endless::maximal(ground, good)?;
    let sustained = if paths == Paths::Divergent { ground.divergent(&sustained)?.0 } else { sustained };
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
            None if paths == Paths::Divergent => return Err(no_run()),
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
