//! How far a measure goes, by zones.

use super::survey::{no_run, survey, until_time_repeats};
use crate::logic::{Rational, Var};
use crate::rule::{Settings, endless};
use crate::states::zones::{Move, Outset};
use std::sync::Arc;

use crate::budget::Budget;
use crate::logic::Expr;
use crate::model::{Fts, Measure};
use crate::solver::Unknown;
use crate::states::Run;
use crate::states::zones::{Bound, Coverage, Cursor, Program, Progress, Search, Trouble, Zone, realise};

/// Searches, each of which follows the measure twice as far as the last has got.
const MOST_ROUNDS: usize = 3;

pub struct Peak {
    /// It ends with the highest score that was seen, or less than 1 short of `limit`.
    pub run: Run,
    /// A score that runs come ever nearer to. None that was seen attains it.
    pub limit: Option<i64>,
    pub prospect: Prospect,
}

/// What is to be expected beyond a peak.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Prospect {
    Nothing,
    /// Each search has got further than the last.
    Rising,
    /// Its zone has no bound on the score.
    Open,
}

/// Scores are told apart only as far as a claim about them asks, so the search is repeated until they stay within it.
pub fn highest(fts: &Fts, measure: &Measure, mut claimed: i64, budget: &Budget) -> Result<Option<Peak>, Unknown> {
    let mut peak = None;
    for _ in 0..MOST_ROUNDS {
        let beyond = Expr::and([measure.when.clone(), Expr::int(claimed).at_most(measure.score())]);
        let program = Arc::new(Program::new(fts, &[measure.when.clone(), measure.score(), beyond], budget)?);
        let coverage = if program.asks_for_deadlock() { Coverage::Bisimulates } else { Coverage::Simulates };
        let (mut search, mut best) = (Search::new(program.clone(), coverage), None);
        loop {
            let mut watch = |cursor: &mut Cursor, id| {
                best = best.max(top(cursor)?.map(|(bound, _)| (bound, std::cmp::Reverse(id))));
                Ok(best.is_some_and(|(bound, _): (Bound, _)| !bound.is_finite()))
            };
            match search.advance(&mut watch, budget)? {
                Progress::Restarted => best = None,
                Progress::Paused | Progress::Finished => break,
            }
        }
        let Some((bound, id)) = best else { break };
        let path = search.space.path_to(
            id.0,
            &mut |cursor| Ok(top(cursor)?.map(|it| it.1.into()).unwrap_or_default()),
            budget,
        )?;
        let Some((run, _)) = path.map(|path| realise(fts, &program, &path.legs, budget)).transpose()?.flatten() else {
            break;
        };
        // A clock that is told apart up to a value is so below it too, and below is where an `inf` goes.
        let is_told_apart = bound.constant() <= claimed.abs();
        let prospect = match bound.is_finite() {
            true if is_told_apart || !fts.varies_with_time(&measure.term) => Prospect::Nothing,
            true => Prospect::Rising,
            false => Prospect::Open,
        };
        peak = Some(Peak {
            run: run.joined(),
            prospect,
            limit: (bound.is_finite() && bound.is_strict()).then(|| bound.constant()),
        });
        if prospect != Prospect::Rising {
            break;
        }
        claimed = bound.constant().saturating_mul(2);
    }
    Ok(peak)
}

/// The highest score in the zone at the cursor, and where.
fn top(cursor: &mut Cursor) -> Result<Option<(Bound, Zone)>, Trouble> {
    let (questions, mut best) = (&cursor.context.program.questions, None::<(Bound, Zone)>);
    for piece in cursor.answer(&questions[0])?.zones() {
        let whole = std::mem::replace(&mut cursor.zone, piece.clone());
        best = best.into_iter().chain(cursor.highest(&questions[1])?).max_by_key(|(bound, _)| *bound);
        cursor.zone = whole;
    }
    Ok(best)
}

/// A run with a loop that can be repeated to take `measure` beyond every number, and the times that the loop lies between.
pub fn endless_growth(
    fts: &Fts,
    measure: &Measure,
    settings: &Settings,
    budget: &Budget,
) -> Option<(Run, (Rational, Rational))> {
    let grown = endless::growing_with(fts, measure)?;
    let found = survey(fts, std::slice::from_ref(&measure.when), settings, budget, |mut ground, _, sets| {
        let layout = &ground.space.program.layout;
        let clock = |var: &Var| layout.clocks().find(|it| layout.variable(*it).var == *var).ok_or_else(no_run);
        let clocks = grown.iter().map(clock).collect::<Result<Vec<_>, _>>()?;
        ground.connect_sparing(&ground.valid.clone(), &clocks)?;
        let growth = endless::growth(&ground, &sets[0])?;
        if !ground.may_have(&growth.states, Outset::Reachable)? {
            return Ok(None);
        }
        let mut walk = ground.walk_to(&growth.states, Outset::Reachable)?.ok_or_else(no_run)?;
        let first = until_time_repeats(&mut walk, &growth.onward, &growth.states, &ground.nothing())?;
        let (first, last) = (first.ok_or_else(no_run)?, walk.legs.len());
        while walk.follow(&growth.ending, &ground.valid)? == Move::Acted {}
        let (run, ends) = realise(fts, &ground.space.program, &walk.legs, budget)?.ok_or_else(no_run)?;
        let time = |legs: usize| fts.time_in(run.steps[..ends[legs - 1]].last().map_or(&run.initial, |it| &it.state));
        let times = (time(first), time(last));
        Ok(Some((run.joined(), times)))
    });
    found.ok()?.filter(|(run, (from, to))| from < to && measure.when.holds(run.last_state()) == Ok(true))
}
