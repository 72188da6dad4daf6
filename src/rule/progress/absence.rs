//! Each argument reduces a check to the claim that certain states are unreachable, which the invariance rule then proves.

use std::borrow::Cow;

use super::{Oracle, Reason};
use crate::budget::{Limits, Stop};
use crate::logic::Expr;
use crate::model::{Assertion, Fts, TransitionId};
use crate::rule::are_invariant;

/// What an absence rests on.
#[derive(Clone, Debug)]
pub struct Grounds {
    pub argument: Argument,
    /// Actions that the runs in question take only finitely often. Each reason counts on those before it.
    pub set_aside: Vec<(TransitionId, Reason)>,
    /// The model's own assertions that were at hand, by name. The rule has proved each.
    pub assertions: Vec<String>,
    /// `None` if no state at all is of the kind left to exclude. Otherwise the rule has proved that no reachable one
    /// is, with these lemmas.
    pub lemmas: Option<Vec<String>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Argument {
    /// The check's own condition never holds.
    Direct,
    /// Every action is set aside.
    ActionsRunOut,
    /// The actions that are not set aside are taken at most this often between two ticks.
    Bounded(i64),
    /// A Zeno-timelock would start a Zeno run.
    NoZenoRun,
    /// Taking only actions whose deadlines have come, every action is set aside.
    DeadlinesRunOut,
    /// Wherever time is held back, an action that is set aside is enabled, or one of these sequences leaves
    /// fewer deadlines due or leads to a time-actionlock.
    WayOut(Vec<Vec<TransitionId>>),
}

/// That a check finds nothing. Only this file makes one.
#[derive(Clone, Debug)]
pub struct Absence(Grounds);

impl Absence {
    pub fn grounds(&self) -> &Grounds {
        &self.0
    }

    /// A Zeno-timelock would start a Zeno run. `self` is the absence of those.
    pub fn of_zeno_timelocks(&self) -> Option<Absence> {
        let is_of_zeno_runs = matches!(self.0.argument, Argument::ActionsRunOut | Argument::Bounded(_));
        let grounds =
            Grounds { argument: Argument::NoZenoRun, set_aside: Vec::new(), assertions: Vec::new(), lemmas: None };
        is_of_zeno_runs.then_some(Absence(grounds))
    }
}

/// A check finds nothing if no reachable state of `fts` satisfies `target`.
pub struct Reduction<'a> {
    pub(super) fts: Cow<'a, Fts>,
    pub(super) target: Expr,
    pub(super) grounds: Grounds,
}

impl Reduction<'_> {
    pub fn fts(&self) -> &Fts {
        &self.fts
    }

    pub fn target(&self) -> &Expr {
        &self.target
    }

    /// The absence, if no state at all that the known facts allow is in the target.
    pub fn by_facts(&self, facts: &mut Oracle) -> Result<Option<Absence>, Stop> {
        Ok((!facts.possible(&[&self.target])?).then(|| Absence(self.grounds.clone())))
    }

    /// The absence, if the rule proves with `lemmas` that the target is unreachable. `texts` say what they say.
    pub fn by_rule(&self, lemmas: &[Expr], texts: Vec<String>, limits: &Limits) -> Option<Absence> {
        let conjuncts = [!self.target.clone()].into_iter().chain(lemmas.iter().cloned());
        let conjuncts = conjuncts.map(|conjunct| Assertion::unwritten("lemma", conjunct)).collect();
        let assertions =
            if self.grounds.argument == Argument::Direct { Vec::new() } else { self.grounds.assertions.clone() };
        are_invariant(&self.fts, conjuncts, limits)
            .then(|| Absence(Grounds { lemmas: Some(texts), assertions, ..self.grounds.clone() }))
    }
}
