//! Each argument reduces a check to the claim that certain states are unreachable, which the invariance rule then proves.

use super::check::Check;
use super::loops::{Edge, unsafe_edges};
use crate::rule::endless::{self, Reached};
use crate::states::zones::{Ground, Outset, Space, States, Trouble};
use std::borrow::Cow;

use super::{Oracle, Reason};
use crate::budget::{Budget, Limits, Stop};
use crate::logic::Expr;
use crate::model::{Assertion, Fts, Network, TransitionId};
use crate::rule::{Settings, are_invariant, check_states};

/// What an absence rests on.
#[derive(Clone, Debug)]
pub struct Grounds {
    pub argument: Argument,
    /// Actions that the runs in question take only finitely often. Each reason counts on those before it.
    pub set_aside: Vec<(TransitionId, Reason)>,
    /// The model's own assertions that were at hand, by name. The rule has proved each.
    pub assertions: Vec<String>,
    pub exclusion: Exclusion,
}

/// How the states were excluded that an argument leaves.
#[derive(Clone, Debug)]
pub enum Exclusion {
    /// There are none at all.
    Outright,
    /// The rule has proved that none is reachable, with these lemmas.
    Lemmas(Vec<String>),
    /// None is among this many zones.
    Zones(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Argument {
    /// The check's own condition never holds.
    Direct,
    /// Every loop of the automata takes time, or needs a partner that does.
    StronglyNonZeno,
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
    fn of(argument: Argument, exclusion: Exclusion) -> Absence {
        Absence(Grounds { argument, set_aside: Vec::new(), assertions: Vec::new(), exclusion })
    }

    /// That of Zeno runs, or else the edges that stand in its way.
    pub fn by_loops(network: &Network, budget: &Budget) -> Result<Result<Absence, Vec<Edge>>, Stop> {
        let edges = unsafe_edges(network, budget)?;
        Ok(if edges.is_empty() { Ok(Absence::of(Argument::StronglyNonZeno, Exclusion::Outright)) } else { Err(edges) })
    }

    /// That of what `check` looks for, or else the states of that kind.
    pub fn by_states(check: Check, ground: &Ground, reached: &Reached) -> Result<Result<Absence, States>, Trouble> {
        let states = match check {
            Check::TimeActionlock => endless::time_actionlocks(ground)?,
            Check::ZenoTimelock => endless::zeno_timelocks(ground)?,
            Check::ZenoRun => endless::zeno_runs(ground, &ground.valid)?.starts,
            Check::Deadlock => endless::pure_deadlocks(ground)?,
        };
        let closed = reached.exclude(ground, &states, Outset::Reachable)?;
        Ok(closed.map(|closed| Absence::of(Argument::Direct, Exclusion::Zones(closed.zones))).ok_or(states))
    }

    pub fn grounds(&self) -> &Grounds {
        &self.0
    }

    /// A Zeno-timelock would start a Zeno run. `self` is the absence of those.
    pub fn of_zeno_timelocks(&self) -> Option<Absence> {
        let is_of_zeno_runs =
            matches!(self.0.argument, Argument::ActionsRunOut | Argument::Bounded(_) | Argument::StronglyNonZeno);
        is_of_zeno_runs.then(|| Absence::of(Argument::NoZenoRun, Exclusion::Outright))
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

    /// The absence, if `space` has all reachable states and none in the target.
    pub fn by_states(&self, space: &Space, limits: &Limits) -> Option<Absence> {
        let closed =
            check_states(&self.fts, &self.target, space, &Settings { limits: limits.clone(), ..Settings::default() })
                .ok()?;
        let assertions =
            if self.grounds.argument == Argument::Direct { Vec::new() } else { self.grounds.assertions.clone() };
        Some(Absence(Grounds { exclusion: Exclusion::Zones(closed.zones), assertions, ..self.grounds.clone() }))
    }

    /// The absence, if the rule proves with `lemmas` that the target is unreachable. `texts` say what they say.
    pub fn by_rule(&self, lemmas: &[Expr], texts: Vec<String>, limits: &Limits) -> Option<Absence> {
        let conjuncts = [!self.target.clone()].into_iter().chain(lemmas.iter().cloned());
        let conjuncts = conjuncts.map(|conjunct| Assertion::unwritten("lemma", conjunct)).collect();
        let assertions =
            if self.grounds.argument == Argument::Direct { Vec::new() } else { self.grounds.assertions.clone() };
        are_invariant(&self.fts, conjuncts, limits)
            .then(|| Absence(Grounds { exclusion: Exclusion::Lemmas(texts), assertions, ..self.grounds.clone() }))
    }
}
