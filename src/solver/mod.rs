//! One question: is this formula valid, and if not, where does it fail?
//!
//! Every free variable ranges over its type.

mod answer;

pub use answer::{Engine, Strategy, Unknown};
