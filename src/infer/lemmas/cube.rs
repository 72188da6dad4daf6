//! A cube is a conjunction of literals over features. A lemma says that no state has a point in it.

use std::collections::BTreeSet;

use super::family::Member;
use super::features::{ABSENT, Element, FeatureId, Features, GRAIN};
use crate::logic::{Arithmetic, Comparison, Expr, Quantifier, Sort, Type};
use crate::states::zones::value_of;

/// A value of a sum, as far as whole numbers can tell it from others. For a real sum, `2n` is `n` itself and `2n + 1` is
/// what lies between `n` and `n + 1`. So in both kinds of time, the next level is one more, and negation is negation.
pub type Level = i64;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Sum {
    /// Features and their factors, in order of the features.
    terms: Vec<(FeatureId, i64)>,
    /// A bit for each term that is real.
    real: u64,
}

impl Sum {
    pub fn new(terms: impl IntoIterator<Item = (FeatureId, i64)>, features: &Features) -> Sum {
        let mut terms = Vec::from_iter(terms);
        terms.sort_unstable();
        let real = terms.iter().rev().fold(0, |bits, (id, _)| bits << 1 | u64::from(features[*id].term.is_real()));
        Sum { terms, real }
    }

    pub fn terms(&self) -> &[(FeatureId, i64)] {
        &self.terms
    }

    pub fn is_real(&self) -> bool {
        self.real != 0
    }

    pub fn negated(&self) -> Sum {
        Sum { terms: self.terms.iter().map(|(id, factor)| (*id, factor.saturating_neg())).collect(), ..*self }
    }

    pub fn level_of(&self, number: i64) -> Level {
        if self.is_real() { number.saturating_mul(2) } else { number }
    }

    /// The terms with factors that bring the numbers of a point to one unit.
    pub fn weights(&self) -> impl Iterator<Item = (FeatureId, i64)> {
        let is_coarse = |nth: usize| self.is_real() && self.real >> (nth % 64) & 1 == 0;
        let weight = move |nth, factor: i64| if is_coarse(nth) { factor.saturating_mul(GRAIN) } else { factor };
        self.terms.iter().enumerate().map(move |(nth, (id, factor))| (*id, weight(nth, *factor)))
    }

    /// The least that the [`Sum::weights`] add up to at `level`.
    pub fn least_at(&self, level: Level) -> i64 {
        if self.is_real() { (level >> 1).saturating_mul(GRAIN).saturating_add(level & 1) } else { level }
    }

    /// `None` if a feature is absent. The size is kept where adding a little cannot overflow.
    pub fn at(&self, point: &[i64]) -> Option<Level> {
        let mut total = 0i64;
        for (id, weight) in self.weights() {
            total = total.saturating_add(Some(point[id.0]).filter(|value| *value != ABSENT)?.saturating_mul(weight));
        }
        let total = total.clamp(i64::MIN / 4, i64::MAX / 4);
        Some(if self.is_real() { 2 * total.div_euclid(GRAIN) + i64::from(total % GRAIN != 0) } else { total })
    }

