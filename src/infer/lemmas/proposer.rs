//! From a state that should not be reachable to a short lemma that excludes it.

use super::rates::{counters, fitted};
use super::units::Unit;
use std::collections::BTreeMap;

use super::cube::{Cube, Literal};
use super::evidence::{Evidence, Reached};
use super::family::Member;
use super::features::{Element, Features};
use super::rounding::Rounding;
use super::separate::{Candidate, MOST_CONDITIONS, Oracle, Separation};
use super::templates::{Comparisons, Cost, Templates};
use crate::budget::{Budget, Stop};
use crate::logic::{Expr, Valuation};
use crate::states::system::System;

/// The most members that one lemma relates.
const MOST_MEMBERS: usize = 3;
/// Bounds that cost no more than this are plain differences.
const PLAIN_BOUND: Cost = 6;
const ODD_BOUND: Cost = 5;

/// The kind of lemma to look for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Conditions on control and counts, and a bound on time against the counters of cycles.
    Rates,
    /// Up to three conditions and a bound.
    Short,
    /// Up to five conditions, which may be bounds too, or fix the value of a number.
    Cases,
}

pub struct Proposer {
    pub features: Features,
    shape: Shape,
    comparisons: Comparisons,
    /// By the number of members in focus.
    templates: BTreeMap<usize, Templates>,
    oracle: Oracle,
    rounding: Rounding,
}

impl Proposer {
    pub fn new(
        system: &System<'_>,
        goal: &Expr,
        features: Features,
        reached: &Reached,
        shape: Shape,
        budget: &Budget,
    ) -> Result<Proposer, Stop> {
        let comparisons = Comparisons::new(system, goal, &features);
        let is_approximate = matches!(reached, Reached::Samples(..)) && shape != Shape::Cases;
        // With parameters, a fitted sum has its bound in it already.
        let constants = if is_approximate && shape == Shape::Rates { &Comparisons::default() } else { &comparisons };
        let rounding = Rounding::new(constants, if is_approximate { 0 } else { 3 });
        let oracle = Oracle::new(Evidence::new(reached, &features, budget)?);
        let rates = (shape == Shape::Rates).then(|| {
            let templates = Templates::of_rates(&features, &comparisons, &counters(system));
            Ok((0, fitted(templates, &oracle.evidence, &features, budget)?))
        });
        let rates = rates.transpose()?;
        Ok(Proposer { features, shape, comparisons, templates: rates.into_iter().collect(), oracle, rounding })
    }

    /// Takes `state` to be reachable.
    pub fn admit(&mut self, state: &Valuation, budget: &Budget) -> Result<(), Stop> {
        self.oracle.evidence.admit(state, &self.features, budget)
    }

    /// Takes note that an admitted state is in `cube`.
    pub fn refute(&mut self, cube: &Cube) {
        if let Some(Literal::AtLeast(sum, _)) = cube.literals.last() {
            self.rounding.refute(sum, &self.features);
        }
    }

    /// A cube that holds `state`, about the `involved` members if it can be, and about what `topic` reads.
    pub fn exclude(
        &mut self,
        state: &Valuation,
        involved: &[Member],
        topic: &Expr,
        budget: &Budget,
    ) -> Result<Option<(Cube, Cost)>, Stop> {
        let mut core: Vec<Member> = Vec::new();
        involved
            .iter()
            .for_each(|member| core.extend((!core.contains(member) && core.len() < MOST_MEMBERS).then_some(*member)));
        let others: Vec<Member> = self.features.family.members().filter(|member| !core.contains(member)).collect();
        let fronts = if core.len() + others.len() <= MOST_MEMBERS {
            vec![[core, others].concat()]
        } else {
            let widened = others.iter().map(|other| [&core[..core.len().min(MOST_MEMBERS - 1)], &[*other]].concat());
            [core.clone()].into_iter().chain(widened).collect()
        };
        let (points, topic) = (self.features.points(state), topic.free_variables());
        let on_topic = |id| {
            let feature = &self.features[id];
            feature.element.as_ref().map_or(&feature.term, |element| &element.set).free_variables().is_subset(&topic)
        };
        let on_topic: Vec<i64> = self.features.ids().map(|id| if on_topic(id) { i64::MAX } else { i64::MIN }).collect();
        for front in fronts {
            let on_topic = self.features.with_front(&on_topic, &front);
            let mut best: Option<(Vec<Candidate>, Cost)> = None;
            for point in &points {
                let point = self.features.with_front(point, &front);
                let (candidates, condition_count) = self.candidates(&point, front.len(), &on_topic, budget)?;
                let most_literals = if self.shape == Shape::Short { 4 } else { 6 };
                let limit = best.as_ref().map_or(Cost::MAX / 2, |(_, cost)| *cost);
                let mut solve = |candidates| {
                    let (features, oracle) = (&self.features, &mut self.oracle);
                    Separation { features, oracle, budget, candidates, condition_count }.solve(most_literals, limit)
                };
                // Rates are many, and each is slow to refute.
                let untimed = if self.shape == Shape::Rates { solve(&candidates[..condition_count])? } else { None };
                if let Some(cube) = if untimed.is_some() { untimed } else { solve(&candidates)? } {
                    best = Some((cube.clone(), cube.iter().map(|candidate| candidate.cost).sum()));
                }
            }
            if let Some((cube, cost)) = best {
                let literals = self.oracle.widen(&cube, &self.features, &self.rounding, budget)?;
                return Ok(Some((Cube::new(&literals, &self.features), cost)));
            }
        }
        Ok(None)
    }

