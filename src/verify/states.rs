//! The search of the zones as one of the methods that take turns on a goal.

use super::outcome::{Outcome, Verdict};
use crate::budget::{Budget, Stop, Work};
use crate::infer::{Exploration, Explored, Parts, SYMMETRY_WORK};
use crate::logic::Expr;
use crate::model::Fts;
use crate::rule::Attempt;
use crate::rule::Part;
use crate::rule::{Closed, Settings, check_part, check_states};
use crate::solver::Unknown;
use crate::states::Run;
use crate::states::zones::{Coverage, Order};

/// The first turn of the search in breadth. Each later one is half as long again, up to the longest.
const FIRST_TURN: Work = Work::millis(2);
const LONGEST_TURN: Work = Work::millis(400);
/// The other searches either succeed early or seldom do. Their turns grow alike up to this, and then are a fraction.
const EARLY: Work = Work::millis(12);
const LATE_SHARE: u64 = 16;
/// A search whose turn has grown to this is worth a look for symmetry.
const LARGE: Work = Work::millis(8);
/// The orders that look for a run, with the fraction of their turn that each takes.
const ORDERS: [(Order, u64); 2] = [(Order::Guided, 1), (Order::Depth, 2)];

pub enum Decision {
    Closed(Closed),
    Broken(Run),
    Unsuited(String),
}

pub struct ByStates<'a> {
    fts: &'a Fts,
    claim: Expr,
    settings: &'a Settings,
    turn: Work,
    breadth: Option<Exploration>,
    /// It takes the turns of `breadth` until it meets a state that breaks the claim.
    symmetric: Option<Exploration>,
    has_sought_symmetry: bool,
    others: Vec<(Exploration, u64)>,
    /// Until they are too large.
    parts: Option<Parts<'a>>,
    part: Option<(Part, Exploration)>,
    pub decision: Option<Decision>,
}

