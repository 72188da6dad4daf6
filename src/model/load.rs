//! A file's network and assertions, checked and ready for the pipeline.

use super::assertion::Standing;
use std::sync::Arc;

use super::elaborate::{Scope, elaborate, elaborate_assertion};
use super::foreign::Vocabulary;
use super::{
    Assertion, AssertionKind, Constant, Definitions, Fts, Monitor, Network, compose, flatten, includes,
    remove_deadlines,
};
use crate::source::{Diagnostic, FileId, Sources};
use crate::syntax::parse_formula;

#[derive(Clone, Debug)]
pub struct Model {
    pub network: Network,
    /// In order of declaration.
    pub assertions: Vec<Assertion>,
    pub constants: Vec<Constant>,
    /// Those that need no solver.
    pub warnings: Vec<Diagnostic>,
    /// The names at the end of the file.
    pub(super) scope: Arc<Scope>,
    /// Only a model of another tool has one, and a model that includes such a one.
    pub(super) vocabulary: Option<Arc<Vocabulary>>,
    /// What it was made from.
    pub(super) origin: Arc<Origin>,
    /// That of `network`, if the search for its faults has made it.
    pub(super) fts: Option<Arc<Fts>>,
}

pub(super) struct Origin {
    pub program: Arc<includes::Program>,
    pub definitions: Definitions,
}

impl std::fmt::Debug for Origin {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.definitions.fmt(f)
    }
}

impl Model {
    /// Parses and checks `file` and the files that it includes, which are added to `sources`.
    pub fn load(sources: &mut Sources, file: FileId, definitions: &Definitions) -> Result<Model, Vec<Diagnostic>> {
        let program = includes::gather(sources, file, definitions)?;
        elaborate(Origin { program: Arc::new(program), definitions: definitions.clone() }, sources)
    }

    /// The model as it would be with these further `-D`.
    pub fn redefined(&self, values: impl IntoIterator<Item = (String, i64)>) -> Result<Model, Vec<Diagnostic>> {
        let definitions = self.origin.definitions.clone().with_values(values);
        elaborate(Origin { program: self.origin.program.clone(), definitions }, &self.scope.sources)
    }

    pub fn assertion(&self, name: &str) -> Option<&Assertion> {
        self.scope.assertions.get(name).and_then(|(position, _)| self.assertions.get(*position))
    }

    /// All but the lemmas. A lemma is a goal only if it is asked for.
    pub fn goals(&self) -> impl Iterator<Item = &Assertion> {
        self.assertions.iter().filter(|assertion| {
            !matches!(assertion.kind, AssertionKind::Lemma | AssertionKind::Faultless(Standing::OnRequest))
        })
    }

    /// `faultless`, unless the types rule out every fault.
    pub fn open_faults(&self) -> Option<&Assertion> {
        self.assertions.last().filter(|it| matches!(it.kind, AssertionKind::Faultless(Standing::Goal)))
    }

    /// Those that the file has, or that it gives cause for.
    pub fn stated(&self) -> impl Iterator<Item = &Assertion> {
        self.assertions.iter().filter(|it| !matches!(it.kind, AssertionKind::Faultless(Standing::OnRequest)))
    }

    /// One for each property.
    pub fn monitors(&self) -> Vec<&Monitor> {
        self.assertions.iter().filter_map(Assertion::monitor).collect()
    }

    /// Whether a top-level item or a value of an enumeration has this name.
    pub fn is_declared(&self, name: &str) -> bool {
        let scope = &self.scope;
        scope.globals.contains_key(name) || scope.assertions.contains_key(name) || scope.labels.contains_key(name)
    }

    /// Checks a formula as if it stood at the end of the file. The model does not change.
    pub fn parse_assertion(
        &self,
        sources: &mut Sources,
        name: &str,
        kind: AssertionKind,
        text: &str,
    ) -> Result<Assertion, Vec<Diagnostic>> {
        self.parse_with_warnings(sources, name, kind, text).map(|(assertion, _)| assertion)
    }

    /// A lemma that is in no file. `None` if it has an error.
    pub fn parse_lemma(&self, name: &str, text: &str) -> Option<Assertion> {
        self.parse_assertion(&mut self.scope.sources.clone(), name, AssertionKind::Lemma, text).ok()
    }

    pub fn parse_with_warnings(
        &self,
        sources: &mut Sources,
        name: &str,
        kind: AssertionKind,
        text: &str,
    ) -> Result<(Assertion, Vec<Diagnostic>), Vec<Diagnostic>> {
        let file = sources.add_text(format!("<{name}>"), text);
        let formula = parse_formula(sources, file).map_err(|error| vec![error])?;
        elaborate_assertion(&self.scope, sources, name, kind, &formula)
    }

    /// Whether it is an Uppaal or TChecker model, or includes one.
    pub fn is_imported(&self) -> bool {
        self.vocabulary.is_some()
    }

    /// The goals of a query in Uppaal's syntax, and its warnings. There are several only for `sup` and `inf`.
    pub fn parse_query(
        &self,
        sources: &mut Sources,
        name: &str,
        text: &str,
    ) -> Result<(Vec<Assertion>, Vec<Diagnostic>), Diagnostic> {
        let foreign = || {
            Diagnostic::error("`--query` is for an Uppaal or TChecker model")
                .note("for a formula in our language, use --assert")
        };
        self.vocabulary.as_ref().ok_or_else(foreign)?.query(sources, name, text)
    }

    /// The invariant that no state has all the labels in a list with commas.
    pub fn parse_labels(&self, sources: &mut Sources, name: &str, list: &str) -> Result<Assertion, Diagnostic> {
        let foreign = || Diagnostic::error("`--labels` is for a TChecker model");
        self.vocabulary.as_ref().ok_or_else(foreign)?.labels(sources, name, list)
    }

    /// The transition system, without monitors.
    pub fn fts(&self) -> Fts {
        self.fts.as_deref().cloned().unwrap_or_else(|| flatten(&remove_deadlines(&compose(&self.network))))
    }
}
