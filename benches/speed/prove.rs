//! Checking a finished proof: its cost must not depend on the size of the constants.

use std::time::Duration;

use crate::measure;

pub fn run(_: &[String]) {
    let rows = [
        "prove dta-examples/stream.dta --invariant latency",
        "prove dta-examples/stream.dta --invariant latency -D SCALE=5000000",
        "prove proofs/stream-lossy.dta",
        "prove proofs/fischer.dta -D N=15 --html /dev/null",
        "prove proofs/fischer.dta -D N=1000",
        "prove proofs/every-size/fischer.dta",
        "prove proofs/every-size/csmacd.dta",
        "prove proofs/every-size/token-ring.dta",
    ];
    let runs = measure::table(&rows, Duration::from_secs(60));
    let ratio = runs[1].cpu.div_duration_f64(runs[0].cpu);
    println!("\nConstants a million times larger take {ratio:.2} times as much CPU time.");
}
