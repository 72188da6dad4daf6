//! Ever larger parts of a system: first the automata that a claim is about, and then those that runs of the part involve.

use std::collections::BTreeSet;

use crate::budget::{Budget, Stop};
use crate::logic::{Expr, Var};
use crate::model::{AutomatonId, Fts, Role, deadlock};
use crate::rule::Part;
use crate::states::Run;

/// A part with more than this share of the variables is no easier than the whole.
const LARGEST_SHARE: (usize, usize) = (3, 4);

pub struct Parts<'a> {
    whole: &'a Fts,
    kept: BTreeSet<Var>,
}

impl<'a> Parts<'a> {
    /// `None` for a deadlock, which a part may lack although the whole has it.
    pub fn new<'c>(whole: &'a Fts, claims: impl Iterator<Item = &'c Expr>) -> Option<Parts<'a>> {
        let common =
            whole.variables.iter().filter(|it| matches!(it.role, Role::Time | Role::Parameter | Role::Monitor));
        let mut parts = Parts { whole, kept: common.map(|it| it.var.clone()).collect() };
        let mut read = BTreeSet::from_iter(claims.flat_map(Expr::free_variables));
        read.extend(whole.monitors.iter().flat_map(|it| it.watched()).flat_map(Expr::free_variables));
        parts.keep(&read, &BTreeSet::new());
        (!read.contains(&deadlock())).then_some(parts)
    }

    /// Keeps `vars` with their automata, and `automata`. Says whether that is any more.
    fn keep(&mut self, vars: &BTreeSet<Var>, automata: &BTreeSet<AutomatonId>) -> bool {
        let (variables, count) = (&self.whole.variables, self.kept.len());
        let names = BTreeSet::from_iter(vars.iter().map(Var::name));
        let owners =
            &variables.iter().filter(|it| vars.contains(&it.var)).filter_map(|it| it.owner).collect() | automata;
        // A queue is several variables of one name.
        let is_kept = |it: &&crate::model::Variable| {
            names.contains(it.var.name()) || it.owner.is_some_and(|it| owners.contains(&it))
        };
        self.kept.extend(variables.iter().filter(is_kept).map(|it| it.var.clone()));
        self.kept.len() > count
    }

    /// `None` if it is too large to be worth a search.
    pub fn current(&self, budget: &Budget) -> Result<Option<Part>, Stop> {
        if self.kept.len() * LARGEST_SHARE.1 > self.whole.variables.len() * LARGEST_SHARE.0 {
            return Ok(None);
        }
        let relevant = self.whole.transitions.iter().filter(|it| !it.writes.is_disjoint(&self.kept));
        budget.spend(relevant.map(|it| 8 * (it.precondition.size() + it.effect.size())).sum())?;
        Ok(Some(Part::of(self.whole, &self.kept)))
    }

    /// Takes in what may rule out `run` of `part`, the likeliest kind first. Says whether there is any.
    pub fn refine(&mut self, part: &Part, run: &Run) -> bool {
        let taken = BTreeSet::from_iter(run.steps.iter().map(|step| part.origin(step.transition)));
        let taken = Vec::from_iter(taken.into_iter().map(|id| self.whole.transition(id)));
        let actions = || taken.iter().filter(|it| !it.is_tick());
        let read = BTreeSet::from_iter(actions().flat_map(|it| it.relation().unprimed_variables()));
        let shared = self.whole.variables.iter().filter(|it| it.owner.is_none() && read.contains(&it.var));
        let (shared, nothing) = (shared.map(|it| it.var.clone()).collect(), BTreeSet::new());
        let leaders = actions().flat_map(|it| it.origins.iter().take(2)).map(|origin| origin.automaton).collect();
        self.keep(&shared, &leaders) || self.keep(&read, &nothing)
    }
}
