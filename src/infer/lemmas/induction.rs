//! What a learner has to show when it ends, with a proof or without.

use super::claims::ClaimId;
use super::clause::Clause;
use super::learner::Learner;

use super::wording::Wording;
use crate::budget::Budget;
use crate::logic::{Expr, Valuation};
use crate::model::Model;

/// Assertions that the search found to be inductive together. The rule has yet to confirm it.
#[derive(Clone, Debug, Default)]
pub struct Induction {
    /// Positions among the given claims.
    pub given: Vec<usize>,
    pub clauses: Vec<Clause>,
}

impl Learner<'_> {
    /// One for each proposer.
    fn wordings<'a>(&'a self, model: &'a Model) -> Vec<Wording<'a>> {
        let goal = self.claims.formula(ClaimId(0));
        self.proposers.iter().map(|proposer| Wording::new(model, self.system, goal, &proposer.features)).collect()
    }

    fn induction(&self, roots: &[ClaimId], model: &Model) -> Induction {
        let (learnt, given): (Vec<ClaimId>, Vec<ClaimId>) =
            self.claims.needed_by(roots).into_iter().partition(|id| self.claims[*id].learnt.is_some());
        let wordings = self.wordings(model);
        let mut given: Vec<usize> = given.into_iter().map(|id| id.0).collect();
        given.sort_unstable();
        let cubes = learnt.iter().filter_map(|id| self.claims[*id].learnt.as_ref());
        Induction { given, clauses: cubes.map(|learnt| wordings[learnt.proposer].clause(&learnt.cube)).collect() }
    }

    /// The proof that [`Learner::run`] has found, as short as the budget allows to make it.
    pub fn proof(&mut self, model: &Model, budget: &Budget) -> Induction {
        self.claims.prune(budget);
        self.induction(&self.claims.required(), model)
    }

    /// What is inductive among the first `most` lemmas that stand, and what those need.
    pub fn inductive_part(&mut self, most: usize, model: &Model, budget: &Budget) -> Induction {
        let mut roots = Vec::new();
        for id in self.claims.standing().into_iter().filter(|id| self.claims[*id].learnt.is_some()).collect::<Vec<_>>()
        {
            match self.claims.keep_inductive(&[id], &[id], budget) {
                Ok(true) if self.claims.needed_by(&[&roots[..], &[id]].concat()).len() <= most => roots.push(id),
                Ok(_) => {}
                Err(_) => break,
            }
        }
        self.induction(&roots, model)
    }

    /// A clause that excludes `state` and no state that is known to be reachable, about what `topic` reads if it can be.
    pub fn guess(&mut self, state: &Valuation, topic: &Expr, model: &Model, budget: &Budget) -> Option<Clause> {
        let (proposer, cube, _) = self.exclude(state, &|family| family.members_in(topic), topic, budget).ok()??;
        Some(self.wordings(model)[proposer].clause(&cube))
    }
}
