//! A file's network and assertions, checked and ready for the pipeline.

mod sizes;

use super::assertion::{Asked, Form, Standing};
use super::origin::{Origin, Sizing};
use super::{Definition, Purpose};
use std::sync::Arc;

use super::elaborate::{Scope, elaborate, elaborate_assertion};
use super::foreign::Vocabulary;
use super::{
    Assertion, AssertionKind, Constant, Definitions, Fts, Monitor, Network, compose, flatten, includes,
    remove_deadlines,
};
use crate::source::{Diagnostic, FileId, Sources};
use crate::syntax::parse_formula;
pub use sizes::{NoInstance, Size, Sizes};

#[derive(Clone, Debug)]
pub struct Model {
    pub network: Network,
    /// In order of declaration.
    pub assertions: Vec<Assertion>,
    pub constants: Vec<Constant>,
    /// Those that need no solver.
    pub warnings: Vec<Diagnostic>,
    /// If ranges depend on parameters. This model is then only one instance, and **what it proves holds for no other**.
    pub sizes: Option<Arc<Sizes>>,
    /// The names at the end of the file.
    pub(super) scope: Arc<Scope>,
    /// Only a model of another tool has one, and a model that includes such a one.
    pub(super) vocabulary: Option<Arc<Vocabulary>>,
    /// What it was made from.
    pub(super) origin: Arc<Origin>,
    /// That of `network`, if the search for its faults has made it.
    pub(super) fts: Option<Arc<Fts>>,
}

impl Model {
    /// Parses and checks `file` and the files that it includes, which are added to `sources`.
    pub fn load(sources: &mut Sources, file: FileId, definitions: &Definitions) -> Result<Model, Vec<Diagnostic>> {
        let program = includes::gather(sources, file, definitions)?;
        let sizing = Sizing::Admitted(Default::default());
        sizes::load(Origin {
            program: Arc::new(program),
            sources: sources.clone(),
            definitions: definitions.clone(),
            sizing,
        })
    }

    /// The model as it would be with one more `-D`, if there is one.
    pub fn redefined(&self, name: &str, value: i64) -> Option<Model> {
        let mut origin = Origin::clone(&self.origin);
        origin.definitions.purpose = Purpose::Any;
        match &mut origin.sizing {
            Sizing::Admitted(sizes) | Sizing::Sample(sizes) if sizes.contains_key(name) => {
                _ = sizes.insert(name.to_owned(), value)
            }
            _ => origin.definitions = origin.definitions.with_values([(name.to_owned(), Definition::Value(value))]),
        }
        elaborate(origin).ok()
    }

    /// The message of `error` with its line, as part of a sentence.
    pub fn located(&self, error: &Diagnostic) -> String {
        let sources = &self.scope.sources;
        let known = error.labels.first().filter(|(span, _)| sources.has(span.file));
        let line = |span: &crate::source::Span| sources.file(span.file).text[..span.start].matches('\n').count() + 1;
        known.map_or(error.message.clone(), |(span, _)| format!("{} (line {})", error.message, line(span)))
    }

    /// The model that a sample stands in for.
    pub fn at_least_size(&self) -> Result<Model, Vec<Diagnostic>> {
        let mut origin = Origin { sizing: Sizing::Admitted(Default::default()), ..Origin::clone(&self.origin) };
        origin.definitions.purpose = Purpose::Any;
        sizes::load(origin)
    }

    /// Whether it is there to find a proof for other sizes.
    pub fn is_a_sample(&self) -> bool {
        matches!(self.origin.sizing, Sizing::Sample(_))
    }

    /// A goal of the same file at another size, as a goal of this model.
    pub fn restate(&self, goal: &Assertion) -> Result<Assertion, Diagnostic> {
        let Some(Asked { form, sources }) = &goal.asked else {
            return self
                .assertion(&goal.name)
                .cloned()
                .ok_or_else(|| Diagnostic::error("the goal does not exist at this size"));
        };
        let (text, mut copy) = (&sources.file(goal.span.file).text, sources.clone());
        let mut own = match *form {
            Form::Formula => {
                let formula = parse_formula(sources, goal.span.file)?;
                let checked = elaborate_assertion(&self.scope, sources, &goal.name, goal.kind.clone(), &formula);
                return checked.map(|it| it.0).map_err(|mut errors| errors.swap_remove(0));
            }
            Form::Query(nth) => self.parse_query(&mut copy, &goal.name, text)?.0.swap_remove(nth),
            Form::Labels => self.parse_labels(&mut copy, &goal.name, text)?,
        };
        own.parts.iter_mut().for_each(|part| part.span = goal.span);
        Ok(Assertion { name: goal.name.clone(), span: goal.span, ..own })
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
        let (assertion, warnings) = elaborate_assertion(&self.scope, sources, name, kind, &formula)?;
        Ok((assertion.asked_as(Form::Formula, sources), warnings))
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
        let (goals, warnings) = self.vocabulary.as_ref().ok_or_else(foreign)?.query(sources, name, text)?;
        Ok((
            goals.into_iter().enumerate().map(|(nth, goal)| goal.asked_as(Form::Query(nth), sources)).collect(),
            warnings,
        ))
    }

    /// The invariant that no state has all the labels in a list with commas.
    pub fn parse_labels(&self, sources: &mut Sources, name: &str, list: &str) -> Result<Assertion, Diagnostic> {
        let foreign = || Diagnostic::error("`--labels` is for a TChecker model");
        Ok(self.vocabulary.as_ref().ok_or_else(foreign)?.labels(sources, name, list)?.asked_as(Form::Labels, sources))
    }

    /// The transition system, without monitors.
    pub fn fts(&self) -> Fts {
        self.fts.as_deref().cloned().unwrap_or_else(|| flatten(&remove_deadlines(&compose(&self.network))))
    }
}
