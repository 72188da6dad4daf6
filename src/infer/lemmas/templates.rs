//! The conditions and the sums that lemmas are made of, each with a cost that says how much it burdens a reader.

use crate::logic::Var;
use std::collections::{BTreeMap, BTreeSet};

use super::cube::{Literal, Sum};
use super::features::{FeatureId, Features};
use super::units::Unit;
use crate::logic::{Comparison, Expr, Kind, Linear, Type};
use crate::states::system::{System, comparisons, lift_conditionals};
use crate::states::zones::code_of;

pub type Cost = u32;

/// `T` is the first variable.
const TIME: FeatureId = FeatureId(0);
/// Sums of three or more features are many, and are left out once there are this many.
const MOST_SUMS: usize = 8000;
/// A range up to this size is as good as an enumeration.
const SMALL_RANGE: usize = 3;
/// Each value of a larger enumeration is too little to deny.
const MOST_DENIED: usize = 24;
/// With no more delays than this, a step of a count may also take two of them.
const FEW_PHASES: usize = 3;

/// What the model compares, and with which numbers.
#[derive(Default)]
pub struct Comparisons {
    /// `sum >= least`, or `sum = least` if the flag is set.
    cuts: BTreeSet<(Sum, i64, bool)>,
    /// The numbers that differences of instants are compared with, and those for other sums. All are positive.
    pub durations: BTreeSet<i64>,
    pub counts: BTreeSet<i64>,
    /// The times that one step of a count may take. The goal's own bound is none.
    rates: BTreeSet<i64>,
    /// Something depends on what time it is, and not only on how much has passed.
    reads_the_date: bool,
}

impl Comparisons {
    pub fn new(system: &System<'_>, goal: &Expr, features: &Features) -> Comparisons {
        let mut found = Comparisons::default();
        let ids: rustc_hash::FxHashMap<&Expr, FeatureId> =
            features.ids().filter(|id| !features[*id].is_index).map(|id| (&features[id].term, id)).collect();
        let is_instant = |(atom, _): &(Expr, i64)| {
            ids.get(&atom.substitute(&|var| Some(Expr::from(&var.unprimed()))))
                .is_some_and(|id| features[*id].unit == Unit::Instant)
        };
        for formula in system.formulas().chain([goal]) {
            formula.walk(&mut |node| {
                if let Kind::SetLiteral(_) | Kind::Member(..) = node.kind() {
                    let sums = node.operands().filter_map(Linear::of).filter(|sum| sum.terms.iter().any(is_instant));
                    for offset in sums.filter_map(|sum| magnitude(sum.constant)) {
                        found.durations.insert(offset);
                        found.rates.insert(offset);
                    }
                }
            });
            for (comparison, sum) in comparisons(&lift_conditionals(formula)) {
                let is_timed = sum.terms.iter().any(is_instant);
                let factors = sum.terms.iter().map(|(_, factor)| *factor).filter(|factor| factor.unsigned_abs() > 2);
                let numbers = if is_timed { &mut found.durations } else { &mut found.counts };
                numbers.extend(factors.clone().chain([sum.constant]).filter_map(magnitude));
                let rates = factors.chain((!formula.is(goal)).then_some(sum.constant)).filter(|_| is_timed);
                found.rates.extend(rates.filter_map(magnitude));
                let instants = sum.terms.iter().filter(|it| is_instant(it)).map(|(_, factor)| i128::from(*factor));
                found.reads_the_date |= !formula.is(&system.init) && instants.sum::<i128>() != 0;
                if !formula.is(&system.init) {
                    found
                        .cuts
                        .extend(cut(comparison, &sum, &ids, features).filter(|(sum, ..)| is_testable(sum, features)));
                }
            }
        }
        for var in system.variables.iter().filter(|var| system.decode(&Expr::from(*var)).as_var().is_some()) {
            if let Type::Range(_, high @ 1..) = var.ty() {
                found.counts.extend(magnitude(*high));
            }
        }
        let phases: Vec<i64> = found.rates.iter().copied().filter(|rate| *rate > 1).collect();
        if phases.len() <= FEW_PHASES {
            found.rates.extend(phases.iter().flat_map(|a| phases.iter().filter(move |b| a < b).map(move |b| a + b)));
        }
        found
    }
}

