//! The public interface: what `dta prove` does, for Rust programs.

mod options;
mod outcome;

use std::fmt;
use std::path::Path;

use crate::budget::{Limits, on_large_stack};
use crate::lint::{self, Thoroughness};
use crate::model::{self, Definitions, Fts};
use crate::report::{Colour, Goal, goal_named};
use crate::report::text::diagnostics;
use crate::rule::Attempt;
use crate::source::{Diagnostic, FileId, Severity, Sources};
use crate::verify;

pub use options::Options;
pub use outcome::Outcome;

/// A network of automata with its assertions, checked and ready to be proved.
#[derive(Debug)]
pub struct Model {
    sources: Sources,
    model: model::Model,
    fts: Fts,
    warnings: Vec<String>,
}

/// Bad input. It displays as the command line's messages do, each with its place and cause.
#[derive(Clone, Debug)]
pub struct Error(String);

impl Model {
    /// Reads a `.dta` file and those that it includes. Each of `constants` replaces a definition, as `-D` does.
    pub fn read(path: impl AsRef<Path>, constants: &[(&str, i64)]) -> Result<Model, Error> {
        let mut sources = Sources::default();
        let file = sources.read(path.as_ref()).map_err(|error| Error::of(&sources, &[error]))?;
        Model::load(sources, file, constants)
    }

    /// Like [`Model::read`], for the text of a file. Its includes are relative to the working directory.
    pub fn parse(text: &str, constants: &[(&str, i64)]) -> Result<Model, Error> {
        let mut sources = Sources::default();
        let file = sources.add_bytes("<text>".to_owned(), None, text.as_bytes());
        let file = file.map_err(|error| Error::of(&sources, &[error]))?;
        Model::load(sources, file, constants)
    }

    fn load(mut sources: Sources, file: FileId, constants: &[(&str, i64)]) -> Result<Model, Error> {
        let definitions: Definitions = constants.iter().map(|(name, value)| ((*name).to_owned(), *value)).collect();
        on_large_stack(|| {
            let model = model::Model::load(&mut sources, file, &definitions);
            let model = model.map_err(|errors| Error::of(&sources, &errors))?;
            let fts = model.fts();
            let found = lint::check(&model, &fts, Thoroughness::Prove, &Limits::default().budget());
            if found.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
                return Err(Error::of(&sources, &found));
            }
            let warnings = model.warnings.iter().chain(&found).map(|warning| rendered(&sources, warning)).collect();
            Ok(Model { sources, model, fts, warnings })
        })
    }

    /// The names of the invariants and properties, in the order of the file.
    pub fn goals(&self) -> impl Iterator<Item = &str> {
        self.model.goals().map(|goal| goal.name.as_str())
    }

    /// What is legal but probably a slip, as the command line would print it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Applies the invariance rule to the invariant, lemma or property named `goal`. It is an error if there is none.
    pub fn prove(&self, goal: &str, options: &Options) -> Result<Outcome, Error> {
        let Model { sources, model, fts, .. } = self;
        let goal = goal_named(model, goal).map_err(|error| Error::of(sources, &[error]))?;
        Ok(on_large_stack(|| {
            let outcome = verify::prove(model, &Attempt::new(model, fts, goal), options.effort, &options.settings());
            Outcome::of(Goal { sources, model, outcome: &outcome, needs: None })
        }))
    }
}

fn rendered(sources: &Sources, diagnostic: &Diagnostic) -> String {
    diagnostics::diagnostic(sources, diagnostic, Colour::Off)
}

impl Error {
    fn of(sources: &Sources, diagnostics: &[Diagnostic]) -> Error {
        Error(diagnostics.iter().map(|diagnostic| rendered(sources, diagnostic)).collect())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.trim_end())
    }
}

impl std::error::Error for Error {}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict;

    const FISCHER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/dta-examples/fischer.dta");

    #[test]
    fn inferred_lemmas_prove_the_goal_when_they_are_pasted() {
        let model = Model::read(FISCHER, &[]).unwrap();
        assert_eq!(model.prove("mutex", &Options::default()).unwrap().verdict(), Verdict::Unproved);
        let outcome = model.prove("mutex", &Options::default().infer(true)).unwrap();
        let lemmas = outcome.inferred().iter().map(|lemma| format!("lemma {}: {}\n", lemma.name, lemma.formula));
        let names: Vec<&str> = outcome.inferred().iter().map(|lemma| lemma.name.as_str()).collect();
        let text =
            format!("include \"{FISCHER}\"\n{}proof mutex using {}", String::from_iter(lemmas), names.join(", "));
        let verdict = |wait| {
            Model::parse(&text, &[("WAIT", wait)]).unwrap().prove("mutex", &Options::default()).unwrap().verdict()
        };
        assert_eq!([verdict(5), verdict(3)], [Verdict::Proved, Verdict::Violated]);
    }

    #[test]
    fn a_limit_gives_unknown() {
        let options = Options::default().timeout(std::time::Duration::ZERO);
        let outcome = Model::read(FISCHER, &[]).unwrap().prove("mutex", &options).unwrap();
        assert_eq!(outcome.verdict(), Verdict::Unknown);
        assert!(outcome.json().contains("\"verdict\":\"unknown\""));
    }

    #[test]
    fn bad_input_is_an_error_that_names_the_cause() {
        let message = |text| Model::parse(text, &[]).unwrap_err().to_string();
        assert!(message("invariant it: missing").contains("`missing`"));
        assert!(message("var x: nat = 0\ninit x > 0").contains("initial"));
        assert!(Model::read("no such file.dta", &[]).unwrap_err().to_string().contains("no such file.dta"));
        let unknown = Model::read(FISCHER, &[]).unwrap().prove("mutx", &Options::default()).unwrap_err();
        assert!(unknown.to_string().contains("`mutex`"));
    }
}
