//! A cube as a clause in the user's own terms: clocks and not their origins, named constants, and indices.

use std::collections::BTreeSet;

use super::clause::{Clause, Phrase};
use super::cube::{Cube, Literal};
use super::family::{Family, Member};
use super::features::{FeatureId, Features};
use super::numerals::{Numerals, PLAIN, SMALL, Spelling, digits, word, word_of_type};
use super::templates::Comparisons;
use super::terms::{control_tests, count, some};
use super::units::Unit;
use crate::logic::{Arithmetic, Comparison, Expr, Kind, Linear, Type, Var, VarId};
use crate::model::{Constant, Model};
use crate::states::system::System;

/// Beside digits, so many further ways to write a number are kept.
const MOST_SPELLINGS: usize = 6;

pub struct Wording<'a> {
    model: &'a Model,
    pub(super) system: &'a System<'a>,
    features: &'a Features,
    durations: Numerals,
    counts: Numerals,
    constants: Numerals,
}

impl<'a> Wording<'a> {
    pub fn new(model: &'a Model, system: &'a System<'a>, goal: &Expr, features: &'a Features) -> Wording<'a> {
        let used = Comparisons::new(system, goal, features);
        let timed =
            features.ids().map(|id| &features[id]).filter(|it| matches!(it.unit, Unit::Instant | Unit::Duration));
        let timed = timed.filter_map(|it| it.element.as_ref().map_or(&it.term, |element| &element.set).as_var());
        let timed: BTreeSet<VarId> = timed.map(Var::id).collect();
        // A constant that is only ever compared with times is no name for a count, nor the other way round.
        let numerals = |is_timed: bool, in_use| {
            let fits = |constant: &&Constant| {
                let others = &constant.compared_with;
                others.is_empty() || others.iter().any(|other| timed.contains(other) == is_timed)
            };
            Numerals::new(&model.constants.iter().filter(fits).collect::<Vec<_>>(), in_use)
        };
        let (durations, counts) = (numerals(true, &used.durations), numerals(false, &used.counts));
        Wording { model, system, features, durations, counts, constants: Numerals::of_all(&model.constants) }
    }

    /// The first of `usual` that are free, and then numbered ones.
    fn names(&self, usual: [&str; 4], count: usize) -> Vec<String> {
        let is_free = |name: &String| {
            !self.model.is_declared(name) && self.system.fts.variables.iter().all(|known| known.var.name() != name)
        };
        usual
            .map(str::to_owned)
            .into_iter()
            .chain((1..).map(|number| format!("{}{number}", usual[0])))
            .filter(is_free)
            .take(count)
            .collect()
    }

    pub fn clause(&self, cube: &Cube) -> Clause {
        let (features, family) = (self.features, &self.features.family);
        let indices = self.names(["i", "j", "k", "m"], cube.member_count);
        let elements: Vec<FeatureId> = Cube::elements(&cube.literals, features).into_iter().collect();
        let element_names = self.names(["t", "u", "v", "w"], elements.len());
        let rename = |var: &Var| {
            let element = elements.iter().position(|id| features[*id].term.as_var() == Some(var));
            let name = match (element, family.owner_of(var)) {
                (Some(position), _) => element_names[position].clone(),
                (_, Some(Member(position))) => family.name_of(var, &indices[position])?,
                _ => return None,
            };
            Some(Expr::from(&var.renamed(name)))
        };
        let mut binders = String::new();
        if !indices.is_empty() {
            binders = format!("all1 {} in {}: ", indices.join(", "), family.written_range());
        }
        let mut guards: Vec<Expr> = Vec::new();
        for (nth, index) in indices.iter().enumerate() {
            guards.extend(indices[..nth].iter().map(|earlier| word(earlier).compare(Comparison::Ne, word(index))));
        }
        for (position, element) in elements.iter().map(|id| &features[*id].element).enumerate() {
            let Some(element) = element.as_ref().filter(|element| !element.is_second) else { continue };
            let is_pair = elements
                .get(position + 1)
                .is_some_and(|next| features[*next].element.as_ref().is_some_and(|next| next.is_second));
            let names = &element_names[position..=position + usize::from(is_pair)];
            binders += &format!("all1 {} in {}: ", names.join(", "), element.set.substitute(&rename));
            guards.extend(is_pair.then(|| word(&names[0]).less_than(word(&names[1]))));
        }
        let term_of = |id: FeatureId| {
            let feature = &features[id];
            let is_bound = features.member_of(id).is_some() || feature.element.is_some();
            if let (Some(Member(position)), Some(_)) = (features.member_of(id), feature.term.as_int()) {
                word(if feature.is_next { family.written_after(&indices[position]) } else { indices[position].clone() })
            } else if is_bound {
                feature.term.substitute(&rename)
            } else {
                self.over_family(&feature.term)
            }
        };
        let phrase = |literal: &Literal| {
            let plain = || self.system.decode(&literal.formula(&term_of));
            let mut ways = match literal {
                Literal::Is(id, value) | Literal::IsNot(id, value) => match features.named_by(*id, *value) {
                    Some(Member(position)) => {
                        vec![
                            plain()
                                .map_operands(|side| side.as_int().map_or(side.clone(), |_| word(&indices[position]))),
                        ]
                    }
                    None => vec![plain()],
                },
                Literal::Equals(sum, _) | Literal::AtLeast(sum, _) => {
                    self.comparisons(&plain(), sum.terms().iter().any(|(id, _)| features[*id].unit != Unit::Count))
                }
            };
            let rank = match literal {
                Literal::Is(..) => 0,
                Literal::IsNot(..) => 2,
                _ if cube.literals.last() == Some(literal) => Phrase::CONCLUSION,
                _ => 1,
            };
            Phrase { stated: ways.remove(0), rank, alternatives: ways }
        };
        let instance = |(members, formula): (Vec<Member>, Expr)| {
            (members.iter().map(|member| family.indices[member.0]).collect(), self.system.decode(&formula))
        };
        let instances = cube.exclusions(features).into_iter().map(instance).collect();
        Clause { phrases: cube.literals.iter().map(phrase).collect(), binders, guards, indices, instances }
    }

    /// `term`, with a binder if it counts members or asks for one.
    fn over_family(&self, term: &Expr) -> Expr {
        let written = |family: &Family| {
            let (test, binder) = control_tests(self.system, family).into_iter().find_map(|test| {
                let binder = [(count(family, &test), "count"), (some(family, &test), "ex1")]
                    .into_iter()
                    .find(|it| it.0 == *term)?
                    .1;
                Some((test, binder))
            })?;
            let index = self.names(["n", "c", "p", "q"], 1).remove(0);
            let rename = |var: &Var| Some(Expr::from(&var.renamed(family.name_of(var, &index)?)));
            let text = format!("({binder} {index} in {}: {})", family.written_range(), test.substitute(&rename));
            Some(word_of_type(text, if binder == "count" { Type::Nat } else { Type::Bool }))
        };
        let families = if term.as_var().is_none() { Family::all(&self.model.network, self.system) } else { Vec::new() };
        families.iter().find_map(written).unwrap_or_else(|| term.clone())
    }

    /// `formula`, an `=`, a `>=` or a `>`, with `T` or the first variable on the left and nothing negative if that can be helped.
    /// Further ways to write it follow, if the names of its numbers are in doubt.
    pub(super) fn comparisons(&self, formula: &Expr, is_timed: bool) -> Vec<Expr> {
        let Kind::Compare(comparison, left, right) = formula.kind() else { return vec![formula.clone()] };
        let Some(mut sum) = Linear::difference(left, right).filter(|sum| sum.constant.unsigned_abs() < 1 << 62) else {
            return vec![formula.clone()];
        };
        let is_parameter = |atom: &Expr| atom.as_var().is_some_and(|var| self.system.is_parameter(var));
        sum.terms.sort_by_key(|(atom, factor)| {
            (is_parameter(atom), atom.as_var() != Some(self.system.time()), factor.abs() > SMALL)
        });
        let Some((first, sign)) = sum.terms.first().map(|(atom, factor)| (atom, factor.signum())) else {
            return vec![Expr::bool(comparison.holds(&sum.constant, &0))];
        };
        if let ([(atom, 1 | -1)], Comparison::Ge) = (&sum.terms[..], comparison)
            && let Some(&Type::Range(low, _)) = atom.as_var().map(Var::ty)
            && sum.constant == if sign > 0 { -low - 1 } else { low }
        {
            return vec![atom.clone().compare(if sign > 0 { Comparison::Ne } else { Comparison::Eq }, Expr::int(low))];
        }
        // `T` stays on the left. Otherwise the number goes to the right, if that leaves something on the left.
        let has_other_side = sum.terms.iter().any(|(atom, factor)| factor.signum() != sign && !is_parameter(atom));
        let turns = first.as_var() != Some(self.system.time()) && has_other_side && sign * sum.constant > 1;
        let sign = if turns { -sign } else { sign };
        let numerals = if is_timed { &self.durations } else { &self.counts };
        let readings = match (comparison, sign) {
            (Comparison::Ge, -1) if left.is_real() || right.is_real() => vec![(Comparison::Le, 0)],
            (Comparison::Gt, -1) => vec![(Comparison::Lt, 0)],
            _ if left.is_real() || right.is_real() => vec![(*comparison, 0)],
            (Comparison::Ge, 1) => vec![(Comparison::Ge, 0), (Comparison::Gt, 1)],
            (Comparison::Ge, _) => vec![(Comparison::Le, 0), (Comparison::Lt, 1)],
            _ => vec![(*comparison, 0)],
        };
        let readings =
            Vec::from_iter(readings.into_iter().map(|(comparison, slack)| (comparison, sign * (sum.constant + slack))));
        let spelt = readings.iter().map(|(comparison, number)| (*comparison, *number, numerals.spell(*number)));
        let (comparison, number, (addends, complexity)) =
            spelt.min_by_key(|(.., (_, complexity))| *complexity).expect("there is a reading");
        let usual = |factor, atom: &Expr| numerals.times(factor, numerals.with_named_divisor(atom));
        let mut ways = vec![written(&sum, sign, &usual, comparison, addends.clone())];
        let mut numbers = vec![(comparison, addends)];
        let is_plain = complexity == PLAIN && number.abs() > SMALL && !self.constants.is_ambiguous(number);
        if !is_plain && number != 0 {
            let named = readings
                .iter()
                .flat_map(|(it, number)| self.constants.spellings(*number).into_iter().map(move |own| (*it, own)));
            let mut named = Vec::from_iter(named);
            named.sort_by_key(|(_, (_, complexity))| *complexity);
            numbers.push((readings[0].0, digits(readings[0].1).0));
            numbers.extend(named.into_iter().take(MOST_SPELLINGS).map(|(it, (addends, _))| (it, addends)));
        }
        let in_digits = |factor, atom: &Expr| atom.clone().by_constant(Arithmetic::Times, factor);
        let by_name = |factor, atom: &Expr| {
            self.constants.multiples(factor, atom).last().unwrap_or_else(|| in_digits(factor, atom))
        };
        for multiple in [&usual as &dyn Fn(i64, &Expr) -> Expr, &in_digits, &by_name] {
            for (comparison, addends) in &numbers {
                let way = written(&sum, sign, multiple, *comparison, addends.clone());
                ways.extend((!ways.contains(&way)).then_some(way));
            }
        }
        ways
    }
}

