//! Options that several commands share.

use crate::model::TimeKind;
use crate::model::{Definition, Purpose};
use crate::rule::Attempt;
use crate::source::Severity;
use crate::source::{FileId, normal_name};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum, ValueHint};

use super::{Console, Refusal};
use crate::budget::Limits;
use crate::lint::Thoroughness;
use crate::model::{Assertion, AssertionKind, Definitions, Model};
use crate::report::goal_named;
use crate::rule::Settings;
use crate::solver::Strategy;
use crate::source::{Diagnostic, fresh_name};
use crate::verify::Verifier;

/// The name of a goal given by `--assert`.
const ASSERTED: &str = "assertion";

#[derive(Args)]
pub struct ModelOptions {
    /// The model (.dta, Uppaal's .xml or .xta, TChecker's .tck), or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// Give a constant or a parameter a value, or a range such as 2.. or 2..100 (repeatable)
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = definition)]
    pub definitions: Vec<(String, Definition)>,
    /// Overrule the kind of time that the model has
    #[arg(long, value_enum, value_name = "KIND")]
    time: Option<Time>,
    /// Take an Uppaal model's queries from this file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    queries: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Time {
    /// Whole numbers
    Discrete,
    /// Real numbers
    Dense,
}

impl ModelOptions {
    pub fn read(&self, purpose: Purpose, console: &mut Console) -> Result<Model, Refusal> {
        let file = console.sources.read(&self.file)?;
        let mut definitions = Definitions::from_iter(self.definitions.iter().cloned())
            .with_time(self.time())
            .with_queries(self.queries.clone());
        definitions.purpose = purpose;
        Ok(Model::load(&mut console.sources, file, &definitions)?)
    }

    pub fn time(&self) -> Option<TimeKind> {
        self.time.map(|time| match time {
            Time::Discrete => TimeKind::Discrete,
            Time::Dense => TimeKind::Dense,
        })
    }

    /// The arguments that a file which includes the model needs too, as it cannot state them.
    pub fn beyond_a_file(&self) -> Vec<String> {
        let time = self.time().filter(|time| *time == TimeKind::Discrete).map(|time| ("--time", time.to_string()));
        let queries = self.queries.as_ref().map(|path| ("--queries", path.display().to_string()));
        time.into_iter().chain(queries).flat_map(|(option, value)| [option.to_owned(), value]).collect()
    }

    /// Reads the model, and reports the warnings that need no solver.
    pub fn load(&self, console: &mut Console) -> Result<Model, Refusal> {
        let model = self.read(Purpose::Any, console)?;
        model.warnings.iter().for_each(|warning| console.diagnose(warning.clone()));
        Ok(model)
    }

    /// Reads and checks the model, and reports every warning.
    pub fn verifier(
        &self,
        thoroughness: Thoroughness,
        limits: &Limits,
        console: &mut Console,
    ) -> Result<Verifier, Refusal> {
        checked(self.read(Purpose::Any, console)?, thoroughness, limits, console)
    }
}

/// Checks `model`, and reports every warning.
pub fn checked(
    model: Model,
    thoroughness: Thoroughness,
    limits: &Limits,
    console: &mut Console,
) -> Result<Verifier, Refusal> {
    let verifier = Verifier::new(model, thoroughness, limits)?;
    verifier.warnings.iter().for_each(|warning| console.diagnose(warning.clone()));
    Ok(verifier)
}

fn definition(text: &str) -> Result<(String, Definition), String> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE, such as N=8")?;
    Ok((name.trim().to_owned(), value.parse()?))
}

#[derive(Args)]
pub struct FormulaOptions {
    /// The file with the formula, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Replace the definition of a constant (repeatable)
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = constant)]
    constants: Vec<(String, i64)>,
    /// Take this formula in place of the file's
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    formula: Option<String>,
}

impl FormulaOptions {
    /// The file, and the text of `--formula`.
    pub fn read(&self, console: &mut Console) -> Result<(FileId, Option<FileId>), Refusal> {
        let file = console.sources.read(&self.file)?;
        Ok((file, self.formula.as_ref().map(|text| console.sources.add_text("<formula>", text))))
    }

    pub fn constants(&self) -> std::collections::BTreeMap<String, i64> {
        self.constants.iter().map(|(name, value)| (normal_name(name), *value)).collect()
    }
}

fn constant(text: &str) -> Result<(String, i64), String> {
    match definition(text)? {
        (name, Definition::Value(value)) => Ok((name, value)),
        _ => Err("a formula is decided for one value at a time".to_owned()),
    }
}

#[derive(Args)]
pub struct GoalOptions {
    /// Take only this goal or lemma (repeatable)
    #[arg(long = "invariant", visible_alias = "goal", value_name = "NAME")]
    names: Vec<String>,
    /// Take this formula as a goal, named `assertion`
    #[arg(long = "assert", value_name = "FORMULA", allow_hyphen_values = true)]
    formulas: Vec<String>,
    /// Take this query in Uppaal's syntax as a goal, named `query1` and so on (repeatable)
    #[arg(long = "query", value_name = "QUERY", allow_hyphen_values = true)]
    query: Vec<String>,
    /// Take as a goal, named `labels`, that no state of a TChecker model has all these labels
    #[arg(long, value_name = "A,B")]
    labels: Option<String>,
}

