//! Invariants, lemmas, properties and proofs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::repeated;
use super::checker::all;
use super::scope::Meaning;
use super::{Builder, Checked, Checker, Failed, Log, Place, Scope};
use crate::logic::{Expr, Type};
use crate::model::Flow;
use crate::model::{Assertion, AssertionKind, Monitor, Part, Proof, Property, Role};
use crate::source::{Diagnostic, Sources, Span};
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
        let property = self.timed_claim(syntax);
        let assertion = self.monitor(name, property).map(|monitor| {
            let formula = monitor.invariant(&self.network.variables[0].var);
            let span = syntax.trigger.span.to(syntax.last.span);
            let parts = vec![Part::whole(formula.clone(), span)];
            let kind = AssertionKind::Property(Box::new(monitor));
            Assertion { name: name.text.clone(), kind, formula, parts, proof: None, asked: None, span }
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

    fn timed_claim(&mut self, syntax: &ast::Property) -> Checked<Property> {
        let mut checker = self.checker(Place::Property);
        let trigger = checker.formula(&syntax.trigger);
        checker.trigger = Some(&syntax.trigger);
        let body = checker.formula(&syntax.body);
        let last = match syntax.form {
            PropertyForm::KeepsUnless => checker.formula(&syntax.last),
            _ => self.time_bound(&syntax.last),
        };
        let (trigger, body, last) = (trigger?, body?, last?);
        Ok(match syntax.form {
            PropertyForm::LeadsToWithin => Property::BoundedResponse { trigger, response: body, bound: last },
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

    /// A later proof of a goal replaces an earlier one, which must be in another file.
    pub(super) fn attach_proofs(&mut self) {
        let mut places: FxHashMap<&str, Span> = FxHashMap::default();
        for (syntax, goal) in
            std::mem::take(&mut self.proofs).into_iter().flat_map(|it| it.goals.iter().map(move |goal| (it, goal)))
        {
            if let Some(earlier) = places.insert(&goal.text, goal.span).filter(|earlier| earlier.file == goal.span.file)
            {
                let error = Diagnostic::error(format!("`{}` has two proofs in one file", goal.text));
                let error = error.label(goal.span, "again here").label(earlier, "first here");
                self.log.report(error.note(
                    "keep one that names all the lemmas; a `proof` that dta has suggested does, so delete the older one",
                ));
            }
            let named = all([goal].into_iter().chain(&syntax.lemmas).map(|name| self.position_of(name)));
            if let (Ok(positions), false) = (named, self.log.has_errors()) {
                let is_claim = |position: &usize| self.assertions[*position].is_claim() || self.log.general.is_some();
                if let Some((name, _)) =
                    syntax.lemmas.iter().zip(&positions[1..]).find(|(name, it)| !is_claim(it) && name.text != goal.text)
                {
                    let error = Diagnostic::error(format!(
                        "`{}` is a question, and no claim that a proof could use",
                        name.text
                    ));
                    self.log.report(error.at(name.span).note("state what it shows as a `lemma`"));
                }
                let lemmas = syntax.lemmas.iter().map(|name| name.text.clone()).collect();
                self.assertions[positions[0]].proof = Some(Proof { style: syntax.style, lemmas });
            }
        }
        if !self.log.has_errors() {
            self.warn_of_unused_lemmas();
        }
    }

    fn position_of(&mut self, name: &Name) -> Checked<usize> {
        let assertions = &self.scope.assertions;
        match assertions.get(&name.text) {
            Some((position, _)) => Ok(*position),
            None if self.log.is_stopped() => Err(Failed),
            None => {
                let error = Diagnostic::error(format!("no invariant, lemma or property is named `{}`", name.text));
                self.fail(error.at(name.span).suggest(&name.text, assertions.keys()))
            }
        }
    }

    fn warn_of_unused_lemmas(&mut self) {
        let proofs = self.assertions.iter().filter_map(|assertion| assertion.proof.as_ref());
        let used: FxHashSet<&String> = proofs.flat_map(|proof| &proof.lemmas).collect();
        for lemma in self.assertions.iter().filter(|assertion| matches!(assertion.kind, AssertionKind::Lemma)) {
            if !used.contains(&lemma.name) {
                let name = &lemma.name;
                self.log.report(
                    Diagnostic::warning(format!("no proof uses the lemma `{name}`"))
                        .at(self.scope.assertions[name].1)
                        .note(format!("a lemma is neither assumed nor checked until named: `proof GOAL using {name}`")),
                );
            }
        }
    }
}
