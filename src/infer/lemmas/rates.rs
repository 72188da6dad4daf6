//! Lemmas that set time against the counters of cycles, at the rates of the model's constants or parameters.
//!
//! With parameters, the bound of such a sum is a sum of them too. It is read off the zones of several instances.

use super::evidence::{Evidence, Peak, Peaks};
use super::templates::Templates;
use crate::budget::{Budget, Stop};
use crate::model::Fts;
use std::collections::{BTreeMap, BTreeSet};

use super::cube::Sum;
use super::features::{FeatureId, Features};
use super::units::{Unit, Units};
use crate::logic::{Expr, Function, Kind, Operation, Rational, Type, Var};
use crate::states::system::{System, classes};

const FEWEST_TURNS: i64 = 3;
/// With more, the sums are too many.
const MOST_COUNTERS: usize = 3;
const MOST_RATES: usize = 6;
const LARGEST_FACTOR: i64 = 64;
const MOST_LOOKED_AT: usize = 64;

/// The numbers with a range that an action counts up or down once a time has passed, if there are few.
pub fn counters(system: &System<'_>) -> Vec<Var> {
    let units = Units::of(system, &[]);
    let counts = |var: &&Var| {
        matches!(var.ty(), Type::Range(low, high) if high.saturating_sub(*low) >= FEWEST_TURNS)
            && units.accumulates(&Expr::from(*var))
            && system.actions.iter().any(|it| {
                it.writes.contains(var) && !it.writes.is_disjoint(&units.instants) && it.guard.mentions(system.time())
            })
    };
    let counters = Vec::from_iter(system.variables.iter().filter(counts).cloned());
    if counters.len() <= MOST_COUNTERS && units.instants.len() > 1 { counters } else { Vec::new() }
}

pub fn counts_cycles(fts: &Fts) -> bool {
    !counters(&System::new(fts)).is_empty()
}

/// Each of the [`counters`] times each parameter that is a duration, and whether a flag equals one that it is copied from.
pub fn terms(system: &System<'_>) -> Vec<Expr> {
    let units = Units::of(system, &[]);
    let rates = system.variables.iter().filter(|var| system.is_parameter(var) && units.is_duration(var));
    let rates = Vec::from_iter(rates.take(MOST_RATES));
    let product = |counter: &Var, rate: &Var| {
        let Type::Range(low, high) = *counter.ty() else { return None };
        Some(Expr::apply(Function::Nonlinear(Operation::Times, low, high), vec![rate.into(), counter.into()]))
    };
    let mut copies = Vec::new();
    for action in &system.actions {
        action.effect.walk(&mut |node| match node.kind() {
            Kind::Iff(a, b) if a.as_var().and(b.as_var()).is_some() => copies.push(node.unprimed_variables()),
            _ => {}
        });
    }
    let mut terms = Vec::new();
    for flags in classes(copies).into_iter().filter(|it| it.len() <= MOST_COUNTERS).map(Vec::from_iter) {
        for (nth, flag) in flags.iter().enumerate() {
            terms.extend(flags[..nth].iter().map(|other| Expr::from(other).equals(flag.into())));
        }
    }
    for counter in counters(system) {
        terms.extend(rates.iter().filter_map(|rate| product(&counter, rate)));
    }
    terms
}

/// `sum` less the sum of `parameters` that gives each of its `peaks`, up to a constant. Those are by the values of
/// the parameters. `None` if there is no such sum, or the instances are too few to tell.
fn levelled(sum: &Sum, parameters: &[FeatureId], peaks: &Peaks, features: &Features) -> Option<Sum> {
    let ((base, Peak { height, .. }), unknowns) = (peaks.first_key_value()?, parameters.len());
    let is_small = |number: &i64| number.unsigned_abs() < 1 << 20;
    (peaks.len() > unknowns + 1 && peaks.iter().all(|(at, peak)| at.iter().chain([&peak.height]).all(is_small)))
        .then_some(())?;
    let row = |(at, peak): (&Vec<i64>, &Peak)| {
        Vec::from_iter(
            at.iter().zip(base).map(|(a, b)| a - b).chain([peak.height - height]).map(Rational::from_integer),
        )
    };
    let factors = solved(peaks.iter().skip(1).map(row).collect(), unknowns)?;
    let whole =
        |factor: &Rational| Some(factor.to_integer()).filter(|it| factor.is_integer() && it.abs() <= LARGEST_FACTOR);
    let factors: Vec<i64> = factors.iter().map(whole).collect::<Option<_>>()?;
    let less = parameters.iter().zip(factors).filter(|(_, factor)| *factor != 0).map(|(id, factor)| (*id, -factor));
    Some(Sum::new(sum.terms().iter().copied().chain(less), features))
}

