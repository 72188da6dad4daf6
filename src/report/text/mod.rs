//! Reports as documents of prose and tables, which the terminal and the web page both show.

pub mod diagnostics;
mod document;
mod formulas;
mod loops;
pub mod pitl;
pub mod proof;
pub mod run;
pub mod stages;
mod terminal;
pub mod timelock;
pub mod words;
pub mod wrap;
pub mod ws1s;

pub use diagnostics::Colour;
pub use document::{Block, Cell, Detail, Document, Table, Tone};
