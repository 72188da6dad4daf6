//! The order of the four checks, and what they share.

use super::finding::Findings;
use super::states::by_states;
use std::collections::BTreeMap;

use super::instant::Instant;
use super::{Finding, Witness};
use crate::budget::{Budget, Limits, Stop, Work};
use crate::infer::{Invariance, decide_invariance, inductive_subset};
use crate::logic::{Expr, Var};
use crate::model::{Assertion, Fts, Model, TimeKind};
use crate::rule::progress::{Absence, Arguments, Check, Conditions, Oracle, Reduction};
use crate::solver::Unknown;
use crate::states::Run;
use crate::states::system::System;

/// The bounds that are tried on the number of actions in one instant.
const BURSTS: [i64; 5] = [1, 4, 16, 64, 256];

/// The work for one question of reachability. Every check gets one pass before any gets the next.
const PASSES: [Work; 3] = [Work::millis(100), Work::millis(1000), Work::millis(10_000)];
/// A check may ask several such questions.
const QUESTIONS_PER_CHECK: u64 = 2;
const ASSERTION_WORK: Work = Work::millis(2000);
const NO_ANSWER: &str = "neither a run nor a proof was found; lemmas in the file that are true would be used";

/// `fts` is the model's, without monitors.
pub fn analyse(model: &Model, fts: &Fts, limits: &Limits) -> Findings {
    let (budget, mut findings) = (limits.budget(), Findings::default());
    if !needs_states(model, fts) {
        findings.checks = by_arguments(model, fts, limits);
        return findings;
    }
    match Absence::by_loops(&model.network, &budget) {
        Ok(Ok(absence)) => {
            findings.checks.extend(absence.of_zeno_timelocks().map(|it| (Check::ZenoTimelock, Finding::Absent(it))));
            findings.checks.insert(Check::ZenoRun, Finding::Absent(absence));
        }
        Ok(Err(edges)) => findings.unsafe_edges = edges,
        Err(_) => {}
    }
    let work = if fts.has_finite_data() { Work(u64::MAX) } else { PASSES[2] };
    budget.within(work, || settle_by_states(fts, &mut findings.checks, &budget));
    findings
}

/// Puts the checks that are still open to the zones.
fn settle_by_states(fts: &Fts, checks: &mut BTreeMap<Check, Finding>, budget: &Budget) {
    let is_open = |check: &Check| matches!(checks.get(check), None | Some(Finding::Unknown(_)));
    let open = Vec::from_iter(Check::ALL.into_iter().filter(is_open));
    for (check, finding) in (!open.is_empty()).then(|| by_states(fts, &open, budget)).into_iter().flatten() {
        if !matches!(finding, Finding::Unknown(_)) || !checks.contains_key(&check) {
            checks.insert(check, finding);
        }
    }
}

/// The other arguments count ticks, and take formulas where such a model has code.
pub(super) fn needs_states(model: &Model, fts: &Fts) -> bool {
    model.is_imported() || fts.time_kind() == TimeKind::Dense
}

fn by_arguments(model: &Model, fts: &Fts, limits: &Limits) -> BTreeMap<Check, Finding> {
    let budget = limits.budget();
    let mut findings = BTreeMap::new();
    // Zones run statements as they are, while the arguments need formulas that say when they have a next state.
    if fts.has_finite_data() && fts.transitions.iter().flat_map(|it| &it.statements).any(|it| !it.is_empty()) {
        budget.within(PASSES[0], || settle_by_states(fts, &mut findings, &budget));
        findings.retain(|_, finding| !matches!(finding, Finding::Unknown(_)));
    }
    if findings.len() == Check::ALL.len() {
        return findings;
    }
    let mut oracle = Oracle::new(&fts.assumption, &budget);
    let conditions = match Conditions::new(fts, &mut oracle) {
        Ok(conditions) => conditions,
        Err(stop) => {
            return Check::ALL
                .map(|check| (check, Finding::Unknown(stop.to_string())))
                .into_iter()
                .chain(findings)
                .collect();
        }
    };
    let mut analysis = Analysis { findings, ..Analysis::new(model, &conditions, oracle) };
    for work in PASSES {
        analysis.work = work;
        analysis.attempt(Check::TimeActionlock, |it| it.state_check(&it.arguments.no_time_actionlock()));
        analysis.attempt(Check::ZenoRun, |it| it.zeno_run(&[]));
        analysis.attempt(Check::ZenoTimelock, Analysis::zeno_timelock);
        // The search for a Zeno run may be long, so it comes after the checks that say whether time stops.
        analysis.attempt(Check::ZenoRun, |it| it.zeno_run(&BURSTS));
        analysis.attempt(Check::Deadlock, |it| it.state_check(&it.arguments.no_deadlock()));
        budget.within(work, || settle_by_states(fts, &mut analysis.findings, &budget));
    }
    analysis.findings
}

