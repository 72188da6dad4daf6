//! Running the binary, in a folder of the project or in a scratch folder.

use std::fmt;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value as Json;
use tempfile::TempDir;

pub use crate::tools::installed;

/// A path inside the project.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub struct Output {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    #[track_caller]
    pub fn exits(self, code: i32) -> Output {
        assert_eq!(self.code, code, "{self}");
        self
    }

    #[track_caller]
    pub fn json(&self) -> Json {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}\n{self}"))
    }

    /// Those fields of each result of `prove --json`, with `-` for one that is missing.
    #[track_caller]
    pub fn results(&self, fields: &[&str]) -> Vec<String> {
        let shown = |value: Option<&Json>| value.map_or("-".to_owned(), |it| it.to_string().replace('"', ""));
        let row = |result: &Json| Vec::from_iter(fields.iter().map(|field| shown(result.get(field)))).join(" ");
        self.json()["results"].as_array().unwrap_or_else(|| panic!("{self}")).iter().map(row).collect()
    }

    /// Asserts that either stream has `text`, wherever its lines were broken.
    #[track_caller]
    pub fn says(self, text: &str) -> Output {
        let all = self.to_string();
        assert!(all.split_whitespace().collect::<Vec<_>>().join(" ").contains(text), "no `{text}` in:\n{all}");
        self
    }
}

/// All that the user sees, for a snapshot.
impl fmt::Display for Output {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "exit {}", self.code)?;
        let streams = [("stderr", &self.stderr), ("stdout", &self.stdout)];
        streams.iter().filter(|(_, text)| !text.is_empty()).try_for_each(|(name, text)| write!(f, "--- {name}\n{text}"))
    }
}

/// `dta ARGUMENTS` in `folder`, not yet started. The arguments are split as a shell would split them.
pub fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dta"));
    command.args(shlex::split(arguments).expect("balanced quotes")).current_dir(folder);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Runs `command`, whose standard input is a pipe, to its end.
pub fn finish(command: &mut Command, input: &[u8]) -> Output {
    let mut child = command.spawn().expect("the program starts");
    let mut stdin = child.stdin.take().expect("a pipe");
    let output = std::thread::scope(|scope| {
        // A program may end without reading its input.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().expect("the program ends")
    });
    let text = |bytes| String::from_utf8(bytes).expect("output in UTF-8");
    let code = output.status.code().unwrap_or_else(|| panic!("ended by {}", output.status));
    Output { code, stdout: text(output.stdout), stderr: text(output.stderr) }
}

pub fn dta_in(folder: &Path, arguments: &str) -> Output {
    finish(&mut command(folder, arguments), b"")
}

/// Runs `dta ARGUMENTS` in `dta-examples/`.
pub fn dta(arguments: &str) -> Output {
    piped("", arguments)
}

/// The same, with `input` on standard input.
pub fn piped(input: &str, arguments: &str) -> Output {
    finish(&mut command(&project("dta-examples"), arguments), input.as_bytes())
}

/// A temporary folder.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(TempDir::new().expect("a temporary folder"))
    }

    /// With copies of those files of `dta-examples/`.
    pub fn with_examples(names: &[&str]) -> Scratch {
        let scratch = Scratch::new();
        for name in names {
            scratch.write(name, fs::read(project("dta-examples").join(name)).expect("an example"));
        }
        scratch
    }

    /// With copies of those folders of the project.
    pub fn with_folders(folders: &[&str]) -> Scratch {
        let scratch = Scratch::new();
        let mut pending: Vec<String> = folders.iter().map(|folder| (*folder).to_owned()).collect();
        while let Some(name) = pending.pop() {
            match fs::read_dir(project(&name)) {
                Ok(entries) => {
                    pending.extend(entries.flatten().map(|entry| format!("{name}/{}", entry.file_name().display())))
                }
                Err(_) => _ = scratch.write(&name, fs::read(project(&name)).expect("a file")),
            }
        }
        scratch
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Scratch {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().expect("a folder")).and_then(|()| fs::write(path, contents)).expect("a write");
        self
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path().join(name)).expect("a file that was written")
    }

    pub fn dta(&self, arguments: &str) -> Output {
        dta_in(self.path(), arguments)
    }
}

/// The script in `tests/peers` that runs a package from PyPI, if that is installed.
pub fn python_peer(package: &str) -> Option<Command> {
    let import = Command::new("python3").args(["-c", &format!("import {package}")]).output();
    let mut script = Command::new("python3");
    script.arg(project(&format!("tests/peers/run_{package}.py")));
    crate::tools::is_there(package, import.is_ok_and(|import| import.status.success())).then_some(script)
}
