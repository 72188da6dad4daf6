//! Outside tools, as independent judges.

use std::io::Write;
use std::process::Command;

/// Whether a program is on the PATH. If not, the test says that it is skipped, or with CI set, fails.
pub fn installed(program: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    is_there(program, std::env::split_paths(&path).any(|folder| folder.join(program).is_file()))
}

pub fn is_there(tool: &str, found: bool) -> bool {
    if !found {
        assert!(std::env::var_os("CI").is_none(), "`{tool}` must be installed when CI is set");
        // Written directly, because the test runner hides what `eprintln!` prints in a test that passes.
        writeln!(std::io::stderr(), "skipped: `{tool}` is not installed").ok();
    }
    found
}

/// The standard output of `program ARGUMENTS FILE`, for a file that holds `input`.
pub fn output_of(program: &str, arguments: &[&str], input: &str) -> String {
    let mut file = tempfile::NamedTempFile::new().expect("a temporary file");
    file.write_all(input.as_bytes()).expect("a write");
    let output = Command::new(program).args(arguments).arg(file.path()).output().expect("the program starts");
    String::from_utf8_lossy(&output.stdout).into_owned()
}
