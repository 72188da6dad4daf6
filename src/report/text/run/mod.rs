//! Runs, and what a reader needs to see of their states.

mod overdue;
pub mod relevance;
pub mod simulation;
pub mod timeline;
pub mod violation;
