//! The two checks that are about endless runs without a tick.

use crate::budget::Work;
use crate::logic::{Expr, Valuation};
use crate::model::TransitionId;
use crate::solver::Unknown;
use crate::states::{Run, Step};
use super::{Argument, Finding};
use super::analysis::{Analysis, Reach};
use super::bursts::Bursts;
use super::lasso::{actions, find_lasso, lasso_in_trap};
use super::progress::{Suspect, restrict, set_aside};
use super::trap::{Fate, fate};

/// The bounds that are tried on the number of actions in one instant.
pub(super) const BURSTS: [i64; 5] = [1, 4, 16, 64, 256];
const MOST_ESCAPES: usize = 200;
/// A search gets this fraction of the usual work where a longer argument can do without its answer.
const SHORT_CUT_SHARE: u64 = 4;

impl<'a> Analysis<'a> {
    fn every_action(&self) -> Vec<Suspect<'a>> {
        self.conditions.actions().map(|(id, action)| Suspect::new(id, action, action.precondition.clone())).collect()
    }

    /// The static argument, and then each of `bounds` for the actions that it leaves.
    pub fn zeno_run(&mut self, bounds: &[i64]) -> Result<Finding, Unknown> {
        let mut suspects = self.every_action();
        let mut cleared = set_aside(&mut suspects, &mut self.oracle)?;
        if !suspects.is_empty() && self.learn_assertions() {
            cleared.extend(set_aside(&mut suspects, &mut self.oracle)?);
        }
        if suspects.is_empty() {
            return Ok(self.absent(Argument::ActionsRunOut, cleared, None));
        }
        let counted: Vec<TransitionId> = suspects.iter().map(|suspect| suspect.id).collect();
        for &most in bounds {
            let bursts = Bursts::new(self.conditions.fts, &counted, most);
            let run = match self.search(&bursts.fts, &bursts.too_long, self.work)? {
                Reach::Never(lemmas) => return Ok(self.absent(Argument::Bounded(most), cleared, lemmas)),
                Reach::By(run) => bursts.plain(run),
            };
            let last_instant = run.steps.iter().rposition(|step| step.delay > 0).map_or(0, |delay| delay + 1);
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

    /// There is a Zeno-timelock exactly if a trap can be reached: see [`super::trap`]. Whichever enabled actions are
    /// chosen in a trap, they make an endless run without a tick. So one way to choose that never does is enough.
    pub fn zeno_timelock(&mut self) -> Result<Finding, Unknown> {
        let mut due = self.conditions.when_due();
        let cleared = set_aside(&mut due, &mut self.oracle)?;
        if due.is_empty()
            && let Ok(Reach::Never(lemmas)) =
                self.reach(&self.conditions.blocked(), Work(self.work.0 / SHORT_CUT_SHARE))
        {
            return Ok(self.absent(Argument::DeadlinesRunOut, cleared, lemmas));
        }
        self.by_ways_out()
    }

    /// Actions that are set aside are preferred, in that order, so in the end none of them is enabled any more. Next come
    /// sequences that leave fewer deadlines due. As those run out too, every trap has a state that allows neither.
    fn by_ways_out(&mut self) -> Result<Finding, Unknown> {
        let conditions = self.conditions;
        let (mut suspects, mut cleared) = (self.every_action(), Vec::new());
        // Holds in some state of every trap.
        let mut deep = vec![!conditions.can_tick().clone(), conditions.can_act()];
        restrict(&mut suspects, &deep[0]);
        loop {
            let more = set_aside(&mut suspects, &mut self.oracle)?;
            if more.is_empty() && (suspects.is_empty() || !self.learn_assertions()) {
                break;
            }
            for disabled in more.iter().map(|(id, _)| !conditions.enabled(*id).clone()) {
                self.budget.spend(suspects.len() as u64 * (4 + disabled.size()))?;
                restrict(&mut suspects, &disabled);
                deep.push(disabled);
            }
            cleared.extend(more);
        }
        let mut escapes = Vec::new();
        while escapes.len() < MOST_ESCAPES {
            let run = match self.reach(&Expr::and(deep.clone()), self.work)? {
                Reach::Never(lemmas) => return Ok(self.absent(Argument::WayOut(escapes), cleared, lemmas)),
                Reach::By(run) => run,
            };
            let state = run.last_state();
            let (path, starts) = match fate(state, &mut self.instant)? {
                Fate::Trapped => return Ok(Finding::Found(lasso_in_trap(state, &mut self.instant)?.after(run))),
                Fate::Escapes(steps) => self.easing(state, &steps)?,
                Fate::Locks(steps) => {
                    (actions(&steps), conditions.leading_to(&conditions.time_actionlock(), &steps, self.budget)?)
                }
                Fate::Unclear => {
                    let time = &state[conditions.fts.time()];
                    return Ok(Finding::Unknown(format!(
                        "at T={time} no way to a tick was found, and none was ruled out"
                    )));
                }
            };
            deep.push(!starts);
            escapes.push(path);
        }
        Ok(Finding::Unknown(format!("{MOST_ESCAPES} ways to a tick were found, and they do not cover every state")))
    }

    /// `steps` lead from `state` to a tick. Gives the first of them that leave fewer deadlines due, and a formula for
    /// states, `state` among them, from which they can do so. In a family it speaks of one member, not of all at once.
    fn easing(&self, state: &Valuation, steps: &[Step]) -> Result<(Vec<TransitionId>, Expr), Unknown> {
        let Analysis { conditions, instant, .. } = self;
        // Each is the negation of a deadline.
        let permits = conditions.can_tick().conjuncts();
        let granted = |state| permits.iter().map(|permit| instant.holds(permit, state)).collect::<Result<Vec<_>, _>>();
        let before = granted(state)?;
        for (last, step) in steps.iter().enumerate() {
            let after = granted(&step.state)?;
            if after == before || before.iter().zip(&after).any(|(was, is)| *was && !*is) {
                continue;
            }
            let path = actions(&steps[..=last]);
            let is_written = |var: &_| path.iter().any(|id| conditions.fts.transition(*id).writes.contains(var));
            let (mut due, mut met) = (Vec::new(), Vec::new());
            for (nth, permit) in permits.iter().enumerate().filter(|(_, it)| it.free_variables().iter().any(is_written))
            {
                due.extend((!before[nth]).then(|| !permit.clone()));
                met.extend(after[nth].then(|| permit.clone()));
            }
            due.push(conditions.leading_to(&Expr::and(met), &steps[..=last], self.budget)?);
            return Ok((path, Expr::and(due)));
        }
        Err(Unknown::Undecidable("the solver's run did not pass the evaluator".to_owned()))
    }
}
