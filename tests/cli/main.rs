//! Tests that drive the `dta` binary as a user would.

mod export;
mod harness;
mod simulate;
mod ws1s;
