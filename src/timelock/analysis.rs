//! The order of the four checks, and what they share.

use std::collections::BTreeMap;

use crate::budget::{Budget, Limits, Stop, Work};
use crate::infer::{Settled, are_invariant, inductive_subset, settle};
use crate::logic::{Expr, Var};
use crate::model::{Assertion, Fts, Model, TransitionId};
use crate::solver::Unknown;
use crate::states::Run;
use crate::states::system::System;
use super::{Argument, Check, Finding, Grounds, Reason, Witness};
use super::conditions::Conditions;
use super::instant::Instant;
use super::oracle::Oracle;
use super::zeno::BURSTS;

/// The work for one question of reachability. Every check gets the first before any gets the second.
const PASSES: [Work; 2] = [Work::millis(1000), Work::millis(10_000)];
/// A check may ask several such questions.
const QUESTIONS_PER_CHECK: u64 = 2;
const ASSERTION_WORK: Work = Work::millis(2000);
const NO_ANSWER: &str = "neither a run nor a proof was found; lemmas in the file that are true would be used";

/// `fts` is the model's, without monitors.
pub fn analyse(model: &Model, fts: &Fts, limits: &Limits) -> BTreeMap<Check, Finding> {
    let budget = limits.budget();
    let mut oracle = Oracle::new(&fts.assumption, &budget);
    let conditions = match Conditions::new(fts, &mut oracle) {
        Ok(conditions) => conditions,
        Err(stop) => return Check::ALL.map(|check| (check, Finding::Unknown(stop.to_string()))).into(),
    };
    let mut analysis = Analysis::new(model, &conditions, oracle);
    for work in PASSES {
        analysis.work = work;
        analysis.attempt(Check::TimeActionlock, |it| it.state_check(&conditions.time_actionlock()));
        analysis.attempt(Check::ZenoRun, |it| it.zeno_run(&[]));
        analysis.attempt(Check::ZenoTimelock, Analysis::zeno_timelock);
        // The search for a Zeno run may be long, so it comes after the checks that say whether time stops.
        analysis.attempt(Check::ZenoRun, |it| it.zeno_run(&BURSTS));
        analysis.attempt(Check::Deadlock, |it| it.state_check(&conditions.deadlock(&budget)));
    }
    analysis.findings
}

impl Grounds {
    fn new(argument: Argument) -> Grounds {
        Grounds { argument, set_aside: Vec::new(), assertions: Vec::new(), lemmas: None }
    }
}

pub(super) enum Reach {
    /// See [`Grounds::lemmas`].
    Never(Option<Vec<String>>),
    By(Run),
}

pub(super) struct Analysis<'a> {
    model: &'a Model,
    pub conditions: &'a Conditions<'a>,
    pub instant: Instant<'a>,
    pub oracle: Oracle<'a>,
    pub budget: &'a Budget,
    /// For one question of reachability.
    pub work: Work,
    findings: BTreeMap<Check, Finding>,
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
            work: PASSES[0],
            findings: BTreeMap::new(),
        }
    }

    /// Unless `check` has its answer already.
    fn attempt(&mut self, check: Check, method: impl FnOnce(&mut Self) -> Result<Finding, Unknown>) {
        if !matches!(self.findings.get(&check), None | Some(Finding::Unknown(_))) {
            return;
        }
        let budget = self.budget;
        budget.limits().announce(format!("looking for a {}", check.name()));
        let found = budget.within(Work(self.work.0 * QUESTIONS_PER_CHECK), || method(self));
        let finding = found.unwrap_or_else(|why| match why {
            Unknown::Stopped(Stop::Exhausted, _) => Finding::Unknown(NO_ANSWER.to_owned()),
            why => Finding::Unknown(why.to_string()),
        });
        self.findings.extend(match (check, &finding) {
            (Check::ZenoRun, Finding::Absent(_)) => {
                Some((Check::ZenoTimelock, Finding::Absent(Grounds::new(Argument::NoZenoRun))))
            }
            (Check::ZenoTimelock, Finding::Found(_)) => Some((Check::ZenoRun, finding.clone())),
            _ => None,
        });
        self.findings.insert(check, finding);
    }

    pub fn reach(&mut self, target: &Expr, work: Work) -> Result<Reach, Unknown> {
        let is_possible = self.oracle.possible(&[target])?;
        if is_possible { self.search(self.conditions.fts, target, work) } else { Ok(Reach::Never(None)) }
    }

    pub fn search(&self, fts: &Fts, target: &Expr, work: Work) -> Result<Reach, Unknown> {
        let lemmas: Vec<Expr> = self.assertions.iter().map(|assertion| assertion.formula.clone()).collect();
        match settle(self.model, fts, &!target.clone(), &lemmas, work, self.budget) {
            Settled::Invariant(lemmas) => Ok(Reach::Never(Some(lemmas))),
            Settled::Broken(run) => Ok(Reach::By(run)),
            Settled::Unknown => Err(self.budget.poll().err().unwrap_or(Stop::Exhausted).into()),
        }
    }

    pub fn absent(
        &self,
        argument: Argument,
        set_aside: Vec<(TransitionId, Reason)>,
        lemmas: Option<Vec<String>>,
    ) -> Finding {
        Finding::Absent(Grounds { argument, set_aside, assertions: self.learnt.clone().unwrap_or_default(), lemmas })
    }

    /// Tells the oracle those of the model's assertions that are inductive together, and says whether that is news.
    pub fn learn_assertions(&mut self) -> bool {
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
        Ok(match self.reach(condition, self.work)? {
            Reach::Never(None) => self.absent(Argument::Direct, Vec::new(), None),
            Reach::Never(lemmas) => Finding::Absent(Grounds { lemmas, ..Grounds::new(Argument::Direct) }),
            Reach::By(run) => Finding::Found(Witness { run, cycle: Vec::new() }),
        })
    }
}
