//! The goals that are no plain claims: `reachable`, `bound` and `faultless`.

use super::builder::Builder;
use super::hazards::is_safe;
use super::{Checked, Place};
use crate::logic::{Expr, Extreme};
use crate::model::Risk;
use crate::model::{
    Assertion, AssertionKind, Fts, Measure, Part, Property, Standing, compose, flatten, remove_deadlines,
};
use crate::source::Span;
use crate::syntax::ast::{self, Formula, Name};
use rustc_hash::FxHashSet;

const FAULTLESS: &str = "faultless";

/// That no state has `sought`.
fn denial(name: &Name, kind: AssertionKind, sought: Expr, span: Span) -> Assertion {
    Assertion::whole(&name.text, kind, sought.negated(), span)
}

impl Builder<'_> {
    pub(super) fn reachable(&mut self, name: &Name, syntax: &Formula) -> Checked<()> {
        let sought = self.checker(Place::Assertion).formula(syntax);
        self.add_assertion(name, sought.map(|sought| denial(name, AssertionKind::Reachable, sought, syntax.span)))
    }

    pub(super) fn bound(&mut self, name: &Name, syntax: &ast::Measure) -> Checked<()> {
        let (measure, span) = match syntax {
            ast::Measure::Extremum { extreme, term, when } => {
                (self.extremum(*extreme, term, when.as_ref()), term.span.to(when.as_ref().unwrap_or(term).span))
            }
            ast::Measure::Response { trigger, response } => {
                (self.response_time(name, trigger, response), trigger.span.to(response.span))
            }
        };
        self.add_assertion(
            name,
            measure.map(|it| denial(name, AssertionKind::Bound(Box::new(it.clone())), it.when, span)),
        )
    }

    /// A state in which the term faults is not measured.
    fn extremum(&mut self, extreme: Extreme, term: &Formula, when: Option<&Formula>) -> Checked<Measure> {
        let mut checker = self.checker(Place::Assertion);
        let (term, uses) = checker.apart(|checker| checker.number(term));
        let when = when.map_or(Ok(Expr::bool(true)), |when| checker.formula(when))?;
        Ok(Measure { extreme, term: term?, when: Expr::and([when, is_safe(&uses.hazards)]), monitor: None })
    }

    fn response_time(&mut self, name: &Name, trigger: &Formula, response: &Formula) -> Checked<Measure> {
        let mut checker = self.checker(Place::Property);
        let asked = checker.formula(trigger);
        checker.trigger = Some(trigger);
        let response = checker.formula(response);
        let property = asked
            .and_then(|trigger| Ok(Property::BoundedResponse { trigger, response: response?, bound: Expr::int(0) }));
        let monitor = self.monitor(name, property)?;
        let (pending, waited) =
            (Expr::from(&monitor.pending), Expr::from(&self.network.variables[0].var).minus((&monitor.since).into()));
        let when = Expr::or([pending.clone(), monitor.watched()[0].clone()]);
        Ok(Measure {
            extreme: Extreme::Max,
            term: Expr::if_else(pending, waited, Expr::int(0)),
            when,
            monitor: Some(monitor),
        })
    }

    /// Gives the transition system, if it had to be made.
    pub(super) fn add_faultless(&mut self) -> Option<Fts> {
        let mut faults = Vec::from_iter(std::mem::take(&mut self.log.faults));
        faults.sort_by_key(|(_, id)| *id);
        self.network.faults = faults.into_iter().map(|(fault, _)| fault).collect();
        if self.scope.assertions.contains_key(FAULTLESS) {
            return None;
        }
        let is_plain = self.network.faults.is_empty() || self.log.has_errors();
        let fts = (!is_plain).then(|| flatten(&remove_deadlines(&compose(&self.network))));
        let mut seen = FxHashSet::default();
        let risks =
            fts.iter().flat_map(|it| &it.transitions).flat_map(|it| &it.risks).filter(|risk| seen.insert(&risk.when));
        let part =
            |risk: &Risk| Some(Part::whole(!risk.when.clone(), self.network.faults[risk.faults().first()?.0].span));
        let parts: Vec<Part> = risks.filter_map(part).collect();
        let mut assertion = Assertion::unwritten(FAULTLESS, Expr::and(parts.iter().map(|part| part.formula.clone())));
        assertion.kind = AssertionKind::Faultless(if parts.is_empty() { Standing::OnRequest } else { Standing::Goal });
        if let Some(first) = parts.first() {
            (assertion.span, assertion.parts) = (first.span, parts);
        }
        self.add_assertion(&Name { text: FAULTLESS.to_owned(), span: assertion.span }, Ok(assertion)).ok();
        fts
    }
}
