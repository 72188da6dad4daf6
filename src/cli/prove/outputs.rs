//! The files that `dta prove` can write.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use crate::budget::Limits;
use crate::cli::Console;
use crate::cli::options::ModelOptions;
use crate::cli::output_file::OutputFile;
use crate::cli::overwrite::{Contents, Overwrite};
use crate::export::itf;
use crate::report::text::proof::saved::ProofFile;
use crate::report::text::words::{join, names};
use crate::report::{Goal, html};
use crate::source::{Diagnostic, Severity, Sources};

#[derive(Args)]
#[command(next_help_heading = "Files to write")]
pub struct OutputOptions {
    /// Write the proofs, with any lemmas that were found, as a file that includes the model
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    save: Option<PathBuf>,
    /// Write the verdicts, the proofs and diagrams of the model as one web page
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    html: Option<PathBuf>,
    /// Write the first run that breaks a goal, or else a lemma, in the Informal Trace Format
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    itf: Option<PathBuf>,
    #[command(flatten)]
    overwrite: Overwrite,
}

pub struct Outputs<'a> {
    model: &'a ModelOptions,
    /// With the path by which it includes the model.
    proof: Option<(OutputFile, String)>,
    html: Option<OutputFile>,
    itf: Option<OutputFile>,
}

impl OutputOptions {
    /// Refuses now what could not be written later.
    pub fn prepare<'a>(&self, model: &'a ModelOptions, sources: &Sources) -> Result<Outputs<'a>, Diagnostic> {
        let mut paths = Vec::new();
        let mut open = |path: &Option<PathBuf>, contents| {
            let Some(path) = path else { return Ok(None) };
            let file = self.overwrite.open(path, contents, sources)?;
            if paths.contains(&file.path) {
                return Err(Diagnostic::error(format!("two options would both write `{}`", file.name)));
            }
            paths.push(file.path.clone());
            Ok(Some(file))
        };
        let proof = open(&self.save, Contents::Proof)?
            .map(|file| include_path(&model.file, &file.path).map(|include| (file, include)));
        Ok(Outputs {
            model,
            proof: proof.transpose()?,
            html: open(&self.html, Contents::Other)?,
            itf: open(&self.itf, Contents::Other)?,
        })
    }
}

impl Outputs<'_> {
    pub fn show_needs(&self) -> bool {
        self.html.is_some()
    }

    /// A file that cannot be written is an error, but the results stand and the other files are still written.
    pub fn write(&self, console: &mut Console, goals: &[Goal], limits: &Limits) {
        limits.announce("writing the output files");
        if self.proof.is_some() && !goals.iter().all(|goal| goal.can_be_saved()) {
            let lost = names(goals.iter().filter(|goal| !goal.can_be_saved()).map(|goal| goal.name()));
            console.diagnose(
                Diagnostic::warning(format!("--save leaves out {lost}: a `.dta` file cannot state a query or labels"))
                    .note("put a query among the model's own, or give the goal with --assert"),
            );
        }
        let proof = self.proof.as_ref().map(|(file, include)| self.write_proof(file, include, goals));
        let itf = self.itf.as_ref().map(|file| self.write_itf(file, goals));
        let html = self.html.as_ref().map(|file| write_html(file, console, goals));
        for written in [proof, html, itf].into_iter().flatten() {
            console.diagnose(written.unwrap_or_else(|problem| problem));
        }
    }

    fn write_proof(&self, file: &OutputFile, include: &str, goals: &[Goal]) -> Result<Diagnostic, Diagnostic> {
        let proof = ProofFile::new(goals, include, &self.model.definitions, self.model.beyond_a_file())
            .ok_or_else(|| Diagnostic::warning(format!("`{}` is not written: there is no proof to save", file.name)))?;
        let own_name = file.path.file_name().unwrap_or_default().to_string_lossy();
        file.write(&proof.text(&own_name))?;
        let what = if proof.is_finished() { "the proof" } else { "an unfinished proof" };
        Ok(wrote(what, file).note(format!("check it with: {}", proof.command(&file.name))))
    }

    fn write_itf(&self, file: &OutputFile, goals: &[Goal]) -> Result<Diagnostic, Diagnostic> {
        let violations = goals.iter().filter_map(|goal| Some((goal, goal.name(), goal.outcome.run()?)));
        let false_lemmas = goals.iter().flat_map(|goal| {
            goal.outcome.false_lemmas.iter().map(move |lemma| (goal, lemma.name.as_str(), &lemma.run))
        });
        let Some((goal, broken, run)) = violations.chain(false_lemmas).next() else {
            return Err(Diagnostic::warning(format!("`{}` is not written: no run breaks a goal or lemma", file.name)));
        };
        let is_witness = broken == goal.name() && !goal.outcome.attempt.goal.is_claim();
        let description = format!("a run that {} `{broken}`", if is_witness { "attains" } else { "breaks" });
        let mut trace = itf::trace(&goal.outcome.attempt.fts, run, &self.model.file.to_string_lossy(), &description);
        if let Some(start) = goal.outcome.tail.and_then(|tail| tail.start(run)) {
            trace["loop"] = start.into();
        }
        file.write(&format!("{trace:#}\n"))?;
        Ok(wrote(&description, file))
    }
}

fn write_html(file: &OutputFile, console: &Console, goals: &[Goal]) -> Result<Diagnostic, Diagnostic> {
    file.write(&html::page(goals, console.diagnostics()))?;
    Ok(wrote("the page", file))
}

fn wrote(what: &str, file: &OutputFile) -> Diagnostic {
    Diagnostic::new(Severity::Note, format!("wrote {what} to `{}`", file.name))
}

/// The way from the folder of `proof`, which is absolute, to `model`. It holds when the two are moved together.
fn include_path(model: &Path, proof: &Path) -> Result<String, Diagnostic> {
    let in_a_file = model.canonicalize().ok().filter(|path| model != Path::new("-") && path.is_file());
    let model = in_a_file.ok_or_else(|| {
        Diagnostic::error("--save needs the model in a file, for the saved proof to include")
            .note("write the model to a file, and name that instead of standard input")
    })?;
    let folder = proof.parent().unwrap_or(proof);
    // Two paths that share only the root are unlikely to move together.
    let are_apart = folder.components().nth(1).is_some_and(|top| model.components().nth(1) != Some(top));
    let path = pathdiff::diff_paths(&model, folder).filter(|_| !are_apart).unwrap_or(model);
    let text = path.to_str().filter(|text| !text.contains(['"', '\n', '\r']));
    let text =
        text.ok_or_else(|| Diagnostic::error(format!("`{}` cannot be written in an `include`", path.display())))?;
    Ok(join(text.split(std::path::MAIN_SEPARATOR), "/"))
}
