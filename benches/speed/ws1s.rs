//! `dta ws1s` beside MONA, on every `.mona` file in the folders that are given.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use crate::measure::{self, Measurement};

const STREAM: &str = "dta-examples/stream.dta";
/// Of processor time, so that a busy machine does not change which files are decided.
const LIMIT: Duration = Duration::from_secs(10);
/// Below this, starting a process is too much of MONA's time for a ratio to mean anything.
const SUBSTANTIAL: Duration = Duration::from_millis(100);

pub fn run(folders: &[String]) {
    if Command::new("mona").output().is_err() {
        println!("The comparison is skipped: `mona` is not installed.");
    } else if folders.is_empty() {
        stream();
        println!("\nFor other files, run `cargo bench -- ws1s FOLDER`.");
    } else {
        side_by_side(folders);
    }
}

/// The stream's proof by automata alone, and MONA on the same obligations.
fn stream() {
    let rows = [
        &format!("prove {STREAM} -D SCALE=1 --solver automata --jobs 1")[..],
        &format!("prove {STREAM} --solver automata --jobs 1"),
    ];
    let ours = measure::table(&rows, 6 * LIMIT).swap_remove(0).cpu;
    let folder = tempfile::tempdir().expect("a temporary folder");
    measure::once(measure::dta(&format!("export {STREAM} -D SCALE=1 --format mona --out")).arg(folder.path()), LIMIT);
    let runs: Vec<_> =
        mona_files(folder.path()).iter().map(|file| measure::once(&limited("mona", "-q", file), 6 * LIMIT)).collect();
    let valid = runs.iter().filter(|run| run.stdout.starts_with("Formula is valid")).count();
    let theirs: Duration = runs.iter().map(|run| run.cpu).sum();
    println!("\nAt SCALE=1 MONA finds {valid} of the {} obligations valid in {theirs:.1?} in all.", runs.len());
    println!("dta takes {:.4} of that.", ours.div_duration_f64(theirs));
}

/// `program option file`, which the system ends at the limit.
fn limited(program: &str, option: &str, file: &Path) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("ulimit -t {}; exec \"$@\"", LIMIT.as_secs()), "sh", program, option]).arg(file);
    command
}

fn side_by_side(folders: &[String]) {
    println!("| File | MONA | dta | Time ratio | Memory ratio | Answers |\n| --- | --- | --- | --- | --- | --- |");
    let (mut times, mut memories, mut hard, mut beaten, mut differing) = (Vec::new(), Vec::new(), 0, 0, 0);
    for folder in folders.iter().map(Path::new) {
        for file in mona_files(folder) {
            let [theirs, ours] = [("mona", "-q"), (env!("CARGO_BIN_EXE_dta"), "ws1s")]
                .map(|(program, option)| measure::median(&limited(program, option, &file), 6 * LIMIT));
            let (time, memory) = (ours.cpu.div_duration_f64(theirs.cpu), ours.peak_megabytes / theirs.peak_megabytes);
            let comparison = match (answer(&theirs), answer(&ours)) {
                (None, ours) => {
                    hard += 1;
                    beaten += usize::from(ours.is_some());
                    " | | ".to_owned()
                }
                (expected, found) => {
                    times.extend((theirs.cpu >= SUBSTANTIAL).then_some(time));
                    memories.extend((theirs.cpu >= SUBSTANTIAL).then_some(memory));
                    differing += usize::from(expected != found);
                    format!("{time:.3} | {memory:.2} | {}", if expected == found { "same" } else { "DIFFERENT" })
                }
            };
            let name = file.file_stem().unwrap_or_default().display();
            println!("| {name} | {} | {} | {comparison} |", cell(&theirs), cell(&ours));
        }
    }
    println!("\nOn the {} files that take MONA {SUBSTANTIAL:?} or more:", times.len());
    let worst = times.iter().copied().fold(0.0, f64::max);
    println!("time ratio {:.3} (geometric mean), {worst:.2} at worst;", geometric_mean(&times));
    println!("memory ratio {:.2} (geometric mean).", geometric_mean(&memories));
    println!("Of the {hard} files without an answer from MONA in {LIMIT:?}, dta decides {beaten}.");
    println!("Files on which a verdict or a least length differs: {differing}.");
}

fn mona_files(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = path.read_dir() else {
        return path
            .extension()
            .filter(|extension| *extension == "mona")
            .map(|_| path.to_owned())
            .into_iter()
            .collect();
    };
    let mut files: Vec<_> = entries.flatten().flat_map(|entry| mona_files(&entry.path())).collect();
    files.sort();
    files
}

/// The lines with the verdict and the least lengths.
fn answer(run: &Measurement) -> Option<Vec<&str>> {
    let matters = |line: &&str| line.starts_with("Formula is") || line.contains("of least length");
    (run.code == Some(0)).then(|| run.stdout.lines().filter(matters).collect())
}

fn cell(run: &Measurement) -> String {
    answer(run)
        .map_or("no answer".to_owned(), |_| format!("{:.3} s, {:.0} MB", run.cpu.as_secs_f64(), run.peak_megabytes))
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
