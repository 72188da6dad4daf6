//! Time progress: everything that the `absent` of `dta timelock` rests on.
//!
//! Each check is brought down to a formula about one state, which the invariance rule then shows unreachable.

mod absence;
mod arguments;
mod bursts;
mod check;
mod enabling;
mod facts;
mod finiteness;
pub mod loops;
mod ranking;
mod recurrent;
mod weights;

pub use absence::{Absence, Argument, Exclusion, Grounds, Reduction};
pub use arguments::Arguments;
pub use check::Check;
pub use enabling::Conditions;
pub use facts::Oracle;
pub use finiteness::Reason;
pub use ranking::Ranking;
