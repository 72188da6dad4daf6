//! What kind of quantity each number is, judged by how the model uses it.

use crate::states::system::classes;
use std::collections::BTreeSet;

use super::family::Family;
use crate::logic::{Comparison, Expr, Frame, Kind, Sort, Var};
use crate::states::system::{System, comparisons, instants, lift_conditionals};

const MOST_CONTROL_VALUES: usize = 128;
/// A number with no more values than this is still control if it is copied.
const MOST_SIGNALS: usize = 8;
const MOST_STEPS: usize = 4;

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
    steps: BTreeSet<(Var, i64)>,
    /// Numbers that the model sets against each other, or changes in one step.
    kinds: Vec<BTreeSet<Var>>,
}

impl Units {
    pub fn of(system: &System<'_>, observed: &[Expr]) -> Units {
        let none = BTreeSet::new;
        let (instants, steps) = (instants(system, observed), BTreeSet::new());
        let mut units =
            Units { instants, durations: none(), calculated: none(), accumulators: none(), steps, kinds: Vec::new() };
        let mut copies: Vec<(Var, Var)> = Vec::new();
        let (mut links, mut passed_on) = (Vec::new(), Vec::new());
        for formula in system.formulas().chain(observed).map(lift_conditionals) {
            let mut changed = BTreeSet::new();
            for (comparison, sum) in comparisons(&formula) {
                let variables = || sum.terms.iter().filter_map(|(atom, factor)| Some((atom.as_var()?, *factor)));
                let plain = variables().filter(|(_, factor)| factor.unsigned_abs() <= 2).map(|(var, _)| var.unprimed());
                let (timed, others): (Vec<Var>, Vec<Var>) = plain.partition(|var| units.instants.contains(var));
                units.durations.extend(others.into_iter().filter(|_| !timed.is_empty()));
                let is_test = matches!(comparison, Comparison::Eq | Comparison::Ne)
                    && sum.terms.len() == 1
                    && variables().count() == 1;
                let read = sum.terms.iter().flat_map(|(atom, _)| atom.free_variables());
                let read = BTreeSet::from_iter(read.map(|var| var.unprimed()));
                let is_small = |var: &Var| var.ty().values(MOST_SIGNALS).is_some();
                let is_copy = matches!(variables().collect::<Vec<_>>()[..], [(a, p), (b, q)] if a.frame() != b.frame() && p == -q)
                    && (comparison, sum.constant, sum.terms.len()) == (Comparison::Eq, 0, 2);
                if is_copy && read.iter().all(is_small) {
                    passed_on.push(read.clone());
                } else if !is_test {
                    units.calculated.extend(read.iter().cloned());
                }
                links.push(&read - &units.instants);
                let changes = sum.constant != 0 || sum.terms.len() > 2;
                let grown = variables()
                    .filter(|(var, _)| var.primed() != **var && variables().any(|(other, _)| *other == var.primed()));
                for (var, _) in grown.filter(|_| changes) {
                    units.accumulators.insert(var.clone());
                    changed.extend((!units.instants.contains(var)).then(|| var.clone()));
                    units.steps.extend(sum.constant.checked_abs().map(|step| (var.clone(), step)));
                }
                if let ([(a, 1), (b, -1)] | [(a, -1), (b, 1)], false) = (&variables().collect::<Vec<_>>()[..], changes)
                {
                    let is_copy =
                        |(copy, source): &(&Var, &Var)| copy.frame() == Frame::NEXT && source.frame() == Frame::CURRENT;
                    let pairs = [(*a, *b), (*b, *a)].into_iter().filter(is_copy);
                    copies.extend(pairs.map(|(copy, source)| (copy.unprimed(), source.clone())));
                }
            }
            links.push(changed);
        }
        let shared = classes(passed_on).into_iter().filter(|class| !class.is_disjoint(&units.calculated));
        units.calculated = shared.flatten().chain(units.calculated.iter().cloned()).collect();
        units.kinds = classes(links);
        copies.retain(|(_, source)| units.accumulators.contains(source));
        units.accumulators.extend(copies.into_iter().map(|(copy, _)| copy));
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

    /// The position of the kind of a plain variable. Namesakes in different automata count as one.
    pub fn kind(&self, term: &Expr) -> Option<usize> {
        let own = term.as_var()?.name().rsplit('.').next();
        self.kinds.iter().position(|kind| kind.iter().any(|it| it.name().rsplit('.').next() == own))
    }

    pub fn is_duration(&self, var: &Var) -> bool {
        self.durations.contains(var)
    }

    pub fn steps(&self, term: &Expr) -> Vec<i64> {
        let own = self.steps.iter().filter(|(var, step)| term.as_var() == Some(var) && (2..1 << 30).contains(step));
        own.map(|(_, step)| *step).take(MOST_STEPS).collect()
    }

    pub fn accumulates(&self, term: &Expr) -> bool {
        term.as_var().is_some_and(|var| self.accumulators.contains(var) && !self.instants.contains(var))
    }
}
