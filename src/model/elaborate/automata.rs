//! Automata, and families of them.

use super::indices::Indices;
use super::locations::location_names;

use super::builder::{Inside, places_of_names};
use super::scope::{Declared, Family, Locals, LocalsId, Meaning, Names};
use super::{Builder, Checked, Place};
use crate::logic::{Expr, Sort};
use crate::model::{Automaton, Instance};
use crate::source::{Diagnostic, limits};
use crate::syntax::ast;

impl<'a> Builder<'a> {
    pub(super) fn automata(&mut self, syntax: &'a ast::Automaton) -> Checked<()> {
        let first = LocalsId(self.scope.locals.len());
        let name = &syntax.name;
        self.scope.upcoming_locals = places_of_names(&syntax.items);
        let Some(family) = &syntax.family else {
            self.declare(name, Ok(Meaning::Automaton(first)))?;
            return self.automaton(syntax, None, false);
        };
        let indices = self.indices(family).and_then(|indices| match indices {
            Indices::Numbers(low, high) => Ok(low..=high),
            Indices::Labels(_) => self.fail(
                Diagnostic::error("the members of a family of automata are numbered")
                    .at(family.span)
                    .note("write a range, as in `automaton A[i in 1..N]`"),
            ),
        });
        let meaning = indices.clone().map(|indices| Family { first, low: *indices.start(), high: *indices.end() });
        self.declare(name, meaning.map(Meaning::Family))?;
        let mut indices = indices?;
        let written = self.sources.text(family.span);
        let range = if written.len() <= limits::NAME_BYTES {
            written.to_owned()
        } else {
            format!("{}..{}", indices.start(), indices.end())
        };
        let instance = |index| Some(Instance { family: name.text.clone(), index, range: range.clone() });
        if indices.is_empty() {
            return self.automaton(syntax, instance(*indices.start()), true);
        }
        indices.try_for_each(|index| self.automaton(syntax, instance(index), false))
    }

    /// Fails only when a limit is passed.
    fn automaton(&mut self, syntax: &'a ast::Automaton, instance: Option<Instance>, dry: bool) -> Checked<()> {
        let mut names = Names::default();
        let mut name = syntax.name.text.clone();
        if let (Some(family), Some(Instance { index, .. })) = (&syntax.family, &instance) {
            name = format!("{name}[{index}]");
            let value = if dry { self.checker(Place::Init).placeholder(&Sort::Int) } else { Expr::int(*index) };
            let declared =
                Declared { meaning: Meaning::Constant(value), span: Some(family.index.span), order: self.order() };
            names.insert(family.index.text.clone(), declared);
        }
        self.inside =
            Some(Inside { locals: LocalsId(self.scope.locals.len()), dry, has_bare_names: syntax.has_bare_names });
        let index = syntax.family.as_ref().zip(instance.as_ref());
        let index = index.map(|(family, instance)| (family.index.text.clone(), instance.range.clone()));
        self.scope.locals.push(Locals { owner: name.clone(), index, names });
        let span = syntax.name.span;
        self.network.automata.push(Automaton { name, instance, ..Automaton::default() });
        self.upcoming_locations = location_names(&syntax.items);
        for item in &syntax.items {
            self.item(item).ok();
        }
        self.inside = None;
        if dry {
            self.network.automata.pop();
        }
        self.count_declaration(span)?;
        self.log.spend(1, span)
    }
}
