//! The arguments that time can always go on.

use super::absence::Exclusion;
use std::borrow::Cow;

use super::bursts::Bursts;
use super::finiteness::set_aside;
use super::recurrent::{Recurrent, restrict};
use super::{Argument, Conditions, Grounds, Oracle, Reason, Reduction};
use crate::budget::Stop;
use crate::logic::{Expr, Valuation};
use crate::model::{Assertion, TransitionId};
use crate::rule::are_invariant;
use crate::solver::{Unknown, holds};
use crate::states::Step;
use crate::states::runs::transitions_of;

pub struct Arguments<'a> {
    pub conditions: &'a Conditions<'a>,
    pub oracle: Oracle<'a>,
    /// The names of the invariants that the oracle was told.
    assertions: Vec<String>,
}

/// The actions that are taken finitely often without a tick, and the others.
pub struct Finiteness {
    set_aside: Vec<(TransitionId, Reason)>,
    recurrent: Vec<TransitionId>,
}

impl Finiteness {
    pub fn covers_every_action(&self) -> bool {
        self.recurrent.is_empty()
    }
}

/// There is a Zeno-timelock exactly if a trap can be reached: a state from which, whatever actions follow, time cannot
/// pass and some action can. Any way to choose among the enabled actions there makes an endless run without a tick.
///
/// Actions that are set aside are preferred, in that order, so in the end none of them is enabled any more. Next come
/// sequences that leave fewer deadlines due. As those run out too, every trap has a state that allows neither.
pub struct WaysOut {
    finiteness: Finiteness,
    /// Hold together in some state of every trap.
    deep: Vec<Expr>,
    escapes: Vec<Vec<TransitionId>>,
}

impl WaysOut {
    pub fn finiteness(&self) -> &Finiteness {
        &self.finiteness
    }

    pub fn escape_count(&self) -> usize {
        self.escapes.len()
    }
}

impl<'a> Arguments<'a> {
    /// `oracle` knows nothing yet but the system's assumption.
    pub fn new(conditions: &'a Conditions<'a>, oracle: Oracle<'a>) -> Arguments<'a> {
        Arguments { conditions, oracle, assertions: Vec::new() }
    }

    /// Takes `assertions` as facts if the rule proves them together, and says whether that is news.
    pub fn learn(&mut self, assertions: Vec<Assertion>) -> bool {
        if assertions.is_empty() || !are_invariant(self.conditions.fts, assertions.clone(), self.oracle.budget.limits())
        {
            return false;
        }
        assertions.iter().for_each(|assertion| self.oracle.learn(&assertion.formula));
        self.assertions.extend(assertions.into_iter().map(|assertion| assertion.name));
        true
    }

    fn reduction(&self, argument: Argument, set_aside: Vec<(TransitionId, Reason)>, target: Expr) -> Reduction<'a> {
        let grounds =
            Grounds { argument, set_aside, assertions: self.assertions.clone(), exclusion: Exclusion::Outright };
        Reduction { fts: Cow::Borrowed(self.conditions.fts), target, grounds }
    }

