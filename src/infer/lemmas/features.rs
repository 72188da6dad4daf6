//! What lemmas can speak of. A state is seen as a few points, each a number for every feature.
//!
//! A set gives two features that stand for any of its elements and for any greater one. A state has a point for each
//! choice of those, so that excluding a point is a statement about all elements.

use std::collections::BTreeSet;

use super::family::{Family, Member};
use super::terms::{derived_terms, location_counts};
use super::units::{Unit, Units};
use crate::logic::{Expr, Sort, Type, Valuation, Value, Var, VarId};
use crate::states::system::System;
use crate::states::zones::code_of;

/// The value of an element that was not chosen, and of what cannot be evaluated.
pub const ABSENT: i64 = i64::MIN;
/// A point counts real numbers in units of one part in so many. Small denominators divide it.
pub const GRAIN: i64 = 5040;
/// Of a large set, this many of the least and of the greatest elements are looked at.
const ELEMENTS_AT_EACH_END: usize = 3;
/// Far above the numbers of the model's own bound variables.
const FIRST_ELEMENT_ID: u32 = 1 << 24;

pub type Point = Box<[i64]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FeatureId(pub usize);

#[derive(Clone, Debug)]
pub struct Feature {
    pub term: Expr,
    pub unit: Unit,
    pub is_parameter: bool,
    pub is_pointer: bool,
    /// It is a member's index, or may be one, and is calculated with.
    pub is_index: bool,
    /// It is the index of the next member round a ring.
    pub is_next: bool,
    /// Some action adds to it, or to what it is a copy of, so it may grow at a rate.
    pub accumulates: bool,
    /// Numbers of different kinds are related, if at all, by coincidence.
    pub kind: Option<usize>,
    /// The constants above 1 that actions add to it or take from it.
    pub steps: Vec<i64>,
    pub element: Option<Element>,
}

impl Feature {
    fn value_in(&self, state: &Valuation) -> Option<i64> {
        let value = self.term.evaluate(state).ok()?;
        if self.term.is_real() {
            Some(value.times(GRAIN)?.as_number()?.floor().to_integer())
        } else {
            Some(code_of(&value))
        }
    }
}

#[derive(Clone, Debug)]
pub struct Element {
    pub set: Expr,
    /// It is greater than the feature before it, which is an element of the same set.
    pub is_second: bool,
}

/// The shared features, and then the same number for each member of the family.
pub struct Features {
    list: Vec<Feature>,
    shared: usize,
    per_member: usize,
    pub family: Family,
}

impl std::ops::Index<FeatureId> for Features {
    type Output = Feature;

    fn index(&self, id: FeatureId) -> &Feature {
        &self.list[id.0]
    }
}