impl GoalOptions {
    pub fn are_given(&self) -> bool {
        !self.names.is_empty() || !self.formulas.is_empty() || !self.query.is_empty() || self.labels.is_some()
    }

    /// Whether each formula from the command line has a meaning in `model`.
    pub fn can_be_stated(&self, model: &Model, sources: &crate::source::Sources) -> bool {
        self.formulas
            .iter()
            .all(|it| model.parse_assertion(&mut sources.clone(), ASSERTED, AssertionKind::Invariant, it).is_ok())
    }

    /// The goals asked for, or else every invariant and property. There may be none.
    pub fn select(&self, model: &Model, console: &mut Console) -> Result<Vec<Assertion>, Refusal> {
        if !self.are_given() {
            return Ok(model.goals().cloned().collect());
        }
        let mut goals: Vec<Assertion> = Vec::new();
        for name in &self.names {
            if goals.iter().all(|goal| goal.name != *name) {
                goals.push(goal_named(model, name)?.clone());
            }
        }
        for formula in &self.formulas {
            let taken = |name: &str| model.is_declared(name) || goals.iter().any(|goal| goal.name == name);
            let name = fresh_name(ASSERTED, taken);
            let (goal, warnings) =
                model.parse_with_warnings(&mut console.sources, &name, AssertionKind::Invariant, formula)?;
            warnings.into_iter().for_each(|warning| console.diagnose(warning));
            goals.push(goal);
        }
        let fresh = |stem: &str, goals: &[Assertion]| {
            fresh_name(stem, |name| model.assertion(name).is_some() || goals.iter().any(|goal| goal.name == name))
        };
        for (number, query) in (1..).zip(&self.query) {
            let (asked, warnings) =
                model.parse_query(&mut console.sources, &fresh(&format!("query{number}"), &goals), query)?;
            warnings.into_iter().for_each(|warning| console.diagnose(warning));
            goals.extend(asked);
        }
        if let Some(list) = &self.labels {
            goals.push(model.parse_labels(&mut console.sources, &fresh("labels", &goals), list)?);
        }
        Ok(goals)
    }

    /// For a command that is about obligations. It passes over a temporal property, unless that is asked for.
    pub fn refuse_temporal(&self, model: &Model) -> Result<(), Diagnostic> {
        match self.names.iter().filter_map(|name| goal_named(model, name).ok()).find(|goal| goal.is_temporal()) {
            Some(goal) => Err(Diagnostic::error(format!(
                "`{}` is about endless runs, which this command cannot state",
                goal.name
            ))
            .at(goal.span)
            .note("`dta prove` decides it; a `leadsto` with `within` has obligations")),
            None => Ok(()),
        }
    }

    /// As [`GoalOptions::select`], for a command that has nothing to do without a goal.
    pub fn require(&self, model: &Model, console: &mut Console) -> Result<Vec<Assertion>, Refusal> {
        let goals = self.select(model, console)?;
        if !goals.is_empty() {
            return Ok(goals);
        }
        if model.is_imported() && model.stated().next().is_none() {
            let advice = "give one with --query 'A[] not deadlock', or for a TChecker model with --labels a,b";
            return Err(Diagnostic::error("there is no goal: the model has no query").note(advice).into());
        }
        let error = Diagnostic::error("there is no goal: the model has no `invariant` and no `property`")
            .note("add a line such as `invariant safe: FORMULA`, or give one with --assert 'FORMULA'");
        Err(match model.stated().next() {
            Some(lemma) => error.note(format!("a lemma is a goal only if asked for: --invariant {}", lemma.name)),
            None => error,
        }
        .into())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitOptions {
    /// Stop after this long, and answer `unknown` for what is left
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Stop when the process holds this much memory
    #[arg(long, value_name = "MB", default_value = "4096")]
    memory: NonZeroUsize,
    /// Use at most this many threads; the result does not depend on it [default: all cores]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl LimitOptions {
    /// Starts the clock.
    pub fn start(&self) -> Limits {
        Limits::new(self.timeout, Some(self.memory.get()))
    }

    pub fn settings(&self, solver: Solver, limits: &Limits) -> Settings {
        let jobs = self.jobs.or_else(|| std::thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN);
        let strategy = if solver == Solver::Auto { Strategy::Auto } else { Strategy::Automata };
        Settings { strategy, jobs, limits: limits.clone() }
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("write a number of seconds, such as 10 or 0.5")
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Solver {
    /// Arithmetic and instantiation first, and automata for what they leave
    Auto,
    /// WS1S automata alone
    Automata,
}

/// What the rule has to check for `goals`, with a note on each that a run answers.
pub fn obligations(
    verifier: &Verifier,
    goals: &[Assertion],
    settings: &Settings,
    console: &mut Console,
) -> Vec<Attempt> {
    let attempt = |goal: &Assertion| {
        let note = |why| Diagnostic::new(Severity::Note, format!("`{}` has no obligations, as {why}", goal.name));
        verifier.obligations(goal, settings).map_err(|why| console.diagnose(note(why))).ok()
    };
    let mut seen = std::collections::BTreeSet::new();
    goals.iter().filter_map(attempt).flatten().filter(|it| seen.insert(it.goal.name.clone())).collect()
}
