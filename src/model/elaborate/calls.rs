//! Expands a predicate: its body is checked anew, in the scope of its declaration, with the arguments bound.
//!
//! Every quantifier gets a variable that nothing else has, so no argument can be captured.

use super::scope::DataType;
use super::term::Term;
use std::mem::replace;

use super::checker::{Binding, all};
use super::scope::Predicate;
use super::{Checked, Checker, Place};
use crate::logic::{Expr, Sort};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Formula, Name};

impl Checker<'_> {
    pub(super) fn call(
        &mut self,
        predicate: &Predicate,
        arguments: &[Formula],
        span: Span,
        hint: Option<&Sort>,
    ) -> Checked<Term> {
        if arguments.len() != predicate.formals.len() {
            return self.fail(wrong_count(predicate, arguments.len(), span));
        }
        let bindings = self.arguments(predicate, arguments)?;
        // The body was checked where it was declared. A dry check needs it again only for the primes in it.
        if self.dry && self.place != Place::Effect {
            self.skipped_uses = self.skipped_uses.saturating_add(predicate.uses);
            return Ok(self.placeholder_like(&predicate.result));
        }
        self.inside(predicate, bindings, span, |checker| match predicate.syntax.is_function {
            true => checker.term(&predicate.syntax.body, hint),
            false => checker.formula(&predicate.syntax.body).map(Term::Plain),
        })
    }

    pub(super) fn arguments(&mut self, predicate: &Predicate, arguments: &[Formula]) -> Checked<Vec<Binding>> {
        let pairs = predicate.formals.iter().zip(arguments);
        all(pairs.map(|((name, ty), argument)| self.argument(name, Some(ty), argument)))
    }

    /// Runs `task` in the scope of the body.
    pub(super) fn inside<T>(
        &mut self,
        predicate: &Predicate,
        bindings: Vec<Binding>,
        span: Span,
        task: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        self.log.foresee(predicate.uses, self.call.unwrap_or(span))?;
        let outer = (replace(&mut self.bindings, bindings), replace(&mut self.home, predicate.home), self.call);
        let horizon = self.horizon.replace(predicate.horizon);
        let member = self.member;
        self.member = predicate.home.filter(|home| self.scope.locals[home.0].arbitrary.is_some()).or(member);
        self.call.get_or_insert(span);
        let body = task(self);
        (self.bindings, self.home, self.call) = outer;
        (self.horizon, self.member) = (horizon, member);
        body
    }

    pub(super) fn with_values(&mut self, values: &[(Name, Formula)], body: &Formula) -> Checked<Expr> {
        let bindings = all(values.iter().map(|(name, value)| self.argument(name, None, value)))?;
        let outer = self.bindings.len();
        self.bindings.extend(bindings);
        let body = self.formula(body);
        self.bindings.truncate(outer);
        body
    }

    fn argument(&mut self, name: &Name, ty: Option<&DataType>, argument: &Formula) -> Checked<Binding> {
        let (value, uses) = self.apart(|checker| match ty {
            Some(DataType { ty, capacity: None, .. }) => checker.of_sort(argument, &ty.sort()).map(Term::Plain),
            Some(queue) => {
                let like = checker.placeholder_of(queue);
                checker.like(argument, &like)
            }
            None => checker.term(argument, None),
        });
        Ok(Binding { name: name.clone(), value: value?, uses })
    }
}

fn wrong_count(predicate: &Predicate, given: usize, span: Span) -> Diagnostic {
    let name = &predicate.syntax.name;
    let wanted = match predicate.formals.len() {
        0 => "no arguments".to_owned(),
        1 => "1 argument".to_owned(),
        count => format!("{count} arguments"),
    };
    Diagnostic::error(format!("`{}` takes {wanted}, not {given}", name.text)).at(span).label(name.span, "declared here")
}