/// Keeps the sums that some class of states follows, each also in its [`levelled`] forms.
pub fn fitted(
    mut templates: Templates,
    evidence: &Evidence,
    features: &Features,
    budget: &Budget,
) -> Result<Templates, Stop> {
    let is_parameter = |id: &FeatureId| features[*id].is_parameter && features[*id].unit != Unit::Control;
    let parameters = Vec::from_iter(features.ids().filter(is_parameter));

    let class_of = |point: &[i64]| templates.conditions(features, point, false).into_iter().map(|it| it.0).collect();
    let plain = Vec::from_iter(templates.sums.iter().map(|(sum, _)| sum));
    let mut sums = BTreeMap::new();
    for class in evidence.peaks(class_of, &plain, &parameters, budget)? {
        budget.spend(20 * class.len() as u64)?;
        for ((sum, cost), mut peaks) in templates.sums.iter().zip(class) {
            // Clocks with equal periods keep in step, and then never get as far apart as they can otherwise.
            let is_general = |at: &Vec<i64>| BTreeSet::from_iter(at.iter().chain(&[0])).len() > at.len();
            if peaks.keys().filter(|at| is_general(at)).count() > parameters.len() + 1 {
                peaks.retain(|at, _| is_general(at));
            }
            if 2 * peaks.values().filter(|peak| is_a_ridge(peak, sum, features)).count() > peaks.len() {
                let forms = [sum.clone()].into_iter().chain(levelled(sum, &parameters, &peaks, features));
                sums.extend(forms.map(|form| (form, *cost)));
            }
        }
    }
    templates.sums = sums.into_iter().collect();
    templates.sums.sort_by_key(|(_, cost)| *cost);
    Ok(templates)
}

/// A sum with the wrong rates is greatest only at a corner. One with the right ones stays there as each counter moves.
fn is_a_ridge(peak: &Peak, sum: &Sum, features: &Features) -> bool {
    let counts = sum.terms().iter().filter(|(id, _)| features[*id].unit == Unit::Count);
    // One count that stays there for a step is no accident, while two can make up for each other.
    let fewest = 1 + counts.clone().count();
    counts.into_iter().all(|(id, _)| {
        let values = BTreeSet::from_iter(peak.points.iter().take(MOST_LOOKED_AT).map(|point| point[id.0]));
        values.len() >= fewest
    })
}

/// Gauss's elimination. An unknown that the equations leave open is 0.
fn solved(mut rows: Vec<Vec<Rational>>, unknowns: usize) -> Option<Vec<Rational>> {
    use num_traits::{CheckedDiv, CheckedMul, CheckedSub};
    let mut pivots = Vec::new();
    for column in 0..unknowns {
        let Some(found) = rows[pivots.len()..].iter().position(|row| row[column] != Rational::ZERO) else { continue };
        rows.swap(pivots.len(), pivots.len() + found);
        let own = &rows[pivots.len()];
        let pivot: Vec<Rational> = own.iter().map(|it| it.checked_div(&own[column])).collect::<Option<_>>()?;
        for row in &mut rows {
            let factor = row[column];
            for (entry, other) in row.iter_mut().zip(&pivot) {
                *entry = entry.checked_sub(&other.checked_mul(&factor)?)?;
            }
        }
        rows[pivots.len()] = pivot;
        pivots.push(column);
    }
    rows[pivots.len()..].iter().all(|row| row[unknowns] == Rational::ZERO).then_some(())?;
    let value = |column| pivots.iter().position(|it| *it == column).map_or(Rational::ZERO, |row| rows[row][unknowns]);
    Some((0..unknowns).map(value).collect())
}
