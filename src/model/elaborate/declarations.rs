//! Constants, types, variables, parameters and predicates.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::builder::repeated;
use super::checker::{Binding, all};
use super::scope::{DataType, Declared, Meaning, Predicate};
use super::{Builder, Checked, Failed, Place};
use crate::logic::{Enumeration, Expr, Sort, Type, Value};
use crate::model::{Constant, Role, Variable};
use crate::source::{Diagnostic, limits};
use crate::syntax::TYPES;
use crate::syntax::ast::{self, Formula, Name};

const BUILT_IN: [(&str, Type, Role); 4] = [
    ("bool", Type::Bool, Role::Data),
    ("nat", Type::Nat, Role::Data),
    ("set", Type::Set, Role::Data),
    ("clock", Type::Nat, Role::Clock),
];

impl Builder<'_> {
    pub(super) fn constant(&mut self, name: &Name, value: &Formula) -> Checked<()> {
        let replacement = self.replacement(&name.text);
        let mut checker = self.checker(Place::Rigid("a constant"));
        checker.dry |= replacement.is_some();
        let value = checker.constant(value, "the value of a `const`").map(|written| replacement.or(written));
        let expr = value.map(|value| value.map_or_else(|| checker.placeholder(&Sort::Int), Expr::int));
        if let (Ok(Some(value)), false) = (value, self.is_dry()) {
            self.constants.push(Constant {
                name: self.full_name(&name.text),
                value,
                compared_with: Default::default(),
            });
        }
        self.declare(name, expr.map(Meaning::Constant))
    }

    /// `-D` reaches an automaton's constant as `A[1].K`, as `A.K`, or as `K` if no top-level constant has that name.
    fn replacement(&mut self, name: &str) -> Option<i64> {
        let mut spellings = vec![self.full_name(name)];
        if let Some(automaton) = self.inside.and(self.network.automata.last()) {
            spellings.extend(automaton.instance.iter().map(|instance| format!("{}.{name}", instance.family)));
            spellings.extend((!self.top_level_constants.contains(name)).then(|| name.to_owned()));
        }
        let value = spellings.iter().find_map(|spelling| self.definitions.get(spelling));
        let setting = spellings.iter().filter_map(|spelling| self.program.settings.get(spelling));
        let setting = setting.min_by_key(|setting| setting.depth);
        self.definable.extend(spellings);
        value.or(setting.map(|setting| setting.value))
    }

    pub(super) fn check_definitions(&mut self) {
        for (name, setting) in self.program.settings.iter().filter(|(name, _)| !self.definable.contains(*name)) {
            let error = Diagnostic::error(format!("`{name}` is no constant of this model")).at(setting.span);
            self.log.report(self.why_not_definable(error, name, setting.value));
        }
        for (name, value) in self.definitions.iter().filter(|(name, _)| !self.definable.contains(*name)) {
            let error = Diagnostic::error(format!("`-D {name}={value}` names no constant of this model"));
            self.log.report(self.why_not_definable(error, name, value));
        }
    }

    fn why_not_definable(&self, error: Diagnostic, name: &str, value: i64) -> Diagnostic {
        let Some(Declared { meaning, .. }) = self.scope.globals.get(name) else {
            return error.suggest(name, &self.definable);
        };
        let error = error.note(format!("`{name}` is {}", meaning.description()));
        match meaning {
            Meaning::Variable(Variable { role: Role::Parameter, var, .. }, _) if var.ty().sort() == Sort::Int => error
                .note(format!(
                    "to fix its value, add `{name} = {value}` to its `where`, or make it `const {name} = {value}`"
                )),
            _ => error,
        }
    }

    pub(super) fn type_alias(&mut self, name: &Name, ty: &ast::Type) -> Checked<()> {
        if BUILT_IN.iter().any(|(built_in, ..)| *built_in == name.text) {
            return self.fail(repeated(name, None));
        }
        let ty = self.data_type(ty);
        self.declare(name, ty.map(Meaning::Type))
    }

    fn data_type(&mut self, syntax: &ast::Type) -> Checked<DataType> {
        let ty = match syntax {
            ast::Type::Named(name) => return self.named_type(name),
            ast::Type::Enumeration(names) => Type::Enum(self.enumeration(names)?),
            ast::Type::Range(range) => match self.ends(range)? {
                Some((low, high)) if low <= high => Type::Range(low, high),
                Some((low, high)) if !self.is_dry() => {
                    return self.fail(Diagnostic::error(format!("the type {low}..{high} is empty")).at(range.span()));
                }
                _ => Type::Nat,
            },
        };
        Ok(DataType { ty, role: Role::Data })
    }

    /// `None` only in a dry check.
    pub(super) fn ends(&mut self, range: &ast::Range) -> Checked<Option<(i64, i64)>> {
        let mut checker = self.checker(Place::Rigid("a range"));
        let [low, high] = [&range.low, &range.high].map(|end| checker.constant(end, "each end of this range"));
        Ok(low?.zip(high?))
    }

    fn named_type(&mut self, name: &Name) -> Checked<DataType> {
        if let Some((_, ty, role)) = BUILT_IN.into_iter().find(|(built_in, ..)| *built_in == name.text) {
            return Ok(DataType { ty, role });
        }
        let error = match self.scope.lookup(self.home(), &name.text).map(|declared| &declared.meaning) {
            Some(Meaning::Type(ty)) => return Ok(ty.clone()),
            Some(Meaning::Broken) => return Err(Failed),
            _ if !self.log.wants(name.span) => return Err(Failed),
            Some(other) => Diagnostic::error(format!("`{}` is {}, not a type", name.text, other.description())),
            None => {
                let declared = self.scope.visible(self.home()).filter(|(_, it)| matches!(it.meaning, Meaning::Type(_)));
                let known = declared.map(|(name, _)| name.as_str()).chain(BUILT_IN.map(|(name, ..)| name));
                Diagnostic::error(format!("unknown type `{}`", name.text)).suggest(&name.text, known)
            }
        };
        self.fail(error.at(name.span).note(TYPES))
    }

    fn enumeration(&mut self, names: &[Name]) -> Checked<Enumeration> {
        if let Some(extra) = names.get(limits::ENUMERATION_VALUES) {
            let message = format!("an enumeration is limited to {} values", limits::ENUMERATION_VALUES);
            return self.fail(Diagnostic::error(message).at(extra.span));
        }
        self.all_different(names)?;
        let enumeration = Enumeration::new(names.iter().map(|name| &name.text));
        if let Some(known) = self.scope.enumerations.get(&enumeration) {
            return Ok(known.clone());
        }
        self.scope.enumerations.insert(enumeration.clone());
        for name in names {
            self.scope.labels.entry(name.text.clone()).or_default().push(enumeration.clone());
        }
        Ok(enumeration)
    }

    fn all_different<'n>(&mut self, names: impl IntoIterator<Item = &'n Name>) -> Checked<()> {
        let mut seen = FxHashMap::default();
        names.into_iter().try_for_each(|name| match seen.insert(&name.text, name.span) {
            Some(earlier) => self.fail(repeated(name, Some(earlier))),
            None => self.log.spend(1, name.span),
        })
    }

    /// Declares one variable under the name that assertions use for it.
    fn variable(&mut self, name: &Name, ty: Checked<DataType>) -> Checked<Variable> {
        let variable = ty.and_then(|DataType { ty, role }| match &ty {
            Type::Enum(enumeration) if enumeration.label(&name.text).is_some() => {
                self.fail(Diagnostic::error(format!("`{}` is also a value of its own type", name.text)).at(name.span))
            }
            _ => Ok(self.new_variable(self.full_name(&name.text), ty, role)),
        });
        self.declare(name, variable.clone().map(|variable| Meaning::Variable(variable, self.home())))?;
        variable
    }

    pub(super) fn variables(&mut self, names: &[Name], ty: &ast::Type, value: Option<&Formula>) -> Checked<()> {
        let ty = self.data_type(ty);
        let start = value.map(|value| self.initial_value(value, &ty.clone()?.ty)).transpose();
        let variables = all(names.iter().map(|name| self.variable(name, ty.clone())))?;
        let start = start?;
        for (name, variable) in names.iter().zip(variables) {
            if let Some(start) = start.clone().or((variable.role == Role::Clock).then(|| Expr::int(0))) {
                self.log.spend(start.size(), name.span)?;
                let span = value.map_or(name.span, |value| name.span.to(value.span));
                self.add_init(Expr::from(&variable.var).equals(start), Some(span));
            }
        }
        Ok(())
    }

    fn initial_value(&mut self, syntax: &Formula, ty: &Type) -> Checked<Expr> {
        let value = self.checker(Place::Init).of_sort(syntax, &ty.sort())?;
        match value.as_int() {
            Some(n) if !ty.contains(&Value::Int(n)) && !self.is_dry() => {
                self.fail(Diagnostic::error(format!("the initial value {n} is not in the type `{ty}`")).at(syntax.span))
            }
            _ => Ok(value),
        }
    }

    pub(super) fn init(&mut self, syntax: &Formula) -> Checked<()> {
        let formula = self.checker(Place::Init).formula(syntax)?;
        self.add_init(formula, Some(syntax.span));
        Ok(())
    }

    pub(super) fn parameters(&mut self, names: &[Name], ty: &ast::Type, constraint: Option<&Formula>) -> Checked<()> {
        let ty = self.data_type(ty).and_then(|DataType { ty, role }| match role {
            Role::Clock => {
                self.fail(Diagnostic::error("a parameter never changes, so it is no clock").at(names[0].span))
            }
            _ => Ok(DataType { ty, role: Role::Parameter }),
        });
        all(names.iter().map(|name| self.variable(name, ty.clone())))?;
        if let Some(syntax) = constraint {
            let constraint = self.clause(syntax, Place::Rigid("a parameter's `where`"))?;
            self.network.assumptions.push(constraint);
        }
        Ok(())
    }

    pub(super) fn predicate(&mut self, syntax: &Arc<ast::Predicate>) -> Checked<()> {
        let checked = self.checked_predicate(syntax);
        self.declare(&syntax.name, checked.map(|predicate| Meaning::Predicate(Arc::new(predicate))))
    }

    fn checked_predicate(&mut self, syntax: &Arc<ast::Predicate>) -> Checked<Predicate> {
        let names = || syntax.formals.iter().flat_map(|(names, _)| names);
        if let Some(extra) = names().nth(limits::PARAMETERS) {
            let message = format!("a predicate is limited to {} parameters", limits::PARAMETERS);
            return self.fail(Diagnostic::error(message).at(extra.span));
        }
        self.all_different(names())?;
        let mut formals = Vec::new();
        for (names, ty) in &syntax.formals {
            let sort = self.data_type(ty)?.ty.sort();
            formals.extend(names.iter().map(|name| (name.clone(), sort.clone())));
        }
        let mut checker = self.checker(Place::Predicate);
        checker.dry = true;
        checker.defining = Some(&syntax.name.text);
        for (name, sort) in &formals {
            let value = checker.placeholder(sort);
            checker.bindings.push(Binding::new(name, value));
        }
        checker.formula(&syntax.body)?;
        let uses = checker.skipped_uses.saturating_add(1);
        Ok(Predicate { syntax: syntax.clone(), formals, uses, home: self.home(), horizon: self.order() })
    }
}
