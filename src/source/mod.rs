//! Input files, places in them, and messages about those places.

mod decode;
mod diagnostic;
mod files;
pub mod limits;
mod spelling;

pub use diagnostic::{Diagnostic, Severity};
pub use files::{FileId, Sources, Span};
pub use spelling::{nearest, normal_name};
