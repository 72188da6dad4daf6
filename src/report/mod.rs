//! What users read: text, JSON, web pages, diagrams and files for other tools. Nothing here decides anything.

pub mod diagnostics;
pub mod diagram;
mod document;
pub mod explain;
pub mod export;
mod failure;
mod goal;
pub mod html;
pub mod itf;
pub mod json;
mod lemmas;
pub mod obligations;
mod overdue;
mod relevance;
pub mod saved;
pub mod simulation;
pub mod stages;
mod text;
pub mod timeline;
pub mod timelock;
mod verdict;
mod violation;
pub mod words;
mod wrap;
pub mod ws1s;

pub use document::{Block, Cell, Document, Table, Tone};
pub use goal::{Goal, goal_named};
pub use lemmas::LemmaNames;
pub use text::Colour;
pub use verdict::{summary, vacuity};
