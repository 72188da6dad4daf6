//! Outside tools, as independent judges.

use std::io::Write;
use std::process::Command;

/// Whether a program is on the PATH. If not, the test says that it is skipped, or with CI set, fails.
pub fn installed(program: &str) -> bool {
    is_there(program, is_on_path(program))
}

/// The same for a program that no registry has, and that CI therefore may lack.
#[allow(dead_code, reason = "the tests of the command line share this file")]
pub fn optional(program: &str) -> bool {
    is_on_path(program) || skip(program)
}

fn is_on_path(program: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path).any(|folder| folder.join(program).is_file())
}

pub fn is_there(tool: &str, found: bool) -> bool {
    assert!(found || std::env::var_os("CI").is_none(), "`{tool}` must be installed when CI is set");
    found || skip(tool)
}

fn skip(tool: &str) -> bool {
    // Written directly, because the test runner hides what `eprintln!` prints in a test that passes.
    writeln!(std::io::stderr(), "skipped: `{tool}` is not installed").ok();
    false
}

/// The standard output of `program ARGUMENTS FILE`, for a file that holds `input`.
pub fn output_of(program: &str, arguments: &[&str], input: &str) -> String {
    let mut file = tempfile::NamedTempFile::new().expect("a temporary file");
    file.write_all(input.as_bytes()).expect("a write");
    let output = Command::new(program).args(arguments).arg(file.path()).output().expect("the program starts");
    String::from_utf8_lossy(&output.stdout).into_owned()
}
