//! How far a measure goes, by zones.

use std::sync::Arc;

use crate::budget::Budget;
use crate::logic::Expr;
use crate::model::{Fts, Measure};
use crate::solver::Unknown;
use crate::states::Run;
use crate::states::zones::{Bound, Coverage, Cursor, Program, Progress, Search, Trouble, Zone, realise};

/// Searches, each of which follows the measure twice as far as the last has got.
const MOST_ROUNDS: usize = 8;

pub struct Peak {
    /// It ends with the highest score that was seen, or less than 1 short of `limit`.
    pub run: Run,
    /// A score that runs come ever nearer to. None that was seen attains it.
    pub limit: Option<i64>,
    /// No higher score is to be expected.
    pub is_final: bool,
}

/// Scores are told apart only as far as a claim about them asks, so the search is repeated until they stay within it.
pub fn highest(fts: &Fts, measure: &Measure, mut claimed: i64, budget: &Budget) -> Result<Option<Peak>, Unknown> {
    let mut peak = None;
    for _ in 0..MOST_ROUNDS {
        let beyond = Expr::and([measure.when.clone(), Expr::int(claimed).less_than(measure.score())]);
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
        let is_final = bound.is_finite() && (bound.constant() <= claimed || !fts.varies_with_time(&measure.term));
        peak = Some(Peak {
            run: run.joined(),
            is_final,
            limit: (bound.is_finite() && bound.is_strict()).then(|| bound.constant()),
        });
        if is_final || !bound.is_finite() {
            break;
        }
        claimed = bound.constant().saturating_add(bound.constant().abs());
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
