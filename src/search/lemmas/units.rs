//! What kind of quantity each number is, judged by how the model uses it.

use std::collections::BTreeSet;

use super::family::Family;
use crate::logic::{Comparison, Expr, Kind, Sort, Var};
use crate::search::system::{System, comparisons, instants, lift_conditionals};

const MOST_CONTROL_VALUES: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// Only ever compared for equality with a constant.
    Control,
    Instant,
    /// Is added to instants.
    Duration,
    Count,
}

pub struct Units {
    pub instants: BTreeSet<Var>,
    durations: BTreeSet<Var>,
    /// The numbers that are more than control.
    calculated: BTreeSet<Var>,
    accumulators: BTreeSet<Var>,
}

impl Units {
    pub fn of(system: &System<'_>, observed: &[Expr]) -> Units {
        let none = BTreeSet::new;
        let mut units =
            Units { instants: instants(system, observed), durations: none(), calculated: none(), accumulators: none() };
        for formula in system.formulas().chain(observed).map(lift_conditionals) {
            for (comparison, sum) in comparisons(&formula) {
                let variables = || sum.terms.iter().filter_map(|(atom, factor)| Some((atom.as_var()?, *factor)));
                let plain = variables().filter(|(_, factor)| factor.unsigned_abs() <= 2).map(|(var, _)| var.unprimed());
                let (timed, others): (Vec<Var>, Vec<Var>) = plain.partition(|var| units.instants.contains(var));
                units.durations.extend(others.into_iter().filter(|_| !timed.is_empty()));
                let is_test = matches!(comparison, Comparison::Eq | Comparison::Ne)
                    && sum.terms.len() == 1
                    && variables().count() == 1;
                let read = sum.terms.iter().flat_map(|(atom, _)| atom.free_variables());
                units.calculated.extend(read.filter(|_| !is_test).map(|var| var.unprimed()));
                let changes = sum.constant != 0 || sum.terms.len() > 2;
                let grown = variables()
                    .filter(|(var, _)| var.primed() != **var && variables().any(|(other, _)| *other == var.primed()));
                units.accumulators.extend(grown.filter(|_| changes).map(|(var, _)| var.clone()));
            }
        }
        units
    }

    pub fn of_term(&self, term: &Expr, family: &Family) -> Unit {
        match term.kind() {
            _ if !matches!(term.sort(), Sort::Int | Sort::Set) => Unit::Control,
            Kind::Extreme(_, set) => self.of_term(set, family),
            Kind::Var(var) if self.instants.contains(var) => Unit::Instant,
            Kind::Var(var) if family.is_pointer(var) => Unit::Control,
            Kind::Var(var) if self.durations.contains(var) => Unit::Duration,
            Kind::Var(var) if !self.calculated.contains(var) && var.ty().values(MOST_CONTROL_VALUES).is_some() => {
                Unit::Control
            }
            _ => Unit::Count,
        }
    }

    pub fn accumulates(&self, term: &Expr) -> bool {
        term.as_var().is_some_and(|var| self.accumulators.contains(var) && !self.instants.contains(var))
    }
}
