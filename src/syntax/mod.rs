//! Text to syntax trees with spans.

pub mod mona;
