//! The four checks, each from its cheapest argument to its dearest.

use std::collections::BTreeMap;

use super::bursts::Bursts;
use super::conditions::Conditions;
use super::instant::Instant;
use super::lasso::{find_lasso, lasso_in_trap};
use super::oracle::Oracle;
use super::progress::{Suspect, restrict, set_aside};
use super::trap::{Fate, fate};
use super::{Argument, Check, Finding, Grounds, Reason, Witness};
use crate::budget::{Budget, Limits, Stop, Work};
use crate::logic::{Expr, Var};
use crate::model::{Assertion, Fts, Model, TransitionId};
use crate::search::proposal::are_invariant;
use crate::search::system::System;
use crate::search::{Run, Settled, inductive_subset, settle};
use crate::solver::Unknown;

const CHECK_WORK: Work = Work::millis(20_000);
/// For one question of reachability.
const SEARCH_WORK: Work = Work::millis(8000);
/// The same, where a longer argument can do without the answer.
const SHORT_CUT_WORK: Work = Work::millis(800);
const ASSERTION_WORK: Work = Work::millis(2000);
const NO_ANSWER: &str = "neither a run nor a proof was found; lemmas in the file that are true would be used";
/// The bounds that are tried on the number of actions in one instant.
const BURSTS: [i64; 5] = [1, 4, 16, 64, 256];
const MOST_ESCAPES: usize = 100;

/// `fts` is the model's, without monitors.
pub fn analyse(model: &Model, fts: &Fts, limits: &Limits) -> BTreeMap<Check, Finding> {
    let budget = limits.budget();
    let mut oracle = Oracle::new(&fts.assumption, &budget);
    let conditions = Conditions::new(fts, &mut oracle);
    let conditions = conditions.as_ref().map_err(|stop| Unknown::from(*stop));
    let mut analysis = conditions.map(|conditions| Analysis::new(model, conditions, oracle));
    let mut run = |activity: &str, check: &dyn Fn(&mut Analysis) -> Result<Finding, Unknown>| {
        limits.announce(format!("looking for {activity}"));
        let found = analysis.as_mut().map_err(|why| why.clone()).and_then(|it| budget.within(CHECK_WORK, || check(it)));
        found.unwrap_or_else(|why| Finding::Unknown(why.to_string()))
    };
    let time_actionlock = run("a time-actionlock", &|it| it.state_check(&it.conditions.time_actionlock()));
    // The search for a Zeno run may be long, and comes after the checks that say whether time stops.
    let mut zeno_run = run("a Zeno run", &|it| it.zeno_run(&[]));
    let mut zeno_timelock = Finding::Absent(Grounds::new(Argument::NoZenoRun));
    if !matches!(zeno_run, Finding::Absent(_)) {
        let own = run("a Zeno-timelock", &|it| it.zeno_timelock());
        zeno_run =
            if let Finding::Found(_) = own { own.clone() } else { run("a Zeno run", &|it| it.zeno_run(&BURSTS)) };
        if !matches!(zeno_run, Finding::Absent(_)) {
            zeno_timelock = own;
        }
    }
    let deadlock = run("a deadlock", &|it| it.state_check(&it.conditions.deadlock(it.budget)));
    BTreeMap::from([
        (Check::TimeActionlock, time_actionlock),
        (Check::ZenoTimelock, zeno_timelock),
        (Check::ZenoRun, zeno_run),
        (Check::Deadlock, deadlock),
    ])
}

impl Grounds {
    fn new(argument: Argument) -> Grounds {
        Grounds { argument, set_aside: Vec::new(), assertions: Vec::new(), lemmas: None }
    }
}

enum Reach {
    /// See [`Grounds::lemmas`].
    Never(Option<Vec<Expr>>),
    By(Run),
}

struct Analysis<'a> {
    model: &'a Model,
    conditions: &'a Conditions<'a>,
    instant: Instant<'a>,
    oracle: Oracle<'a>,
    budget: &'a Budget,
    /// The model's assertions that read no monitor. Any of them may be false.
    assertions: Vec<&'a Assertion>,
    /// The names of those that the oracle was told, once they have been tried.
    learnt: Option<Vec<String>>,
}

