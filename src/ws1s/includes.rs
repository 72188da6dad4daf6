//! Reads a file and all that it includes, each once, into one list of declarations.

use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::source::{Diagnostic, FileId, Sources, Span, limits};
use crate::syntax::mona::{Declaration, DeclarationKind, Program, parse_program};

pub fn load(sources: &mut Sources, file: FileId) -> Result<Program, Diagnostic> {
    let mut program = parse(sources, file)?;
    if program.declarations.is_empty() {
        let error = Diagnostic::error(format!("`{}` has no declaration and no formula", sources.file(file).name));
        return Err(error.note("a formula ends in `;`, as in `var1 x; x > 2;`"));
    }
    let seen = sources.file(file).path.iter().filter_map(|path| path.canonicalize().ok()).collect();
    let mut loader = Loader { sources, seen, declarations: Vec::new() };
    loader.add(std::mem::take(&mut program.declarations), 0)?;
    Ok(Program { declarations: loader.declarations, ..program })
}

fn parse(sources: &Sources, file: FileId) -> Result<Program, Diagnostic> {
    let text = &sources.file(file).text;
    parse_program(text, Span { file, start: 0, end: text.len() })
}

struct Loader<'a> {
    sources: &'a mut Sources,
    seen: BTreeSet<PathBuf>,
    declarations: Vec<Declaration>,
}

impl Loader<'_> {
    fn add(&mut self, declarations: Vec<Declaration>, depth: usize) -> Result<(), Diagnostic> {
        for declaration in declarations {
            match &declaration.kind {
                DeclarationKind::Include(written) => self.include(written, declaration.span, depth + 1)?,
                _ => self.declarations.push(declaration),
            }
        }
        Ok(())
    }

    fn include(&mut self, written: &str, span: Span, depth: usize) -> Result<(), Diagnostic> {
        let path = self.sources.beside(span.file, written);
        if path.canonicalize().is_ok_and(|identity| !self.seen.insert(identity)) {
            return Ok(());
        }
        if depth > limits::INCLUDE_DEPTH {
            let most = limits::INCLUDE_DEPTH;
            return Err(
                Diagnostic::error(format!("this chain of includes is longer than the limit of {most}")).at(span)
            );
        }
        let file = self.sources.read(&path).map_err(|error| error.at(span))?;
        let included = parse(self.sources, file)?;
        match included.header {
            Some((_, header)) => Err(Diagnostic::error("an included file cannot have a header").at(header)),
            None => self.add(included.declarations, depth),
        }
    }
}
