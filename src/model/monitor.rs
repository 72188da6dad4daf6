//! Henzinger's explicit-clock translation: a timed property becomes an invariant over two more variables.

use super::{Fts, Monitor, Property, Role, Variable};
use crate::logic::{Comparison, Expr, Var};

impl Monitor {
    /// Holds in every reachable state exactly when the property holds.
    pub fn invariant(&self, time: &Var) -> Expr {
        let (pending, since, time) = (Expr::from(&self.pending), Expr::from(&self.since), Expr::from(time));
        match self.property.clone() {
            Property::BoundedResponse { bound, .. } => pending.implies(time.at_most(since.plus(bound))),
            Property::BoundedInvariance { trigger, condition, bound } => {
                let starts = Expr::and([trigger, bound.clone().compare(Comparison::Gt, Expr::int(0))]);
                Expr::or([starts, Expr::and([pending, time.less_than(since.plus(bound))])]).implies(condition)
            }
            Property::WaitingFor { trigger, condition, release } => {
                Expr::or([pending, trigger]).implies(Expr::or([condition, release]))
            }
        }
    }

    /// The three terms of the property.
    pub fn watched(&self) -> [&Expr; 3] {
        match &self.property {
            Property::BoundedResponse { trigger, response, bound } => [trigger, response, bound],
            Property::BoundedInvariance { trigger, condition, bound } => [trigger, condition, bound],
            Property::WaitingFor { trigger, condition, release } => [trigger, condition, release],
        }
    }

    fn init(&self) -> Expr {
        Expr::and([!Expr::from(&self.pending), Expr::from(&self.since).equals(Expr::int(0))])
    }

    /// Reads only the state that a transition leaves, and always has exactly one next state.
    fn update(&self, time: &Var) -> Expr {
        let (pending, since, time) = (Expr::from(&self.pending), Expr::from(&self.since), Expr::from(time));
        let (next_pending, next_since) = match self.property.clone() {
            Property::BoundedResponse { trigger, response, .. } => {
                (Expr::and([Expr::or([pending.clone(), trigger]), !response]), Expr::if_else(pending, since, time))
            }
            Property::BoundedInvariance { trigger, .. } => {
                (Expr::or([pending, trigger.clone()]), Expr::if_else(trigger, time, since))
            }
            Property::WaitingFor { trigger, release, .. } => {
                (Expr::and([Expr::or([pending, trigger]), !release]), since)
            }
        };
        let (pending, since) = (Expr::from(&self.pending.primed()), Expr::from(&self.since.primed()));
        Expr::and([pending.iff(next_pending), since.equals(next_since)])
    }
}

impl Fts {
    /// The same system, watched by the monitors. One that it already has is not added again.
    pub fn with_monitors(&self, monitors: &[&Monitor]) -> Fts {
        let mut fts = self.clone();
        for monitor in monitors {
            if fts.variables.iter().all(|variable| variable.var != monitor.pending) {
                fts.add_monitor(monitor);
            }
        }
        fts
    }

    fn add_monitor(&mut self, monitor: &Monitor) {
        let own = [monitor.pending.clone(), monitor.since.clone()];
        let update = monitor.update(self.time());
        self.variables.extend(own.clone().map(|var| Variable { var, role: Role::Monitor, owner: None }));
        self.init = Expr::and([self.init.clone(), monitor.init()]);
        for transition in &mut self.transitions {
            transition.effect = Expr::and([transition.effect.clone(), update.clone()]);
            transition.writes.extend(own.clone());
        }
    }
}
