//! Where a command's output goes: results to standard output and diagnostics to standard error, or both into one
//! JSON document.

use std::io::{self, ErrorKind, IsTerminal, Write, stderr, stdout};

use serde_json::Value as Json;

use crate::report::{Colour, Document, json};
use crate::report::text::diagnostics;
use crate::source::{Diagnostic, Severity, Sources};
use super::{Exit, Refusal, progress};

pub struct Console {
    /// Every text that the command has read.
    pub sources: Sources,
    wants_json: bool,
    /// The fields of the JSON document, besides `schema` and `diagnostics`.
    fields: Json,
    diagnostics: Vec<Diagnostic>,
    /// Set once standard output has failed, after which nothing more is written to it.
    output_error: Option<io::Error>,
}

impl Console {
    pub fn new(wants_json: bool) -> Console {
        Console {
            sources: Sources::default(),
            wants_json,
            fields: Json::Null,
            diagnostics: Vec::new(),
            output_error: None,
        }
    }

    pub fn wants_json(&self) -> bool {
        self.wants_json
    }

    /// Whether anything that is printed can still be read.
    pub fn is_open(&self) -> bool {
        self.output_error.is_none()
    }

    /// The diagnostics so far.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Prints `text` as it is. Under `--json` it prints nothing.
    pub fn print(&mut self, text: &str) {
        if !self.wants_json {
            self.write(text);
        }
    }

    /// For a result that is text by nature. Under `--json` it becomes the field `text`.
    pub fn deliver(&mut self, text: &str) {
        if self.wants_json { self.field("text", text) } else { self.write(text) }
    }

    /// The same for a document.
    pub fn deliver_document(&mut self, document: &Document) {
        let colour = if self.wants_json { Colour::Off } else { colour_for(&stdout()) };
        self.deliver(&document.to_text(&self.sources, colour));
    }

    /// Under `--json` it prints nothing.
    pub fn show(&mut self, document: &Document) {
        if !self.wants_json {
            self.write(&document.to_text(&self.sources, colour_for(&stdout())));
        }
    }

    /// Sets a field of the JSON document, which is printed when the command ends.
    pub fn field(&mut self, name: &str, value: impl Into<Json>) {
        self.fields[name] = value.into();
    }

    /// An error makes the exit code 2, whatever the command goes on to return.
    pub fn diagnose(&mut self, diagnostic: Diagnostic) {
        if !self.wants_json {
            self.complain(&diagnostic);
        }
        self.diagnostics.push(diagnostic);
    }

    /// Ends the command. A reader that closed the pipe has what it wanted, so the exit code stays as it is.
    pub(super) fn finish(mut self, result: Result<Exit, Refusal>) -> Exit {
        progress::close();
        let exit = result.unwrap_or_else(|Refusal(diagnostics)| {
            self.fields = Json::Null;
            diagnostics.into_iter().for_each(|diagnostic| self.diagnose(diagnostic));
            Exit::BadInput
        });
        if self.wants_json {
            let document = json::document(self.fields.take(), &self.sources, &self.diagnostics);
            self.write(&format!("{document:#}\n"));
        }
        match &self.output_error {
            Some(error) if error.kind() != ErrorKind::BrokenPipe => {
                self.complain(&Diagnostic::error(format!("cannot write to standard output: {error}")));
                Exit::BadInput
            }
            _ if self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error) => Exit::BadInput,
            _ => exit,
        }
    }

    fn write(&mut self, text: &str) {
        if self.is_open() {
            let _paused = progress::pause();
            self.output_error = stdout().write_all(text.as_bytes()).and_then(|()| stdout().flush()).err();
        }
    }

    /// Shows a diagnostic without counting it against the command.
    pub fn complain(&self, diagnostic: &Diagnostic) {
        let text = diagnostics::diagnostic(&self.sources, diagnostic, colour_for(&stderr()));
        let _paused = progress::pause();
        // There is nowhere left to report a failure of standard error.
        let _ = stderr().write_all(text.as_bytes());
    }
}

/// Whether the environment lets a terminal have colour and a progress line.
pub(super) fn decoration_allowed() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

fn colour_for(stream: &impl IsTerminal) -> Colour {
    if stream.is_terminal() && decoration_allowed() { Colour::Ansi } else { Colour::Off }
}