/// The comparison of `sign` times `sum` with 0, where `addends` stand for its constant.
fn written(
    sum: &Linear,
    sign: i64,
    multiple: &dyn Fn(i64, &Expr) -> Expr,
    comparison: Comparison,
    mut addends: Spelling,
) -> Expr {
    let mut sides = [Expr::int(0), Expr::int(0)];
    for (atom, factor) in &sum.terms {
        let side = &mut sides[usize::from(factor * sign < 0)];
        *side = side.clone().plus(multiple(factor.saturating_abs(), atom));
    }
    // The number goes whole to the side where it is positive, or to the right if nothing else is there.
    let to_right = sides[1].as_int().is_some() || sign * sum.constant <= 0;
    addends.iter_mut().filter(|_| to_right).for_each(|(_, factor)| *factor = -*factor);
    addends.sort_by_key(|(_, factor)| *factor < 0);
    for (name, factor) in addends {
        let (side, multiple) = (&mut sides[usize::from(to_right)], name.by_constant(Arithmetic::Times, factor.abs()));
        *side = if factor < 0 { side.clone().minus(multiple) } else { side.clone().plus(multiple) };
    }
    let [left, right] = sides;
    let is_natural = left.as_var().is_some_and(|var| *var.ty() == Type::Nat)
        && sum.terms.iter().all(|(_, factor)| factor.abs() == 1);
    match comparison {
        Comparison::Le if is_natural && right.as_int() == Some(0) => left.equals(right),
        _ => left.compare(comparison, right),
    }
}
