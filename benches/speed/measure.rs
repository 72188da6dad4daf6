//! Running a process, and reading its time and peak memory from the kernel.

use std::collections::BTreeMap;
use std::fmt;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use wait4::Wait4;

/// The first argument of a launcher.
pub const LAUNCH: &str = "--launch";
/// Runs are repeated until they have taken this long in all, up to `MOST_RUNS` of them.
const ENOUGH: Duration = Duration::from_secs(2);
const MOST_RUNS: usize = 21;
const MEGABYTE: f64 = (1 << 20) as f64;

pub struct Measurement {
    pub wall: Duration,
    /// User and system time, over all threads.
    pub cpu: Duration,
    pub peak_megabytes: f64,
    /// `None` if the process was killed, as it is at the time limit.
    pub code: Option<i32>,
    pub stdout: String,
}

/// The cells `Wall | CPU | Peak memory` of a table.
impl fmt::Display for Measurement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let millis = |time: Duration| time.as_secs_f64() * 1e3;
        write!(f, "{:.1} ms | {:.1} ms | {:.1} MB", millis(self.wall), millis(self.cpu), self.peak_megabytes)
    }
}

/// `dta ARGUMENTS` at the top of the project. The arguments are split as a shell would split them.
pub fn dta(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dta"));
    command.args(shlex::split(arguments).expect("balanced quotes")).current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

/// One run, which is killed after `limit`.
///
/// The kernel starts a child's peak memory at its parent's, so a fresh copy of this program is the parent.
pub fn once(command: &Command, limit: Duration) -> Measurement {
    let mut launcher = Command::new(std::env::current_exe().expect("the path of this program"));
    launcher.args([LAUNCH, &limit.as_secs().to_string()]).arg(command.get_program()).args(command.get_args());
    launcher.current_dir(command.get_current_dir().unwrap_or(".".as_ref()));
    let report = launcher.output().expect("the launcher starts").stdout;
    let (wall, cpu, peak_megabytes, code, stdout) = serde_json::from_slice(&report).expect("a measurement");
    Measurement { wall, cpu, peak_megabytes, code, stdout }
}

/// The launcher's side of [`once`].
pub fn launch(arguments: &[String]) {
    let [seconds, program, arguments @ ..] = arguments else { panic!("a limit and a command") };
    let limit = Duration::from_secs(seconds.parse().expect("a number of seconds"));
    let Measurement { wall, cpu, peak_megabytes, code, stdout } = child(Command::new(program).args(arguments), limit);
    println!("{}", serde_json::json!([wall, cpu, peak_megabytes, code, stdout]));
}

fn child(command: &mut Command, limit: Duration) -> Measurement {
    let start = Instant::now();
    let mut child =
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("the program starts");
    let mut pipe = child.stdout.take().expect("a pipe");
    let (sender, ended) = mpsc::channel();
    std::thread::spawn(move || {
        let mut bytes = Vec::new();
        pipe.read_to_end(&mut bytes).ok();
        sender.send(String::from_utf8_lossy(&bytes).into_owned()).ok();
    });
    let stdout = ended.recv_timeout(limit).unwrap_or_else(|_| {
        child.kill().ok();
        String::new()
    });
    let ending = child.wait4().expect("the program ends");
    let usage = ending.rusage;
    let peak_megabytes = usage.maxrss as f64 / MEGABYTE;
    Measurement {
        wall: start.elapsed(),
        cpu: usage.utime + usage.stime,
        peak_megabytes,
        code: ending.status.code(),
        stdout,
    }
}

/// Of several runs, the one with the median wall time. A long run is not repeated.
pub fn median(command: &Command, limit: Duration) -> Measurement {
    let start = Instant::now();
    let mut runs = vec![once(command, limit)];
    while runs.len() < MOST_RUNS && start.elapsed() < ENOUGH {
        runs.push(once(command, limit));
    }
    runs.sort_by_key(|run| run.wall);
    runs.swap_remove(runs.len() / 2)
}

/// Measures `dta ARGUMENTS` for each of `rows`, and prints a table with the exit code and the first line of output.
pub fn table(rows: &[&str], limit: Duration) -> Vec<Measurement> {
    println!("| Command | Answer | Wall | CPU | Peak memory |\n| --- | --- | --- | --- | --- |");
    let row = |arguments: &&str| {
        let run = median(&dta(arguments), limit);
        let first_line = run.stdout.lines().next().unwrap_or_default();
        let answer =
            run.code.map_or(format!("none in {} s", limit.as_secs()), |code| format!("{first_line} (exit {code})"));
        println!("| `dta {arguments}` | {answer} | {run} |");
        run
    };
    rows.iter().map(row).collect()
}

/// The rows of a file with tabs between its columns, each by the names in the first line.
pub fn rows(table: &Path) -> Vec<BTreeMap<String, String>> {
    let text = std::fs::read_to_string(table).expect("the table can be read");
    let mut lines = text.lines().map(|line| line.split('\t').map(str::to_owned));
    let names = Vec::from_iter(lines.next().into_iter().flatten());
    lines.map(|cells| names.iter().cloned().zip(cells).collect()).collect()
}
