//! Tests that drive the `dta` binary as a user would.

mod export;
mod files;
mod harness;
mod manual;
mod page;
mod proofs;
mod prove;
mod simulate;
#[path = "../../src/testing/tools.rs"]
mod tools;
mod usage;
mod ws1s;
