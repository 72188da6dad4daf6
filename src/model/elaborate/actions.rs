//! Actions, and families of them.

use super::checker::Binding;
use super::{Builder, Checked, Checker, Place};
use crate::logic::{Expr, Sort};
use crate::model::{Action, Channel, Clause, TICK};
use crate::source::Diagnostic;
use crate::syntax::ast::{self, ActionIndex, ClauseKind};

impl Builder<'_> {
    pub(super) fn actions(&mut self, syntax: &ast::Action) -> Checked<()> {
        self.check_outline(syntax)?;
        let family = match &syntax.index {
            None => return self.action(syntax, None, None),
            Some(ActionIndex::Each(family)) => family,
            Some(ActionIndex::One(index)) => {
                let what = "the index of a channel";
                let reported = self.log.count();
                let index = self.checker(Place::Rigid(what)).constant(index, what).inspect_err(|_| {
                    let advice = "to pick a channel by a value, write `a[k in 1..N]` and test `k` in the precondition";
                    self.log.explain_after(reported, advice);
                })?;
                return self.action(syntax, index, None);
            }
        };
        let mut indices = self.indices(family)?;
        let name = &family.index;
        if indices.is_empty() {
            let mut checker = self.checker(Place::Guard);
            let unknown = checker.placeholder(&Sort::Int);
            checker.dry = true;
            checker.binding(name, unknown, |checker| checker.action(syntax, None))?;
        }
        indices.try_for_each(|index| self.action(syntax, Some(index), Some(Binding::new(name, Expr::int(index)))))
    }

    fn check_outline(&mut self, syntax: &ast::Action) -> Checked<()> {
        if syntax.label.text == TICK {
            return self
                .fail(Diagnostic::error("`TICK` is the built-in action that lets time pass").at(syntax.label.span));
        }
        for (position, clause) in syntax.clauses.iter().enumerate() {
            if let Some(earlier) = syntax.clauses[..position].iter().find(|earlier| earlier.kind == clause.kind) {
                let error = Diagnostic::error(format!("this action has `{}` twice", clause.keyword.text));
                let error = error.label(clause.keyword.span, "again here").label(earlier.keyword.span, "first here");
                return self.fail(error.note("join the two formulas with `&`"));
            }
        }
        Ok(())
    }

    fn action(&mut self, syntax: &ast::Action, index: Option<i64>, binding: Option<Binding>) -> Checked<()> {
        self.count_declaration(syntax.heading)?;
        let mut checker = self.checker(Place::Guard);
        checker.bindings.extend(binding);
        let action = checker.action(syntax, index)?;
        self.network.automata.last_mut().expect("an action stands in an automaton").actions.push(action);
        Ok(())
    }
}

impl Checker<'_> {
    fn action(&mut self, syntax: &ast::Action, index: Option<i64>) -> Checked<Action> {
        let precondition = self.clause(syntax, ClauseKind::Precondition, true);
        self.precondition = Some(precondition.clone().map(|clause| clause.formula));
        let deadline = self.clause(syntax, ClauseKind::Deadline, false);
        self.precondition = None;
        self.place = Place::Effect;
        let effect = self.clause(syntax, ClauseKind::Effect, true);
        Ok(Action {
            channel: Channel { label: syntax.label.text.clone(), index },
            direction: syntax.direction,
            precondition: precondition?,
            deadline: deadline?,
            effect: effect?,
            writes: std::mem::take(&mut self.primes),
            span: syntax.heading,
        })
    }

    fn clause(&mut self, action: &ast::Action, kind: ClauseKind, default: bool) -> Checked<Clause> {
        Ok(match action.clauses.iter().find(|clause| clause.kind == kind) {
            Some(clause) => Clause { formula: self.formula(&clause.formula)?, span: Some(clause.formula.span) },
            None => Clause { formula: Expr::bool(default), span: None },
        })
    }
}