impl Features {
    /// `observed` has the goal first. `further` are terms to be taken in as shared features.
    pub fn new(system: &System<'_>, observed: &[Expr], family: Family, further: &[Expr]) -> Features {
        let units = Units::of(system, observed);
        let variables = system.variables.iter().map(Expr::from);
        let terms: Vec<Expr> = variables.chain(derived_terms(system, &observed[0], &units.instants)).collect();
        let reads_pointer =
            |term: &Expr| term.as_var().is_none() && term.free_variables().iter().any(|var| family.is_pointer(var));
        let owned_by = |owners: &'static [Member]| {
            let family = &family;
            terms
                .iter()
                .filter(move |term| family.members_in(term) == owners && !family.hides(term) && !reads_pointer(term))
        };
        let counted = |var: &Var| units.accumulates(&var.into()) && family.owner_of(var).is_none();
        let mut list = Vec::new();
        let push = |list: &mut Vec<Feature>, term: Expr, like: &Expr| {
            let feature = Feature {
                unit: units.of_term(like, &family),
                is_parameter: like.free_variables().iter().all(|var| system.is_parameter(var)),
                is_pointer: like.as_var().is_some_and(|var| family.is_pointer(var)),
                accumulates: units.accumulates(like),
                steps: units.steps(like),
                kind: units.kind(like),
                element: None,
                is_index: false,
                is_next: false,
                term,
            };
            let is_index = family.is_ordered
                && like
                    .as_var()
                    .map_or(like.as_int().is_some(), |var| family.may_be_an_index(var) || feature.is_pointer);
            if !is_index || feature.is_pointer {
                push_with_elements(list, feature.clone());
            }
            list.extend(is_index.then_some(Feature {
                unit: Unit::Count,
                is_pointer: false,
                is_parameter: false,
                is_index,
                accumulates: true,
                kind: None,
                ..feature
            }));
        };
        let location_counts = location_counts(system, &family, &counted);
        let further = further.iter().filter(|term| !terms.contains(term));
        owned_by(&[]).chain(&location_counts).chain(further).for_each(|term| push(&mut list, term.clone(), term));
        let shared = list.len();
        let own: Vec<&Expr> = owned_by(&[Member(0)]).collect();
        for member in family.members() {
            own.iter().for_each(|term| push(&mut list, family.moved_to(member, term), term));
            let index = Expr::int(family.indices[member.0]);
            family.is_ordered.then(|| push(&mut list, index.clone(), &index));
            if family.is_ordered && family.is_a_ring {
                let own = list.last().cloned().expect("it has its index");
                list.push(Feature {
                    term: Expr::int(family.indices[family.after(member).0]),
                    is_next: true,
                    accumulates: false,
                    ..own
                });
            }
        }
        Features { per_member: (list.len() - shared) / family.size().max(1), list, shared, family }
    }

    pub fn ids(&self) -> impl Iterator<Item = FeatureId> + use<> {
        (0..self.list.len()).map(FeatureId)
    }

    /// The shared features and those of the first `members` members.
    pub fn ids_up_to(&self, members: usize) -> impl Iterator<Item = FeatureId> + Clone + use<> {
        (0..self.shared + members * self.per_member).map(FeatureId)
    }

    pub fn member_of(&self, id: FeatureId) -> Option<Member> {
        Some(Member(id.0.checked_sub(self.shared)? / self.per_member))
    }

    /// The same feature of the member that `rename` gives.
    pub fn renamed(&self, id: FeatureId, rename: &dyn Fn(Member) -> Member) -> FeatureId {
        self.member_of(id)
            .map_or(id, |member| FeatureId(id.0 - member.0 * self.per_member + rename(member).0 * self.per_member))
    }

    /// The member that this value of the feature names.
    pub fn named_by(&self, id: FeatureId, value: i64) -> Option<Member> {
        self.family.with_index(value).filter(|_| self[id].is_pointer)
    }

    /// `point` with the members renumbered, so that those of `front` come first.
    pub fn with_front(&self, point: &[i64], front: &[Member]) -> Point {
        let order: Vec<Member> =
            front.iter().copied().chain(self.family.members().filter(|m| !front.contains(m))).collect();
        let value = |id: FeatureId| {
            let value = point[self.renamed(id, &|member| order[member.0]).0];
            let position = self.named_by(id, value).and_then(|named| order.iter().position(|member| *member == named));
            position.map_or(value, |position| self.family.indices[position])
        };
        self.ids().map(value).collect()
    }

    /// The point of `state` with no element chosen. What `state` does not determine is absent.
    fn point(&self, state: &Valuation) -> Point {
        self.list.iter().map(|feature| feature.value_in(state).unwrap_or(ABSENT)).collect()
    }

    /// The points of `state` with up to two elements chosen.
    pub fn points(&self, state: &Valuation) -> Vec<Point> {
        let plain = self.point(state);
        let mut elements: Vec<(usize, i64)> = Vec::new();
        for (position, feature) in self.list.iter().enumerate() {
            if let Some(Element { set, is_second: false }) = &feature.element
                && let Ok(Value::Set(set)) = set.evaluate(state)
            {
                let ends = set.iter().take(ELEMENTS_AT_EACH_END).chain(set.iter().rev().take(ELEMENTS_AT_EACH_END));
                elements.extend(ends.collect::<BTreeSet<_>>().into_iter().map(|element| (position, *element)));
            }
        }
        let mut points = Vec::new();
        for (nth, (position, element)) in elements.iter().enumerate() {
            let mut single = plain.clone();
            single[*position] = *element;
            for (other, second) in &elements[nth + 1..] {
                let mut pair = single.clone();
                pair[other + usize::from(other == position)] = *second;
                points.push(pair);
            }
            points.extend((nth + 1 == elements.len()).then_some(single));
        }
        points.extend(elements.is_empty().then_some(plain));
        points
    }
}

/// A set is replaced by its two elements.
fn push_with_elements(list: &mut Vec<Feature>, feature: Feature) {
    if feature.term.sort() != Sort::Set {
        return list.push(feature);
    }
    for is_second in [false, true] {
        let var = Var::new(VarId::Bound(FIRST_ELEMENT_ID + list.len() as u32), "t", Type::Nat);
        let element = Some(Element { set: feature.term.clone(), is_second });
        list.push(Feature { term: Expr::from(&var), element, ..feature.clone() });
    }
}
