//! The solver against brute force, against itself, and on formulas whose answer is known.

mod known;
mod random;
