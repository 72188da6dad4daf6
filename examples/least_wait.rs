//! Finds the shortest wait that makes Fischer's protocol safe, and prints its proof.
//!
//! Run it with `cargo run --release --example least_wait`.

use dta::{Error, Model, Options, Verdict};

fn main() -> Result<(), Error> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/dta-examples/fischer.dta");
    for wait in 0..10 {
        let model = Model::read(path, &[("N", 3), ("WAIT", wait)])?;
        let outcome = model.prove("mutex", &Options::default().infer(true))?;
        println!("WAIT = {wait}: {:?}", outcome.verdict());
        if outcome.verdict() == Verdict::Proved {
            println!("\n{outcome}");
            break;
        }
    }
    Ok(())
}
