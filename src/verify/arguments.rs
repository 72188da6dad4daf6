//! A goal with a proof by `due` or `by`, and the links that it needs.

use std::collections::BTreeSet;

use super::methods::{answer, effort_for};
use super::{Effort, Outcome, Verdict, prove, reachable};
use crate::budget::Work;
use crate::infer::find_runs;
use crate::model::{Assertion, Model};
use crate::rule::{self, Attempt, Settings, Status};

const RUN_WORK: Work = Work::millis(300);

/// The properties that the chain of `goal` needs, directly or not. Each comes once, after its own links.
pub(super) fn links<'a>(model: &'a Model, goal: &Assertion) -> Vec<&'a Assertion> {
    fn collect<'a>(model: &'a Model, goal: &Assertion, seen: &mut BTreeSet<String>, into: &mut Vec<&'a Assertion>) {
        let named = goal.argument.iter().flat_map(|it| it.links());
        for link in named.filter_map(|link| model.assertion(&link.property)) {
            if seen.insert(link.name.clone()) {
                collect(model, link, seen, into);
                into.push(link);
            }
        }
    }
    let mut found = Vec::new();
    collect(model, goal, &mut BTreeSet::new(), &mut found);
    found
}

pub(super) fn by_rule(model: &Model, attempt: Attempt, settings: &Settings) -> Outcome {
    let checked = |attempt: Attempt, links: &[Outcome]| {
        let obligations = rule::check(&attempt, settings);
        judged(Outcome { obligations, ..Outcome::open(attempt) }, links)
    };
    let (fts, mut known) = (model.fts(), Vec::new());
    for link in links(model, &attempt.goal) {
        let plain = Attempt::new(model, &fts, link);
        known.push(match plain.argued(model) {
            Some(argued) => checked(argued, &known),
            None => prove::by_rule(model, plain, settings),
        });
    }
    let outcome = checked(attempt, &known);
    Outcome { links: known, ..outcome }
}

/// Gives each open link its search, and then the goal.
pub(super) fn search(model: &Model, mut outcome: Outcome, effort: Effort, settings: &Settings) -> Outcome {
    if outcome.verdict == Verdict::Proved {
        return outcome;
    }
    let mut known = Vec::new();
    let is_hopeless = effort != Effort::Hints && has_failed(&outcome);
    for link in std::mem::take(&mut outcome.links) {
        known.push(match link.attempt.argument {
            _ if is_hopeless => link,
            Some(_) => pursue(model, judged(link, &known), effort, settings),
            None => {
                let effort = effort_for(model, &link.attempt.goal, effort);
                answer(model, link, effort, &[], settings)
            }
        });
    }
    let outcome = pursue(model, judged(outcome, &known), effort, settings);
    if outcome.attempt.argument.is_some() { Outcome { links: known, ..outcome } } else { outcome }
}

fn has_failed(outcome: &Outcome) -> bool {
    outcome.obligations.iter().any(|checked| matches!(checked.status, Status::Invalid(_)))
}

/// With the verdict that its premises and `links` give.
fn judged(outcome: Outcome, links: &[Outcome]) -> Outcome {
    let proved = links.iter().filter(|it| it.verdict == Verdict::Proved);
    let proved = Vec::from_iter(proved.map(|it| it.attempt.goal.name.as_str()));
    let mut own = outcome.attempt.argument.iter().flat_map(|it| it.links());
    let verdict = if rule::is_proved_given(&outcome.attempt, &outcome.obligations, &proved) {
        Verdict::Proved
    } else if has_failed(&outcome) || own.any(|link| !proved.contains(&link.property.as_str())) {
        Verdict::Unproved
    } else {
        Verdict::Unknown
    };
    Outcome { verdict, ..outcome }
}

/// Looks for a run that accounts for the failure. With more effort, it first goes on as if there were no proof.
fn pursue(model: &Model, mut outcome: Outcome, effort: Effort, settings: &Settings) -> Outcome {
    let budget = settings.limits.budget();
    if outcome.verdict == Verdict::Proved || budget.poll().is_err() {
        return outcome;
    }
    if effort != Effort::Hints {
        let bare = Assertion { argument: None, ..outcome.attempt.goal.clone() };
        let first = prove::by_rule(model, Attempt::new(model, &model.fts(), &bare), settings);
        let mut other = answer(model, first, effort, &[], settings);
        if matches!(other.verdict, Verdict::Proved | Verdict::Violated) {
            other.attempt.goal = outcome.attempt.goal;
            return other;
        }
        outcome.tried = other.tried;
    }
    let claims = Vec::from_iter([&outcome.attempt.goal].into_iter().chain(&outcome.attempt.conjuncts).cloned());
    let formulas = Vec::from_iter(claims.iter().map(|it| it.formula.clone()));
    let mut runs = find_runs(&outcome.attempt.fts, &formulas, RUN_WORK, &budget);
    outcome.take_runs(&claims, &mut runs, &budget);
    reachable::try_to_reach(&mut outcome, &budget);
    outcome
}
