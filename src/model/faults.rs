//! Faults: what a step attempts and cannot do, such as reading beyond the end of an array.

use std::collections::BTreeSet;

use crate::logic::{Block, Execution, Expr, Hazard, Statement, Valuation};
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fault {
    /// A sentence without its full stop.
    pub what: String,
    pub span: Span,
}

/// A position in [`super::Network::faults`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FaultId(pub usize);

impl FaultId {
    /// As a [`Hazard`] has it.
    pub fn number(self) -> Expr {
        Expr::int(self.0 as i64 + 1)
    }

    fn of(hazard: &Hazard) -> FaultId {
        FaultId(hazard.fault.as_int().expect("a written hazard has a constant number") as usize - 1)
    }
}

/// In a state with `when`, a step can attempt a fault.
#[derive(Clone, Debug)]
pub struct Risk {
    pub when: Expr,
    cause: Cause,
}

#[derive(Clone, Debug)]
enum Cause {
    Fault(FaultId),
    /// Which fault depends on how they run.
    Statements(Block),
}

impl From<Hazard> for Risk {
    fn from(hazard: Hazard) -> Risk {
        Risk { cause: Cause::Fault(FaultId::of(&hazard)), when: hazard.when }
    }
}

impl Risk {
    pub fn of_statements(statements: &Block, execution: &Execution) -> Option<Risk> {
        let when = execution.can_fault();
        (when.as_bool() != Some(false)).then(|| Risk { when, cause: Cause::Statements(statements.clone()) })
    }

    /// The same faults, each with the condition that `change` makes of its own.
    pub fn map_all(risks: &[Risk], change: impl Fn(&Expr) -> Expr) -> Vec<Risk> {
        let changed = risks.iter().map(|risk| Risk { when: change(&risk.when), cause: risk.cause.clone() });
        changed.filter(|risk| risk.when.as_bool() != Some(false)).collect()
    }

    /// The same faults, only where `condition` holds.
    pub fn under(risks: &[Risk], condition: &Expr) -> Vec<Risk> {
        Risk::map_all(risks, |when| super::conjunction::both(condition, when))
    }

    /// Each fault that it may be.
    pub fn faults(&self) -> BTreeSet<FaultId> {
        let mut ids = BTreeSet::new();
        let mut note = |it: &Statement| {
            if let Statement::Check(hazard) = it {
                ids.insert(FaultId::of(hazard));
            }
        };
        match &self.cause {
            Cause::Fault(id) => return [*id].into(),
            Cause::Statements(statements) => statements.iter().for_each(|statement| statement.walk(&mut note)),
        }
        ids
    }

    /// The fault that can be attempted in `state`, if any.
    pub(super) fn fault_in(&self, state: &Valuation) -> Option<FaultId> {
        (self.when.holds(state) != Ok(false)).then_some(())?;
        let Cause::Statements(statements) = &self.cause else { return self.faults().pop_first() };
        let execution = Execution::of(statements);
        self.faults().into_iter().find(|id| execution.can_fault_with(id.number()).holds(state) != Ok(false))
    }
}
