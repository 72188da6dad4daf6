//! Finding runs: by unrolling through the solver, along a path of zones, and at random. Each is replayed.

mod choose;
pub mod delay;
mod follow;
mod replay;
mod run;
mod unroll;
mod walk;

pub use choose::Chooser;
pub use follow::{along, follow, shorten};
pub use replay::{Terms, Trail, can_follow, confirmed, leads_to, replay};
pub use run::{Run, Step, transitions_of};
pub use unroll::Unrolling;
pub use walk::{Walker, breaks};
