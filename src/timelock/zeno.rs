//! The two checks that are about endless runs without a tick.

use super::Finding;
use super::analysis::{Analysis, Reach};
use super::lasso::{find_lasso, lasso_in_trap};
use super::trap::{Continuation, continuation};
use crate::budget::Work;
use crate::solver::Unknown;
use crate::states::Run;

const MOST_ESCAPES: usize = 200;
/// A search gets this fraction of the usual work where a longer argument can do without its answer.
const SHORT_CUT_SHARE: u64 = 4;

impl Analysis<'_> {
    /// The static argument, and then each of `bounds` for the actions that it leaves.
    pub fn zeno_run(&mut self, bounds: &[i64]) -> Result<Finding, Unknown> {
        let mut finiteness = self.arguments.finiteness()?;
        if !finiteness.covers_every_action() && self.learn_assertions() {
            finiteness = self.arguments.finiteness()?;
        }
        let bounds = if finiteness.covers_every_action() { &[0] } else { bounds };
        for &most in bounds {
            let run = match self.reach(&self.arguments.no_zeno_run(&finiteness, most), self.work)? {
                Reach::Never(absence) => return Ok(Finding::Absent(absence)),
                Reach::By(run) => run,
            };
            let last_instant = run.steps.iter().rposition(|step| step.is_delay()).map_or(0, |delay| delay + 1);
            for length in [last_instant, run.steps.len()] {
                let run = Run { initial: run.initial.clone(), steps: run.steps[..length].to_vec() };
                if let Some(lasso) = find_lasso(run.last_state(), &mut self.instant)? {
                    return Ok(Finding::Found(lasso.after(run)));
                }
            }
        }
        let most = bounds.last().unwrap_or(&0);
        Ok(Finding::Unknown(format!("one instant can hold over {most} actions, but none was shown to repeat for ever")))
    }

    pub fn zeno_timelock(&mut self) -> Result<Finding, Unknown> {
        if let Some(reduction) = self.arguments.deadlines_run_out()?
            && let Ok(Reach::Never(absence)) = self.reach(&reduction, Work(self.work.0 / SHORT_CUT_SHARE))
        {
            return Ok(Finding::Absent(absence));
        }
        let mut ways = self.arguments.ways_out()?;
        if !ways.finiteness().covers_every_action() && self.learn_assertions() {
            ways = self.arguments.ways_out()?;
        }
        while ways.escape_count() < MOST_ESCAPES {
            let run = match self.reach(&self.arguments.no_trap(&ways), self.work)? {
                Reach::Never(absence) => return Ok(Finding::Absent(absence)),
                Reach::By(run) => run,
            };
            let state = run.last_state();
            match continuation(state, &mut self.instant)? {
                Continuation::Trapped => {
                    return Ok(Finding::Found(lasso_in_trap(state, &mut self.instant)?.after(run)));
                }
                Continuation::Escapes(steps) => self.arguments.add_escape(&mut ways, state, &steps)?,
                Continuation::Locks(steps) => self.arguments.add_lock(&mut ways, &steps)?,
                Continuation::Unclear => {
                    let time = &state[self.conditions.fts.time()];
                    return Ok(Finding::Unknown(format!(
                        "at T={time} no way to a tick was found, and none was ruled out"
                    )));
                }
            }
        }
        Ok(Finding::Unknown(format!("{MOST_ESCAPES} ways to a tick were found, and they do not cover every state")))
    }
}
