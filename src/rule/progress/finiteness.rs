//! The static argument: which actions can be taken infinitely often in a run without a tick?
//!
//! An action that uses up something that no other gives back is taken only finitely often. From some point on the run
//! does without it, so it is set aside, and that may show the same of others. If none is left, there is no such run.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Oracle;
use super::ranking::{Ranking, is_location};
use super::recurrent::{Recurrent, restrict};
use super::weights::Weights;
use crate::budget::Stop;
use crate::logic::{Expr, Value, Var, described, value_in};
use crate::model::TransitionId;
use crate::solver::Satisfiability;

/// Why an action is taken only finitely often, given that those set aside before it are.
#[derive(Clone, Debug)]
pub enum Reason {
    /// It cannot be taken at all.
    Impossible,
    UsesUp(Ranking),
    /// It changes this variable, which never returns to the value that it had.
    Leaves(Var),
    /// Otherwise these conditions would hold for good from some point on, and under them the argument goes through.
    Settles(Vec<Expr>),
}

/// The arguments, each dearer than the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Layer {
    Measures,
    Locations,
    Supposition,
    Weights,
}

const LAYERS: [Layer; 4] = [Layer::Measures, Layer::Locations, Layer::Supposition, Layer::Weights];

type Changes = Rc<[(Value, Value)]>;

/// Removes as many of `recurrent` as it can, and gives those in order.
pub fn set_aside(recurrent: &mut Vec<Recurrent>, oracle: &mut Oracle) -> Result<Vec<(TransitionId, Reason)>, Stop> {
    Elimination { oracle, falling: FxHashMap::default(), changes: FxHashMap::default(), weights: Weights::default() }
        .by_layers(&LAYERS, recurrent)
}

struct Elimination<'a, 'b> {
    oracle: &'a mut Oracle<'b>,
    /// For an action and its relation, the rankings that it is sure to put down.
    falling: FxHashMap<(TransitionId, Expr), Rc<[Ranking]>>,
    changes: FxHashMap<(Expr, Var), Option<Changes>>,
    weights: Weights,
}

impl Elimination<'_, '_> {
    fn by_layers(
        &mut self,
        layers: &[Layer],
        recurrent: &mut Vec<Recurrent>,
    ) -> Result<Vec<(TransitionId, Reason)>, Stop> {
        let (mut cleared, mut depth) = (Vec::new(), 0);
        while let Some(&layer) = layers.get(depth) {
            let (before, mut position) = (cleared.len(), 0);
            while let Some(candidate) = recurrent.get(position) {
                match self.reason(layer, candidate, recurrent)? {
                    Some(reason) => cleared.push((recurrent.remove(position).id, reason)),
                    None => position += 1,
                }
            }
            depth = if cleared.len() > before { 0 } else { depth + 1 };
        }
        Ok(cleared)
    }

    fn reason(&mut self, layer: Layer, candidate: &Recurrent, all: &[Recurrent]) -> Result<Option<Reason>, Stop> {
        match layer {
            Layer::Measures if !self.oracle.possible(&[&candidate.relation])? => Ok(Some(Reason::Impossible)),
            Layer::Measures => {
                for ranking in self.falling(candidate)?.iter() {
                    if !self.can_rise(ranking, all)? {
                        return Ok(Some(Reason::UsesUp(ranking.clone())));
                    }
                }
                Ok(None)
            }
            Layer::Locations => {
                for var in candidate.action.writes.iter().filter(|var| is_location(var)) {
                    if self.never_returns(var, candidate, all)? {
                        return Ok(Some(Reason::Leaves(var.clone())));
                    }
                }
                Ok(None)
            }
            Layer::Supposition => self.refute_recurrence(candidate, all),
            Layer::Weights => Ok(self.weights.falling_sum(candidate, all, self.oracle)?.map(Reason::UsesUp)),
        }
    }

