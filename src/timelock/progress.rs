//! The static argument: which actions can be taken infinitely often in a run without a tick?
//!
//! An action that uses up something that no other gives back is taken only finitely often. From some point on the run
//! does without it, so it is set aside, and that may show the same of others. If none is left, there is no such run.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::instant::described;
use super::measure::{Measure, is_location};
use super::oracle::{Oracle, value_in};
use super::weights::Weights;
use crate::budget::Stop;
use crate::logic::{Expr, Frame, Value, Var};
use crate::model::{Transition, TransitionId};
use crate::solver::Satisfiability;

/// Why an action is taken only finitely often, given that those set aside before it are.
#[derive(Clone, Debug)]
pub enum Reason {
    /// It cannot be taken at all.
    Impossible,
    UsesUp(Measure),
    /// It changes this variable, which never returns to the value that it had.
    Leaves(Var),
    /// Otherwise these conditions would hold for good from some point on, and under them the argument goes through.
    Settles(Vec<Expr>),
}

/// An action that may be taken infinitely often.
#[derive(Clone)]
pub(super) struct Suspect<'a> {
    pub id: TransitionId,
    pub action: &'a Transition,
    guard: Expr,
    /// Holds of every step that the action takes, from some point of the run on.
    pub relation: Expr,
    /// The variables of `relation`, unprimed.
    involved: Rc<BTreeSet<Var>>,
}