    /// The literals that hold at `point`, and how many of them, at the front, can be conditions.
    fn candidates(
        &mut self,
        point: &[i64],
        members: usize,
        on_topic: &[i64],
        budget: &Budget,
    ) -> Result<(Vec<Candidate>, usize), Stop> {
        let (features, by_cases) = (&self.features, self.shape == Shape::Cases);
        let templates =
            self.templates.entry(members).or_insert_with(|| Templates::new(features, &self.comparisons, members));
        budget.spend(400 + 5 * templates.sums.len() as u64)?;
        let candidate = |literal: Literal, cost: Cost, is_free| {
            let surcharge = |id| match features[id].element {
                Some(Element { is_second: true, .. }) => 2,
                _ => {
                    Cost::from(on_topic[id.0] < 0)
                        + 2 * Cost::from(features.member_of(id).is_some_and(|member| member.0 >= 2))
                }
            };
            Candidate {
                cost: cost + literal.features().into_iter().map(surcharge).max().unwrap_or(0),
                literal,
                is_free,
            }
        };
        let conditions = templates.conditions(features, point, by_cases);
        let mut conditions: Vec<Candidate> =
            conditions.into_iter().map(|(literal, cost)| candidate(literal, cost, false)).collect();
        let (mut bounds, has_parameters) = (Vec::new(), features.ids().any(|id| features[id].is_parameter));
        for (sum, cost) in &templates.sums {
            let least = sum.at(point).and_then(|value| match self.rounding.choices(sum, features) {
                Some(numbers) => Some(numbers.range(..value).next_back()? + 1),
                None => Some(value),
            });
            let Some(literal) = least.map(|least| Literal::AtLeast(sum.clone(), least)) else { continue };
            conditions.extend((by_cases && *cost <= PLAIN_BOUND).then(|| candidate(literal.clone(), cost + 7, true)));
            // A bound that is none of the model's numbers is often one rung of a ladder, of which a richer sum says all.
            // Constant times do add up to new numbers, but parameters do not.
            let is_count = || sum.terms().iter().all(|(id, _)| features[*id].unit != Unit::Instant);
            let may_be_odd = *cost <= PLAIN_BOUND && (has_parameters || is_count());
            let plain = may_be_odd.then(|| self.rounding.plain_below(sum, &literal, features)).flatten();
            let is_odd = may_be_odd && plain.as_ref() != Some(&literal);
            bounds.extend(plain.filter(|_| is_odd).map(|plain| candidate(plain, *cost, true)));
            bounds.push(candidate(literal, cost + if is_odd { ODD_BOUND } else { 0 }, true));
        }
        conditions.sort_by_key(|candidate| candidate.cost);
        bounds.extend(conditions.drain(conditions.len().min(MOST_CONDITIONS)..));
        bounds.sort_by_key(|candidate| candidate.cost);
        let condition_count = conditions.len();
        conditions.append(&mut bounds);
        Ok((conditions, condition_count))
    }
}
