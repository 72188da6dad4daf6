//! Automata, and families of them.

use super::indices::Indices;
use super::locations::location_names;
use super::scope::Ends;
use crate::logic::{Aspect, Comparison, Var};
use crate::model::members::Arbitrary;
use crate::model::{AutomatonId, Direction, Variable};
use crate::source::fresh_name;
use std::collections::{BTreeMap, BTreeSet};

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
            return self.automaton(syntax, None, false, None);
        };
        let written = self.sources.text(family.span);
        match self.open_indices(family) {
            Ok(None) => {}
            Ok(Some(ends)) => return self.arbitrary_members(syntax, &family.index, ends, written),
            Err(failed) => return self.declare(name, Err(failed)),
        }
        if let ast::Type::Range(range) = &family.domain
            && let Ok(Some((low, high))) = self.ends(range)
            && low <= high
        {
            self.put_off_if_large(family, high.abs_diff(low).saturating_add(1))?;
        }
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
        let range = if written.len() <= limits::NAME_BYTES {
            written.to_owned()
        } else {
            format!("{}..{}", indices.start(), indices.end())
        };
        let instance = |index| Some(Instance { family: name.text.clone(), index, range: range.clone() });
        if indices.is_empty() {
            return self.automaton(syntax, instance(*indices.start()), true, None);
        }
        indices.try_for_each(|index| self.automaton(syntax, instance(index), false, None))
    }

    /// One for all the members, and a second if they can be each other's partners.
    fn arbitrary_members(
        &mut self,
        syntax: &'a ast::Automaton,
        index: &ast::Name,
        ends: Ends,
        range: &str,
    ) -> Checked<()> {
        self.declare(&syntax.name, Ok(Meaning::Members(LocalsId(self.scope.locals.len()), ends.clone())))?;
        let instance = Instance { family: syntax.name.text.clone(), index: 0, range: range.to_owned() };
        let add = |builder: &mut Self, first: Option<(AutomatonId, &Arbitrary)>| {
            let is_taken = |name: &str| {
                builder.network.automata.iter().flat_map(|it| &it.arbitrary).any(|it| it.index.name() == name)
            };
            let name = fresh_name(&index.text, is_taken);
            let index = builder.checker(Place::Init).index_in(&name, &ends);
            let is_other = first.map(|(_, it)| Expr::from(&index).compare(Comparison::Ne, (&it.index).into()));
            let domain = Expr::and([ends.contain(&(&index).into())].into_iter().chain(is_other));
            let (known, mut member) = (
                builder.network.variables.len(),
                Arbitrary { index, domain, tables: BTreeMap::new(), first: first.map(|it| it.0) },
            );
            builder.automaton(syntax, Some(instance.clone()), false, Some(member.clone()))?;
            let own =
                Vec::from_iter(builder.network.variables[known..].iter().filter(|it| it.owner.is_some()).cloned());
            let mut tables = first.into_iter().flat_map(|(_, it)| it.tables.values().cloned());
            for variable in own {
                let table = tables.next().unwrap_or_else(|| builder.table_of(&variable, &name));
                member.tables.insert(variable.var, table);
            }
            builder.scope.locals.last_mut().expect("it was just added").arbitrary = Some(member.clone());
            let automaton = builder.network.automata.last_mut().expect("it was just added");
            automaton.actions.retain(|action| first.is_none() || action.direction == Direction::Input);
            // An empty family says nothing of the start.
            let is_own = |fact: &Expr| member.at(&(&member.index).into(), fact).mentions(&member.index);
            let if_any =
                |fact: &Expr| if is_own(fact) { fact.clone() } else { member.domain.clone().implies(fact.clone()) };
            automaton.init.iter_mut().for_each(|it| it.formula = Expr::and(it.formula.conjuncts().iter().map(if_any)));
            automaton.arbitrary = Some(member.clone());
            Ok(member)
        };
        let (id, first) = (AutomatonId(self.network.automata.len()), add(self, None)?);
        let labels = |direction| {
            let halves = self.network.automaton(id).actions.iter().filter(|it| it.direction == direction);
            BTreeSet::from_iter(halves.map(|it| &it.channel.label))
        };
        if !labels(Direction::Output).is_disjoint(&labels(Direction::Input)) {
            add(self, Some((id, &first)))?;
        }
        Ok(())
    }

    /// The table that has a variable of the member `index` for all members.
    fn table_of(&mut self, Variable { var, role, owner }: &Variable, index: &str) -> Var {
        let name = var.to_string().replacen(&format!("[{index}]"), "[]", 1);
        let table = self.new_part(name, var.ty().clone(), *role, Aspect::Table(var.rank() + 1)).var;
        self.network.variables.last_mut().expect("it was just added").owner = *owner;
        table
    }

    /// Fails only when a limit is passed.
    fn automaton(
        &mut self,
        syntax: &'a ast::Automaton,
        instance: Option<Instance>,
        dry: bool,
        arbitrary: Option<Arbitrary>,
    ) -> Checked<()> {
        let mut names = Names::default();
        let mut name = syntax.name.text.clone();
        if let (Some(family), Some(Instance { index, .. })) = (&syntax.family, &instance) {
            let index = arbitrary.as_ref().map_or(Expr::int(*index), |it| (&it.index).into());
            name = format!("{name}[{index}]");
            let value = if dry { self.checker(Place::Init).placeholder(&Sort::Int) } else { index };
            let declared =
                Declared { meaning: Meaning::Constant(value), span: Some(family.index.span), order: self.order() };
            names.insert(family.index.text.clone(), declared);
        }
        self.inside =
            Some(Inside { locals: LocalsId(self.scope.locals.len()), dry, has_bare_names: syntax.has_bare_names });
        let index = syntax.family.as_ref().zip(instance.as_ref());
        let index = index.map(|(family, instance)| (family.index.text.clone(), instance.range.clone()));
        self.scope.locals.push(Locals { owner: name.clone(), index, names, arbitrary });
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
