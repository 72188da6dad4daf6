//! The value of a `bound`: runs push it out until the claim that none goes further is proved.

use std::fmt;

use super::prove::{by_rule, search};
use super::{Effort, Outcome, Verdict};
use crate::budget::{Budget, Work};
use crate::infer::{Peak, Prospect, Reach, endless_growth, find_run, highest, stretch};
use crate::logic::{Expr, Extreme, Rational, Value};
use crate::model::{Measure, Model, Part, TimeKind};
use crate::rule::{Attempt, Settings};
use crate::states::Run;

/// Claims that are put to the whole search.
const MOST_CLAIMS: usize = 16;
/// For each run that is to go much further than the last.
const LEAP_WORK: Work = Work::millis(300);
const ZONES_WORK: Work = Work::millis(20_000);
/// Longer runs are not worth stretching or showing.
const LONGEST_RUN: usize = 20_000;

#[derive(Clone, Debug)]
pub struct Bound {
    /// Unless the goal is proved, only the furthest that is known.
    pub value: BoundValue,
    /// It attains the value, or starts on the way beyond every number.
    pub run: Option<Run>,
    /// For an unbounded one, the times between which the run can be repeated.
    pub repeats: Option<(Rational, Rational)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BoundValue {
    Attained(Value),
    /// In dense time, runs come ever nearer to it.
    Approached(i64),
    Unbounded,
    None,
}

impl fmt::Display for BoundValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            BoundValue::Attained(value) => value.fmt(f),
            BoundValue::Approached(value) => value.fmt(f),
            BoundValue::Unbounded => f.write_str("unbounded"),
            BoundValue::None => f.write_str("none"),
        }
    }
}

/// `first` is the rule's word on the claim that there is no state to measure.
pub fn find(model: &Model, first: Outcome, measure: &Measure, effort: Effort, settings: &Settings) -> Outcome {
    let (attempt, budget) = (first.attempt.clone(), settings.limits.budget());
    let mut outcome = search(model, first, effort, &[], settings);
    if matches!(outcome.verdict, Verdict::Unproved | Verdict::Unknown) {
        // The claim was only a way to ask, so its counterexamples would tell the user nothing.
        return Outcome { tried: outcome.tried, ..Outcome::open(attempt) };
    }
    let mut has_sought_a_loop = false;
    for claims in 1..=MOST_CLAIMS {
        let Some(run) = outcome.violation.clone() else { break };
        let peak = peak(model, &attempt, measure, &run, claims > 1, &budget);
        let is_rising = claims > 1 || peak.as_ref().is_some_and(|it| it.prospect == Prospect::Rising);
        if is_rising
            && !std::mem::replace(&mut has_sought_a_loop, true)
            && let Some((run, times)) =
                budget.within(ZONES_WORK, || endless_growth(&attempt.fts, measure, settings, &budget))
        {
            let bound = Bound { value: BoundValue::Unbounded, run: Some(run), repeats: Some(times) };
            return Outcome { bound: Some(bound), ..outcome };
        }
        let (reach, limit) = match peak {
            Some(Peak { run, limit, prospect: Prospect::Nothing }) => (Reach { run, ray: None }, limit),
            peak => (stretched(&attempt, measure, peak.map_or(run, |it| it.run), claims > 1, &budget), None),
        };
        let Ok(value) = measure.term.evaluate(reach.run.last_state()) else { break };
        let mut bound = Bound { value: BoundValue::Attained(value.clone()), run: Some(reach.run), repeats: None };
        if let Some(ray) = reach.ray {
            (bound.value, bound.repeats) = (BoundValue::Unbounded, ray.repeats());
            return Outcome { bound: Some(bound), ..outcome };
        }
        let mut claim = attempt.clone();
        claim.goal.formula = measure.within(Expr::from(&value), attempt.fts.time());
        if let Some(limit) = limit {
            bound.value = BoundValue::Approached(if measure.extreme == Extreme::Max { limit } else { -limit });
            claim.goal.formula = measure.when.clone().implies(measure.score().less_than(Expr::int(limit)).gathered());
        }
        claim.goal.parts = vec![Part::whole(claim.goal.formula.clone(), claim.goal.span)];
        claim.conjuncts.iter_mut().filter(|it| it.name == attempt.goal.name).for_each(|it| *it = claim.goal.clone());
        outcome =
            Outcome { bound: Some(bound), ..search(model, by_rule(model, claim, settings), effort, &[], settings) };
    }
    if outcome.bound.is_none() && outcome.verdict == Verdict::Proved {
        outcome.bound = Some(Bound { value: BoundValue::None, run: None, repeats: None });
    }
    outcome
}

/// What the zones make of the measure, unless `run` goes further.
fn peak(
    model: &Model,
    attempt: &Attempt,
    measure: &Measure,
    run: &Run,
    is_late: bool,
    budget: &Budget,
) -> Option<Peak> {
    let score = |run: &Run| measure.score().evaluate(run.last_state()).ok().and_then(|it| it.as_number());
    // In discrete time stretching is exact, and costs the same at any constants, so it gets the first try.
    let by_zones = model.is_imported() || attempt.fts.time_kind() == TimeKind::Dense;
    let (known, work) = (score(run).filter(|_| by_zones || is_late)?, if by_zones { ZONES_WORK } else { LEAP_WORK });
    let claimed = num_integer::div_ceil(*known.numer(), *known.denom());
    let peak = budget.within(work, || highest(&attempt.fts, measure, claimed, budget)).ok()??;
    (peak.limit.is_some() && peak.prospect == Prospect::Nothing || score(&peak.run) >= Some(known)).then_some(peak)
}

/// Stretches `run`. With `leaps`, other runs are sought too, at distances that double while there are any.
fn stretched(attempt: &Attempt, measure: &Measure, run: Run, leaps: bool, budget: &Budget) -> Reach {
    let mut reach = stretch(&attempt.fts, measure, run, budget);
    let (mut leap, mut has_missed) = (i64::from(leaps), false);
    while leap > 0 && reach.ray.is_none() && reach.run.steps.len() < LONGEST_RUN && budget.poll().is_ok() {
        let Ok(value) = measure.term.evaluate(reach.run.last_state()) else { break };
        let short = Expr::from(&value).offset(if measure.extreme == Extreme::Max { leap - 1 } else { 1 - leap });
        match find_run(&attempt.fts, &measure.within(short, attempt.fts.time()), LEAP_WORK, budget) {
            Some(run) => reach = stretch(&attempt.fts, measure, run, budget),
            None => has_missed = true,
        }
        leap = if has_missed { leap / 2 } else { leap.saturating_mul(2) };
    }
    reach
}
