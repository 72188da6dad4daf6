//! `dta export`

use super::options;
use crate::report::text::words::names;
use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};
use serde_json::Value as Json;

use super::options::{GoalOptions, LimitOptions, ModelOptions};
use super::output_file::{OutputFile, cause_of, write_together};
use super::overwrite::{Contents, Overwrite};
use super::{Console, Exit, Refusal};
use crate::budget::Limits;
use crate::export::{Format, Statement, file_stem};
use crate::lint::Thoroughness;
use crate::report::text::words::{count, quote};
use crate::rule::{Attempt, Obligation};
use crate::source::Diagnostic;

/// Write one file for each obligation, for MONA or an SMT solver to check
#[derive(Args)]
#[command(after_help = "\
Examples:
  dta export stream.dta --format smtlib --out stream
  dta export stream.dta --invariant latency -D SCALE=1 --format mona --out latency")]
pub struct Export {
    #[command(flatten)]
    model: ModelOptions,
    /// The language of the files
    #[arg(long, value_enum)]
    format: Target,
    /// The folder for the files, which is made if it is missing
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: PathBuf,
    #[command(flatten)]
    goals: GoalOptions,
    #[command(flatten)]
    overwrite: Overwrite,
    #[command(flatten)]
    pub limits: LimitOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// WS1S formulas, each valid when its obligation is
    Mona,
    /// SMT-LIB 2.6 scripts, each `unsat` when its obligation is valid
    Smtlib,
}

impl Export {
    pub fn run(&self, console: &mut Console, limits: &Limits) -> Result<Exit, Refusal> {
        if self.out.as_os_str() == "-" {
            return Err(Diagnostic::error("--out needs a folder, as each obligation has a file of its own").into());
        }
        let verifier = self.model.verifier(Thoroughness::Prove, limits, console)?;
        let goals = self.goals.require(&verifier.model, console)?;
        self.goals.refuse_temporal(&verifier.model)?;
        limits.announce("writing the obligations");
        let (format, success) = match self.format {
            Target::Mona => (Format::Mona, "`mona -q FILE` says \"Formula is valid\""),
            Target::Smtlib => (Format::Smtlib, "a solver, as in `z3 FILE`, answers `unsat`"),
        };
        let attempts =
            options::obligations(&verifier, &goals, &self.limits.settings(options::Solver::Auto, limits), console);
        if attempts.is_empty() && verifier.model.sizes.is_some() {
            return Err(Diagnostic::error("there is nothing to export for every size")
                .note("give one size with -D")
                .into());
        }
        let obligations = || attempts.iter().flat_map(|it| it.obligations().into_iter().map(move |one| (it, one)));
        // Not even the folder is made unless every obligation can be written.
        obligations().try_for_each(|(attempt, obligation)| text(attempt, obligation, format).map(drop))?;
        let folder = self.out.display();
        fs::create_dir_all(&self.out)
            .map_err(|error| Diagnostic::error(format!("cannot make the folder `{folder}`: {}", cause_of(&error))))?;
        let mut taken = BTreeSet::new();
        let path = |(attempt, obligation)| {
            self.out.join(format!("{}.{}", unique(file_stem(attempt, obligation), &mut taken), format.extension()))
        };
        let files = obligations().map(path).map(|path| self.overwrite.open(&path, Contents::Other, &console.sources));
        let files = files.collect::<Result<Vec<_>, _>>()?;
        let texts = obligations().map(|(attempt, obligation)| text(attempt, obligation, format));
        write_together(files.iter().zip(texts).map(|(file, text)| Ok((file, text?))))?;
        self.mention_others(&files, format, console);
        console.field("files", files.iter().map(|file| file.name.as_str()).collect::<Json>());
        let written = count(files.len(), "obligation");
        let (covered, left): (Vec<_>, Vec<_>) = goals
            .iter()
            .map(|goal| goal.name.as_str())
            .partition(|name| attempts.iter().any(|it| it.goal.name == *name));
        let worth = match (covered.is_empty(), left.is_empty()) {
            (true, _) => "No proof is exported.".to_owned(),
            (_, true) => format!("The proof holds if {success} for each file."),
            _ => format!(
                "The proof of {} holds if {success} for each file. It leaves out {}.",
                names(covered),
                names(left)
            ),
        };
        console.print(&format!("Wrote {written} to `{folder}`.\n{worth}\n"));
        Ok(Exit::Success)
    }

    /// Files from an earlier export are the user's to delete, but would be checked along with the new ones.
    fn mention_others(&self, written: &[OutputFile], format: Format, console: &mut Console) {
        let paths = fs::read_dir(&self.out).into_iter().flatten().flatten().map(|entry| entry.path());
        let alike = paths.filter(|path| path.extension().is_some_and(|extension| extension == format.extension()));
        if let others @ 1.. = alike.count().saturating_sub(written.len()) {
            let others = count(others, &format!("other .{} file", format.extension()));
            console.diagnose(Diagnostic::warning(format!("`{}` also holds {others}", self.out.display())));
        }
    }
}

fn text(attempt: &Attempt, obligation: Obligation, format: Format) -> Result<String, Diagnostic> {
    Statement::of(attempt, obligation).text(format).map_err(|refused| {
        let (tool, other) = match format {
            Format::Mona => ("MONA", "; --format smtlib can express all linear arithmetic"),
            Format::Smtlib => ("SMT-LIB's linear arithmetic", ""),
        };
        Diagnostic::error(format!("{tool} cannot express {}: {}", quote(&refused.atom), refused.reason))
            .note(format!("it is part of {}, in the proof of {}", attempt.describe(obligation), attempt.goal.name))
            .note(format!("nothing was written{other}"))
    })
}

/// Some file systems ignore letter case.
fn unique(stem: String, taken: &mut BTreeSet<String>) -> String {
    let numbered = (2..usize::MAX).map(|number| format!("{stem}-{number}"));
    std::iter::once(stem.clone()).chain(numbered).find(|name| taken.insert(name.to_lowercase())).unwrap_or(stem)
}
