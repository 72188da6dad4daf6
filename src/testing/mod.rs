//! Helpers that the unit tests share.

pub mod formulas;
pub mod models;
pub mod networks;
pub mod tchecker;
pub mod timed;
pub mod tools;

/// The seeds of a test that usually has `count` cases. `DTA_SEED` is the first.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let first = std::env::var("DTA_SEED").ok().and_then(|seed| seed.parse().ok()).unwrap_or(0);
    first..first + count * thoroughness()
}

/// How many times more cases than usual to try, from `DTA_THOROUGH`.
pub fn thoroughness() -> u64 {
    std::env::var("DTA_THOROUGH").ok().and_then(|factor| factor.parse().ok()).unwrap_or(1)
}