/// Round numbers are sums of a few of these, which must not overflow.
fn magnitude(number: i64) -> Option<i64> {
    number.checked_abs().filter(|size| (1..1 << 50).contains(size))
}

fn cut(
    comparison: Comparison,
    sum: &Linear,
    ids: &rustc_hash::FxHashMap<&Expr, FeatureId>,
    features: &Features,
) -> Option<(Sum, i64, bool)> {
    let terms: Option<Vec<_>> = sum.terms.iter().map(|(atom, factor)| Some((*ids.get(atom)?, *factor))).collect();
    let root = sum.constant.checked_neg().filter(|root| root.unsigned_abs() < 1 << 60)?;
    let sum = Sum::new(terms?, features);
    let least = sum.level_of(root) + i64::from(matches!(comparison, Comparison::Gt | Comparison::Le));
    Some((sum, least, matches!(comparison, Comparison::Eq | Comparison::Ne)))
}

/// Whether its instants make one difference, which a zone can bound, and it has no control.
fn is_testable(sum: &Sum, features: &Features) -> bool {
    let of_unit =
        |unit| sum.terms().iter().filter(move |(id, _)| features[*id].unit == unit).map(|(_, factor)| *factor);
    let factors: Vec<i64> = of_unit(Unit::Instant).collect();
    !sum.terms().is_empty()
        && of_unit(Unit::Control).count() == 0
        && matches!(factors[..], [] | [1 | -1] | [1, -1] | [-1, 1])
}

/// For the shared features and those of the first few members.
pub struct Templates {
    members: usize,
    cuts: BTreeMap<(Sum, i64, bool), Cost>,
    /// Cheapest first.
    pub sums: Vec<(Sum, Cost)>,
}

impl Templates {
    pub fn new(features: &Features, comparisons: &Comparisons, members: usize) -> Templates {
        let of_unit = |unit| features.ids_up_to(members).filter(|id| features[*id].unit == unit).collect::<Vec<_>>();
        let (instants, durations) = (of_unit(Unit::Instant), of_unit(Unit::Duration));
        let (nexts, counts): (Vec<_>, Vec<_>) = of_unit(Unit::Count).into_iter().partition(|id| features[*id].is_next);
        let numbers = [counts, durations.clone()].concat();
        let mut cuts = BTreeMap::new();
        for group in [&instants, &numbers] {
            cuts.extend(
                group
                    .iter()
                    .filter(|_| group == &numbers || comparisons.reads_the_date)
                    .map(|id| ((Sum::new([(*id, 1)], features), 0, true), if group == &instants { 7 } else { 4 })),
            );
            let differences = pairs(group).map(|(a, b)| Sum::new([(a, 1), (b, -1)], features));
            cuts.extend(differences.map(|sum| ((sum.clone(), 0, true), 5 + coincidence(&sum, features))));
        }
        let indices = Vec::from_iter(numbers.iter().copied().filter(|id| features[*id].is_index));
        let ends = [features.family.indices.first(), features.family.indices.last()];
        for (id, end) in indices.iter().flat_map(|id| ends.iter().flatten().map(move |end| (*id, **end))) {
            cuts.insert((Sum::new([(id, 1)], features), end, true), 5);
        }
        cuts.extend(pairs(&indices).map(|(a, b)| ((Sum::new([(a, 1), (b, -1)], features), 0, true), 3)));
        let difference = |a, b| Sum::new([(a, 1), (b, -1)], features);
        let is_own = |id: &&FeatureId| features[**id].term.as_int().is_some();
        for (a, b) in indices.iter().filter(is_own).flat_map(|a| indices.iter().filter(is_own).map(move |b| (*a, *b))) {
            cuts.extend((a != b).then(|| ((difference(a, b), 1, true), 5)));
        }
        for (next, id) in nexts.iter().flat_map(|next| indices.iter().map(move |id| (*next, *id))) {
            cuts.extend(
                (features.member_of(next) != features.member_of(id)).then(|| ((difference(id, next), 0, true), 1)),
            );
        }
        let in_focus = |(sum, ..): &&(Sum, i64, bool)| {
            sum.terms().iter().all(|(id, _)| features.member_of(*id).is_none_or(|m| m.0 < members))
        };
        cuts.extend(comparisons.cuts.iter().filter(in_focus).map(|cut| (cut.clone(), 4)));

        let mut sums = Sums { features, list: Vec::new() };
        sums.of_numbers(&numbers);
        sums.of_instants(&instants, &durations, &numbers, comparisons);
        sums.list.sort_by_key(|(_, cost)| *cost);
        Templates { members, cuts, sums: sums.list }
    }