impl<'a> Analysis<'a> {
    fn new(model: &'a Model, conditions: &'a Conditions<'a>, oracle: Oracle<'a>) -> Analysis<'a> {
        let is_declared = |var: &Var| conditions.fts.variables.iter().any(|variable| variable.var == *var);
        let assertions = model.assertions.iter().filter(|it| it.formula.free_variables().iter().all(is_declared));
        let (assertions, budget) = (assertions.collect(), oracle.budget);
        Analysis {
            model,
            conditions,
            instant: Instant::new(conditions, budget),
            oracle,
            budget,
            assertions,
            learnt: None,
        }
    }

    fn reach(&mut self, target: &Expr, work: Work) -> Result<Reach, Unknown> {
        let is_possible = self.oracle.possible(&[target])?;
        if is_possible { self.search(self.conditions.fts, target, work) } else { Ok(Reach::Never(None)) }
    }

    fn search(&self, fts: &Fts, target: &Expr, work: Work) -> Result<Reach, Unknown> {
        let lemmas: Vec<Expr> = self.assertions.iter().map(|assertion| assertion.formula.clone()).collect();
        match settle(self.model, fts, &!target.clone(), &lemmas, work, self.budget) {
            Settled::Invariant(lemmas) => Ok(Reach::Never(Some(lemmas))),
            Settled::Broken(run) => Ok(Reach::By(run)),
            Settled::Unknown(_) => Err(match self.budget.poll() {
                Ok(()) | Err(Stop::Exhausted) => Unknown::Undecidable(NO_ANSWER.to_owned()),
                Err(stop) => stop.into(),
            }),
        }
    }

    fn absent(&self, argument: Argument, set_aside: Vec<(TransitionId, Reason)>, lemmas: Option<Vec<Expr>>) -> Finding {
        Finding::Absent(Grounds { argument, set_aside, assertions: self.learnt.clone().unwrap_or_default(), lemmas })
    }

    /// Tells the oracle those of the model's assertions that are inductive together, and says whether that is news.
    fn learn_assertions(&mut self) -> bool {
        if self.learnt.is_some() {
            return false;
        }
        let system = System::new(self.conditions.fts);
        let candidates: Vec<Expr> = self.assertions.iter().map(|assertion| system.encode(&assertion.formula)).collect();
        let kept = self.budget.within(ASSERTION_WORK, || inductive_subset(&system, &candidates, self.budget));
        let mut kept: Vec<Assertion> = kept.into_iter().flatten().map(|nth| self.assertions[nth].clone()).collect();
        if !are_invariant(self.conditions.fts, kept.clone(), self.budget.limits()) {
            kept.clear();
        }
        kept.iter().for_each(|assertion| self.oracle.learn(&assertion.formula));
        !self.learnt.insert(kept.into_iter().map(|assertion| assertion.name).collect()).is_empty()
    }

    fn state_check(&mut self, condition: &Expr) -> Result<Finding, Unknown> {
        Ok(match self.reach(condition, SEARCH_WORK)? {
            Reach::Never(None) => self.absent(Argument::Direct, Vec::new(), None),
            Reach::Never(lemmas) => Finding::Absent(Grounds { lemmas, ..Grounds::new(Argument::Direct) }),
            Reach::By(run) => Finding::Found(Witness { run, cycle: Vec::new() }),
        })
    }

    fn every_action(&self) -> Vec<Suspect<'a>> {
        self.conditions.actions().map(|(id, action)| Suspect::new(id, action, action.precondition.clone())).collect()
    }

    /// The static argument, and then each of `bounds` for the actions that it leaves.
    fn zeno_run(&mut self, bounds: &[i64]) -> Result<Finding, Unknown> {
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
            let run = match self.search(&bursts.fts, &bursts.too_long, SEARCH_WORK)? {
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
    fn zeno_timelock(&mut self) -> Result<Finding, Unknown> {
        let mut due = self.conditions.when_due();
        let cleared = set_aside(&mut due, &mut self.oracle)?;
        if due.is_empty()
            && let Ok(Reach::Never(lemmas)) = self.reach(&self.conditions.blocked(), SHORT_CUT_WORK)
        {
            return Ok(self.absent(Argument::DeadlinesRunOut, cleared, lemmas));
        }
        self.by_fair_choice()
    }

    /// Choosing the enabled action that has waited longest, one that is taken finitely often is enabled finitely often.
    fn by_fair_choice(&mut self) -> Result<Finding, Unknown> {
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
            let run = match self.reach(&Expr::and(deep.clone()), SEARCH_WORK)? {
                Reach::Never(lemmas) => return Ok(self.absent(Argument::WayOut(escapes), cleared, lemmas)),
                Reach::By(run) => run,
            };
            let (path, end) = match fate(run.last_state(), &mut self.instant)? {
                Fate::Trapped => {
                    return Ok(Finding::Found(lasso_in_trap(run.last_state(), &mut self.instant)?.after(run)));
                }
                Fate::Escapes(path) => (path, conditions.can_tick().clone()),
                Fate::Locks(path) => (path, conditions.time_actionlock()),
                Fate::Unclear => {
                    let time = &run.last_state()[conditions.fts.time()];
                    return Ok(Finding::Unknown(format!(
                        "at T={time} no way to a tick was found, and none was ruled out"
                    )));
                }
            };
            deep.push(!conditions.leading_to(&end, &path, self.budget)?);
            escapes.push(path);
        }
        Ok(Finding::Unknown(format!("{MOST_ESCAPES} ways to a tick were found, and they do not cover every state")))
    }
}
