//! Actions, and families of them.

use super::checker::Binding;
use super::checker::all;
use super::checker::value_of;
use super::hazards::Uses;
use super::hazards::is_safe;
use super::term::Queue;
use super::{Builder, Checked, Checker, Place};
use crate::logic::{Aspect, Block, Execution, Hazard, Kind, Statement, Var, VarId, assigned};
use crate::logic::{Expr, Sort};
use crate::model::Risk;
use crate::model::conjunction::all as conjunction;
use crate::model::next_state::{defined_value, for_some_next_values};
use crate::model::{Action, Channel, Clause, TICK};
use crate::source::Diagnostic;
use crate::syntax::ast::Direction;
use crate::syntax::ast::Name;
use crate::syntax::ast::{self, ActionIndex, ClauseKind};
use std::collections::{BTreeMap, BTreeSet};

impl<'a> Builder<'a> {
    pub(super) fn actions(&mut self, syntax: &ast::Action) -> Checked<()> {
        self.check_outline(syntax)?;
        let member = self.home().and_then(|home| self.scope.locals[home.0].arbitrary.as_ref());
        let domain = member.map_or(Expr::bool(true), |it| it.domain.clone());
        self.instances(syntax, &syntax.indices, &mut Vec::new(), &domain)
    }

    /// One action for each value of the indices that are still `open`.
    fn instances(
        &mut self,
        syntax: &ast::Action,
        open: &[ActionIndex],
        bindings: &mut Vec<Binding>,
        domain: &Expr,
    ) -> Checked<()> {
        let (family, rest) = match open.split_first() {
            Some((ActionIndex::Each(family), rest)) => (family, rest),
            Some((_, rest)) => return self.instances(syntax, rest, bindings, domain),
            None => {
                self.count_declaration(syntax.heading)?;
                let mut checker = self.checker(Place::Guard);
                checker.bindings.clone_from(bindings);
                checker.domain = domain.clone();
                let action = checker.action(syntax)?;
                if !self.is_dry() {
                    self.network.automata.last_mut().expect("an action stands in an automaton").actions.push(action);
                }
                return Ok(());
            }
        };
        let (mut values, domain) = match self.open_indices(family)? {
            Some(ends) => {
                let index = Expr::from(&self.checker(Place::Guard).index_in(&family.index.text, &ends));
                (vec![index.clone()], Expr::and([domain.clone(), ends.contain(&index)]))
            }
            None => (self.indices(family)?.values(), domain.clone()),
        };
        let outer = self.is_standing_in;
        if values.is_empty() {
            values.push(self.checker(Place::Guard).placeholder(&Sort::Int));
            self.is_standing_in = true;
        }
        let done = values.into_iter().try_for_each(|value| {
            bindings.push(Binding::new(&family.index, value));
            let done = self.instances(syntax, rest, bindings, &domain);
            bindings.pop();
            done
        });
        self.is_standing_in = outer;
        done
    }

    pub(super) fn broadcasts(&mut self, labels: &'a [Name]) -> Checked<()> {
        self.broadcasts.extend(labels);
        self.network.broadcasts.extend(labels.iter().map(|label| label.text.clone()));
        Ok(())
    }

    pub(super) fn check_broadcasts(&mut self) {
        let halves = self.network.actions().filter(|(_, action)| action.direction != Direction::Internal);
        let used: BTreeSet<&String> = halves.map(|(_, action)| &action.channel.label).collect();
        for Name { text, span } in self.broadcasts.iter().filter(|label| !used.contains(&label.text)) {
            let warning = Diagnostic::warning(format!("no action is `{text}!` or `{text}?`")).at(*span);
            self.log.report(warning.suggest(text, &used));
        }
        for (_, action) in self.network.actions().filter(|(_, it)| it.direction == Direction::Input) {
            if let Some(span) =
                action.deadline.span.filter(|_| self.broadcasts.iter().any(|it| it.text == action.channel.label))
            {
                let warning = Diagnostic::warning("the deadline of a broadcast's receiver has no effect").at(span);
                self.log.report(warning.note("a broadcast has the deadline of its sender"));
            }
        }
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
        let effects =
            syntax.clauses.iter().filter(|clause| clause.kind == ClauseKind::Effect).map(|clause| &clause.keyword);
        if let [first, second, ..] = effects.chain(syntax.programs.iter().map(|it| &it.keyword)).collect::<Vec<_>>()[..]
        {
            let error = Diagnostic::error("an action has one `eff` or one `do`").at(second.span).at(first.span);
            return self.fail(error.note("say all that it changes in one of them; statements are separated by `;`"));
        }
        Ok(())
    }
}