impl<'a> Suspect<'a> {
    /// `guard` implies the action's precondition.
    pub fn new(id: TransitionId, action: &'a Transition, guard: Expr) -> Suspect<'a> {
        let relation = Expr::and([guard.clone(), action.effect.clone()]);
        let involved = &relation.unprimed_variables() | &action.writes;
        Suspect { id, action, guard, relation, involved: Rc::new(involved) }
    }

    /// Conditions that hold just before or just after each of its steps.
    fn recurring(&self) -> Vec<Expr> {
        let is_about_next = |part: &&Expr| {
            part.free_variables().iter().all(|var| var.frame() == Frame::NEXT || !self.action.writes.contains(var))
        };
        let next = self.action.effect.conjuncts().iter().filter(is_about_next);
        let next = next.map(|part| part.substitute(&|var| Some(Expr::from(&var.unprimed()))));
        self.guard.conjuncts().iter().cloned().chain(next).collect()
    }
}

/// Takes into account that `fact` holds in every state, from some point of the run on.
pub(super) fn restrict(suspects: &mut [Suspect], fact: &Expr) {
    for part in fact.conjuncts() {
        let read = part.free_variables();
        for suspect in suspects.iter_mut().filter(|suspect| !suspect.involved.is_disjoint(&read)) {
            let next = Some(suspect.action.after(part)).filter(|next| next != part);
            suspect.relation = Expr::and([suspect.relation.clone(), part.clone()].into_iter().chain(next));
        }
    }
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

/// Removes as many of `suspects` as it can, and gives those in order.
pub(super) fn set_aside(suspects: &mut Vec<Suspect>, oracle: &mut Oracle) -> Result<Vec<(TransitionId, Reason)>, Stop> {
    Sieve { oracle, falling: FxHashMap::default(), changes: FxHashMap::default(), weights: Weights::default() }
        .by_layers(&LAYERS, suspects)
}

struct Sieve<'a, 'b> {
    oracle: &'a mut Oracle<'b>,
    /// For an action and its relation, the measures that it is sure to put down.
    falling: FxHashMap<(TransitionId, Expr), Rc<[Measure]>>,
    changes: FxHashMap<(Expr, Var), Option<Changes>>,
    weights: Weights,
}

impl Sieve<'_, '_> {
    fn by_layers(
        &mut self,
        layers: &[Layer],
        suspects: &mut Vec<Suspect>,
    ) -> Result<Vec<(TransitionId, Reason)>, Stop> {
        let (mut cleared, mut depth) = (Vec::new(), 0);
        while let Some(&layer) = layers.get(depth) {
            let (before, mut position) = (cleared.len(), 0);
            while let Some(suspect) = suspects.get(position) {
                match self.reason(layer, suspect, suspects)? {
                    Some(reason) => cleared.push((suspects.remove(position).id, reason)),
                    None => position += 1,
                }
            }
            depth = if cleared.len() > before { 0 } else { depth + 1 };
        }
        Ok(cleared)
    }

    fn reason(&mut self, layer: Layer, suspect: &Suspect, all: &[Suspect]) -> Result<Option<Reason>, Stop> {
        match layer {
            Layer::Measures if !self.oracle.possible(&[&suspect.relation])? => Ok(Some(Reason::Impossible)),
            Layer::Measures => {
                for measure in self.falling(suspect)?.iter() {
                    if !self.can_rise(measure, all)? {
                        return Ok(Some(Reason::UsesUp(measure.clone())));
                    }
                }
                Ok(None)
            }
            Layer::Locations => {
                for var in suspect.action.writes.iter().filter(|var| is_location(var)) {
                    if self.never_returns(var, suspect, all)? {
                        return Ok(Some(Reason::Leaves(var.clone())));
                    }
                }
                Ok(None)
            }
            Layer::Supposition => self.refute_recurrence(suspect, all),
            Layer::Weights => Ok(self.weights.falling_sum(suspect, all, self.oracle)?.map(Reason::UsesUp)),
        }
    }

    fn falling(&mut self, suspect: &Suspect) -> Result<Rc<[Measure]>, Stop> {
        let key = (suspect.id, suspect.relation.clone());
        if !self.falling.contains_key(&key) {
            self.oracle.budget.spend(8 * suspect.relation.size())?;
            let mut falling = Vec::new();
            for measure in Measure::candidates(suspect.action, &suspect.guard, &suspect.relation) {
                if !self.oracle.possible(&[&suspect.relation, &!measure.falls(suspect.action)])? {
                    falling.push(measure);
                }
            }
            self.falling.insert(key.clone(), falling.into());
        }
        Ok(self.falling[&key].clone())
    }

    fn can_rise(&mut self, measure: &Measure, all: &[Suspect]) -> Result<bool, Stop> {
        let term = measure.term();
        let read = term.free_variables();
        self.oracle.budget.spend(term.size() + all.len() as u64)?;
        for other in all.iter().filter(|other| !other.action.writes.is_disjoint(&read)) {
            self.oracle.budget.spend(4 * term.size())?;
            if self.oracle.possible(&[&other.relation, &measure.rises(other.action)])? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether it is sure that no change that `suspect` makes to `var` lies on a cycle of changes.
    fn never_returns(&mut self, var: &Var, suspect: &Suspect, all: &[Suspect]) -> Result<bool, Stop> {
        let Some(own) = self.changes(var, suspect)?.filter(|own| own.iter().all(|(from, to)| from != to)) else {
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
    fn changes(&mut self, var: &Var, suspect: &Suspect) -> Result<Option<Changes>, Stop> {
        let key = (suspect.relation.clone(), var.clone());
        if let Some(known) = self.changes.get(&key) {
            return Ok(known.clone());
        }
        let (mut question, mut found, next) = (vec![suspect.relation.clone()], Vec::new(), var.primed());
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

    /// Supposes that `suspect` is taken infinitely often. A condition that then holds infinitely often, and that can
    /// change only one way, holds for good from some point on. That may rule out the actions that `suspect` relies on.
    fn refute_recurrence(&mut self, suspect: &Suspect, all: &[Suspect]) -> Result<Option<Reason>, Stop> {
        let (mut left, mut open, mut settled) = (all.to_vec(), suspect.recurring(), Vec::new());
        loop {
            let before = settled.len();
            for condition in std::mem::take(&mut open) {
                let either_way = [condition.clone(), !condition.clone()].map(Measure::Condition);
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
            if left.iter().all(|other| other.id != suspect.id) {
                return Ok(Some(Reason::Settles(settled)));
            }
        }
    }
}
