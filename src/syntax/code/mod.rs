//! What Uppaal's and TChecker's languages share: code in the manner of C, which stands in pieces inside a file.

mod excerpt;
mod parsing;
mod tokens;
mod tree;

pub use excerpt::Excerpt;
pub(super) use parsing::{Parts, Vocabulary, number, parse};
pub(super) use tokens::tokens;
pub use tree::*;
