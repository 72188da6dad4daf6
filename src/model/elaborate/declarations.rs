//! Types, initial conditions and predicates.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::builder::repeated;
use super::checker::Binding;
use super::scope::{DataType, Meaning, Predicate};
use super::{Builder, Checked, Failed, Place};
use crate::logic::{Enumeration, Expr, Type};
use crate::model::Role;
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
    pub(super) fn type_alias(&mut self, name: &Name, ty: &ast::Type) -> Checked<()> {
        if BUILT_IN.iter().any(|(built_in, ..)| *built_in == name.text) {
            return self.fail(repeated(name, None));
        }
        let ty = self.data_type(ty);
        self.declare(name, ty.map(Meaning::Type))
    }

    pub(super) fn data_type(&mut self, syntax: &ast::Type) -> Checked<DataType> {
        if let ast::Type::Range(range) = syntax
            && let Some(ends) = self.open_ends(range)?
        {
            let either = Expr::from(&self.checker(Place::Init).fresh("", Type::Bool));
            let ty = Expr::if_else(either, ends.0.clone(), ends.1.clone()).inferred_type();
            return Ok(DataType { ends: Some(ends), ..DataType::plain(ty, Role::Data) });
        }
        let ty = match syntax {
            ast::Type::Named(name) => return self.named_type(name),
            ast::Type::Enumeration(names) => Type::Enum(self.enumeration(names)?),
            ast::Type::Queue(capacity, element) => return self.queue_type(capacity, element),
            ast::Type::Range(range) => match self.ends(range)? {
                Some((low, high)) if low <= high => Type::Range(low, high),
                Some((low, high)) if !self.is_dry() => {
                    return self.fail(Diagnostic::error(format!("the type {low}..{high} is empty")).at(range.span()));
                }
                _ => Type::Nat,
            },
        };
        Ok(DataType::plain(ty, Role::Data))
    }

    fn queue_type(&mut self, capacity: &Formula, element: &ast::Type) -> Checked<DataType> {
        let what = "the capacity of a queue";
        self.open_ends(&ast::Range { low: capacity.clone(), high: capacity.clone() })?;
        let (size, element) = (self.checker(Place::Rigid(what)).constant(capacity, what), self.data_type(element));
        let (size, element) = (size?.unwrap_or(1), element?);
        let error = match size {
            _ if element.ends.is_some() => Diagnostic::error("the type of this queue's elements depends on a size"),
            _ if element.capacity.is_some() || element.role == Role::Clock => {
                Diagnostic::error("a queue holds neither queues nor clocks").note("for an age, store `T` in it")
            }
            1.. if size as u64 <= limits::FAMILY_MEMBERS => {
                return Ok(DataType { capacity: Some(size as usize), ..element });
            }
            _ if self.is_dry() => return Ok(DataType { capacity: Some(1), ..element }),
            _ => Diagnostic::error(format!("{what} lies in 1..{}, and this is {size}", limits::FAMILY_MEMBERS)),
        };
        self.fail(error.at(capacity.span))
    }

    /// `None` only in a dry check.
    pub(super) fn ends(&mut self, range: &ast::Range) -> Checked<Option<(i64, i64)>> {
        let mut checker = self.checker(Place::Rigid("a range"));
        let [low, high] = [&range.low, &range.high].map(|end| checker.constant(end, "each end of this range"));
        Ok(low?.zip(high?))
    }

    fn named_type(&mut self, name: &Name) -> Checked<DataType> {
        let time = self.network.variables[0].var.ty().clone();
        if let Some((_, ty, role)) = BUILT_IN.into_iter().find(|(built_in, ..)| *built_in == name.text) {
            return Ok(DataType::plain(if role == Role::Clock { time } else { ty }, role));
        }
        let built_in = |ty| Ok(DataType::plain(ty, Role::Data));
        let error = match self.scope.lookup(self.home(), &name.text).map(|declared| &declared.meaning) {
            None if name.text == "int" => return built_in(Type::Int),
            None if name.text == "time" => return built_in(time),
            Some(Meaning::Type(ty)) => return Ok(ty.clone()),
            Some(Meaning::Broken) => return Err(Failed),
            _ if !self.log.wants(name.span) => return Err(Failed),
            Some(other) => Diagnostic::error(format!("`{}` is {}, not a type", name.text, other.description())),
            None => {
                let declared = self.scope.visible(self.home()).filter(|(_, it)| matches!(it.meaning, Meaning::Type(_)));
                let known = declared
                    .map(|(name, _)| name.as_str())
                    .chain(BUILT_IN.map(|(name, ..)| name))
                    .chain(["int", "time"]);
                Diagnostic::error(format!("unknown type `{}`", name.text)).suggest(&name.text, known)
            }
        };
        self.fail(error.at(name.span).note(TYPES))
    }

    pub(super) fn enumeration(&mut self, names: &[Name]) -> Checked<Enumeration> {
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

    pub(super) fn init(&mut self, syntax: &Formula) -> Checked<()> {
        let formula = self.checker(Place::Init).formula(syntax)?;
        self.add_init(formula, Some(syntax.span));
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
            let ty = self.data_type(ty)?;
            formals.extend(names.iter().map(|name| (name.clone(), ty.clone())));
        }
        let mut checker = self.checker(Place::Predicate);
        checker.dry = true;
        checker.defining = Some(&syntax.name.text);
        for (name, ty) in &formals {
            let value = checker.placeholder_of(ty);
            checker.bindings.push(Binding::new(name, value));
        }
        let result =
            if syntax.is_function { checker.term(&syntax.body, None)? } else { checker.formula(&syntax.body)?.into() };
        let uses = checker.skipped_uses.saturating_add(1);
        Ok(Predicate { syntax: syntax.clone(), formals, result, uses, home: self.home(), horizon: self.order() })
    }
}