pub(super) enum Reach {
    Never(Absence),
    By(Run),
}

pub(super) struct Analysis<'a> {
    model: &'a Model,
    pub conditions: &'a Conditions<'a>,
    pub instant: Instant<'a>,
    pub arguments: Arguments<'a>,
    pub budget: &'a Budget,
    /// For one question of reachability.
    pub work: Work,
    findings: BTreeMap<Check, Finding>,
    /// The model's assertions that read no monitor. Any of them may be false.
    assertions: Vec<&'a Assertion>,
    has_tried_assertions: bool,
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
            arguments: Arguments::new(conditions, oracle),
            budget,
            assertions,
            has_tried_assertions: false,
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
            (Check::ZenoRun, Finding::Absent(absence)) => {
                absence.of_zeno_timelocks().map(|absence| (Check::ZenoTimelock, Finding::Absent(absence)))
            }
            (Check::ZenoTimelock, Finding::Found(_)) => Some((Check::ZenoRun, finding.clone())),
            _ => None,
        });
        self.findings.insert(check, finding);
    }

    pub fn reach(&mut self, reduction: &Reduction, work: Work) -> Result<Reach, Unknown> {
        if let Some(absence) = reduction.by_facts(&mut self.arguments.oracle)? {
            return Ok(Reach::Never(absence));
        }
        let lemmas: Vec<Expr> = self.assertions.iter().map(|assertion| assertion.formula.clone()).collect();
        let reach = match decide_invariance(
            self.model,
            reduction.fts(),
            &!reduction.target().clone(),
            &lemmas,
            work,
            self.budget,
        ) {
            Invariance::Inductive { lemmas, texts } => {
                reduction.by_rule(&lemmas, texts, self.budget.limits()).map(Reach::Never)
            }
            Invariance::Broken(run) => Some(Reach::By(run.projected(self.conditions.fts))),
            Invariance::Closed(space) => reduction.by_states(&space, self.budget.limits()).map(Reach::Never),
            Invariance::Unknown => None,
        };
        reach.ok_or_else(|| self.budget.poll().err().unwrap_or(Stop::Exhausted).into())
    }

    /// Offers the arguments those of the model's assertions that are inductive together, and says whether that is news.
    pub fn learn_assertions(&mut self) -> bool {
        if std::mem::replace(&mut self.has_tried_assertions, true) {
            return false;
        }
        let system = System::new(self.conditions.fts);
        let candidates: Vec<Expr> = self.assertions.iter().map(|assertion| system.encode(&assertion.formula)).collect();
        let kept = self.budget.within(ASSERTION_WORK, || inductive_subset(&system, &candidates, self.budget));
        self.arguments.learn(kept.into_iter().flatten().map(|nth| self.assertions[nth].clone()).collect())
    }

    fn state_check(&mut self, reduction: &Reduction) -> Result<Finding, Unknown> {
        Ok(match self.reach(reduction, self.work)? {
            Reach::Never(absence) => Finding::Absent(absence),
            Reach::By(run) => Finding::Found(Witness { run, cycle: Vec::new() }),
        })
    }
}
