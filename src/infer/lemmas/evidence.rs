//! The states that are known, or taken, to be reachable. No lemma is proposed that excludes one of them.

use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::cube::{Cube, Literal, Sum};
use super::family::Member;
use super::features::{ABSENT, FeatureId, Features, Point};
use super::zones::{ZoneGraph, point};
use crate::budget::{Budget, Stop};
use crate::logic::Valuation;
use crate::states::zones::{Bound, Difference, Zone};

/// Beyond every bound of a zone, and far from overflow.
const FARTHEST: i64 = 1 << 56;
const MOST_WORDS: usize = 1 << 22;

/// What the searches have seen of the reachable states.
#[derive(Clone)]
pub enum Reached {
    /// All of them, and perhaps more.
    Zones(Rc<ZoneGraph>),
    /// Some of them, and perhaps all those with certain values of the parameters.
    Samples(Rc<Vec<Valuation>>, Option<Rc<ZoneGraph>>),
}

struct Row {
    point: Point,
    /// The position in the zone graph of the zones that give the instants. Without it, the point is whole.
    state: Option<usize>,
}

impl Row {
    fn allows(&self, literal: &Literal) -> bool {
        literal.at(&self.point).unwrap_or(self.state.is_some())
    }
}

/// By the values of the parameters.
pub type Peaks<'a> = BTreeMap<Vec<i64>, Peak<'a>>;

/// The greatest value of a sum, and the points of the rows in which it has that.
#[derive(Clone)]
pub struct Peak<'a> {
    pub height: i64,
    pub points: Vec<&'a [i64]>,
}

/// A bit for each row.
type Rows = Vec<u64>;

pub struct Evidence {
    rows: Vec<Row>,
    graph: Option<Rc<ZoneGraph>>,
    /// For each feature that is a variable in the zones.
    slots: Vec<Option<usize>>,
    /// For each condition that was asked about, a bit for each row that it allows, and how many rows that covers.
    allowed: RefCell<FxHashMap<Literal, (Rows, usize)>>,
}

impl Evidence {
    pub fn new(reached: &Reached, features: &Features, budget: &Budget) -> Result<Evidence, Stop> {
        let mut evidence = Evidence {
            rows: Vec::new(),
            graph: None,
            allowed: RefCell::default(),
            slots: vec![None; features.ids().count()],
        };
        let (states, graph) = match reached {
            Reached::Samples(states, graph) => (&states[..], graph.as_ref()),
            Reached::Zones(graph) => (&[][..], Some(graph)),
        };
        states.iter().try_for_each(|state| evidence.admit(state, features, budget))?;
        if let Some(graph) = graph {
            for (position, (values, _)) in graph.states.iter().enumerate() {
                let points = features.points(values);
                budget.spend((points.len() as u64 + 3) * evidence.slots.len() as u64)?;
                evidence.rows.extend(points.into_iter().map(|point| Row { point, state: Some(position) }));
            }
            for id in features.ids() {
                evidence.slots[id.0] = features[id].term.as_var().and_then(|var| graph.position(var));
            }
            evidence.graph = Some(graph.clone());
        }
        Ok(evidence)
    }

    pub fn admit(&mut self, state: &Valuation, features: &Features, budget: &Budget) -> Result<(), Stop> {
        let points = features.points(state);
        budget.spend((points.len() as u64 + 4) * self.slots.len() as u64 / 2)?;
        self.rows.extend(points.into_iter().map(|point| Row { point, state: None }));
        Ok(())
    }

    /// A point that satisfies `literals`, after a renumbering of the members. Within a zone, it is one where the sum of
    /// the last literal is greatest.
    pub fn witness(&self, literals: &[Literal], features: &Features, budget: &Budget) -> Result<Option<Point>, Stop> {
        let depth = |literal: &Literal| literal.members(features).map(|member| member.0 + 1).max().unwrap_or(0);
        let depths = literals.iter().map(depth).collect();
        Probe { evidence: self, literals, depths, features, budget }
            .place(&mut Vec::new(), vec![u64::MAX; self.rows.len().div_ceil(64)])
    }

