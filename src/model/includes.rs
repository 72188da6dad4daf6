//! Reads a file and all that it includes, each once, into one sequence of items.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::source::{Diagnostic, FileId, Sources, limits};
use crate::syntax::ast::{Item, ItemKind, Name};
use crate::syntax::parse_items;

/// A file's proofs come after all its other items, and so after those of the files that it includes.
pub(super) fn gather(sources: &mut Sources, file: FileId) -> Result<Vec<Item>, Vec<Diagnostic>> {
    let seen = sources.file(file).path.iter().map(|path| identity(path)).collect();
    let mut gatherer = Gatherer { sources, seen, items: Vec::new(), errors: Vec::new() };
    gatherer.file(file, 0);
    if gatherer.errors.is_empty() { Ok(gatherer.items) } else { Err(gatherer.errors) }
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

struct Gatherer<'a> {
    sources: &'a mut Sources,
    seen: FxHashSet<PathBuf>,
    items: Vec<Item>,
    errors: Vec<Diagnostic>,
}

impl Gatherer<'_> {
    fn file(&mut self, file: FileId, depth: usize) {
        let items = match parse_items(self.sources, file) {
            Ok(items) => items,
            Err(errors) => return self.errors.extend(errors),
        };
        let mut proofs = Vec::new();
        for item in items {
            match &item.kind {
                ItemKind::Include(_) if self.errors.len() >= limits::ERRORS => {}
                ItemKind::Include(path) => self.include(path, depth + 1),
                ItemKind::Proof(_) => proofs.push(item),
                _ => self.items.push(item),
            }
        }
        self.items.append(&mut proofs);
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
            Ok(file) => self.file(file, depth),
            Err(error) => self.errors.push(error.at(written.span)),
        }
    }
}