    pub fn no_time_actionlock(&self) -> Reduction<'a> {
        self.reduction(Argument::Direct, Vec::new(), self.conditions.time_actionlock())
    }

    pub fn no_deadlock(&self) -> Reduction<'a> {
        self.reduction(Argument::Direct, Vec::new(), self.conditions.deadlock(self.oracle.budget))
    }

    fn every_action(&self) -> Vec<Recurrent<'a>> {
        self.conditions.actions().map(|(id, action)| Recurrent::new(id, action, action.precondition.clone())).collect()
    }

    pub fn finiteness(&mut self) -> Result<Finiteness, Stop> {
        let mut recurrent = self.every_action();
        let set_aside = set_aside(&mut recurrent, &mut self.oracle)?;
        Ok(Finiteness { set_aside, recurrent: recurrent.iter().map(|action| action.id).collect() })
    }

    /// There is no Zeno run if one instant has at most `most` of the actions that are not set aside.
    pub fn no_zeno_run(&self, Finiteness { set_aside, recurrent }: &Finiteness, most: i64) -> Reduction<'a> {
        if recurrent.is_empty() {
            return self.reduction(Argument::ActionsRunOut, set_aside.clone(), Expr::bool(false));
        }
        let Bursts { fts, too_long } = Bursts::new(self.conditions.fts, recurrent, most);
        Reduction { fts: Cow::Owned(fts), ..self.reduction(Argument::Bounded(most), set_aside.clone(), too_long) }
    }

    /// There is no Zeno-timelock if taking the actions whose deadlines have come always ends.
    pub fn deadlines_run_out(&mut self) -> Result<Option<Reduction<'a>>, Stop> {
        let mut due = self.conditions.when_due();
        let set_aside = set_aside(&mut due, &mut self.oracle)?;
        Ok(due.is_empty().then(|| self.reduction(Argument::DeadlinesRunOut, set_aside, self.conditions.blocked())))
    }

    pub fn ways_out(&mut self) -> Result<WaysOut, Stop> {
        let conditions = self.conditions;
        let (mut recurrent, mut cleared) = (self.every_action(), Vec::new());
        let mut deep = vec![!conditions.can_tick().clone(), conditions.can_act()];
        restrict(&mut recurrent, &deep[0]);
        loop {
            let more = set_aside(&mut recurrent, &mut self.oracle)?;
            if more.is_empty() {
                let recurrent = recurrent.iter().map(|action| action.id).collect();
                return Ok(WaysOut {
                    finiteness: Finiteness { set_aside: cleared, recurrent },
                    deep,
                    escapes: Vec::new(),
                });
            }
            for disabled in more.iter().map(|(id, _)| !conditions.enabled(*id).clone()) {
                self.oracle.budget.spend(recurrent.len() as u64 * (4 + disabled.size()))?;
                restrict(&mut recurrent, &disabled);
                deep.push(disabled);
            }
            cleared.extend(more);
        }
    }

    pub fn no_trap(&self, ways: &WaysOut) -> Reduction<'a> {
        let argument = Argument::WayOut(ways.escapes.clone());
        self.reduction(argument, ways.finiteness.set_aside.clone(), Expr::and(ways.deep.clone()))
    }

    /// No trap has a state from which the actions of `steps` lead to a time-actionlock.
    pub fn add_lock(&self, ways: &mut WaysOut, steps: &[Step]) -> Result<(), Stop> {
        let conditions = self.conditions;
        ways.deep.push(!conditions.leading_to(&conditions.time_actionlock(), steps, self.oracle.budget)?);
        ways.escapes.push(transitions_of(steps));
        Ok(())
    }

    /// `steps` lead from `state` to a tick. The first of them that leave fewer deadlines due become a way out, for all
    /// the states from which they can do so. In a family it speaks of one member, not of all at once.
    pub fn add_escape(&self, ways: &mut WaysOut, state: &Valuation, steps: &[Step]) -> Result<(), Unknown> {
        let (conditions, budget) = (self.conditions, self.oracle.budget);
        // Each is the negation of a deadline.
        let permits = conditions.can_tick().conjuncts();
        let granted = |state| permits.iter().map(|permit| holds(permit, state, budget)).collect::<Result<Vec<_>, _>>();
        let before = granted(state)?;
        for (last, step) in steps.iter().enumerate() {
            let after = granted(&step.state)?;
            if after == before || before.iter().zip(&after).any(|(was, is)| *was && !*is) {
                continue;
            }
            let path = transitions_of(&steps[..=last]);
            let is_written = |var: &_| path.iter().any(|id| conditions.fts.transition(*id).writes.contains(var));
            let (mut due, mut met) = (Vec::new(), Vec::new());
            for (nth, permit) in permits.iter().enumerate().filter(|(_, it)| it.free_variables().iter().any(is_written))
            {
                due.extend((!before[nth]).then(|| !permit.clone()));
                met.extend(after[nth].then(|| permit.clone()));
            }
            due.push(conditions.leading_to(&Expr::and(met), &steps[..=last], budget)?);
            ways.deep.push(!Expr::and(due));
            ways.escapes.push(path);
            return Ok(());
        }
        Err(Unknown::Undecidable("the solver's run did not pass the evaluator".to_owned()))
    }
}
