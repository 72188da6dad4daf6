//! Formulas about instants alone, as conjunctions and disjunctions of difference bounds.

use super::{Difference, Slot, Zone};
use crate::budget::{Budget, Stop};
use crate::logic::{Comparison, Expr, Kind, Linear, Sort, Var};
use crate::solver::Unknown;

/// Sums of many such constants still fit in a matrix entry.
const LARGEST_CONSTANT: u64 = 1 << 54;

#[derive(Clone, Debug)]
pub enum Constraint {
    Bound(Difference),
    /// Plain bounds come first, as they make the case splits after them rarer.
    All(Vec<Constraint>),
    Any(Vec<Constraint>),
}

pub struct Compiler<'a> {
    pub slot_of: &'a dyn Fn(&Var) -> Option<Slot>,
    pub budget: &'a Budget,
}

impl Compiler<'_> {
    /// The constraint that `formula` has the value `truth`.
    pub fn compile(&self, formula: &Expr, truth: bool) -> Result<Constraint, Unknown> {
        self.budget.spend(4)?;
        let cases = |condition: &Expr, then: (&Expr, bool), otherwise: (&Expr, bool)| {
            let when = |holds, (branch, truth)| -> Result<Constraint, Unknown> {
                Ok(join(true, vec![self.compile(condition, holds)?, self.compile(branch, truth)?]))
            };
            Ok(join(false, vec![when(true, then)?, when(false, otherwise)?]))
        };
        match formula.kind() {
            Kind::Bool(value) => Ok(join(*value == truth, Vec::new())),
            Kind::Not(inner) => self.compile(inner, !truth),
            Kind::And(parts) | Kind::Or(parts) => {
                let parts = parts.iter().map(|part| self.compile(part, truth)).collect::<Result<_, _>>()?;
                Ok(join(matches!(formula.kind(), Kind::And(_)) == truth, parts))
            }
            Kind::Implies(a, b) => Ok(join(!truth, vec![self.compile(a, !truth)?, self.compile(b, truth)?])),
            Kind::Iff(a, b) => cases(a, (b, truth), (b, !truth)),
            Kind::If(condition, a, b) => cases(condition, (a, truth), (b, truth)),
            Kind::Compare(comparison, left, right) if left.sort() == Sort::Int => {
                let comparison = if truth { *comparison } else { comparison.negated() };
                self.comparison(comparison, left, right).ok_or_else(|| not_a_difference(formula))
            }
            _ => Err(not_a_difference(formula)),
        }
    }

    fn comparison(&self, comparison: Comparison, left: &Expr, right: &Expr) -> Option<Constraint> {
        let sum = Linear::difference(left, right).filter(|sum| sum.constant.unsigned_abs() <= LARGEST_CONSTANT)?;
        if sum.terms.is_empty() {
            return Some(join(comparison.holds(&sum.constant, &0), Vec::new()));
        }
        let mut at_most = Difference { plus: Slot::ZERO, minus: Slot::ZERO, most: -sum.constant };
        for (atom, coefficient) in &sum.terms {
            let side = match coefficient {
                1 if at_most.plus == Slot::ZERO => &mut at_most.plus,
                -1 if at_most.minus == Slot::ZERO => &mut at_most.minus,
                _ => return None,
            };
            *side = (self.slot_of)(atom.as_var()?)?;
        }
        let below = Difference { most: at_most.most - 1, ..at_most };
        let bounds = match comparison {
            Comparison::Le => vec![at_most],
            Comparison::Lt => vec![below],
            Comparison::Gt => vec![at_most.negated()],
            Comparison::Ge => vec![below.negated()],
            Comparison::Eq => vec![at_most, below.negated()],
            Comparison::Ne => vec![below, at_most.negated()],
        };
        Some(join(comparison != Comparison::Ne, bounds.into_iter().map(Constraint::Bound).collect()))
    }
}

fn not_a_difference(formula: &Expr) -> Unknown {
    Unknown::Undecidable(format!("`{formula}` is not a bound on a difference of two times"))
}

fn join(all: bool, parts: Vec<Constraint>) -> Constraint {
    let mut flat = Vec::new();
    for part in parts {
        match (part, all) {
            (Constraint::All(inner), true) | (Constraint::Any(inner), false) => flat.extend(inner),
            (Constraint::All(inner), false) if inner.is_empty() => return Constraint::All(inner),
            (Constraint::Any(inner), true) if inner.is_empty() => return Constraint::Any(inner),
            (part, _) => flat.push(part),
        }
    }
    flat.sort_by_key(|part| !matches!(part, Constraint::Bound(_)));
    match flat.len() {
        1 => flat.remove(0),
        _ if all => Constraint::All(flat),
        _ => Constraint::Any(flat),
    }
}

impl Constraint {
    pub fn for_each_bound(&self, visit: &mut impl FnMut(Difference)) {
        match self {
            Constraint::Bound(difference) => visit(*difference),
            Constraint::All(parts) | Constraint::Any(parts) => parts.iter().for_each(|part| part.for_each_bound(visit)),
        }
    }

    /// `Some` if it is plain, bound by bound, that all of `zone` satisfies this, or that none does.
    fn truth_in(&self, zone: &Zone) -> Option<bool> {
        let (parts, neutral) = match self {
            Constraint::Bound(difference) if zone.entails(*difference) => return Some(true),
            Constraint::Bound(difference) => return (!zone.admits(*difference)).then_some(false),
            Constraint::All(parts) => (parts, true),
            Constraint::Any(parts) => (parts, false),
        };
        let mut result = Some(neutral);
        for part in parts {
            match part.truth_in(zone) {
                Some(truth) if truth != neutral => return Some(truth),
                Some(_) => {}
                None => result = None,
            }
        }
        result
    }

    /// Zones that together hold the points of `zone` that satisfy this. They may overlap.
    pub fn restrict(&self, mut zone: Zone, budget: &Budget) -> Result<Vec<Zone>, Stop> {
        budget.spend(zone.weight())?;
        match (self.truth_in(&zone), self) {
            (Some(truth), _) => Ok(if truth { vec![zone] } else { Vec::new() }),
            (None, Constraint::Bound(bound)) => Ok(if zone.constrain(*bound) { vec![zone] } else { Vec::new() }),
            (None, Constraint::All(parts)) => parts.iter().try_fold(vec![zone], |zones, part| {
                let mut pieces = Vec::new();
                for zone in zones {
                    part.restrict(zone, budget)?
                        .into_iter()
                        .try_for_each(|piece| absorb(&mut pieces, piece, budget))?;
                }
                Ok(pieces)
            }),
            (None, Constraint::Any(parts)) => {
                let mut pieces = Vec::new();
                for part in parts {
                    pieces.extend(part.restrict(zone.clone(), budget)?);
                }
                Ok(pieces)
            }
        }
    }
}

fn absorb(zones: &mut Vec<Zone>, zone: Zone, budget: &Budget) -> Result<(), Stop> {
    if !zones.iter().any(|known| known.includes(&zone)) {
        zones.retain(|known| !zone.includes(known));
        zones.push(zone);
    }
    budget.spend(zones.len() as u64)
}
