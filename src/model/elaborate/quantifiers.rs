//! Quantifiers. One over a constant range is unrolled, so that its variable may index automata.

use super::checker::{mentions_state, value_of};
use super::{Checked, Checker, Failed};
use crate::logic::{Expr, Kind, Quantifier, Sort, Type, VarId};
use crate::source::Diagnostic;
use crate::syntax::ast::{FormulaKind, Name, Quantified};
use crate::syntax::is_name;

/// A longer range stays a quantifier if its body allows that, so that cost does not grow with the constants.
const ALWAYS_UNROLLED: u64 = 1_000;

pub(super) enum Domain {
    Everything,
    Set(Expr),
    Between(Expr, Expr),
    Constants(i64, i64),
}

impl Domain {
    /// The values, if they are constants and few.
    pub(super) fn short_range(&self) -> Option<std::ops::RangeInclusive<i64>> {
        match *self {
            Domain::Constants(low, high) if high < low || high.abs_diff(low) < ALWAYS_UNROLLED => Some(low..=high),
            _ => None,
        }
    }
}

/// Whether `term` could be a constant once the quantifiers around it are unrolled, which can fold the state away.
fn may_become_constant(term: &Expr) -> bool {
    !mentions_state(term) || term.free_variables().iter().any(|var| matches!(var.id(), VarId::Bound(_)))
}

impl Checker<'_> {
    pub(super) fn quantified(&mut self, syntax: &Quantified) -> Checked<Expr> {
        for (position, name) in syntax.names.iter().enumerate() {
            if syntax.names[..position].iter().any(|earlier| earlier.text == name.text) {
                return self.fail(Diagnostic::error(format!("`{}` is listed twice", name.text)).at(name.span));
            }
        }
        let domain = self.domain(syntax)?;
        self.over(syntax, &syntax.names, &domain)
    }

    pub(super) fn domain(&mut self, syntax: &Quantified) -> Checked<Domain> {
        let Some(domain) = &syntax.domain else { return Ok(Domain::Everything) };
        if syntax.over_sets {
            let error = Diagnostic::error("`all2` and `ex2` range over all finite sets, and take no `in`");
            return self.fail(error.at(domain.span).note("write `all2 S: S sub X => ...`, or `all1` for numbers"));
        }
        let FormulaKind::Range(range) = &*domain.kind else { return self.of_sort(domain, &Sort::Set).map(Domain::Set) };
        let (low, high) = (self.number(&range.low), self.number(&range.high));
        let (low, high) = (low?, high?);
        self.note_range(range, value_of(&low).zip(value_of(&high)));
        let may_be_negative =
            low.contains(&|part| matches!(part.kind(), Kind::Sub(..) | Kind::Int(..0) | Kind::ByConstant(_, _, ..0)));
        Ok(match (value_of(&low), value_of(&high)) {
            (Some(low), Some(high)) => Domain::Constants(low, high),
            // Unrolling the range around this one could give it negative members, which no natural stands for.
            _ if self.log.trying && may_be_negative && may_become_constant(&low) && may_become_constant(&high) => {
                return Err(Failed);
            }
            _ => Domain::Between(low, high),
        })
    }

    fn over(&mut self, syntax: &Quantified, names: &[Name], domain: &Domain) -> Checked<Expr> {
        if names.is_empty() {
            return self.formula(&syntax.body);
        }
        let Domain::Constants(low, high) = *domain else { return self.bind(syntax, names, domain) };
        if domain.short_range().is_none() && low >= 0 {
            let outer = std::mem::replace(&mut self.log.trying, true);
            let kept = self.bind(syntax, names, domain);
            self.log.trying = outer;
            if kept.is_ok() {
                return kept;
            }
        }
        if high < low {
            self.dry_if(true, |checker| checker.bind(syntax, names, domain))?;
        } else {
            let tuples = high.abs_diff(low).saturating_add(1).saturating_pow(names.len() as u32);
            self.log.foresee(tuples, names[0].span)?;
        }
        let instances = (low..=high).map(|value| {
            self.binding(&names[0], Expr::int(value), |checker| checker.over(syntax, &names[1..], domain))
        });
        let instances = instances.collect::<Checked<Vec<Expr>>>()?;
        Ok(if syntax.quantifier == Quantifier::All { Expr::and(instances) } else { Expr::or(instances) })
    }

    /// A true quantifier for the first of `names`.
    fn bind(&mut self, syntax: &Quantified, names: &[Name], domain: &Domain) -> Checked<Expr> {
        let Name { text, span } = &names[0];
        self.log.spend(1, *span)?;
        // A listing may bind names that we could not read back.
        let printed = if is_name(text) { text } else { "k" };
        let var = self.fresh(printed, if syntax.over_sets { Type::Set } else { Type::Nat });
        let value = Expr::from(&var);
        let between = |low: Expr, high| Expr::and([low.at_most(value.clone()), value.clone().at_most(high)]);
        let guard = match domain {
            Domain::Everything => Expr::bool(true),
            Domain::Set(set) => value.clone().member_of(self.reuse(set, *span)?),
            Domain::Between(low, high) => between(self.reuse(low, *span)?, self.reuse(high, *span)?),
            Domain::Constants(low, high) => between(Expr::int(*low), Expr::int(*high)),
        };
        let body = self.binding(&names[0], value, |checker| checker.over(syntax, &names[1..], domain))?;
        let body = if syntax.quantifier == Quantifier::All { guard.implies(body) } else { Expr::and([guard, body]) };
        Ok(Expr::quantified(syntax.quantifier, var, body))
    }
}
