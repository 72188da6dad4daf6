//! The search of the zones as one of the methods that take turns on a goal.

use super::outcome::{Outcome, Verdict};
use crate::budget::{Budget, Stop, Work};
use crate::infer::{Exploration, Explored};
use crate::logic::Expr;
use crate::model::Fts;
use crate::rule::{Closed, Settings, check_states};
use crate::solver::Unknown;
use crate::states::Run;
use crate::states::zones::{Coverage, Order};

/// The search in depth gets this fraction of the work. It is there for runs that are long.
const DEPTH_SHARE: u64 = 8;

pub enum Decision {
    Closed(Closed),
    Broken(Run),
    Unsuited(String),
}

pub struct ByStates<'a> {
    fts: &'a Fts,
    claim: Expr,
    settings: &'a Settings,
    /// In breadth, and later also in depth.
    explorations: Vec<Exploration<'a>>,
    pub decision: Option<Decision>,
}

impl<'a> ByStates<'a> {
    pub fn new(fts: &'a Fts, claim: &Expr, settings: &'a Settings) -> ByStates<'a> {
        ByStates { fts, claim: claim.clone(), settings, explorations: Vec::new(), decision: None }
    }

    pub fn advance(&mut self, work: Work, budget: &Budget) {
        if self.decision.is_none() {
            budget.limits().announce("exploring zones");
            self.decision = match self.explore(work, budget) {
                Err(Unknown::Undecidable(why)) => Some(Decision::Unsuited(why)),
                other => other.ok(),
            };
            self.explorations.retain(|_| self.decision.is_none());
        }
    }

    fn explore(&mut self, work: Work, budget: &Budget) -> Result<Decision, Unknown> {
        match self.explorations.len() {
            0 => self.explorations.push(Exploration::new(
                self.fts,
                std::slice::from_ref(&self.claim),
                Coverage::Simulates,
                budget,
            )?),
            1 => self.explorations.push(self.explorations[0].in_order(Order::Depth)),
            _ => {}
        }
        for (nth, exploration) in self.explorations.iter_mut().enumerate().rev() {
            match budget
                .within(Work(if nth == 0 { work.0 } else { work.0 / DEPTH_SHARE }), || exploration.advance(budget))
            {
                Ok(Explored::Broken) => {
                    return Ok(Decision::Broken(exploration.runs.swap_remove(0).expect("it is broken")));
                }
                Ok(Explored::Whole) => {
                    return check_states(self.fts, &!self.claim.clone(), exploration.space(), self.settings)
                        .map(Decision::Closed);
                }
                Err(Unknown::Stopped(Stop::Exhausted, _)) => {}
                Err(unknown) => return Err(unknown),
            }
        }
        Err(Stop::Exhausted.into())
    }

    /// Puts what it has found into an outcome that is still open.
    pub fn conclude(&mut self, outcome: &mut Outcome, budget: &Budget) {
        match self.decision.take() {
            _ if matches!(outcome.verdict, Verdict::Proved | Verdict::Violated) => {}
            Some(Decision::Closed(closed)) => {
                let (open, false_lemmas) =
                    (Outcome::open(outcome.attempt.clone()), std::mem::take(&mut outcome.false_lemmas));
                *outcome = Outcome { verdict: Verdict::Proved, closed: Some(closed), false_lemmas, ..open };
            }
            Some(Decision::Broken(run)) => outcome.take_runs(&[outcome.attempt.goal.clone()], &mut [Some(run)], budget),
            _ if outcome.tried.iter().any(|it| it.starts_with("zones:")) => {}
            Some(Decision::Unsuited(why)) => outcome.tried.insert(0, format!("zones: they do not apply, as {why}")),
            None => {
                let why =
                    budget.poll().err().map_or("there are too many to explore".to_owned(), |stop| stop.to_string());
                outcome.tried.insert(0, format!("zones: {why}"));
            }
        }
    }
}
