//! Input files, places in them, and messages about those places.

mod decode;
mod diagnostic;
mod files;
pub mod limits;
mod spelling;
mod visible;

pub use diagnostic::{Diagnostic, Severity};
pub use files::{FileId, Sources, Span};
pub use spelling::{fresh_name, nearest, normal_name, spelling_of};
pub use visible::{is_control, visible};
