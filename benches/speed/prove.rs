//! Checking a finished proof: its cost must not depend on the size of the constants.

use std::time::Duration;

use crate::measure;

pub fn run(_: &[String]) {
    let rows = [
        "prove dta-examples/stream.dta --invariant latency",
        "prove dta-examples/stream.dta --invariant latency -D SCALE=5000000",
    ];
    let runs = measure::table(&rows, Duration::from_secs(60));
    let ratio = runs[1].wall.div_duration_f64(runs[0].wall);
    println!("\nConstants a million times larger take {ratio:.2} times as long.");
}
