//! Running code on a control state and a zone.

mod control;
mod data;
mod state;
mod time;

pub use state::{Machine, Start, Trouble};