    /// For lemmas about rates: no condition on time, and no bound but on time.
    pub fn of_rates(features: &Features, comparisons: &Comparisons, counters: &[Var]) -> Templates {
        let of_unit = |unit| features.ids().filter(move |id| features[*id].unit == unit && !features[*id].is_parameter);
        let is_plain = |id: &FeatureId| features[*id].term.as_var().is_some();
        let zeros = of_unit(Unit::Count).filter(is_plain).map(|id| (Sum::new([(id, 1)], features), 0, true));
        let is_untimed =
            |(sum, ..): &(Sum, i64, bool)| sum.terms().iter().all(|(id, _)| features[*id].unit == Unit::Count);
        let cuts =
            zeros.chain(comparisons.cuts.iter().filter(|cut| is_untimed(cut)).cloned()).map(|cut| (cut, 3)).collect();
        let times = |counter: &Var| -> Vec<(FeatureId, i64)> {
            let own = || of_unit(Unit::Count).filter(|id| features[*id].term.mentions(counter));
            let rates = |id| {
                comparisons
                    .durations
                    .iter()
                    .take(if is_plain(&id) { usize::MAX } else { 0 })
                    .map(move |rate| (id, *rate))
            };
            let products = own().filter(|id| matches!(features[*id].term.kind(), Kind::Apply(..)));
            let products = Vec::from_iter(products.map(|id| (id, 1)));
            if products.is_empty() { own().flat_map(rates).collect() } else { products }
        };
        let (times, mut extras) = (Vec::from_iter(counters.iter().map(times)), vec![(Vec::new(), 0)]);
        for (nth, own) in times.iter().enumerate() {
            extras.extend(own.iter().map(|term| (vec![*term], 1)));
            for (id, factor) in times[..nth].iter().flatten() {
                extras.extend(own.iter().map(|term| (vec![*term, (*id, -factor)], 2)));
            }
        }
        let (instants, mut sums) = (Vec::from_iter(of_unit(Unit::Instant)), Sums { features, list: Vec::new() });
        for ((a, b), (extra, cost)) in pairs(&instants).flat_map(|pair| extras.iter().map(move |extra| (pair, extra))) {
            for sign in [1, -1].into_iter().take(1 + usize::from(!extra.is_empty())) {
                sums.add(&[&[(a, sign), (b, -sign)], &extra[..]].concat(), 3 + cost);
            }
        }
        sums.list.sort_by_key(|(_, cost)| *cost);
        Templates { members: 0, cuts, sums: sums.list }
    }

