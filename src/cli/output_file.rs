//! Files that a command writes. None replaces a file that was read, and none is ever left half written.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::source::{Diagnostic, Sources};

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
        let written = match fs::metadata(&self.path) {
            // A device or a pipe cannot be replaced, and has no contents to lose.
            Ok(old) if !old.is_file() || self.is_stream => fs::File::options()
                .append(true)
                .open(&self.path)
                .and_then(|mut file| file.write_all(contents.as_bytes())),
            old => self.replace(contents, old.ok().map(|old| old.permissions())),
        };
        written.map_err(|error| cannot_write(&self.name, cause_of(&error)))
    }

    fn replace(&self, contents: &str, permissions: Option<fs::Permissions>) -> io::Result<()> {
        // Unlike a private temporary file, one made by `create_new` gets the permissions of any new file.
        let folder = self.path.parent().unwrap_or(&self.path);
        let mut draft = tempfile::Builder::new().prefix(".dta-").make_in(folder, |path| fs::File::create_new(path))?;
        if let Some(permissions) = permissions {
            draft.as_file().set_permissions(permissions)?;
        }
        draft.write_all(contents.as_bytes())?;
        draft.as_file().sync_data()?;
        draft.persist(&self.path).map(drop).map_err(|failure| failure.error)
    }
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

fn cannot_write(name: &str, reason: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("cannot write `{name}`: {reason}"))
}
