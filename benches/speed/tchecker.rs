//! dta beside TChecker: `cargo bench -- tchecker TABLE`.
//!
//! The table has a heading, and the columns `file`, `labels`, `reachable` and `tck_reach_flags`, between tabs. The files
//! are in the folder `models` beside it.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use crate::measure::{Measurement, dta, once, rows};

const LIMIT: Duration = Duration::from_secs(20);
/// Below this, times say little.
const LONG: f64 = 0.1;

pub fn run(arguments: &[String]) {
    let Some(table) = arguments.first().map(Path::new) else {
        return println!("Skipped: name a table of questions.");
    };
    if Command::new("tck-reach").arg("-h").output().is_err() {
        return println!("Skipped: `tck-reach` is not on the path.");
    }
    println!("| Model | Labels | TChecker | dta | Ratio |\n| --- | --- | --- | --- | --- |");
    let (mut ratios, mut lost, mut beyond) = (Vec::new(), Vec::new(), [0, 0]);
    for row in rows(table) {
        let (file, labels) = (table.with_file_name("models").join(&row["file"]), &row["labels"]);
        let mut peer = Command::new("tck-reach");
        let theirs = once(peer.args(row["tck_reach_flags"].split(' ')).args(["-l", labels]).arg(&file), LIMIT);
        let ours = once(dta("prove --labels").arg(labels).arg(&file), LIMIT);
        let is_reachable =
            if theirs.code.is_some() { theirs.stdout.contains("REACHABLE true") } else { row["reachable"] == "yes" };
        let is_answered = matches!(ours.code, Some(0 | 1));
        assert!(!is_answered || ours.code == Some(i32::from(is_reachable)), "the answers differ on {row:?}");
        let [own, other] = [&ours, &theirs].map(|it| it.cpu.as_secs_f64());
        match theirs.code {
            None => beyond[usize::from(is_answered)] += 1,
            Some(_) if other >= LONG => ratios.push(own / other),
            Some(_) => {}
        }
        lost.extend((!is_answered || own > 2.0 * other + 0.2).then(|| format!("{} {labels}", row["file"])));
        println!("| {} | {labels} | {} | {} | {:.3} |", row["file"], cell(&theirs), cell(&ours), own / other);
    }
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    println!("\nOn the {} that take TChecker {LONG} s or more, the geometric mean is {mean:.3}.", ratios.len());
    println!("Of the {} that it does not answer, dta answers {}.", beyond[0] + beyond[1], beyond[1]);
    println!("Unanswered, or more than twice its time and 0.2 s: {lost:?}");
}

fn cell(run: &Measurement) -> String {
    let time = run.code.map_or("none".to_owned(), |_| format!("{:.3} s", run.cpu.as_secs_f64()));
    format!("{time}, {:.0} MB", run.peak_megabytes)
}