    /// The conditions that hold at `point`. With `by_cases`, any number may be said to have the value that it has.
    pub fn conditions(&self, features: &Features, point: &[i64], by_cases: bool) -> Vec<(Literal, Cost)> {
        let mut conditions = Vec::new();
        for id in features.ids_up_to(self.members) {
            let (feature, value) = (&features[id], point[id.0]);
            let is_in_focus = |value: &i64| features.named_by(id, *value).is_none_or(|member| member.0 < self.members);
            let values = |most| feature.term.as_var().and_then(|var| var.ty().values(most));
            match feature.unit {
                Unit::Control => {
                    let is_plain = feature.term.as_var().is_some();
                    conditions
                        .extend(is_in_focus(&value).then_some((Literal::Is(id, value), if is_plain { 2 } else { 3 })));
                    let others: Vec<i64> = match values(MOST_DENIED) {
                        _ if feature.is_pointer => {
                            features.family.indices.iter().copied().take(self.members).chain([0]).collect()
                        }
                        Some(values) if values.len() > 2 => values.iter().map(code_of).collect(),
                        _ => Vec::new(),
                    };
                    conditions.extend(
                        others.into_iter().filter(|other| *other != value).map(|other| (Literal::IsNot(id, other), 2)),
                    );
                }
                _ if feature.is_index => {}
                Unit::Count | Unit::Duration if values(SMALL_RANGE).is_some() => {
                    conditions.push((Literal::Is(id, value), 3))
                }
                Unit::Count | Unit::Duration if by_cases && !feature.term.is_real() => {
                    conditions.push((Literal::Is(id, value), 9))
                }
                _ => {}
            }
        }
        for ((sum, root, is_equation), cost) in &self.cuts {
            let Some(value) = sum.at(point) else { continue };
            let has_order = sum.terms().iter().all(|(id, _)| !features[*id].is_next);
            for least in [*root].into_iter().chain(is_equation.then_some(root + 1)).filter(|_| has_order) {
                let side = if value >= least {
                    Literal::AtLeast(sum.clone(), least)
                } else {
                    Literal::AtLeast(sum.negated(), 1 - least)
                };
                conditions.push((side, *cost));
            }
            conditions
                .extend((*is_equation && value == *root).then(|| (Literal::Equals(sum.clone(), value), cost + 1)));
        }
        conditions.retain(|(literal, _)| literal.at(point) == Some(true));
        conditions
    }
}

/// What a sum costs more if it mixes counts that have nothing to do with each other, or has only parameters.
fn coincidence(sum: &Sum, features: &Features) -> Cost {
    let mut kinds =
        sum.terms().iter().map(|(id, _)| &features[*id]).map(|it| it.kind.filter(|_| it.unit != Unit::Instant));
    if sum.terms().iter().all(|(id, _)| features[*id].is_parameter) {
        return 6;
    }
    let Some(Some(first)) = kinds.next() else { return 0 };
    let kinds: Option<Vec<usize>> = kinds.collect();
    let has_count = sum.terms().iter().any(|(id, _)| features[*id].unit == Unit::Count);
    if has_count && kinds.is_some_and(|kinds| kinds.iter().any(|kind| *kind != first)) { 6 } else { 0 }
}

fn pairs(ids: &[FeatureId]) -> impl Iterator<Item = (FeatureId, FeatureId)> + Clone {
    ids.iter().enumerate().flat_map(move |(nth, a)| ids[nth + 1..].iter().map(move |b| (*a, *b)))
}

struct Sums<'a> {
    features: &'a Features,
    list: Vec<(Sum, Cost)>,
}