    fn falling(&mut self, candidate: &Recurrent) -> Result<Rc<[Ranking]>, Stop> {
        let key = (candidate.id, candidate.relation.clone());
        if !self.falling.contains_key(&key) {
            self.oracle.budget.spend(8 * candidate.relation.size())?;
            let mut falling = Vec::new();
            for ranking in Ranking::candidates(candidate.action, &candidate.guard, &candidate.relation) {
                if !self.oracle.possible(&[&candidate.relation, &!ranking.falls(candidate.action)])? {
                    falling.push(ranking);
                }
            }
            self.falling.insert(key.clone(), falling.into());
        }
        Ok(self.falling[&key].clone())
    }

    fn can_rise(&mut self, ranking: &Ranking, all: &[Recurrent]) -> Result<bool, Stop> {
        let term = ranking.term();
        let read = term.free_variables();
        self.oracle.budget.spend(term.size() + all.len() as u64)?;
        for other in all.iter().filter(|other| !other.action.writes.is_disjoint(&read)) {
            self.oracle.budget.spend(4 * term.size())?;
            if self.oracle.possible(&[&other.relation, &ranking.rises(other.action)])? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether it is sure that no change that `candidate` makes to `var` lies on a cycle of changes.
    fn never_returns(&mut self, var: &Var, candidate: &Recurrent, all: &[Recurrent]) -> Result<bool, Stop> {
        let Some(own) = self.changes(var, candidate)?.filter(|own| own.iter().all(|(from, to)| from != to)) else {
            return Ok(false);
        };
        let mut edges = BTreeSet::new();
        for other in all.iter().filter(|other| other.action.writes.contains(var)) {
            let Some(changes) = self.changes(var, other)? else { return Ok(false) };
            self.oracle.budget.spend(4 * changes.len() as u64)?;
            edges.extend(changes.iter().cloned());
        }
        let returns = |(from, to): &(Value, Value)| {
            let (mut reached, mut open) = (BTreeSet::from([to]), vec![to]);
            while let Some(value) = open.pop() {
                open.extend(edges.iter().filter(|(a, b)| a == value && reached.insert(b)).map(|(_, b)| b));
            }
            reached.contains(from)
        };
        Ok(!own.iter().any(returns))
    }

    /// Each pair of values that `var` can have before and after a step. `None` if the solver cannot tell.
    fn changes(&mut self, var: &Var, candidate: &Recurrent) -> Result<Option<Changes>, Stop> {
        let key = (candidate.relation.clone(), var.clone());
        if let Some(known) = self.changes.get(&key) {
            return Ok(known.clone());
        }
        let (mut question, mut found, next) = (vec![candidate.relation.clone()], Vec::new(), var.primed());
        let changes = loop {
            match self.oracle.ask(&question)? {
                Satisfiability::Sat(model) => {
                    let [from, to] = [var, &next].map(|var| value_in(&model, var));
                    question.push(!described([(var, &from), (&next, &to)]));
                    found.push((from, to));
                }
                Satisfiability::Unsat(_) => break Some(Changes::from(found)),
                Satisfiability::Unknown(_) => break None,
            }
        };
        self.changes.insert(key, changes.clone());
        Ok(changes)
    }

    /// Supposes that `candidate` is taken infinitely often. A condition that then holds infinitely often, and that can
    /// change only one way, holds for good from some point on. That may rule out the actions that `candidate` relies on.
    fn refute_recurrence(&mut self, candidate: &Recurrent, all: &[Recurrent]) -> Result<Option<Reason>, Stop> {
        let (mut left, mut open, mut settled) = (all.to_vec(), candidate.recurring(), Vec::new());
        loop {
            let before = settled.len();
            for condition in std::mem::take(&mut open) {
                let either_way = [condition.clone(), !condition.clone()].map(Ranking::Condition);
                if self.can_rise(&either_way[0], &left)? && self.can_rise(&either_way[1], &left)? {
                    open.push(condition);
                } else {
                    self.oracle.budget.spend(left.len() as u64 * (4 + condition.size()))?;
                    restrict(&mut left, &condition);
                    settled.push(condition);
                }
            }
            if settled.len() == before {
                return Ok(None);
            }
            self.by_layers(&[Layer::Measures, Layer::Locations], &mut left)?;
            if left.iter().all(|other| other.id != candidate.id) {
                return Ok(Some(Reason::Settles(settled)));
            }
        }
    }
}