impl Checker<'_> {
    fn action(&mut self, syntax: &ast::Action) -> Checked<Action> {
        let span = syntax.heading;
        let source = self.source(&syntax.from);
        let at_source = Expr::and([self.domain.clone(), source.clone().unwrap_or(Expr::bool(true))]);
        let stated = self.shielded(|| at_source.clone(), span, |it| it.clause(syntax, ClauseKind::Precondition, true));
        let enabled = stated.clone().map(|clause| Expr::and([at_source.clone(), clause.formula]));
        self.precondition = Some(enabled.clone());
        let (deadline, indices) = self.shielded(
            || enabled.clone().unwrap_or(Expr::bool(true)),
            span,
            |it| {
                Ok((
                    it.clause(syntax, ClauseKind::Deadline, false),
                    all(syntax.indices.iter().map(|index| it.channel_index(index))),
                ))
            },
        )?;
        self.precondition = None;
        let hazards = std::mem::take(&mut self.uses).hazards;
        let target = syntax.to.as_ref().map(|name| self.location(name)).transpose();
        let has_effect = syntax.clauses.iter().any(|clause| clause.kind == ClauseKind::Effect);
        let moved = target.clone().unwrap_or_default();
        let body = if has_effect { self.effect(syntax, moved) } else { self.program(syntax, moved) };
        let (stated, deadline, Body { effect, statements, risks, writes }) =
            (stated?, deadline?, source.and(target).and(body)?);
        let is_safe = is_safe(
            &hazards.iter().map(|it| Hazard { when: beyond(&it.when, &enabled), ..it.clone() }).collect::<Vec<_>>(),
        );
        let precondition = Expr::and([at_source.clone(), stated.formula, is_safe.clone()]);
        let is_plain = at_source.as_bool().and(is_safe.as_bool()).is_some();
        let due = if is_plain { deadline.formula } else { conjunction([at_source, deadline.formula, is_safe]) };
        Ok(Action {
            channel: Channel { label: syntax.label.text.clone(), indices: indices? },
            direction: syntax.direction,
            precondition: Clause { formula: precondition, ..stated },
            deadline: Clause { formula: due, ..deadline },
            effect,
            statements,
            guard_risks: hazards.into_iter().map(Risk::from).collect(),
            effect_risks: risks,
            writes,
            span,
        })
    }

    fn source(&mut self, from: &[Name]) -> Checked<Expr> {
        let places = all(from.iter().map(|name| self.location(name)))?;
        Ok(if from.is_empty() {
            Expr::bool(true)
        } else {
            Expr::or(places.into_iter().map(|(at, label)| Expr::from(&at).equals(label)))
        })
    }

    fn channel_index(&mut self, index: &ActionIndex) -> Checked<Expr> {
        let syntax = match index {
            ActionIndex::Each(family) => {
                let binding = self.bindings.iter().find(|binding| binding.name.span == family.index.span);
                return Ok(binding.and_then(|it| it.value.expressions().next()).expect("each index is bound").clone());
            }
            ActionIndex::One(syntax) => syntax,
        };
        let index = self.any(syntax, None)?;
        if matches!(index.sort(), Sort::Bool | Sort::Set) || index.is_real() {
            let error = Diagnostic::error("the index of a channel is a whole number or a value of an enumeration");
            return self.fail(error.at(syntax.span));
        }
        Ok(value_of(&index).map_or(index, Expr::int))
    }

    fn effect(&mut self, syntax: &ast::Action, target: Option<(Var, Expr)>) -> Checked<Body> {
        self.place = Place::Effect;
        let stated = self.clause(syntax, ClauseKind::Effect, true)?;
        let Uses { hazards, primes: mut writes, picked } = std::mem::take(&mut self.uses);
        let mut conditions: BTreeMap<Var, Vec<Expr>> = BTreeMap::new();
        for (var, when) in
            picked.into_iter().filter(|(var, when)| !writes.contains(var) && when.as_bool() != Some(false))
        {
            conditions.entry(var).or_default().push(when);
        }
        let next = |var: &Var| Expr::from(&var.primed());
        let mut parts = vec![stated.formula.clone(), is_safe(&hazards)];
        for (var, whens) in conditions {
            parts.push(var.becomes(Expr::or(whens).negated(), (&var).into()));
            writes.insert(var);
        }
        for (len, slots) in
            writes.iter().filter(|var| var.aspect() == Aspect::Length).map(|len| (len, writes.range(len..).skip(1)))
        {
            let slots = slots.take_while(|slot| matches!(slot.aspect(), Aspect::Slot(..)));
            let is_open = |slot: &Var| {
                defined_value(&stated.formula, &slot.primed())
                    .is_none_or(|it| !matches!(it.kind(), Kind::If(..)) && it.as_value() != Some(slot.ty().least()))
            };
            if slots.clone().any(is_open) {
                parts.push(Queue { len: next(len), slots: slots.map(next).collect(), capacity: None }.is_padded());
            }
        }
        parts.extend(target.iter().map(|(at, label)| next(at).equals(label.clone())));
        writes.extend(target.map(|(at, _)| at));
        let risk = |Hazard { when, fault }| Risk::from(Hazard { when: for_some_next_values(when, &writes), fault });
        let risks = hazards.into_iter().map(risk).collect();
        Ok(Body { effect: Clause { formula: Expr::and(parts), ..stated }, statements: None, risks, writes })
    }

    fn program(&mut self, syntax: &ast::Action, target: Option<(Var, Expr)>) -> Checked<Body> {
        let program = syntax.programs.first();
        let mut statements = program.map_or(Ok(Vec::new()), |it| self.statements(&it.statements, it.span))?;
        if let (Some((at, _)), Some(to), Some(program)) = (&target, &syntax.to, program)
            && assigned(&statements).contains(at)
        {
            let warning = Diagnostic::warning("`to` overrules what the statements assign to `at`");
            self.log.report(warning.at(to.span).at(program.span).note("leave one of them out"));
        }
        statements.extend(target.map(|(at, label)| Statement::assign(&at, label)));
        let statements = Block::from(if self.dry { Vec::new() } else { statements });
        let mut writes = assigned(&statements);
        writes.retain(|var| matches!(var.id(), VarId::State(_)));
        let execution = Execution::of(&statements);
        let effect = Clause { formula: execution.effect(&writes), span: program.map(|it| it.span) };
        self.log.spend(effect.formula.size(), syntax.heading)?;
        let risks = Vec::from_iter(Risk::of_statements(&statements, &execution));
        Ok(Body { effect, statements: Some(statements), risks, writes })
    }

    fn clause(&mut self, action: &ast::Action, kind: ClauseKind, default: bool) -> Checked<Clause> {
        Ok(match action.clauses.iter().find(|clause| clause.kind == kind) {
            Some(clause) => Clause { formula: self.formula(&clause.formula)?, span: Some(clause.formula.span) },
            None => Clause { formula: Expr::bool(default), span: None },
        })
    }
}

/// What an action changes.
struct Body {
    effect: Clause,
    statements: Option<Block>,
    risks: Vec<Risk>,
    writes: BTreeSet<Var>,
}

/// The conjuncts of `formula` that `known` does not have.
fn beyond(formula: &Expr, known: &Checked<Expr>) -> Expr {
    Expr::and(formula.conjuncts().iter().filter(|part| !known.iter().any(|it| it.conjuncts().contains(part))).cloned())
}