    fn narrow(&self, rows: &mut Rows, condition: &Literal, budget: &Budget) -> Result<(), Stop> {
        let mut all = self.allowed.borrow_mut();
        if all.len() * rows.len() > MOST_WORDS {
            all.clear();
        }
        let (allowed, known) = all.entry(condition.clone()).or_default();
        budget.spend(2 + rows.len() as u64 / 32 + (self.rows.len() - *known) as u64 / 4)?;
        allowed.resize(rows.len(), 0);
        for (position, row) in self.rows.iter().enumerate().skip(std::mem::replace(known, self.rows.len())) {
            allowed[position / 64] |= u64::from(row.allows(condition)) << (position % 64);
        }
        rows.iter_mut().zip(allowed).for_each(|(own, allowed)| *own &= *allowed);
        Ok(())
    }

    /// The latest first.
    fn among<'a>(&'a self, rows: &'a Rows) -> impl Iterator<Item = &'a Row> {
        let positions = |(nth, word): (usize, &u64)| {
            let rests = std::iter::successors(Some(*word), |rest| Some(rest ^ 1 << rest.checked_ilog2()?));
            rests.filter_map(move |rest| Some(nth * 64 + rest.checked_ilog2()? as usize))
        };
        rows.iter().enumerate().rev().flat_map(positions).filter_map(|position| self.rows.get(position))
    }

    /// For each class of states and each of `sums`, its greatest value in the zones, by the values of `parameters`.
    pub fn peaks(
        &self,
        class_of: impl Fn(&[i64]) -> Vec<Literal>,
        sums: &[&Sum],
        parameters: &[FeatureId],
        budget: &Budget,
    ) -> Result<Vec<Vec<Peaks<'_>>>, Stop> {
        let mut classes: BTreeMap<Vec<Literal>, Vec<Peaks>> = BTreeMap::new();
        for row in &self.rows {
            let zones = self.graph.iter().zip(row.state).flat_map(|(graph, state)| &graph.states[state].1);
            let Some(hull) = zones.cloned().reduce(|a, b| a.hull(&b)) else { continue };
            budget.spend(sums.len() as u64 / 2)?;
            let instance = Vec::from_iter(parameters.iter().map(|id| row.point[id.0]));
            let all = classes.entry(class_of(&row.point)).or_insert_with(|| vec![Peaks::new(); sums.len()]);
            for (sum, peaks) in sums.iter().zip(all) {
                let height = self.as_difference(sum, 0, &row.point).map_or(i64::MAX, |positive| {
                    hull.at(positive.minus, positive.plus).shifted(positive.bound.constant()).constant()
                });
                match peaks.get_mut(&instance) {
                    Some(known) if known.height > height => {}
                    Some(known) if known.height == height => known.points.push(&row.point),
                    _ => drop(peaks.insert(instance.clone(), Peak { height, points: vec![&row.point] })),
                }
            }
        }
        Ok(classes.into_values().collect())
    }

    /// `sum >= least` in a row. A sum of more instants than a zone can bound is taken to have any value.
    fn as_difference(&self, sum: &Sum, least: i64, point: &[i64]) -> Option<Difference> {
        let (mut difference, mut most) = (Difference::new(0, 0, Bound::ZERO), sum.least_at(least).saturating_neg());
        let rate = sum.weights().find(|(id, _)| self.slots[id.0].is_some()).map_or(1, |(_, factor)| factor.abs());
        for (id, factor) in sum.weights() {
            match self.slots[id.0] {
                Some(slot) if factor == rate && difference.minus == 0 => difference.minus = slot,
                Some(slot) if factor == -rate && difference.plus == 0 => difference.plus = slot,
                None if point[id.0] != ABSENT => {
                    most = most.saturating_add(point[id.0].saturating_mul(factor));
                }
                _ => return None,
            }
        }
        Some(Difference { bound: Bound::at_most(most.clamp(-FARTHEST, FARTHEST).div_euclid(rate)), ..difference })
    }

    fn point_in(
        &self,
        row: &Row,
        zones: &[Zone],
        literals: &[Literal],
        budget: &Budget,
    ) -> Result<Option<Point>, Stop> {
        let mut bounds = Vec::new();
        for literal in literals.iter().filter(|literal| literal.at(&row.point).is_none()) {
            if let Literal::Equals(sum, value) = literal {
                bounds.extend(self.as_difference(&sum.negated(), -value, &row.point));
            }
            if let Literal::Equals(sum, least) | Literal::AtLeast(sum, least) = literal {
                bounds.extend(self.as_difference(sum, *least, &row.point));
            }
        }
        budget.spend(2 + zones.len() as u64 / 2)?;
        for zone in zones.iter().filter(|zone| bounds.iter().all(|bound| zone.admits(*bound))) {
            budget.spend(zone.weight() * (2 + bounds.len() as u64))?;
            let mut zone = zone.clone();
            if bounds.iter().all(|bound| zone.constrain(*bound)) {
                let extreme = bounds
                    .last()
                    .and_then(|last| Some((last, zone.at(last.minus, last.plus))).filter(|it| it.1.is_finite()))
                    .map(|(last, most)| Difference { bound: Bound::at_most(-most.constant()), ..*last });
                let values = extreme.is_none_or(|extreme| zone.constrain(extreme)).then(|| point(&zone));
                let value = |id: FeatureId| Some(values.as_ref()?[self.slots[id.0]?]);
                return Ok(Some(
                    row.point.iter().zip(0..).map(|(own, id)| value(FeatureId(id)).unwrap_or(*own)).collect(),
                ));
            }
        }
        Ok(None)
    }
}

