//! Quantifiers. One over a constant range is unrolled, so that its variable may index automata.

use super::checker::{mentions_state, value_of};
use super::scope::Ends;
use super::scope::{DataType, Meaning};
use super::term::Term;
use super::{Checked, Checker, Failed};
use crate::logic::Function;
use crate::logic::Value;
use crate::logic::Var;
use crate::logic::{Expr, Kind, Quantifier, Sort, Type, VarId};
use crate::source::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::Formula;
use crate::syntax::ast::{FormulaKind, Name, Quantified};
use crate::syntax::is_name;

/// A quantifier that picks elements is written out if the types leave it at most this many values.
const MOST_WRITTEN_OUT: i64 = 256;

/// A longer range stays a quantifier if its body allows that, so that cost does not grow with the constants.
const ALWAYS_UNROLLED: u64 = 1_000;

pub(super) enum Domain {
    Everything,
    Set(Expr),
    Between(Expr, Expr),
    Constants(i64, i64),
    /// It is constant at each size.
    Sized(Ends),
    /// Each value, with the condition that it is a member.
    Listed(Vec<(Expr, Expr)>),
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
        let domain = self.binders(syntax)?;
        self.over(syntax, &syntax.names, &domain)
    }

    /// `count` adds up formulas, and `sum` numbers.
    pub(super) fn total(&mut self, syntax: &Quantified, summand: &Sort) -> Checked<Expr> {
        let (domain, span) = (self.binders(syntax)?, syntax.names[0].span);
        if let (Domain::Sized(ends), [name], Sort::Bool) = (&domain, &syntax.names[..], summand)
            && ends.0.interval().low() >= Some(0)
        {
            let index = self.index_in(&name.text, ends);
            let (body, uses) = self.apart(|it| it.binding(name, (&index).into(), |it| it.formula(&syntax.body)));
            if uses.size() == 0 {
                let counted = Expr::quantified(Quantifier::All, index, body?);
                return Ok(Expr::apply(Function::Count, vec![ends.0.clone(), ends.1.clone(), counted]));
            }
        }
        let members = self.members(domain, syntax.domain.as_ref().map_or(span, |it| it.span))?;
        self.totals += 1;
        let terms = self.summands(syntax, &syntax.names, &members, summand);
        self.totals -= 1;
        let mut terms = terms?;
        while terms.len() > 1 {
            let sum = |some: &[Expr]| some.iter().cloned().fold(Expr::int(0), Expr::plus);
            terms = terms.chunks(ALWAYS_UNROLLED as usize / 10).map(sum).collect();
        }
        Ok(terms.pop().unwrap_or(Expr::int(0)))
    }

    fn summands(
        &mut self,
        syntax: &Quantified,
        names: &[Name],
        members: &[(Expr, Expr)],
        sort: &Sort,
    ) -> Checked<Vec<Expr>> {
        let Some((name, rest)) = names.split_first() else {
            let body = self.of_sort(&syntax.body, sort)?;
            return Ok(vec![if *sort == Sort::Bool { Expr::if_else(body, Expr::int(1), Expr::int(0)) } else { body }]);
        };
        let mut terms = Vec::new();
        for (is_member, value) in members {
            let own = self.only_if(is_member, name.span, |it| {
                it.binding(name, value.clone(), |it| it.summands(syntax, rest, members, sort))
            })?;
            terms.extend(own.into_iter().map(|term| Expr::if_else(is_member.clone(), term, Expr::int(0))));
        }
        Ok(terms)
    }

    /// The values of a domain that has few, each with the condition that it is a member. There is at least one.
    pub(super) fn members(&mut self, domain: Domain, span: Span) -> Checked<Vec<(Expr, Expr)>> {
        let members = match domain {
            Domain::Listed(members) => members,
            Domain::Constants(low, high) => {
                self.log.foresee(if low <= high { high.abs_diff(low) } else { 0 }, span)?;
                (low..=high).map(|value| (Expr::bool(true), Expr::int(value))).collect()
            }
            Domain::Between(ref low, ref high)
                if [low, high]
                    .iter()
                    .all(|end| self.may_be_constant(end) || self.dry && self.sized(end, end).is_some()) =>
            {
                Vec::new()
            }
            Domain::Sized(_) => {
                return self.fail(
                    Diagnostic::error(
                        "only a plain `count` from 0 or more can run over a range that depends on a size",
                    )
                    .at(span),
                );
            }
            _ => {
                if let Domain::Between(low, high) = &domain {
                    self.want([low, high]);
                }
                let error = Diagnostic::error("this must be a constant range, an enumeration or a queue").at(span);
                return self.fail(error.note("run over all the values that there can be, and test each inside"));
            }
        };
        Ok(if members.is_empty() { vec![(Expr::bool(false), self.placeholder(&Sort::Int))] } else { members })
    }

    fn binders(&mut self, syntax: &Quantified) -> Checked<Domain> {
        for (position, name) in syntax.names.iter().enumerate() {
            if syntax.names[..position].iter().any(|earlier| earlier.text == name.text) {
                return self.fail(Diagnostic::error(format!("`{}` is listed twice", name.text)).at(name.span));
            }
        }
        self.domain(syntax)
    }

    pub(super) fn domain(&mut self, syntax: &Quantified) -> Checked<Domain> {
        let Some(domain) = &syntax.domain else { return Ok(Domain::Everything) };
        if syntax.over_sets {
            let error = Diagnostic::error("`all2` and `ex2` range over all finite sets, and take no `in`");
            return self.fail(error.at(domain.span).note("write `all2 S: S sub X => ...`, or `all1` for numbers"));
        }
        self.values_in(domain)
    }

    pub(super) fn values_in(&mut self, domain: &Formula) -> Checked<Domain> {
        let name = domain.as_name().filter(|name| self.bindings.iter().all(|it| it.name.text != name.text));
        match name.and_then(|name| self.scope.lookup(self.home, &name.text)).map(|declared| &declared.meaning) {
            Some(Meaning::Type(DataType { ends: Some(ends), .. })) => return Ok(Domain::Sized(ends.clone())),
            Some(Meaning::Type(DataType { ty: Type::Range(low, high), capacity: None, .. })) => {
                return Ok(Domain::Constants(*low, *high));
            }
            Some(Meaning::Type(DataType { ty: Type::Enum(all), capacity: None, .. })) => {
                return Ok(Domain::Listed(
                    all.labels().map(|it| (Expr::bool(true), Expr::from(&Value::Label(it)))).collect(),
                ));
            }
            _ => {}
        }
        let FormulaKind::Range(range) = &*domain.kind else {
            return Ok(match self.collection(domain)? {
                Term::Plain(set) => Domain::Set(set),
                Term::Queue(queue) if queue.slots.is_empty() => Domain::Constants(1, 0),
                Term::Queue(queue) => Domain::Listed(queue.members().collect()),
            });
        };
        let (low, high) = (self.number(&range.low), self.number(&range.high));
        let (low, high) = (low?, high?);
        self.note_range(range, value_of(&low).zip(value_of(&high)));
        if let Some(ends) = self.sized(&low, &high) {
            return Ok(Domain::Sized(ends));
        }
        if low.interval().low() < Some(0) && self.may_be_constant_somewhere(&low, &high) && !self.dry {
            let error =
                Diagnostic::error("this range may start below 0, and is constant only once the parameters have values");
            return self
                .fail(error.at(domain.span).note("only a constant range has negative members: write `max(0, ...)`"));
        }
        let is_signed = |var: &Var| matches!((var.id(), var.ty()), (VarId::State(_), Type::Int | Type::Range(..0, _)));
        if low.free_variables().iter().any(is_signed) && low.interval().low().is_none_or(|least| least < 0) {
            let warning = Diagnostic::warning("the negative members of this range are left out");
            let warning = warning.label(range.low.span, "this can be negative");
            self.log.report(warning.note(
                "only a constant range has negative members: run over one and test each value, or write `max(0, ...)`",
            ));
        }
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
        let (low, high) = match domain {
            Domain::Constants(low, high) => (*low, *high),
            Domain::Listed(members) => return self.unrolled(syntax, names, domain, members.iter().cloned()),
            _ => return self.bind(syntax, names, domain),
        };
        if domain.short_range().is_none() && low >= 0 {
            let outer = std::mem::replace(&mut self.log.trying, true);
            let (kept, uses) = self.apart(|checker| checker.bind(syntax, names, domain));
            self.log.trying = outer;
            if kept.is_ok() {
                self.uses.extend(uses);
                return kept;
            }
        }
        if high < low {
            self.dry_if(true, |checker| checker.bind(syntax, names, domain))?;
        } else {
            let tuples = high.abs_diff(low).saturating_add(1).saturating_pow(names.len() as u32);
            self.log.foresee(tuples, names[0].span)?;
        }
        self.unrolled(syntax, names, domain, (low..=high).map(|value| (Expr::bool(true), Expr::int(value))))
    }

    /// As a chain of `&` or `|`, whose operands shield those after them.
    fn unrolled(
        &mut self,
        syntax: &Quantified,
        names: &[Name],
        domain: &Domain,
        members: impl Iterator<Item = (Expr, Expr)>,
    ) -> Checked<Expr> {
        let (is_all, mut instances) = (syntax.quantifier == Quantifier::All, Vec::new());
        for (is_member, value) in members {
            let is_reached =
                || if is_all { Expr::and(instances.clone()) } else { Expr::or(instances.clone()).negated() };
            let (span, picked) = (names[0].span, self.uses.picked.len());
            let body =
                |it: &mut Self| it.binding(&names[0], value, |checker| checker.over(syntax, &names[1..], domain));
            let body = self.shielded(is_reached, span, |checker| checker.only_if(&is_member, span, body))?;
            self.uses.picked[picked..]
                .iter_mut()
                .for_each(|(_, when)| *when = Expr::and([is_member.clone(), when.clone()]));
            instances.push(if is_all { is_member.implies(body) } else { Expr::and([is_member, body]) });
        }
        Ok(if is_all { Expr::and(instances) } else { Expr::or(instances) })
    }

    /// A true quantifier for the first of `names`.
    fn bind(&mut self, syntax: &Quantified, names: &[Name], domain: &Domain) -> Checked<Expr> {
        let Name { text, span } = &names[0];
        self.log.spend(1, *span)?;
        // A listing may bind names that we could not read back.
        let printed = if is_name(text) { text } else { "k" };
        let var = match domain {
            Domain::Sized(ends) if ends.0.interval().low() >= Some(0) => self.index_in(printed, ends),
            Domain::Sized(Ends(low, high)) => {
                self.index_in(printed, &Ends(Expr::int(0), high.clone().minus(low.clone())))
            }
            _ => self.fresh(printed, if syntax.over_sets { Type::Set } else { Type::Nat }),
        };
        if matches!(domain, Domain::Between(low, high) if self.may_be_constant_somewhere(low, high)) {
            self.log.unsettled.insert(var.clone());
        }
        let value = match domain {
            // Its negative members count, as they do at each size.
            Domain::Sized(Ends(low, _)) if low.interval().low() < Some(0) => low.clone().plus((&var).into()),
            _ => Expr::from(&var),
        };
        let between = |low: Expr, high| Expr::and([low.at_most(value.clone()), value.clone().at_most(high)]);
        let guard = match domain {
            Domain::Everything | Domain::Listed(_) => Expr::bool(true),
            Domain::Set(set) => value.clone().member_of(self.reuse(set, *span)?),
            Domain::Between(low, high) => between(self.reuse(low, *span)?, self.reuse(high, *span)?),
            Domain::Constants(low, high) => between(Expr::int(*low), Expr::int(*high)),
            Domain::Sized(ends) => ends.contain(&value),
        };
        let (body, mut uses) =
            self.apart(|it| it.binding(&names[0], value, |checker| checker.over(syntax, &names[1..], domain)));
        let body = body?;
        let most = match domain {
            Domain::Between(_, high)
                if !body.is_general() && body.contains(&|part| matches!(part.kind(), Kind::Apply(..))) =>
            {
                high.interval().high().filter(|most| *most < MOST_WRITTEN_OUT)
            }
            _ => None,
        };
        self.log.spend((body.size() + uses.size()).saturating_mul(most.unwrap_or(0).max(0) as u64), *span)?;
        let quantified = |quantifier, body: Expr| match most
            .map(|most| (0..=most).map(|value| body.replace(&var, &Expr::int(value)).by_types()))
        {
            Some(instances) if quantifier == Quantifier::All => Expr::and(instances),
            Some(instances) => Expr::or(instances),
            None => Expr::quantified(quantifier, var.clone(), body),
        };
        if matches!(domain, Domain::Sized(_)) && !uses.hazards.is_empty() {
            // At each size this is a chain, whose operands shield those after them.
            let earlier = self.fresh(printed, Type::Nat);
            let goes_on = if syntax.quantifier == Quantifier::All { body.clone() } else { !body.clone() };
            let before =
                Expr::and([guard.replace(&var, &(&earlier).into()), Expr::from(&earlier).less_than((&var).into())]);
            let is_reached = Expr::quantified(
                Quantifier::All,
                earlier.clone(),
                before.implies(goes_on.replace(&var, &(&earlier).into())),
            );
            uses.hazards.iter_mut().for_each(|it| it.when = Expr::and([it.when.clone(), is_reached.clone()]));
        }
        // An element with a constant index is written even if the range is empty.
        let picked = uses
            .picked
            .iter_mut()
            .map(|(_, when)| when)
            .filter(|when| self.log.general.is_none() || when.mentions(&var));
        for when in uses.hazards.iter_mut().map(|it| &mut it.when).chain(picked) {
            *when = quantified(Quantifier::Exists, Expr::and([guard.clone(), when.clone()]));
        }
        uses.hazards.retain(|hazard| hazard.when.as_bool() != Some(false));
        self.uses.extend(uses);
        let body = if syntax.quantifier == Quantifier::All { guard.implies(body) } else { Expr::and([guard, body]) };
        Ok(quantified(syntax.quantifier, body))
    }
}
