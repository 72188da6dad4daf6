//! Helpers that the unit tests share.

pub mod formulas;
pub mod models;
pub mod networks;
pub mod tchecker;
pub mod timed;
pub mod tools;

/// How many times more cases than usual to try, from `DTA_THOROUGH`.
pub fn thoroughness() -> u64 {
    std::env::var("DTA_THOROUGH").ok().and_then(|factor| factor.parse().ok()).unwrap_or(1)
}
