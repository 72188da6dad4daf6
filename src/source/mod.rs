//! Input files, places in them, and messages about those places.

mod diagnostic;
mod files;

pub use diagnostic::{Diagnostic, Severity};
pub use files::{FileId, Position, SourceFile, Sources, Span};
