//! An automaton's locations, which are the values of its variable `at`.

use super::builder::Builder;
use super::checker::all;
use super::hazards::is_safe;
use super::scope::Meaning;
use super::{Checked, Checker, Failed, Place};
use crate::logic::{Aspect, Expr, Type, Value, Var};
use crate::model::{Clause, Location, Risk, Role};
use crate::source::Diagnostic;
use crate::syntax::ast::{self, Item, ItemKind, Name};

const AT: &str = "at";

pub(super) fn location_names(items: &[Item]) -> Vec<&Name> {
    items.iter().filter(|item| matches!(item.kind, ItemKind::Locations(_))).flat_map(Item::declared).collect()
}

impl Builder<'_> {
    pub(super) fn locations(&mut self, syntax: &ast::Locations) -> Checked<()> {
        let names: Vec<Name> = std::mem::take(&mut self.upcoming_locations).into_iter().cloned().collect();
        if !names.is_empty() && self.declare_locations(&names).is_err() {
            for name in &names {
                if self.scope.lookup(self.home(), &name.text).is_none() {
                    self.declare(name, Err(Failed)).ok();
                }
            }
            return Err(Failed);
        }
        let mut checker = self.checker(Place::Guard);
        let stated = syntax.invariant.as_ref().map_or(Ok(Expr::bool(true)), |formula| checker.formula(formula))?;
        let hazards = std::mem::take(&mut checker.uses.hazards);
        let places = all(syntax.names.iter().map(|name| checker.location(name)))?;
        let invariant = Clause {
            formula: Expr::and([is_safe(&hazards), stated]),
            span: syntax.invariant.as_ref().map(|it| it.span),
        };
        for (name, (at, label)) in syntax.names.iter().zip(places) {
            self.log.spend(invariant.formula.size(), name.span)?;
            let location = Location {
                name: name.text.clone(),
                is_current: Expr::from(&at).equals(label),
                invariant: invariant.clone(),
                risks: hazards.iter().cloned().map(Risk::from).collect(),
                urgency: syntax.urgency,
                span: name.span,
            };
            self.network.automata.last_mut().expect("a location stands in an automaton").locations.push(location);
        }
        Ok(())
    }

    /// All at once, since they make up one type.
    fn declare_locations(&mut self, names: &[Name]) -> Checked<()> {
        if let Some(other) =
            self.scope.lookup(self.home(), AT).and_then(|it| it.span).or(self.scope.upcoming_locals.get(AT).copied())
        {
            let error =
                Diagnostic::error("an automaton with locations keeps them in its variable `at`").at(names[0].span);
            return self.fail(error.label(other, "but that name is declared here").note("rename it"));
        }
        let enumeration = self.enumeration(names)?;
        let at = self.new_part(self.full_name(AT), Type::Enum(enumeration.clone()), Role::Data, Aspect::Location);
        self.add_init(Expr::from(&at.var).equals(Expr::from(&at.var.ty().least())), Some(names[0].span));
        self.declare(
            &Name { text: AT.to_owned(), span: names[0].span },
            Ok(Meaning::Variable(at.clone(), self.home())),
        )?;
        let declare = |(name, label)| self.declare(name, Ok(Meaning::Location(at.clone(), self.home(), label)));
        all(names.iter().zip(enumeration.labels()).map(declare)).map(drop)
    }
}

impl Checker<'_> {
    /// The automaton's `at`, and its value in the location `name`.
    pub(super) fn location(&mut self, name: &Name) -> Checked<(Var, Expr)> {
        let own = self.home.map(|home| &self.scope.locals[home.0].names);
        let error = match own.and_then(|names| names.get(&name.text)).map(|declared| &declared.meaning) {
            Some(Meaning::Location(at, _, label)) => {
                return Ok((at.var.clone(), Expr::from(&Value::Label(label.clone()))));
            }
            Some(Meaning::Broken) => return Err(Failed),
            Some(other) => Diagnostic::error(format!("`{}` is {}, not a location", name.text, other.description())),
            None => {
                let known = own.into_iter().flatten().filter(|(_, it)| matches!(it.meaning, Meaning::Location(..)));
                let error = Diagnostic::error(format!("unknown location `{}`", name.text))
                    .suggest(&name.text, known.map(|(name, _)| name));
                error.note(format!("a location is declared before the actions that use it: `location {}`", name.text))
            }
        };
        self.fail(error.at(name.span))
    }
}
