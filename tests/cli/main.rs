//! Tests that drive the `dta` binary as a user would.

mod dense;
mod export;
mod files;
mod harness;
mod imported;
mod layout;
mod liveness;
mod manual;
mod model_files;
mod model_limits;
mod model_meaning;
mod mona_clients;
mod page;
mod proofs;
mod prove;
mod questions;
mod responses;
mod saved_states;
mod simulate;
mod slips;
mod timelock;
#[path = "../../src/testing/tools.rs"]
mod tools;
mod usage;
mod ws1s;