    fn term(&self, term_of: &dyn Fn(FeatureId) -> Expr) -> Expr {
        let multiple = |(id, factor): &(FeatureId, i64)| term_of(*id).by_constant(Arithmetic::Times, *factor);
        self.terms.iter().map(multiple).fold(Expr::int(0), Expr::plus)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Literal {
    Is(FeatureId, i64),
    IsNot(FeatureId, i64),
    Equals(Sum, Level),
    AtLeast(Sum, Level),
}

impl Literal {
    /// `None` if a feature is absent.
    pub fn at(&self, point: &[i64]) -> Option<bool> {
        match self {
            Literal::Is(id, value) => (point[id.0] != ABSENT).then(|| point[id.0] == *value),
            Literal::IsNot(id, value) => (point[id.0] != ABSENT).then(|| point[id.0] != *value),
            Literal::Equals(sum, value) => Some(sum.at(point)? == *value),
            Literal::AtLeast(sum, least) => Some(sum.at(point)? >= *least),
        }
    }

    pub fn features(&self) -> Vec<FeatureId> {
        match self {
            Literal::Is(id, _) | Literal::IsNot(id, _) => vec![*id],
            Literal::Equals(sum, _) | Literal::AtLeast(sum, _) => sum.terms.iter().map(|(id, _)| *id).collect(),
        }
    }

    pub fn members(&self, features: &Features) -> impl Iterator<Item = Member> {
        let named = match self {
            Literal::Is(id, value) | Literal::IsNot(id, value) => features.named_by(*id, *value),
            _ => None,
        };
        self.features().into_iter().filter_map(|id| features.member_of(id)).chain(named)
    }

    pub fn renamed(&self, features: &Features, rename: &dyn Fn(Member) -> Member) -> Literal {
        let id = |id: &FeatureId| features.renamed(*id, rename);
        let value = |id: &FeatureId, value: &i64| {
            features.named_by(*id, *value).map_or(*value, |member| features.family.indices[rename(member).0])
        };
        let sum = |sum: &Sum| Sum::new(sum.terms.iter().map(|(own, factor)| (id(own), *factor)), features);
        match self {
            Literal::Is(own, code) => Literal::Is(id(own), value(own, code)),
            Literal::IsNot(own, code) => Literal::IsNot(id(own), value(own, code)),
            Literal::Equals(own, value) => Literal::Equals(sum(own), *value),
            Literal::AtLeast(own, least) => Literal::AtLeast(sum(own), *least),
        }
    }

    pub fn formula(&self, term_of: &dyn Fn(FeatureId) -> Expr) -> Expr {
        let compare = |id: &FeatureId, comparison, code: &i64| {
            let term = term_of(*id);
            let ty = match term.sort() {
                Sort::Bool => Type::Bool,
                Sort::Enum(enumeration) => Type::Enum(enumeration),
                Sort::Int | Sort::Set => Type::Nat,
            };
            term.compare(comparison, Expr::from(&value_of(&ty, *code)))
        };
        match self {
            Literal::Is(id, code) => compare(id, Comparison::Eq, code),
            Literal::IsNot(id, code) => compare(id, Comparison::Ne, code),
            Literal::Equals(sum, level) if sum.is_real() => sum.term(term_of).equals(Expr::int(level >> 1)),
            Literal::AtLeast(sum, level) if sum.is_real() => sum
                .term(term_of)
                .compare(if level & 1 == 0 { Comparison::Ge } else { Comparison::Gt }, Expr::int(level >> 1)),
            Literal::Equals(sum, value) => sum.term(term_of).equals(Expr::int(*value)),
            Literal::AtLeast(sum, least) => sum.term(term_of).compare(Comparison::Ge, Expr::int(*least)),
        }
    }
}

/// It stands for all its instances: the members in it are the first few, and may be any distinct ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cube {
    /// The last is the one that a lemma most naturally denies.
    pub literals: Vec<Literal>,
    pub member_count: usize,
}

impl Cube {
    pub fn new(literals: &[Literal], features: &Features) -> Cube {
        // Numbered in an order that does not depend on the counterexample, so that like clauses can be gathered.
        let (mut members, mut ordered) = (Vec::new(), literals.to_vec());
        ordered.sort_by_cached_key(|literal| literal.renamed(features, &|_| Member(0)));
        for member in ordered.iter().flat_map(|literal| literal.members(features)) {
            members.extend((!members.contains(&member)).then_some(member));
        }
        let rename = |member| Member(members.iter().position(|own| *own == member).unwrap_or(0));
        Cube {
            literals: literals.iter().map(|literal| literal.renamed(features, &rename)).collect(),
            member_count: members.len(),
        }
    }

    /// The elements that it speaks of. A second element brings the first with it.
    pub fn elements(literals: &[Literal], features: &Features) -> BTreeSet<FeatureId> {
        let with_first = |id: FeatureId| match features[id].element {
            Some(Element { is_second: true, .. }) => vec![FeatureId(id.0 - 1), id],
            Some(_) => vec![id],
            None => Vec::new(),
        };
        literals.iter().flat_map(Literal::features).flat_map(with_first).collect()
    }

    /// For each choice of members, the formula that no point is in the cube.
    pub fn exclusions(&self, features: &Features) -> Vec<(Vec<Member>, Expr)> {
        let mut placements: Vec<Vec<Member>> = vec![Vec::new()];
        for _ in 0..self.member_count {
            let extend = |placed: &Vec<Member>| -> Vec<Vec<Member>> {
                features
                    .family
                    .members()
                    .filter(|m| !placed.contains(m))
                    .map(|m| [&placed[..], &[m]].concat())
                    .collect()
            };
            placements = placements.iter().flat_map(extend).collect();
        }
        let exclusion = |placement: Vec<Member>| {
            let placed: Vec<Literal> = self.literals.iter().map(|l| l.renamed(features, &|m| placement[m.0])).collect();
            let body = !Expr::and(placed.iter().map(|literal| literal.formula(&|id| features[id].term.clone())));
            (
                placement,
                Cube::elements(&placed, features).into_iter().rev().fold(body, |body, id| for_all(id, body, features)),
            )
        };
        placements.into_iter().map(exclusion).collect()
    }
}

fn for_all(id: FeatureId, body: Expr, features: &Features) -> Expr {
    let (term, Some(element)) = (&features[id].term, &features[id].element) else { return body };
    let ordered = element.is_second.then(|| features[FeatureId(id.0 - 1)].term.clone().less_than(term.clone()));
    let range = Expr::and([term.clone().member_of(element.set.clone())].into_iter().chain(ordered));
    term.as_var().map_or(body.clone(), |var| Expr::quantified(Quantifier::All, var.clone(), range.implies(body)))
}
