//! The search of the zones for states that break some claims, and for the runs that lead there.

use crate::budget::Work;
use std::sync::Arc;

use crate::budget::Budget;
use crate::logic::Expr;
use crate::model::{Fts, deadlock};
use crate::solver::{Unknown, holds};
use crate::states::Run;
use crate::states::zones::{Coverage, Cursor, Order, Program, Progress, Search, Space, Trouble, ZoneId, realise};

/// For the proof that some automata can change places.
pub const SYMMETRY_WORK: Work = Work::millis(3000);
const SPURIOUS: &str = "no run was found along their path to a state that breaks the goal";

pub struct Exploration {
    claims: Vec<Expr>,
    search: Search,
    /// For each claim, whether it is still looked at.
    watched: Vec<bool>,
    pub runs: Vec<Option<Run>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Explored {
    /// No zone is left to expand, and none breaks the first claim.
    Whole,
    /// The first claim has its run.
    Broken,
}

impl Exploration {
    /// The first of `claims` is the goal. The others are tested as far as zones can.
    pub fn new(fts: &Fts, claims: &[Expr], coverage: Coverage, budget: &Budget) -> Result<Exploration, Unknown> {
        let program = Program::new(fts, &Vec::from_iter(claims.iter().map(|claim| !claim.clone())), budget)?;

        Ok(Exploration::by(Search::new(Arc::new(program), coverage), claims))
    }

    /// One that proves `claim` with fewer zones if some automata can change places, and gives up where it is false.
    pub fn symmetric(fts: &Fts, claim: &Expr, budget: &Budget) -> Option<Exploration> {
        let program = Program::symmetric(fts, &[!claim.clone()], budget)?;
        Some(Exploration::by(Search::new(Arc::new(program), Coverage::Simulates), std::slice::from_ref(claim)))
    }

    fn by(search: Search, claims: &[Expr]) -> Exploration {
        Exploration {
            claims: claims.to_vec(),
            search,
            watched: vec![true; claims.len()],
            runs: vec![None; claims.len()],
        }
    }

    /// The same question, from the start and in another order.
    pub fn in_order(&self, order: Order) -> Exploration {
        Exploration::by(self.search.in_order(order), &self.claims)
    }

    pub fn space(&self) -> &Space {
        &self.search.space
    }

    pub fn into_space(self) -> Space {
        self.search.space
    }

    /// Goes on from where the budget last stopped it. `fts` is the one that it began with.
    pub fn advance(&mut self, fts: &Fts, budget: &Budget) -> Result<Explored, Unknown> {
        while self.runs[0].is_none() {
            let (watched, mut breach) = (&mut self.watched, None);
            let mut watch = |cursor: &mut Cursor, id| {
                for (nth, question) in cursor.context.program.questions.iter().enumerate() {
                    match watched[nth].then(|| cursor.answer(question)) {
                        Some(Ok(part)) if !part.is_empty() => breach = breach.or(Some((nth, id))),
                        Some(Err(Trouble::Unknown(Unknown::Undecidable(_)))) if nth > 0 => watched[nth] = false,
                        Some(Err(trouble)) => return Err(trouble),
                        _ => {}
                    }
                }
                Ok(breach.is_some())
            };
            match (self.search.advance(&mut watch, budget)?, breach) {
                (Progress::Finished, _) => return Ok(Explored::Whole),
                (Progress::Paused, Some((nth, _))) if self.is_too_coarse_for(nth) => {
                    self.search.cover_by(Coverage::Bisimulates)
                }
                (Progress::Paused, Some((nth, id))) => self.follow(fts, nth, id, &budget.limits().budget())?,
                _ => {}
            }
        }
        Ok(Explored::Broken)
    }

    fn is_too_coarse_for(&self, nth: usize) -> bool {
        self.claims[nth].mentions(&deadlock()) && self.search.space.abstraction.coverage() == Coverage::Simulates
    }

    fn follow(&mut self, fts: &Fts, nth: usize, id: ZoneId, budget: &Budget) -> Result<(), Unknown> {
        let (space, claim) = (&self.search.space, &self.claims[nth]);
        space.require_runs()?;
        let legs = space.path_to(id, &mut |cursor| cursor.answer(&space.program.questions[nth]), budget)?;
        let run = legs.map(|path| realise(fts, &space.program, &path.legs, budget)).transpose()?.flatten();
        let is_broken = |run: &Run| claim.mentions(&deadlock()) || holds(claim, run.last_state(), budget) == Ok(false);
        self.runs[nth] = run.map(|(run, _)| run.joined()).filter(is_broken);
        if nth == 0 && self.runs[0].is_none() {
            self.search.space.abstraction.refine().then_some(()).ok_or(Unknown::Undecidable(SPURIOUS.to_owned()))?;
            self.search.restart();
        } else {
            self.watched[nth] = false;
        }
        Ok(())
    }
}