/// Chooses the members one at a time, and keeps the rows that the literals about those chosen so far allow.
struct Probe<'a> {
    evidence: &'a Evidence,
    literals: &'a [Literal],
    /// For each literal, how many members must be chosen before it can be tested.
    depths: Vec<usize>,
    features: &'a Features,
    budget: &'a Budget,
}

impl Probe<'_> {
    fn place(&self, chosen: &mut Vec<Member>, mut rows: Rows) -> Result<Option<Point>, Stop> {
        let placed = |literal: &Literal| literal.renamed(self.features, &|member| chosen[member.0]);
        // A last bound has a number of its own, so it is not worth a row of bits.
        let conditions = self.literals.len() - usize::from(matches!(self.literals.last(), Some(Literal::AtLeast(..))));
        let due = self.literals[..conditions].iter().zip(&self.depths).filter(|(_, depth)| **depth == chosen.len());
        due.into_iter().try_for_each(|(literal, _)| self.evidence.narrow(&mut rows, &placed(literal), self.budget))?;
        self.budget.spend(8)?;
        if self.depths.iter().all(|depth| *depth <= chosen.len()) {
            return Ok(self
                .point(&rows, &Vec::from_iter(self.literals.iter().map(placed)))?
                .map(|point| self.features.with_front(&point, chosen)));
        }
        for member in self.features.family.members().filter(|_| rows.iter().any(|word| *word != 0)) {
            if !chosen.contains(&member) {
                chosen.push(member);
                if let Some(point) = self.place(chosen, rows.clone())? {
                    return Ok(Some(point));
                }
                chosen.pop();
            }
        }
        Ok(None)
    }

    /// `rows` allow all but the last of `literals`.
    fn point(&self, rows: &Rows, literals: &[Literal]) -> Result<Option<Point>, Stop> {
        let elements = Cube::elements(literals, self.features);
        for (nth, row) in self.evidence.among(rows).enumerate() {
            self.budget.spend(u64::from(nth % 4 == 0))?;
            if elements.iter().all(|id| row.point[id.0] != ABSENT) && literals.last().is_none_or(|it| row.allows(it)) {
                let point = match self.evidence.graph.as_ref().zip(row.state) {
                    Some((graph, state)) => {
                        self.evidence.point_in(row, &graph.states[state].1, literals, self.budget)?
                    }
                    None => Some(row.point.clone()),
                };
                if point.is_some() {
                    return Ok(point);
                }
            }
        }
        Ok(None)
    }
}