impl Sums<'_> {
    /// Adds a sum and its negation. The `where` says all there is to say about the parameters alone.
    fn add(&mut self, terms: &[(FeatureId, i64)], cost: Cost) {
        let is_wanted = terms.len() <= 2 || self.list.len() < MOST_SUMS;
        if is_wanted && terms.iter().any(|(id, _)| !self.features[*id].is_parameter) {
            let sum = Sum::new(terms.iter().copied(), self.features);
            let cost = cost + coincidence(&sum, self.features);
            self.list.extend([(sum.negated(), cost), (sum, cost)]);
        }
    }

    fn of_numbers(&mut self, numbers: &[FeatureId]) {
        numbers.iter().for_each(|id| self.add(&[(*id, 1)], 2));
        for (a, b) in pairs(numbers) {
            self.add(&[(a, 1), (b, -1)], 3);
            self.add(&[(a, 1), (b, 1)], 5);
            self.add(&[(a, 2), (b, -1)], 7);
            self.add(&[(a, 1), (b, -2)], 7);
            let later = |than: FeatureId| numbers.iter().copied().skip_while(move |id| *id != than).skip(1);
            for c in later(b).take(6) {
                for [p, q, r] in [[1, -1, -1], [-1, 1, -1], [-1, -1, 1], [1, 1, 1]] {
                    self.add(&[(a, p), (b, q), (c, r)], 6);
                    later(c)
                        .take(3)
                        .for_each(|d| [1, -1].into_iter().for_each(|s| self.add(&[(a, p), (b, q), (c, r), (d, s)], 9)));
                }
            }
        }
    }

    /// Differences, alone and with durations added, and then with counts at a rate.
    fn of_instants(
        &mut self,
        instants: &[FeatureId],
        durations: &[FeatureId],
        numbers: &[FeatureId],
        Comparisons { rates, reads_the_date, .. }: &Comparisons,
    ) {
        let differences = pairs(instants).map(|(a, b)| (vec![(a, 1), (b, -1)], if a == TIME { 2 } else { 3 }));
        let alone =
            instants.iter().filter(|_| *reads_the_date).map(|id| (vec![(*id, 1)], if *id == TIME { 4 } else { 6 }));
        let spans: Vec<(Vec<_>, Cost)> = differences.chain(alone).collect();
        // Each with the factor of the span that it goes with.
        let mut extras: Vec<(i64, Vec<_>, Cost)> = vec![(1, Vec::new(), 0)];
        extras.extend(durations.iter().flat_map(|id| [(1, vec![(*id, 1)], 1), (1, vec![(*id, 2)], 3)]));
        extras.extend(pairs(durations).flat_map(|(a, b)| [1, -1].map(|sign| (1, vec![(a, 1), (b, sign)], 3))));
        let counts: Vec<FeatureId> = numbers.iter().copied().filter(|id| self.features[*id].accumulates).collect();
        extras.extend(counts.iter().flat_map(|id| {
            rates
                .iter()
                .chain(&[1])
                .filter(|rate| **rate > 2 || !durations.contains(id))
                .map(|rate| (1, vec![(*id, *rate)], 4))
        }));
        for (a, b) in pairs(&counts) {
            extras.extend(rates.iter().flat_map(|rate| [1, -1].map(|sign| (1, vec![(a, *rate), (b, sign * rate)], 5))));
        }
        // Nested loops: a step of the outer count takes all the values of the inner.
        for (outer, inner) in pairs(&counts).flat_map(|(a, b)| [(a, b), (b, a)]) {
            let values = self.features[inner].term.as_var().and_then(|var| var.ty().values(MOST_DENIED));
            for (turns, rate) in values.iter().flat_map(|values| rates.iter().map(|rate| (values.len() as i64, *rate)))
            {
                extras.extend([1, -1].map(|sign| (1, vec![(outer, turns * rate), (inner, sign * rate)], 5)));
            }
        }
        for (id, period) in counts.iter().flat_map(|id| rates.iter().chain(&[1]).map(move |period| (*id, *period))) {
            extras.extend(self.features[id].steps.iter().map(|step| (*step, vec![(id, period)], 4)));
        }
        for (scale, extra, surcharge) in extras {
            for ((span, cost), sign) in spans.iter().flat_map(|span| [(span, 1), (span, -1)]) {
                if sign == 1 || !extra.is_empty() {
                    let span = span.iter().map(|(id, factor)| (*id, scale * factor));
                    let terms = span.chain(extra.iter().map(|(id, factor)| (*id, sign * factor)));
                    self.add(&terms.collect::<Vec<_>>(), cost + surcharge);
                }
            }
        }
    }
}
