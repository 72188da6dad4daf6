//! The choice of the members at which quantifiers are instantiated. Any choice is sound.
//!
//! First come those that act and those that break the conclusion, then those that variables point to, and last the ends
//! of ranges. One that the solver's model does not tell from an earlier one is put off.

use super::axioms::{Axioms, Sign, Universal};
use crate::logic::{Arithmetic, Comparison, Expr, Frame, Kind, Linear, Sort, Type, Valuation, Var};

/// Witnesses for so many members of each count are asked for.
const MOST_COUNTED: usize = 3;
const LARGEST_TERM: u64 = 40;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    #[default]
    Read,
    Equal,
    Compared,
}

#[derive(Default)]
pub struct Instances {
    reach: Reach,
    /// For each universal.
    used: Vec<Vec<Expr>>,
    /// The members that counts are split at, and how often that was done.
    counted: (Vec<Expr>, usize),
}

impl Instances {
    pub fn len(&self) -> usize {
        self.used.iter().map(Vec::len).sum()
    }

    /// Adds facts that `model` may break. Says whether there are any.
    pub fn add(&mut self, axioms: &mut Axioms, model: &Valuation) -> bool {
        if self.counted.1 == 0 {
            self.counted.0.clone_from(&axioms.indices);
        }
        loop {
            self.instantiate(axioms, model);
            match self.reach {
                _ if !axioms.facts.is_empty() => return true,
                Reach::Read => self.reach = Reach::Equal,
                _ if !axioms.counts.is_empty() && self.counted.1 < MOST_COUNTED => self.split_counts(axioms),
                Reach::Equal => self.reach = Reach::Compared,
                Reach::Compared => return false,
            }
        }
    }

    fn instantiate(&mut self, axioms: &mut Axioms, model: &Valuation) {
        let (read, mut nth) = (axioms.indices.clone(), 0);
        let key = |term: &Expr| term.evaluate(model).map_or_else(|_| term.clone(), |value| Expr::from(&value));
        while let Some(universal) = axioms.universals.get(nth).cloned() {
            self.used.resize(axioms.universals.len(), Vec::new());
            if universal.is_assumed && *universal.var.ty() == Type::Nat && universal.holds.holds(model) != Ok(false) {
                let mut keys = Vec::from_iter(self.used[nth].iter().map(key));
                for term in [read.clone(), self.suggested(&universal, &read)].concat() {
                    let term = axioms.plain(&term, Sign::Both);
                    if term.size() <= LARGEST_TERM
                        && !keys.contains(&key(&term))
                        && may_matter(&universal, &term, model)
                    {
                        keys.push(key(&term));
                        axioms.instantiate(nth, &term);
                        self.used[nth].push(term);
                    }
                }
            }
            nth += 1;
        }
    }

    /// The terms at which the body reads an element that is read elsewhere, or a comparison in it turns.
    fn suggested(&self, Universal { var, body, .. }: &Universal, read: &[Expr]) -> Vec<Expr> {
        let (mut terms, outer) = (Vec::new(), body.free_variables());
        body.walk(&mut |part| match (part.kind(), part.as_read()) {
            _ if self.reach == Reach::Read || !part.mentions(var) => {}
            (_, Some((_, indices))) => {
                let moved = indices.iter().filter(|index| index.as_var().is_none());
                terms.extend(moved.flat_map(|index| read.iter().filter_map(|other| solved(var, index, other))));
            }
            (Kind::Compare(Comparison::Eq | Comparison::Ne, a, b), _) => terms.extend(solved(var, a, b)),
            (Kind::Compare(_, a, b), _) if self.reach == Reach::Compared => {
                terms.extend(
                    solved(var, a, b).into_iter().flat_map(|root| [0, 1, -1].map(|step| root.clone().offset(step))),
                );
            }
            _ => {}
        });
        let is_outer = |it: &Var| it != var && (outer.contains(it) || read.iter().any(|term| term.mentions(it)));
        terms.retain(|term| term.free_variables().iter().all(is_outer));
        terms
    }

    /// Sets each count against none, against its whole range, and against itself in the other state.
    fn split_counts(&mut self, axioms: &mut Axioms) {
        let before =
            |formula: &Expr| formula.substitute(&|var| (var.frame() == Frame::NEXT).then(|| (&var.unprimed()).into()));
        let (counts, (terms, splits)) = (axioms.counts.clone(), &mut self.counted);
        let mut witnesses = Vec::new();
        for count in &counts {
            axioms.compare(&count.nothing(), count, terms);
            axioms.compare(count, &count.whole_range(), terms);
            witnesses.push(axioms.compare(count, &count.nothing(), terms));
            let is_related = |other: &Expr| *splits > 0 || before(other) == before(&count.formula);
            for other in counts.iter().filter(|it| it.size != count.size && *splits < 2 && is_related(&it.formula)) {
                axioms.compare(count, other, terms);
            }
            witnesses.extend((*splits == 1).then(|| axioms.compare(&count.whole_range(), count, terms)));
        }
        terms.extend(witnesses);
        *splits += 1;
    }
}

/// Whether `model` leaves it open that `term` is in the quantifier's range.
fn may_matter(Universal { var, body, .. }: &Universal, term: &Expr, model: &Valuation) -> bool {
    let guard = match body.kind() {
        Kind::Implies(guard, _) | Kind::Not(guard) => guard.conjuncts(),
        _ => &[],
    };
    let is_false = |fact: &Expr| !fact.is_general() && fact.replace(var, term).holds(model) == Ok(false);
    !guard.iter().chain([&Expr::int(0).at_most(var.into())]).any(is_false)
}

/// The whole number for `var` at which `a = b`, if `var` stands there once and by itself.
fn solved(var: &Var, a: &Expr, b: &Expr) -> Option<Expr> {
    let mut sum = (a.sort() == Sort::Int && !a.is_real() && !b.is_real()).then(|| Linear::difference(a, b))??;
    let (_, slope @ (1 | -1)) = sum.terms.remove(sum.terms.iter().position(|(atom, _)| atom.as_var() == Some(var))?)
    else {
        return None;
    };
    let multiples =
        sum.terms.into_iter().map(|(atom, factor)| atom.by_constant(Arithmetic::Times, factor.saturating_mul(-slope)));
    Some(multiples.fold(Expr::int(0), Expr::plus).offset(sum.constant.checked_mul(-slope)?))
}
