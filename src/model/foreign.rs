//! The door to other tools' models: reading their files, and asking their questions.

use std::collections::BTreeMap;
use std::path::Path;

use super::import::{Import, Settings, Translator};
use super::{Assertion, tchecker, uppaal};
use crate::logic::Expr;
use crate::source::{Diagnostic, FileId, Sources};
use crate::syntax::{self, Format};

pub(super) enum Foreign {
    Uppaal(syntax::uppaal::Document),
    TChecker(syntax::tchecker::Document),
}

impl Foreign {
    /// `None` if the file is in our language. The queries in the file `queries` replace the model's own.
    pub fn parse(
        sources: &mut Sources,
        file: FileId,
        queries: Option<&Path>,
    ) -> Result<Option<Foreign>, Vec<Diagnostic>> {
        let source = sources.file(file).clone();
        let mut document = match Format::of(sources, file) {
            Format::Dta => return Ok(None),
            Format::TChecker => return Ok(Some(Foreign::TChecker(syntax::tchecker::parse(&source.text, file)?))),
            Format::UppaalXml => syntax::uppaal::parse_xml(&source.text, file)?,
            Format::UppaalXta => syntax::uppaal::parse_xta(&source.text, file)?,
        };
        let beside = source.path.as_ref().map(|path| path.with_extension("q"));
        if let Some(path) = queries.or(beside.as_deref().filter(|it| document.queries.is_empty() && it.is_file())) {
            let file = sources.read(path).map_err(|error| vec![error])?;
            document.queries = syntax::uppaal::parse_queries(&sources.file(file).text, file);
        }
        Ok(Some(Foreign::Uppaal(document)))
    }

    pub fn import(&self, settings: Settings) -> Result<Import, Vec<Diagnostic>> {
        match self {
            Foreign::Uppaal(document) => uppaal::import(document, settings),
            Foreign::TChecker(document) => tchecker::import(document, settings).map_err(|error| vec![error]),
        }
    }
}

/// What a question about an imported model may mention.
#[derive(Debug)]
pub(super) struct Vocabulary {
    pub translator: Translator,
    pub labels: BTreeMap<String, Expr>,
}

impl Vocabulary {
    /// The goals of one query in Uppaal's syntax, and its warnings.
    pub fn query(
        &self,
        sources: &mut Sources,
        name: &str,
        text: &str,
    ) -> Result<(Vec<Assertion>, Vec<Diagnostic>), Diagnostic> {
        let file = sources.add_text(format!("<{name}>"), text);
        let mut translator = self.translator.clone();
        translator.sources = sources.clone();
        let goals =
            uppaal::goals_of(&mut translator, name, &syntax::uppaal::parse_query(&sources.file(file).text, file))?;
        Ok((goals, translator.warnings))
    }

    pub fn labels(&self, sources: &mut Sources, name: &str, list: &str) -> Result<Assertion, Diagnostic> {
        let file = sources.add_text(format!("<{name}>"), list);
        tchecker::labels_goal(&self.labels, name, &sources.file(file).text, file)
    }
}
