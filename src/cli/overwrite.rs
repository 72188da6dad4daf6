//! Which files an output may replace. A model or a proof may be the only copy of somebody's work.

use std::path::Path;

use clap::Args;

use super::output_file::{OutputFile, cannot_write};
use crate::report::text::proof::saved;
use crate::source::{Diagnostic, Sources};
use crate::{export, syntax};

const MODEL_EXTENSIONS: [&str; 2] = ["dta", "mona"];

#[derive(Args)]
pub struct Overwrite {
    /// Let an output replace a model, or a proof that --save did not write
    #[arg(long)]
    force: bool,
}

/// What an output holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Contents {
    Proof,
    Other,
}

impl Overwrite {
    pub fn open(&self, path: &Path, contents: Contents, sources: &Sources) -> Result<OutputFile, Diagnostic> {
        let file = OutputFile::new(path, sources)?;
        match (!self.force).then(|| work_in(&file.path, contents)).flatten() {
            Some(what) => Err(cannot_write(&file.name, format!("it holds {what}")).note(
                "name the output after its option, as in `--html page.html`; or use --force to replace the file",
            )),
            None => Ok(file),
        }
    }
}

/// What would be lost with the file, if it is anything that dta did not make.
fn work_in(path: &Path, contents: Contents) -> Option<&'static str> {
    let extension = path.extension().and_then(|it| it.to_str()).unwrap_or_default().to_lowercase();
    let is_named_so = MODEL_EXTENSIONS.contains(&extension.as_str());
    let mut sources = Sources::default();
    let Ok(file) = sources.read(path.is_file().then_some(path)?) else { return is_named_so.then_some("a model") };
    let text = &sources.file(file).text;
    match saved::authorship(text) {
        saved::Authorship::Saved => return (contents != Contents::Proof).then_some("a proof"),
        saved::Authorship::Edited => return Some("a proof that was edited after it was saved"),
        saved::Authorship::Other => {}
    }
    let is_json = text.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'));
    let is_output = is_json || text.starts_with("<!doctype html>") || export::is_obligation(text);
    (!is_output
        && ((is_named_so && text.contains([':', '=', ';', '"', '{'])) || syntax::looks_like_model(&sources, file)))
    .then_some("a model")
}
