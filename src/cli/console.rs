//! Where a command's output goes: results to standard output and diagnostics to standard error, or both into one
//! JSON document.

use std::io::{self, ErrorKind, IsTerminal, Write, stderr, stdout};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde_json::Value as Json;

use super::exit::{Exit, Refusal};
use super::progress::{Progress, decoration_allowed};
use crate::report::text::diagnostics;
use crate::report::{Colour, Document, json};
use crate::source::{Diagnostic, Severity, Sources, visible};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
}

/// What a command has to say so far. Whoever ends the command takes it: the command itself, or its supervisor.
#[derive(Default)]
struct Transcript {
    /// The fields of the JSON document, besides `schema` and `diagnostics`.
    fields: Json,
    diagnostics: Vec<Json>,
    has_error: bool,
    /// Set once standard output has failed, after which nothing more is written to it.
    output_error: Option<io::Error>,
    /// What is left to print if a limit ends the command now, and the exit code of what it has decided.
    unfinished: (String, Exit),
}

/// A clone writes to the same output.
#[derive(Clone)]
pub struct Console {
    /// Every text that the command has read.
    pub sources: Sources,
    format: Format,
    diagnostics: Vec<Diagnostic>,
    transcript: Arc<Mutex<Transcript>>,
    progress: Progress,
}

impl Console {
    pub fn new(format: Format, progress: Progress) -> Console {
        Console { sources: Sources::default(), format, diagnostics: Vec::new(), transcript: Arc::default(), progress }
    }

    fn transcript(&self) -> MutexGuard<'_, Transcript> {
        self.transcript.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn wants_json(&self) -> bool {
        self.format == Format::Json
    }

    /// Whether anything that is printed can still be read.
    pub fn is_open(&self) -> bool {
        self.transcript().output_error.is_none()
    }

    /// The diagnostics so far.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Under `--json` it prints nothing.
    pub fn print(&mut self, text: &str) {
        if !self.wants_json() {
            self.write(&mut self.transcript(), &visible(text));
        }
    }

    /// For a result that is text by nature. Under `--json` it becomes the field `text`.
    pub fn deliver(&mut self, text: &str) {
        if self.wants_json() { self.field("text", text) } else { self.print(text) }
    }

    /// The same for a document.
    pub fn deliver_document(&mut self, document: &Document) {
        if self.wants_json() {
            self.field("text", document.to_text(&self.sources, Colour::Off))
        } else {
            self.show(document)
        }
    }

    /// Under `--json` it prints nothing.
    pub fn show(&mut self, document: &Document) {
        if !self.wants_json() {
            let text = document.to_text(&self.sources, colour_for(&stdout()));
            self.write(&mut self.transcript(), &text);
        }
    }

    /// Sets a field of the JSON document, which is printed when the command ends.
    pub fn field(&mut self, name: &str, value: impl Into<Json>) {
        let value = value.into();
        self.transcript().fields[name] = value;
    }

    /// Replaces one element of a field that is an array.
    pub fn element(&mut self, name: &str, position: usize, value: Json) {
        self.transcript().fields[name][position] = value;
    }

    /// Says how the command ends if a limit cuts it short: with `text`, and with `exit` or else as unknown.
    pub fn if_cut_short(&mut self, text: String, exit: Exit) {
        self.transcript().unfinished = (text, exit);
    }

    /// An error makes the exit code 2, whatever the command goes on to return.
    pub fn diagnose(&mut self, diagnostic: Diagnostic) {
        if self.wants_json() {
            let fields = json::diagnostic(&self.sources, &diagnostic);
            self.transcript().diagnostics.push(fields);
        } else {
            self.complain(&diagnostic);
        }
        self.transcript().has_error |= diagnostic.severity == Severity::Error;
        self.diagnostics.push(diagnostic);
    }

    /// Shows a diagnostic without counting it against the command.
    pub fn complain(&self, diagnostic: &Diagnostic) {
        let text = diagnostics::diagnostic(&self.sources, diagnostic, colour_for(&stderr()));
        // There is nowhere left to report a failure of standard error.
        let _ = self.progress.suspend(|| stderr().write_all(text.as_bytes()));
    }

    /// Reports the errors of a command that could not do its work.
    pub(super) fn refuse(&mut self, Refusal(diagnostics): Refusal) -> Exit {
        self.transcript().fields = Json::Null;
        diagnostics.into_iter().for_each(|diagnostic| self.diagnose(diagnostic));
        Exit::BadInput
    }

    /// Ends the output, unless that has been done. A reader that closed the pipe has what it wanted, so the exit code
    /// stays as it is.
    pub(super) fn finish(&self, exit: Exit) -> Exit {
        self.end(&mut self.transcript(), exit)
    }

    /// Ends the output of a command that is still at work, and then the process.
    pub(super) fn cut_short(&self, warning: &Diagnostic) -> ! {
        let mut transcript = self.transcript();
        let (text, exit) = std::mem::take(&mut transcript.unfinished);
        if self.wants_json() {
            transcript.diagnostics.push(json::diagnostic(&self.sources, warning));
        } else {
            self.write(&mut transcript, &visible(&text));
            self.complain(warning);
        }
        std::process::exit(self.end(&mut transcript, exit.max(Exit::Unknown)).code().into())
    }

    fn end(&self, transcript: &mut Transcript, exit: Exit) -> Exit {
        self.progress.close();
        if self.wants_json() {
            let document = json::document(transcript.fields.take(), std::mem::take(&mut transcript.diagnostics));
            self.write(transcript, &document);
        }
        match transcript.output_error.replace(ErrorKind::BrokenPipe.into()) {
            Some(error) if error.kind() != ErrorKind::BrokenPipe => {
                self.complain(&Diagnostic::error(format!("cannot write to standard output: {error}")));
                Exit::BadInput
            }
            _ if transcript.has_error => Exit::BadInput,
            _ => exit,
        }
    }

    fn write(&self, transcript: &mut Transcript, text: &str) {
        if transcript.output_error.is_none() {
            let write = || stdout().write_all(text.as_bytes()).and_then(|()| stdout().flush());
            transcript.output_error = self.progress.suspend(write).err();
        }
    }
}

fn colour_for(stream: &impl IsTerminal) -> Colour {
    if stream.is_terminal() && decoration_allowed() { Colour::Ansi } else { Colour::Off }
}
