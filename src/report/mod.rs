//! What users read: text, JSON, web pages and diagrams. Nothing here decides anything.

pub mod diagram;
mod goal;
pub mod html;
pub mod json;
pub mod text;

pub use goal::{Goal, goal_named};
pub use text::{Block, Cell, Colour, Document, Table, Tone};
