//! The statements of a `do`. Loops are unrolled, and each fault gets a check before the statement that may meet it.

use super::checker::{all, mentions_state};
use super::quantifiers::Domain;
use super::scope::Ends;
use super::tables::store;
use super::term::Term;
use super::{Checked, Checker, Place};
use crate::logic::{Block, Expr, Sort, Statement, Type, Var};
use crate::source::{Diagnostic, Span, limits};
use crate::syntax::ast::{self, Formula, FormulaKind, Name, Range, Reference};

/// `x := any` lists the values of a Boolean or an enumeration, and takes those of a range by its ends.
const ANY: &str = "any";

impl Checker<'_> {
    pub(super) fn statements(&mut self, syntax: &[ast::Statement], span: Span) -> Checked<Vec<Statement>> {
        self.depth += 1;
        let statements =
            self.within_depth(self.depth, span).and_then(|()| all(syntax.iter().map(|it| self.statement(it))));
        self.depth -= 1;
        Ok(statements?.concat())
    }

    /// A check for each hazard that was met since the last call, and then `statements`.
    fn checked(&mut self, statements: impl IntoIterator<Item = Statement>) -> Vec<Statement> {
        self.uses.hazards.drain(..).map(Statement::Check).chain(statements).collect()
    }

    fn count_statement(&mut self, span: Span) -> Checked<()> {
        self.statement_count += 1;
        if self.statement_count <= limits::STATEMENTS {
            return Ok(());
        }
        let message = format!("an action is limited to {} statements, once its loops are unrolled", limits::STATEMENTS);
        Err(self.log.stop(Diagnostic::error(message).at(span)))
    }

    fn statement(&mut self, syntax: &ast::Statement) -> Checked<Vec<Statement>> {
        match syntax {
            ast::Statement::Assign(target, value) if value.as_name().is_some_and(|name| self.means_any(name)) => {
                self.choice(target, None)
            }
            ast::Statement::Assign(written, value) => {
                let target = self.target(written)?;
                let assigned = self.like(value, &target)?;
                self.assignment(&target, assigned, written, value.span)
            }
            ast::Statement::Choose(target, range) => self.choice(target, Some(range)),
            ast::Statement::If(cases, otherwise) => self.branches(cases, otherwise),
            ast::Statement::For(name, domain, body) => self.repetition(name, domain, body),
        }
    }

    fn means_any(&self, name: &Name) -> bool {
        name.text == ANY && !self.is_declared(ANY) && !self.scope.labels.contains_key(ANY)
    }

    fn target(&mut self, syntax: &Formula) -> Checked<Term> {
        self.count_statement(syntax.span)?;
        let FormulaKind::Reference(reference) = &*syntax.kind else { unreachable!("a target is a reference") };
        if reference.prime.is_some() || reference.arguments.is_some() {
            let error = Diagnostic::error("`:=` needs a variable or an element on its left, without a prime");
            return self.fail(error.at(syntax.span));
        }
        self.place = Place::Target;
        let target = self.reference(&Reference { prime: Some(0), ..reference.clone() }, syntax.span, None);
        self.place = Place::Guard;
        target
    }

    fn assignment(&mut self, target: &Term, value: Term, written: &Formula, span: Span) -> Checked<Vec<Statement>> {
        let type_of = |target: &Expr| place_of(target).ty().clone();
        let (pairs, fits) = match (target, value) {
            (Term::Plain(target), Term::Plain(value)) => {
                let within = self.ends_of(target).map(|ends| ends.contain(&value));
                (
                    vec![store(target.clone(), value.clone())],
                    Expr::and([value.in_type(&type_of(target))].into_iter().chain(within)),
                )
            }
            (Term::Queue(target), Term::Queue(value)) => {
                let ty = type_of(&target.slots[0]);
                let slots =
                    target.slots.iter().enumerate().map(|(position, slot)| (slot.clone(), value.stored(position, &ty)));
                // Its own capacity already bounds it, or else that is a fault of its own.
                let is_bounded = value.capacity.is_some_and(|capacity| capacity <= target.slots.len());
                let has_room =
                    Expr::or([Expr::bool(is_bounded), value.len.clone().at_most(Expr::int(target.slots.len() as i64))]);
                let fit = value.members().map(|(is_held, slot)| is_held.implies(slot.in_type(&ty)));
                (
                    [(target.len.clone(), value.len.clone())].into_iter().chain(slots).collect(),
                    Expr::and(fit.chain([has_room])),
                )
            }
            _ => unreachable!("the two are alike"),
        };
        let ty = type_of(&pairs[pairs.len() - 1].0);
        pairs.iter().try_for_each(|(_, value)| self.check_storable(&ty, value, span))?;
        let what = |it: &Self| match target {
            Term::Plain(target) if it.scope.ends.contains_key(place_of(target)) => {
                format!("the value for {} is not in its type", it.quote(written.span))
            }
            Term::Plain(_) if matches!(ty, Type::Nat | Type::Time) => {
                format!("the value for {} is negative", it.quote(written.span))
            }
            Term::Plain(_) => format!("the value for {} is not in its type `{ty}`", it.quote(written.span)),
            Term::Queue(_) => format!("the value for {} does not fit in it", it.quote(written.span)),
        };
        self.require(fits, written.span.to(span), what);
        Ok(self.checked([Statement::Assign(pairs)]))
    }

    /// Those of the target's type, if they depend on sizes.
    fn ends_of(&self, target: &Expr) -> Option<Ends> {
        self.scope.ends.get(place_of(target)).cloned()
    }

    fn choice(&mut self, written: &Formula, range: Option<&Range>) -> Checked<Vec<Statement>> {
        let target = self.target(written)?;
        let (ty, sized) = match &target {
            Term::Plain(target) => (Some(place_of(target).ty().clone()), self.ends_of(target)),
            Term::Queue(_) => (None, None),
        };
        let (ty, ends) = match (ty, range) {
            (Some(ty), Some(range)) if ty.sort() == Sort::Int => {
                let (low, high) = (self.number(&range.low), self.number(&range.high));
                let (low, high) = (low?, high?);
                self.note_range(range, low.as_int().zip(high.as_int()));
                [&low, &high].into_iter().try_for_each(|end| self.check_storable(&ty, end, range.span()))?;
                let covers =
                    Expr::if_else(Expr::from(&self.fresh("", Type::Bool)), low.clone(), high.clone()).inferred_type();
                let real = if low.interval().low().is_some_and(|least| least >= 0) { Type::Time } else { Type::Real };
                (if ty.is_real() { real } else { covers }, Some((low, high)))
            }
            (Some(ty), None) if sized.is_some() => (ty, sized.map(|Ends(low, high)| (low, high))),
            (Some(Type::Range(low, high)), None) => (Type::Range(low, high), Some((Expr::int(low), Expr::int(high)))),
            (Some(ty @ (Type::Bool | Type::Enum(_))), None) => (ty, None),
            _ if self.dry && !target.expressions().any(mentions_state) => return Ok(Vec::new()),
            (_, Some(range)) => {
                return self
                    .fail(Diagnostic::error(format!("{} holds no number", self.quote(written.span))).at(range.span()));
            }
            _ => {
                let error =
                    Diagnostic::error("`any` alone needs a Boolean, a range or an enumeration").at(written.span);
                return self.fail(error.note("for a number, give the range, as in `x := any 0..3`"));
            }
        };
        let chosen: Var = self.fresh("chosen", ty);
        let choosing = self.checked([Statement::Choose(chosen.clone(), ends)]);
        Ok([
            choosing,
            self.assignment(&target, Expr::from(&chosen).into(), written, range.map_or(written.span, Range::span))?,
        ]
        .concat())
    }

    fn branches(
        &mut self,
        cases: &[(Formula, Vec<ast::Statement>)],
        otherwise: &[ast::Statement],
    ) -> Checked<Vec<Statement>> {
        let ((condition, then), rest) = cases.split_first().expect("an `if` has a condition");
        self.count_statement(condition.span)?;
        self.within_depth(self.depth + cases.len(), condition.span)?;
        let (span, condition) = (condition.span, self.formula(condition));
        let mut statements = self.checked([]);
        let truth = condition.as_ref().ok().and_then(Expr::as_bool);
        let then = self.dry_if(truth == Some(false), |checker| checker.statements(then, span));
        let other = self.dry_if(truth == Some(true), |it| {
            if rest.is_empty() { it.statements(otherwise, span) } else { it.branches(rest, otherwise) }
        });
        let (condition, then, other) = (condition?, then?, other?);
        statements.extend(match truth {
            Some(true) => then,
            Some(false) => other,
            None => vec![Statement::If(condition, then.into(), other.into())],
        });
        Ok(statements)
    }

    fn repetition(&mut self, name: &Name, domain: &Formula, body: &[ast::Statement]) -> Checked<Vec<Statement>> {
        let values = self.values_in(domain)?;
        if let Domain::Sized(ends) = &values {
            return Ok([self.checked([]), self.all_at_once(name, ends, body)?].concat());
        }
        let members = self.members(values, domain.span)?;
        let mut statements = self.checked([]);
        let mut rounds = Vec::new();
        for (is_member, value) in members {
            self.count_statement(name.span)?;
            // The loop runs over the queue as it was at the start.
            let [is_member, value] = [is_member, value].map(|part| {
                if !mentions_state(&part) {
                    return part;
                }
                let copy = self.fresh(&name.text, part.inferred_type());
                statements.push(Statement::assign(&copy, part));
                Expr::from(&copy)
            });
            let truth = is_member.as_bool();
            let own = self.dry_if(truth == Some(false), |it| {
                it.binding(name, value, |checker| checker.statements(body, name.span))
            })?;
            match truth {
                Some(true) => rounds.extend(own),
                Some(false) => {}
                None => rounds.push(Statement::If(is_member, own.into(), Block::default())),
            }
        }
        Ok([statements, rounds].concat())
    }
}

/// A variable that `target` may be, or be an element of.
fn place_of(target: &Expr) -> &Var {
    target.as_read().map_or_else(|| target.places()[0], |(table, _)| table)
}
