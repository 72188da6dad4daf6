//! Zones, their unions and their ceilings against brute force: each operation is judged point by point.

mod ceilings;
mod dbm;
mod federation;
mod grid;
