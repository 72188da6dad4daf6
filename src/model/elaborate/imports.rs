//! Takes over the model of another tool, so that the items of our language can go on from it.

use crate::model::Definition;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::builder::Builder;
use super::indices::Indices;
use super::scope::{Array, DataType, Declared, Locals, LocalsId, Meaning, Names};
use crate::logic::{Type, Var};
use crate::model::foreign::{Foreign, Vocabulary};
use crate::model::import::{Export, Import, Members, Settings};
use crate::model::{FaultId, Role, Variable};
use crate::source::{Diagnostic, Severity};
use crate::syntax::ast::Name;

impl Builder<'_> {
    /// Comes before every item.
    pub(super) fn import(&mut self, foreign: &Foreign) -> Result<Vocabulary, Vec<Diagnostic>> {
        let origin = self.origin;
        let replacement = |name: &str| match origin.definition(&[name.to_owned()])?.1 {
            Definition::Value(value) => Some(value),
            Definition::Range(..) => origin.size(name),
        };
        let network = std::mem::take(&mut self.network);
        let Import { network, names, constants, definable, goals, labels, mut translator } =
            foreign.import(Settings { sources: self.sources, network, replacement: &replacement })?;
        self.scope.variables.clone_from(&network.variables);
        self.log.faults = network.faults.iter().cloned().zip((0..).map(FaultId)).collect();
        (self.network, self.constants) = (network, constants);
        self.definable.extend(definable);
        let globals = self.exported(names, "", None);
        self.scope.globals.extend(globals);
        let mut noted = FxHashSet::default();
        for warning in std::mem::take(&mut translator.warnings) {
            if warning.severity != Severity::Note || noted.insert(warning.message.clone()) {
                self.log.report(warning);
            }
        }
        for goal in goals {
            self.add_assertion(&Name { text: goal.name.clone(), span: goal.span }, Ok(goal)).ok();
        }
        Ok(Vocabulary { translator, labels })
    }

    /// `prefix` is what stands before their names, and `home` the automaton that they are in.
    fn exported(&mut self, members: Members, prefix: &str, home: Option<LocalsId>) -> Names {
        let declared = |(name, export): (Name, Export)| {
            let meaning = self.exported_meaning(export, &format!("{prefix}{}", name.text), home);
            (name.text, Declared { meaning, span: Some(name.span), order: self.order() })
        };
        members.into_iter().map(declared).collect()
    }

    fn exported_meaning(&mut self, export: Export, name: &str, home: Option<LocalsId>) -> Meaning {
        let variable = |var: &Var| -> Variable { self.scope.variable(var).expect("it was imported").clone() };
        match export {
            Export::Constant(value) => Meaning::Constant(value),
            Export::Variable(var) => Meaning::Variable(variable(&var), home.filter(|_| variable(&var).owner.is_some())),
            Export::Location(at, label) => {
                let (at, enumeration) = (variable(&at), label.enumeration());
                if label.index() == 0 && self.scope.enumerations.insert(enumeration.clone()) {
                    for name in enumeration.names() {
                        self.scope.labels.entry(name.clone()).or_default().push(enumeration.clone());
                    }
                }
                Meaning::Location(at, home, label)
            }
            Export::Range(low, high) => Meaning::Type(DataType::plain(Type::Range(low, high), Role::Data)),
            Export::Array(first, elements) => {
                let indices = Indices::Numbers(first, first + elements.len() as i64 - 1);
                let element = |(index, it)| self.exported_meaning(it, &format!("{name}[{index}]"), home);
                Meaning::Array(Arc::new(Array { indices, elements: (first..).zip(elements).map(element).collect() }))
            }
            Export::Record(members) => Meaning::Record(self.exported_locals(members, name, |_| home)),
            Export::Automaton(members) => Meaning::Automaton(self.exported_locals(members, name, Some)),
        }
    }

    fn exported_locals(
        &mut self,
        members: Members,
        owner: &str,
        home: impl FnOnce(LocalsId) -> Option<LocalsId>,
    ) -> LocalsId {
        let id = LocalsId(self.scope.locals.len());
        self.scope.locals.push(Locals {
            arbitrary: None,
            owner: owner.to_owned(),
            index: None,
            names: Names::default(),
        });
        self.scope.locals[id.0].names = self.exported(members, &format!("{owner}."), home(id));
        id
    }
}
