//! The public interface: what `dta prove`, `dta timelock` and `dta ws1s` do, for Rust programs.

mod options;
mod outcome;
mod run;
mod timelocks;
mod ws1s;

use std::fmt;
use std::path::Path;

use crate::budget::{Limits, on_large_stack};
use crate::lint::Thoroughness;
use crate::model::{self, Definitions, TimeKind};
use crate::report::text::diagnostics;
use crate::report::{Colour, Goal, goal_named};
use crate::source::{Diagnostic, FileId, Sources};
use crate::verify::Verifier;

pub use options::Options;
pub use outcome::{Bound, Outcome};
pub use run::{Run, State, Step, Value};
pub use timelocks::{Finding, Timelocks};
pub use ws1s::{Decision, Satisfiability, decide_ws1s};

/// A network of automata with its assertions, checked and ready to be proved.
#[derive(Debug)]
pub struct Model {
    sources: Sources,
    verifier: Verifier,
    warnings: Vec<String>,
}

/// Bad input. It displays as the command line's messages do, each with its place and cause.
#[derive(Clone, Debug)]
pub struct Error(String);

impl Model {
    /// Reads a `.dta` file and those that it includes, or an Uppaal or TChecker model.
    /// Each of `constants` replaces a definition, as `-D` does.
    pub fn read(path: impl AsRef<Path>, constants: &[(&str, i64)]) -> Result<Model, Error> {
        Model::of_file(path.as_ref(), definitions(constants, None))
    }

    /// Like [`Model::read`], but overrules the model's kind of time, as `--time` does.
    pub fn read_in(time: TimeKind, path: impl AsRef<Path>, constants: &[(&str, i64)]) -> Result<Model, Error> {
        Model::of_file(path.as_ref(), definitions(constants, Some(time)))
    }

    /// Like [`Model::read`], for the text of a file. Its includes are relative to the working directory.
    pub fn parse(text: &str, constants: &[(&str, i64)]) -> Result<Model, Error> {
        Model::of_text(text, definitions(constants, None))
    }

    /// Like [`Model::read_in`], for the text of a file.
    pub fn parse_in(time: TimeKind, text: &str, constants: &[(&str, i64)]) -> Result<Model, Error> {
        Model::of_text(text, definitions(constants, Some(time)))
    }

    fn of_file(path: &Path, definitions: Definitions) -> Result<Model, Error> {
        let mut sources = Sources::default();
        let file = sources.read(path).map_err(|error| Error::of(&sources, &[error]))?;
        Model::load(sources, file, definitions)
    }

    fn of_text(text: &str, definitions: Definitions) -> Result<Model, Error> {
        let mut sources = Sources::default();
        let file = sources.add_bytes("<text>".to_owned(), None, text.as_bytes());
        let file = file.map_err(|error| Error::of(&sources, &[error]))?;
        Model::load(sources, file, definitions)
    }

    fn load(mut sources: Sources, file: FileId, definitions: Definitions) -> Result<Model, Error> {
        on_large_stack(|| {
            let model = model::Model::load(&mut sources, file, &definitions);
            let model = model.map_err(|errors| Error::of(&sources, &errors))?;
            let verifier = Verifier::new(model, Thoroughness::Prove, &Limits::default());
            let verifier = verifier.map_err(|errors| Error::of(&sources, &errors))?;
            let warnings = verifier.warnings.iter().map(|warning| rendered(&sources, warning)).collect();
            Ok(Model { sources, verifier, warnings })
        })
    }

    /// The kind of time that every answer is about.
    pub fn time(&self) -> TimeKind {
        self.verifier.fts.time_kind()
    }

    /// The names of the goals, which lemmas are not, in the order of the file.
    pub fn goals(&self) -> impl Iterator<Item = &str> {
        self.verifier.model.goals().map(|goal| goal.name.as_str())
    }

    /// What is legal but probably a slip, as the command line would print it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Applies the invariance rule to the invariant, lemma or property named `goal`. It is an error if there is none.
    pub fn prove(&self, goal: &str, options: &Options) -> Result<Outcome, Error> {
        let (sources, model) = (&self.sources, &self.verifier.model);
        let goals = [goal_named(model, goal).map_err(|error| Error::of(sources, &[error]))?.clone()];
        Ok(on_large_stack(|| {
            let outcome = self.verifier.prove(&goals, &options.request()).next().expect("each goal has an outcome");
            Outcome::of(Goal::new(sources, model, &outcome))
        }))
    }

    /// Makes the four checks of `dta timelock`.
    pub fn timelocks(&self, options: &Options) -> Timelocks {
        on_large_stack(|| Timelocks::of(&self.verifier, &self.verifier.timelocks(&options.limits()), &self.sources))
    }
}

fn definitions(constants: &[(&str, i64)], time: Option<TimeKind>) -> Definitions {
    Definitions::from_iter(constants.iter().map(|(name, value)| ((*name).to_owned(), *value))).with_time(time)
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
    fn a_proof_carries_the_warning_that_time_stops_and_the_checks_show_where() {
        let text = "automaton A { var c: clock  action a { prec: c = 3  deadline: prec } }  invariant low: A.c <= 3";
        let model = Model::parse(text, &[]).unwrap();
        let outcome = model.prove("low", &Options::default()).unwrap();
        assert_eq!(outcome.verdict(), Verdict::Proved);
        assert!(outcome.warnings().iter().any(|warning| warning.contains("time")), "{:?}", outcome.warnings());
        let checks = model.timelocks(&Options::default());
        assert_eq!(checks.time_actionlock, Finding::Absent);
        let Finding::Found(run) = checks.zeno_timelock else { panic!("{checks}") };
        assert_eq!(run.last_state()["A.c"], Value::Int(3));
    }

    #[test]
    fn a_violation_is_a_run_as_data() {
        let model = Model::parse("var c: clock  invariant young: c < 7", &[]).unwrap();
        let outcome = model.prove("young", &Options::default()).unwrap();
        assert_eq!(outcome.run().unwrap().last_state()["T"], Value::Int(7));
    }

    #[test]
    fn the_kind_of_time_can_be_overruled() {
        let text = "time dense  var c: clock  invariant whole: c > 0 => c >= 1";
        let answer = |model: Model| (model.time(), model.prove("whole", &Options::default()).unwrap().verdict());
        assert_eq!(answer(Model::parse(text, &[]).unwrap()), (TimeKind::Dense, Verdict::Violated));
        assert_eq!(
            answer(Model::parse_in(TimeKind::Discrete, text, &[]).unwrap()),
            (TimeKind::Discrete, Verdict::Proved)
        );
        assert_eq!(Model::read_in(TimeKind::Dense, FISCHER, &[]).unwrap().time(), TimeKind::Dense);
    }

    #[test]
    fn ws1s_is_decided() {
        let decide = |text| decide_ws1s(text, &Options::default()).unwrap();
        assert_eq!(decide("var1 x; x < x + 1;").verdict, Satisfiability::Valid);
        assert_eq!(decide("var1 x; x < x;").verdict, Satisfiability::Unsatisfiable);
        assert_eq!(decide("var1 x; x = 2;").example.unwrap()["x"], Value::Int(2));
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
