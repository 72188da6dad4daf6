//! Files that a command writes. None replaces a file that was read, and none is ever left half written.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use crate::source::{Diagnostic, Sources};

/// The temporary files that are being written.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

const STREAMS: [&str; 3] = ["/dev/stdout", "/dev/stderr", "/dev/fd"];

pub struct OutputFile {
    /// As the user wrote it.
    pub name: String,
    /// Absolute, with links followed, so that a link is written through and not replaced.
    pub path: PathBuf,
    /// It was named as an open stream, such as `/dev/stdout`, whose file may hold the report already.
    is_stream: bool,
}

impl OutputFile {
    /// Looks for what would stop the write, so that a command can refuse before it does long work.
    pub fn new(path: &Path, sources: &Sources) -> Result<OutputFile, Diagnostic> {
        let name = path.display().to_string();
        if path == Path::new("-") {
            return Err(cannot_write(&name, "standard output has the report").note("give the name of a file"));
        }
        if name.ends_with(std::path::is_separator) {
            return Err(cannot_write(&name, "it is the name of a folder"));
        }
        let resolved = resolve(path).map_err(|error| cannot_write(&name, error))?;
        // A model on standard input may have been redirected from the very file.
        let mut read = sources.files().map(|file| file.path.as_deref().unwrap_or(Path::new("/dev/stdin")));
        if resolved.is_file() && read.any(|input| fs::canonicalize(input).is_ok_and(|input| input == resolved)) {
            return Err(cannot_write(&name, "this command reads it").note("choose another name for the output"));
        }
        match fs::metadata(&resolved) {
            Ok(old) if old.is_dir() => Err(cannot_write(&name, "it is a folder")),
            Ok(old) if old.permissions().readonly() => Err(cannot_write(&name, "it is read-only")),
            _ => Ok(OutputFile {
                name,
                path: resolved,
                is_stream: STREAMS.iter().any(|stream| path.starts_with(stream)),
            }),
        }
    }

    pub fn write(&self, contents: &str) -> Result<(), Diagnostic> {
        write_together([Ok((self, contents.to_owned()))])
    }

    /// A file beside this one with the contents. `None` if they were written to a stream, which cannot be replaced.
    fn draft(&self, contents: &str) -> io::Result<Option<TempPath>> {
        let old = fs::metadata(&self.path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file() || self.is_stream) {
            return fs::File::options().append(true).open(&self.path)?.write_all(contents.as_bytes()).map(|()| None);
        }
        // Unlike a private temporary file, one made by `create_new` gets the permissions of any new file.
        let (folder, mut drafts) = (self.path.parent().unwrap_or(&self.path), drafts());
        let mut draft = tempfile::Builder::new().prefix(".dta-").make_in(folder, |path| fs::File::create_new(path))?;
        drafts.push(draft.path().to_owned());
        drop(drafts);
        let replaces = old.is_some();
        old.map_or(Ok(()), |old| draft.as_file().set_permissions(old.permissions()))?;
        draft.write_all(contents.as_bytes())?;
        if replaces {
            // A crash must not leave less than there was.
            draft.as_file().sync_data()?;
        }
        Ok(Some(draft.into_temp_path()))
    }
}

/// No file changes before the contents of all are on the disk.
pub fn write_together<'a>(
    files: impl IntoIterator<Item = Result<(&'a OutputFile, String), Diagnostic>>,
) -> Result<(), Diagnostic> {
    let failure = |file: &OutputFile, error: io::Error| cannot_write(&file.name, cause_of(&error));
    let mut ready = Vec::new();
    for file in files {
        let (file, contents) = file?;
        ready.extend(file.draft(&contents).map_err(|error| failure(file, error))?.map(|draft| (file, draft)));
    }
    let mut drafts = drafts();
    drafts.clear();
    ready.into_iter().try_for_each(|(file, draft)| draft.persist(&file.path).map_err(|it| failure(file, it.error)))
}

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a process that is about to end. No file is written for as long as the result lives.
pub fn discard_drafts() -> impl Sized {
    let drafts = drafts();
    drafts.iter().for_each(|draft| drop(fs::remove_file(draft)));
    drafts
}

fn resolve(path: &Path) -> Result<PathBuf, &'static str> {
    fs::canonicalize(path).or_else(|_| {
        let name = path.file_name().ok_or("it is not the name of a file")?;
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let folder = fs::canonicalize(folder).ok().filter(|folder| folder.is_dir());
        Ok(folder.ok_or("its folder does not exist")?.join(name))
    })
}

/// Why a file or a folder could not be made.
pub fn cause_of(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "nothing can be made in that place".to_owned(),
        io::ErrorKind::AlreadyExists => "a file has that name".to_owned(),
        kind => kind.to_string(),
    }
}

pub fn cannot_write(name: &str, reason: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("cannot write `{name}`: {reason}"))
}
