//! The states that are known, or taken, to be reachable. No lemma is proposed that excludes one of them.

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

/// What the searches have seen of the reachable states.
#[derive(Clone)]
pub enum Reached {
    /// All of them, and perhaps more.
    Zones(Rc<ZoneGraph>),
    /// Some of them.
    Samples(Rc<Vec<Valuation>>),
}

struct Row {
    point: Point,
    /// The position in the zone graph of the zones that give the instants. Without it, the point is whole.
    state: Option<usize>,
}

pub struct Evidence {
    rows: Vec<Row>,
    graph: Option<Rc<ZoneGraph>>,
    /// For each feature that is a variable in the zones.
    slots: Vec<Option<usize>>,
}

impl Evidence {
    pub fn new(reached: &Reached, features: &Features, budget: &Budget) -> Result<Evidence, Stop> {
        let mut evidence = Evidence { rows: Vec::new(), graph: None, slots: vec![None; features.ids().count()] };
        match reached {
            Reached::Samples(states) => states.iter().try_for_each(|state| evidence.admit(state, features, budget))?,
            Reached::Zones(graph) => {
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
            .place(&mut Vec::new(), &Vec::from_iter(self.rows.iter().rev()))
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
    fn place(&self, chosen: &mut Vec<Member>, rows: &[&Row]) -> Result<Option<Point>, Stop> {
        let placed = |literal: &Literal| literal.renamed(self.features, &|member| chosen[member.0]);
        let due = self.literals.iter().zip(&self.depths).filter(|(_, depth)| **depth == chosen.len());
        let due: Vec<Literal> = due.map(|(literal, _)| placed(literal)).collect();
        self.budget.spend(8 + rows.len() as u64 / 2)?;
        let elements = Cube::elements(&due, self.features);
        let allows = |row: &&Row| {
            elements.iter().all(|id| row.point[id.0] != ABSENT)
                && due.iter().all(|literal| literal.at(&row.point).unwrap_or(row.state.is_some()))
        };
        let rows = rows.iter().copied().filter(allows);
        if self.depths.iter().all(|depth| *depth <= chosen.len()) {
            let literals: Vec<Literal> = self.literals.iter().map(placed).collect();
            for row in rows {
                let point = match self.evidence.graph.as_ref().zip(row.state) {
                    Some((graph, state)) => {
                        self.evidence.point_in(row, &graph.states[state].1, &literals, self.budget)?
                    }
                    None => Some(row.point.clone()),
                };
                if let Some(point) = point {
                    return Ok(Some(self.features.with_front(&point, chosen)));
                }
            }
            return Ok(None);
        }
        let rows: Vec<&Row> = rows.collect();
        for member in self.features.family.members().filter(|_| !rows.is_empty()) {
            if !chosen.contains(&member) {
                chosen.push(member);
                if let Some(point) = self.place(chosen, &rows)? {
                    return Ok(Some(point));
                }
                chosen.pop();
            }
        }
        Ok(None)
    }
}
