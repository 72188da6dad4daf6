//! Invariants, lemmas and properties.

use super::builder::repeated;
use super::scope::Meaning;
use super::{Builder, Checked, Checker, Failed, Log, Place, Scope};
use crate::logic::{Expr, Type};
use crate::model::Flow;
use crate::model::{Assertion, AssertionKind, Liveness, Monitor, Property, Role};
use crate::source::{Diagnostic, Sources};
use crate::syntax::ast::{self, Formula, Name, PropertyForm};

/// Checks an assertion that is not part of the model, and gives its warnings too.
pub fn elaborate_assertion(
    scope: &Scope,
    sources: &Sources,
    name: &str,
    kind: AssertionKind,
    syntax: &Formula,
) -> Result<(Assertion, Vec<Diagnostic>), Vec<Diagnostic>> {
    let mut log = Log::starting_at(scope.next_bound);
    log.general.clone_from(&scope.general);
    log.unsettled.clone_from(&scope.unsettled);
    let assertion = Checker::new(scope, sources, &mut log, Place::Assertion).assertion(name, kind, syntax);
    let warnings = log.finish()?;
    match assertion {
        Ok(assertion) => Ok((assertion, warnings)),
        Err(Failed) => Err(warnings),
    }
}

impl Checker<'_> {
    pub(super) fn assertion(&mut self, name: &str, kind: AssertionKind, syntax: &Formula) -> Checked<Assertion> {
        let formula = self.formula(syntax)?;
        Ok(Assertion {
            name: name.to_owned(),
            kind,
            formula,
            parts: self.parts(syntax)?,
            proof: None,
            argument: None,
            asked: None,
            span: syntax.span,
        })
    }
}

impl Builder<'_> {
    pub(super) fn invariant(&mut self, name: &Name, syntax: &Formula) -> Checked<()> {
        let assertion = self.checker(Place::Assertion).assertion(&name.text, AssertionKind::Invariant, syntax);
        self.add_assertion(name, assertion)
    }

    pub(super) fn lemma(&mut self, name: &Name, syntax: &Formula) -> Checked<()> {
        let assertion = self.checker(Place::Assertion).assertion(&name.text, AssertionKind::Lemma, syntax);
        self.add_assertion(name, assertion)
    }

    /// The name of a faulty assertion is declared too. Its position is wrong, but no model is made then.
    pub(super) fn add_assertion(&mut self, name: &Name, assertion: Checked<Assertion>) -> Checked<()> {
        if let Some((_, earlier)) = self.scope.assertions.get(&name.text) {
            return self.fail(repeated(name, Some(*earlier)));
        }
        self.scope.assertions.insert(name.text.clone(), (self.assertions.len(), name.span));
        self.assertions.push(assertion?);
        Ok(())
    }

    pub(super) fn property(&mut self, syntax: &ast::Property) -> Checked<()> {
        let name = &syntax.name;
        let Some(last) = &syntax.last else {
            let assertion = self.unbounded_response(syntax);
            return self.add_assertion(name, assertion);
        };
        let property = self.timed_claim(syntax, last);
        let assertion = self.monitor(name, property).map(|monitor| {
            let formula = monitor.invariant(&self.network.variables[0].var);
            Assertion::whole(
                &name.text,
                AssertionKind::Property(Box::new(monitor)),
                formula,
                syntax.trigger.span.to(last.span),
            )
        });
        self.add_assertion(name, assertion)
    }

    /// Declares `name` for the two variables of the monitor.
    pub(super) fn monitor(&mut self, name: &Name, property: Checked<Property>) -> Checked<Monitor> {
        let time = self.network.variables[0].var.ty().clone();
        let [pending, since] = [("pending", Type::Bool), ("since", time)]
            .map(|(part, ty)| self.new_variable(format!("{}.{part}", name.text), ty, Role::Monitor).var);
        self.declare(name, Ok(Meaning::Property { pending: pending.clone(), since: since.clone() }))?;
        let monitor = Monitor { property: property?, pending, since };
        let advancing = self.network.variables.iter().filter(|it| matches!(it.role, Role::Time | Role::Clock));
        let flow = Flow::new(advancing.map(|it| &it.var));
        if monitor.since.ty().is_real() && monitor.triggers().into_iter().any(|trigger| flow.of(trigger).is_none()) {
            let error = Diagnostic::error(
                "in dense time, a property cannot watch a clock under a quantifier with no constant range",
            );
            return self
                .fail(error.at(name.span).note("quantify over a constant range, or use `min` and `max` of a set"));
        }
        Ok(monitor)
    }

    fn unbounded_response(&mut self, syntax: &ast::Property) -> Checked<Assertion> {
        let mut checker = self.checker(Place::Property);
        let trigger = checker.formula(&syntax.trigger);
        checker.trigger = Some(&syntax.trigger);
        let response = checker.formula(&syntax.body);
        let kind = AssertionKind::Liveness(Box::new(Liveness::Response(trigger?, response?)));
        Ok(Assertion::whole(&syntax.name.text, kind, Expr::bool(true), syntax.trigger.span.to(syntax.body.span)))
    }

    fn timed_claim(&mut self, syntax: &ast::Property, last: &Formula) -> Checked<Property> {
        let mut checker = self.checker(Place::Property);
        let trigger = checker.formula(&syntax.trigger);
        checker.trigger = Some(&syntax.trigger);
        let body = checker.formula(&syntax.body);
        let last = match syntax.form {
            PropertyForm::KeepsUnless => checker.formula(last),
            _ => self.time_bound(last),
        };
        let (trigger, body, last) = (trigger?, body?, last?);
        Ok(match syntax.form {
            PropertyForm::LeadsTo => Property::BoundedResponse { trigger, response: body, bound: last },
            PropertyForm::KeepsFor => Property::BoundedInvariance { trigger, condition: body, bound: last },
            PropertyForm::KeepsUnless => Property::WaitingFor { trigger, condition: body, release: last },
        })
    }

    fn time_bound(&mut self, syntax: &Formula) -> Checked<Expr> {
        let (bound, uses) =
            self.checker(Place::Rigid("the bound of a property")).apart(|checker| checker.number(syntax));
        let bound = bound?;
        match bound.as_int() {
            _ if !uses.hazards.is_empty() => {
                self.fail(Diagnostic::error("the bound of a property must not fault").at(syntax.span))
            }
            Some(n @ ..0) => self.fail(Diagnostic::error(format!("the bound {n} is negative")).at(syntax.span)),
            _ => Ok(bound),
        }
    }
}