impl<'a> ByStates<'a> {
    /// With a longer `first` turn, the run that is found is more often a shortest one.
    pub fn new(fts: &'a Fts, claim: &Expr, first: Option<Work>, settings: &'a Settings) -> ByStates<'a> {
        let (parts, turn) = (Parts::new(fts, [claim].into_iter()), first.unwrap_or(FIRST_TURN));
        ByStates {
            fts,
            claim: claim.clone(),
            settings,
            turn,
            breadth: None,
            symmetric: None,
            has_sought_symmetry: false,
            others: Vec::new(),
            parts,
            part: None,
            decision: None,
        }
    }

    /// Lets the searches take turns until one decides, or they have done about `work`.
    pub fn advance(&mut self, work: Work, budget: &Budget) {
        let end = budget.spent().0.saturating_add(work.0);
        while self.decision.is_none() && budget.spent().0 < end && budget.poll().is_ok() {
            budget.limits().announce("exploring zones");
            self.decision = self.round(budget);
            self.turn = Work(self.turn.0 * 3 / 2).min(LONGEST_TURN);
        }
        if self.decision.is_some() {
            (self.breadth, self.symmetric, self.others, self.part) = (None, None, Vec::new(), None);
        }
    }

    fn round(&mut self, budget: &Budget) -> Option<Decision> {
        let short = self.turn.min(Work(EARLY.0.max(self.turn.0 / LATE_SHARE)));
        match self.whole(short, budget) {
            Ok(decision) => Some(decision),
            Err(Unknown::Stopped(..)) => self.by_parts(short, budget),
            // A part may do without what zones cannot hold.
            Err(Unknown::Undecidable(why)) => self.by_parts(LONGEST_TURN, budget).or(Some(Decision::Unsuited(why))),
        }
    }

    fn whole(&mut self, short: Work, budget: &Budget) -> Result<Decision, Unknown> {
        let (fts, bad, settings) = (self.fts, !self.claim.clone(), self.settings);
        let take_turn =
            |exploration: &mut Exploration, work| match budget.within(work, || exploration.advance(fts, budget))? {
                Explored::Broken => Ok(Decision::Broken(exploration.runs.swap_remove(0).expect("it is broken"))),
                Explored::Whole => check_states(fts, &bad, exploration.space(), settings).map(Decision::Closed),
            };
        let breadth = match &mut self.breadth {
            Some(begun) => begun,
            none => none.insert(Exploration::new(fts, std::slice::from_ref(&self.claim), Coverage::Simulates, budget)?),
        };
        if self.turn > LARGE && !self.others.is_empty() && !std::mem::replace(&mut self.has_sought_symmetry, true) {
            self.symmetric = budget.within(SYMMETRY_WORK, || Exploration::symmetric(fts, &self.claim, budget));
        }
        let mut result = take_turn(self.symmetric.as_mut().unwrap_or(breadth), self.turn);
        if matches!(result, Err(Unknown::Undecidable(_))) && self.symmetric.take().is_some() {
            result = take_turn(breadth, self.turn);
        }
        let is_open = |result: &Result<Decision, Unknown>| matches!(result, Err(Unknown::Stopped(Stop::Exhausted, _)));
        if is_open(&result) && self.others.is_empty() {
            self.others.extend(ORDERS.map(|(order, share)| (breadth.in_order(order), share)));
        }
        for (exploration, share) in &mut self.others {
            if is_open(&result) {
                result = take_turn(exploration, Work(short.0 / *share));
            }
        }
        result
    }

    fn by_parts(&mut self, work: Work, budget: &Budget) -> Option<Decision> {
        let end = budget.spent().0 + work.0;
        while let Some(left) = end.checked_sub(budget.spent().0) {
            match self.next_part(Work(left), budget) {
                Ok(None) => self.parts.as_ref().map(drop)?,
                Ok(Some(closed)) => return Some(Decision::Closed(closed)),
                Err(Unknown::Stopped(..)) => break,
                Err(Unknown::Undecidable(_)) => (self.parts, self.part) = (None, None),
            }
        }
        None
    }

    /// `None` if the part has turned out too small, or is too large.
    fn next_part(&mut self, work: Work, budget: &Budget) -> Result<Option<Closed>, Unknown> {
        let Some(parts) = &mut self.parts else { return Ok(None) };
        if self.part.is_none()
            && let Some(part) = parts.current(budget)?
        {
            let exploration =
                Exploration::new(part.fts(), std::slice::from_ref(&self.claim), Coverage::Simulates, budget)?;
            self.part = Some((part, exploration));
        }
        let is_refined = match &mut self.part {
            Some((part, exploration)) => match budget.within(work, || exploration.advance(part.fts(), budget))? {
                Explored::Whole => {
                    return check_part(part, &!self.claim.clone(), exploration.space(), self.settings).map(Some);
                }
                Explored::Broken => exploration.runs[0].as_ref().is_some_and(|run| parts.refine(part, run)),
            },
            None => false,
        };
        self.part = None;
        self.parts.take_if(|_| !is_refined);
        Ok(None)
    }

    /// Puts what it has found into an outcome that is still open.
    pub fn conclude(&mut self, outcome: &mut Outcome, budget: &Budget) {
        match self.decision.take() {
            _ if matches!(outcome.verdict, Verdict::Proved | Verdict::Violated) => {}
            Some(Decision::Closed(closed)) => {
                // The lemmas play no part, and are not proved.
                let attempt = Attempt { conjuncts: vec![outcome.attempt.goal.clone()], ..outcome.attempt.clone() };
                let (open, false_lemmas) = (Outcome::open(attempt), std::mem::take(&mut outcome.false_lemmas));
                *outcome = Outcome { verdict: Verdict::Proved, closed: Some(closed), false_lemmas, ..open };
            }
            Some(Decision::Broken(run)) => {
                let goal = [outcome.attempt.goal.clone()];
                outcome.take_runs(&goal, &mut [Some(run)], budget);
            }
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
