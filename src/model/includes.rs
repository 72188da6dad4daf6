//! Reads a file and all that it includes, each once, into one sequence of items.

use crate::syntax::ast::Definition;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::Definitions;
use super::foreign::Foreign;
use crate::model::TimeKind;
use crate::source::{Diagnostic, FileId, Sources, Span, limits};
use crate::syntax::ast::{Item, ItemKind, Name};
use crate::syntax::{self, parse_items};

#[derive(Default)]
pub(super) struct Program {
    /// A file's proofs come after all its other items, and so after those of the files that it includes.
    pub items: Vec<Item>,
    /// The values given to constants by `include ... with`.
    pub settings: BTreeMap<String, Setting>,
    pub warnings: Vec<Diagnostic>,
    pub time: TimeKind,
    /// The model of another tool that the items go on from.
    pub foreign: Option<Foreign>,
}

pub(super) struct Setting {
    pub value: Definition,
    pub span: Span,
    /// Of the file that gives it. The outermost counts.
    pub depth: usize,
}

pub(super) fn gather(
    sources: &mut Sources,
    file: FileId,
    definitions: &Definitions,
) -> Result<Program, Vec<Diagnostic>> {
    let queries = definitions.queries.as_deref();
    let seen = sources.file(file).path.iter().map(|path| identity(path)).collect();
    let mut gatherer =
        Gatherer { sources, queries, seen, timings: Vec::new(), program: Program::default(), errors: Vec::new() };
    gatherer.file(file, None, 0);
    gatherer.program.time = definitions.time.unwrap_or_else(|| gatherer.stated_time());
    if queries.is_some() && gatherer.errors.is_empty() && !matches!(gatherer.program.foreign, Some(Foreign::Uppaal(_)))
    {
        return Err(vec![Diagnostic::error("`--queries` is for an Uppaal model, or a file that includes one")]);
    }
    if gatherer.errors.is_empty() { Ok(gatherer.program) } else { Err(gatherer.errors) }
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

struct Gatherer<'a> {
    sources: &'a mut Sources,
    queries: Option<&'a Path>,
    seen: FxHashSet<PathBuf>,
    /// Each `time` item, with the depth of its file.
    timings: Vec<(TimeKind, Span, usize)>,
    program: Program,
    errors: Vec<Diagnostic>,
}

impl Gatherer<'_> {
    fn file(&mut self, file: FileId, included_at: Option<Span>, depth: usize) {
        match (Foreign::parse(self.sources, file, self.queries), included_at.filter(|_| self.program.foreign.is_some()))
        {
            (Ok(None), _) => {}
            (Ok(Some(_)), Some(second)) => {
                return self
                    .errors
                    .push(Diagnostic::error("a model includes one Uppaal or TChecker file at most").at(second));
            }
            (Ok(foreign), None) => return self.program.foreign = foreign,
            (Err(errors), _) => return self.errors.extend(errors),
        }
        let items = match parse_items(self.sources, file) {
            Ok(items) => items,
            Err(errors) => return self.errors.extend(errors),
        };
        self.program.warnings.extend(syntax::warnings(self.sources, file));
        let mut proofs = Vec::new();
        for item in items {
            match &item.kind {
                ItemKind::Include(..) if self.errors.len() >= limits::ERRORS => {}
                ItemKind::Include(path, settings) => {
                    settings.iter().for_each(|(name, value)| self.set(name, *value, depth));
                    self.include(path, depth + 1);
                }
                ItemKind::Proof(_) => proofs.push(item),
                ItemKind::Timing(kind) => self.timings.push((*kind, item.keyword.span, depth)),
                _ => self.program.items.push(item),
            }
        }
        self.program.items.append(&mut proofs);
    }

    /// A dense file may include a discrete one, as a saved proof does, but not the other way round.
    fn stated_time(&mut self) -> TimeKind {
        let outermost = |kind| self.timings.iter().filter(|it| it.0 == kind).min_by_key(|it| it.2).copied();
        let (dense, is_imported) = (outermost(TimeKind::Dense), self.program.foreign.is_some());
        match (outermost(TimeKind::Discrete), dense) {
            (Some((_, span, depth)), Some((_, other, other_depth))) if depth <= other_depth => self.errors.push(
                Diagnostic::error("time is said to be both dense and discrete")
                    .label(span, "discrete here")
                    .label(other, "dense here")
                    .note("`--time` overrules what the files say"),
            ),
            (Some((_, span, _)), None) if is_imported => self.program.warnings.push(
                Diagnostic::warning("this has no effect: an Uppaal or TChecker model is dense")
                    .at(span)
                    .note("`--time discrete` overrules that"),
            ),
            _ => {}
        }
        if is_imported || dense.is_some() { TimeKind::Dense } else { TimeKind::Discrete }
    }

    fn set(&mut self, name: &Name, value: Definition, depth: usize) {
        match self.program.settings.get(&name.text) {
            Some(earlier) if earlier.depth < depth => {}
            Some(earlier) if earlier.depth == depth && earlier.value != value => self.errors.push(
                Diagnostic::error(format!("`{}` is given two values", name.text))
                    .label(name.span, format!("{value} here"))
                    .label(earlier.span, format!("{} here", earlier.value)),
            ),
            _ => drop(self.program.settings.insert(name.text.clone(), Setting { value, span: name.span, depth })),
        }
    }

    fn include(&mut self, written: &Name, depth: usize) {
        let path = self.sources.beside(written.span.file, &written.text);
        if !self.seen.insert(identity(&path)) {
            return;
        }
        if depth > limits::INCLUDE_DEPTH {
            let message = format!("includes are nested deeper than the limit of {}", limits::INCLUDE_DEPTH);
            return self.errors.push(Diagnostic::error(message).at(written.span));
        }
        match self.sources.read(&path) {
            Ok(file) => self.file(file, Some(written.span), depth),
            Err(error) => self.errors.push(error.at(written.span)),
        }
    }
}
