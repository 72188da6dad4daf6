//! The texts that were read, and places in them.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::decode::{decode, with_plain_line_ends};
use super::{Diagnostic, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

/// A range of bytes in a file's decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// From the start of `self` to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

/// A place as an editor shows it: both count from 1, and the column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

#[derive(Debug)]
pub struct SourceFile {
    /// The name shown in messages.
    pub name: String,
    /// `None` for standard input and for text from the command line.
    pub path: Option<PathBuf>,
    /// Decoded, with `\n` for every line end.
    pub text: String,
}

/// Every text that one command has read. Cloning is cheap.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Arc<SourceFile>>,
}

impl Sources {
    pub fn has(&self, file: FileId) -> bool {
        (file.0 as usize) < self.files.len()
    }

    /// Reads and decodes a file. `-` is standard input.
    pub fn read(&mut self, path: &Path) -> Result<FileId, Diagnostic> {
        let path = (path != Path::new("-")).then(|| path.to_owned());
        let name = path.as_ref().map_or_else(|| "<stdin>".to_owned(), |path| shortened(path).display().to_string());
        match read_bytes(path.as_deref()) {
            Ok(bytes) => self.add_bytes(name, path, &bytes),
            Err(error) => Err(unreadable(&name, &cause_of(&error))),
        }
    }

    /// Decodes the contents of a file.
    pub fn add_bytes(&mut self, name: String, path: Option<PathBuf>, bytes: &[u8]) -> Result<FileId, Diagnostic> {
        if bytes.len() > limits::FILE_BYTES {
            return Err(unreadable(&name, &format!("it is larger than the limit of {} MB", limits::FILE_BYTES >> 20)));
        }
        let text = decode(bytes).map_err(|cause| unreadable(&name, cause).note("save it as plain text in UTF-8"))?;
        Ok(self.add(SourceFile { name, path, text: with_plain_line_ends(text) }))
    }

    /// Adds text that is in no file, such as a formula from the command line.
    pub fn add_text(&mut self, name: impl Into<String>, text: impl Into<String>) -> FileId {
        self.add(SourceFile { name: name.into(), path: None, text: with_plain_line_ends(text.into()) })
    }

    /// The path that `file` means when it includes `written`. It is never standard input.
    pub fn beside(&self, file: FileId, written: &str) -> PathBuf {
        let folder = self.file(file).path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let as_written = folder.join(written);
        // The file may have been written on Windows.
        let path = if as_written.exists() { as_written } else { folder.join(written.replace('\\', "/")) };
        if path == Path::new("-") { Path::new(".").join(path) } else { path }
    }

    fn add(&mut self, file: SourceFile) -> FileId {
        self.files.push(Arc::new(file));
        FileId(self.files.len() as u32 - 1)
    }

    pub fn file(&self, id: FileId) -> &Arc<SourceFile> {
        &self.files[id.0 as usize]
    }

    pub fn files(&self) -> impl Iterator<Item = &SourceFile> {
        self.files.iter().map(Arc::as_ref)
    }

    pub fn text(&self, span: Span) -> &str {
        &self.file(span.file).text[span.start..span.end]
    }

    /// The text as its author typed it, without the escapes that a file in XML has added.
    pub fn written(&self, span: Span) -> String {
        const ESCAPES: [(&str, &str); 9] = [
            ("<![CDATA[", ""),
            ("]]>", ""),
            ("&lt;", "<"),
            ("&gt;", ">"),
            ("&quot;", "\""),
            ("&apos;", "'"),
            ("&#10;", "\n"),
            ("&#13;", ""),
            ("&amp;", "&"),
        ];
        let is_markup = self.file(span.file).text.trim_start().starts_with('<');
        let escapes = ESCAPES.into_iter().filter(|_| is_markup);

        escapes.fold(self.text(span).to_owned(), |text, (escape, meaning)| text.replace(escape, meaning))
    }

    pub fn position(&self, span: Span) -> Position {
        let before = &self.file(span.file).text[..span.start];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        Position { line: before.matches('\n').count() + 1, column: before[line_start..].chars().count() + 1 }
    }
}

fn unreadable(name: &str, cause: &str) -> Diagnostic {
    Diagnostic::error(format!("cannot read `{name}`: {cause}"))
}

/// Without the `folder/..` pairs that includes pile up, unless a link makes them matter.
fn shortened(path: &Path) -> PathBuf {
    let mut short = PathBuf::new();
    for part in path.components() {
        if part == Component::ParentDir && short.file_name().is_some() && !short.is_symlink() {
            short.pop();
        } else {
            short.push(part);
        }
    }
    short
}

/// At most one byte more than the limit, as the input may never end.
fn read_bytes(path: Option<&Path>) -> io::Result<Vec<u8>> {
    let input: Box<dyn Read> = match path {
        Some(path) => Box::new(File::open(path)?),
        None => Box::new(io::stdin()),
    };
    let mut bytes = Vec::new();
    input.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn cause_of(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => "there is no such file".to_owned(),
        ErrorKind::IsADirectory => "it is a folder".to_owned(),
        kind => kind.to_string(),
    }
}
