//! Reachability by zones: finite data is explicit, and clocks are kept as bounds on their differences.
//!
//! The transition system is compiled to a program, whose code a machine runs on a control state and a zone.

mod abstraction;
mod ceilings;
mod cursor;
mod dbm;
mod federation;
mod fixpoints;
mod ground;
mod guide;
mod leap;
mod machine;
mod path;
mod program;
mod realise;
mod search;
mod step;
mod store;
mod usage;
mod waiting;
mod walk;

pub use abstraction::Coverage;

pub use cursor::Cursor;
pub use dbm::{Bound, Difference, Zone};

pub use machine::Trouble;

pub use program::{Clock, Program, code_of, value_of};
pub use realise::realise;
pub use search::{Progress, Search, Space};
pub use step::{Label, State};
pub use store::{ControlId, ZoneId};

pub use fixpoints::Plan;
pub use ground::{Ground, States};
pub use walk::{Move, Outset, Walk};

pub use waiting::Order;
