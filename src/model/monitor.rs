//! Henzinger's explicit-clock translation: a timed property becomes an invariant over two more variables.

use super::{Flow, Moment, Side, TimeKind};
use super::{Fts, Monitor, Property, Role, Variable};
use crate::logic::{Comparison, Expr, Statement, Var};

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

    /// The same monitor with each of its terms changed.
    pub fn map(&self, change: impl Fn(&Expr) -> Expr) -> Monitor {
        let [trigger, second, third] = self.watched().map(change);
        let property = match self.property {
            Property::BoundedResponse { .. } => Property::BoundedResponse { trigger, response: second, bound: third },
            Property::BoundedInvariance { .. } => {
                Property::BoundedInvariance { trigger, condition: second, bound: third }
            }
            Property::WaitingFor { .. } => Property::WaitingFor { trigger, condition: second, release: third },
        };
        Monitor { property, ..self.clone() }
    }

    fn init(&self) -> Expr {
        Expr::and([!Expr::from(&self.pending), Expr::from(&self.since).equals(Expr::int(0))])
    }

    /// The next `pending` and `since`, from the state that a step leaves. `read` gives the truth of a formula there.
    fn next(&self, [pending, since]: [Expr; 2], time: Expr, read: &dyn Fn(&Expr) -> Expr) -> [Expr; 2] {
        let is_asked = Expr::or([pending.clone(), read(self.watched()[0])]);
        match &self.property {
            Property::BoundedResponse { response, .. } => {
                [Expr::and([is_asked, !read(response)]), Expr::if_else(pending, since, time)]
            }
            Property::BoundedInvariance { trigger, .. } => [is_asked, Expr::if_else(read(trigger), time, since)],
            Property::WaitingFor { release, .. } => [Expr::and([is_asked, !read(release)]), since],
        }
    }

    /// What a step that starts at `time` does to the monitor. `read` gives the truth of a trigger there.
    pub fn statement(&self, time: &Expr, read: &dyn Fn(&Expr) -> Expr) -> Statement {
        let [then, otherwise] = [true, false].map(|is_pending| {
            let next = self.next([Expr::bool(is_pending), (&self.since).into()], time.clone(), read);
            [Statement::Assign(self.now().into_iter().zip(next).collect())].into()
        });
        Statement::If((&self.pending).into(), then, otherwise)
    }

    /// The formulas whose truth decides what the monitor does.
    pub fn triggers(&self) -> Vec<&Expr> {
        match &self.property {
            Property::BoundedResponse { trigger, response: other, .. }
            | Property::WaitingFor { trigger, release: other, .. } => vec![trigger, other],
            Property::BoundedInvariance { trigger, .. } => vec![trigger],
        }
    }

    fn now(&self) -> [Expr; 2] {
        [&self.pending, &self.since].map(Expr::from)
    }

    fn becomes(&self, [pending, since]: [Expr; 2]) -> Expr {
        Expr::and([Expr::from(&self.pending.primed()).iff(pending), Expr::from(&self.since.primed()).equals(since)])
    }

    /// It always has exactly one next state.
    fn update(&self, time: &Var) -> Expr {
        self.becomes(self.next(self.now(), time.into(), &Expr::clone))
    }

    /// A dense delay ends where a trigger changes, so the monitor sees its first instant and then all the others alike.
    /// A longer one is several steps.
    fn update_in_delay(&self, time: &Var, flow: &Flow) -> Expr {
        let flowing = |formula: &Expr| flow.of(formula).expect("a dense property with other triggers is refused");
        let inside = |formula: &Expr| flowing(formula).at(&Moment::Start, Side::After);
        let first = self.next(self.now(), time.into(), &Expr::clone);
        let second = self.next(first, time.into(), &inside);
        let last = self.next(second, (&time.primed()).into(), &inside);
        Expr::and(self.triggers().into_iter().map(|it| flowing(it).is_steady()).chain([self.becomes(last)]))
    }
}

impl Fts {
    /// The same system, watched by the monitors. One that it already has is not added again.
    pub fn with_monitors(&self, monitors: &[&Monitor]) -> Fts {
        let mut fts = self.clone();
        for monitor in monitors {
            if fts.monitors.iter().all(|known| known.pending != monitor.pending) {
                fts.add_monitor(monitor);
            }
        }
        fts
    }

    fn add_monitor(&mut self, monitor: &Monitor) {
        let own = [monitor.pending.clone(), monitor.since.clone()];
        let by_action = monitor.update(self.time());
        let by_tick = match self.time_kind() {
            TimeKind::Discrete => by_action.clone(),
            TimeKind::Dense => monitor.update_in_delay(self.time(), &self.flow()),
        };
        self.monitors.push(monitor.clone());
        self.variables.extend(own.clone().map(|var| Variable { var, role: Role::Monitor, owner: None }));
        self.init = Expr::and([self.init.clone(), monitor.init()]);
        for transition in &mut self.transitions {
            let update = if transition.is_tick() { &by_tick } else { &by_action };
            transition.effect = Expr::and([transition.effect.clone(), update.clone()]);
            transition.writes.extend(own.clone());
        }
    }
}
