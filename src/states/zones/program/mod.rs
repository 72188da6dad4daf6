//! A transition system as code that runs on packed states and zones.

mod code;
mod delay;
mod guards;
mod idle;
mod index;
mod layout;
mod orbits;
mod statements;
mod steps;
mod terms;
mod wraps;

pub use code::{Cell, Clock, Code, Fact, Guard, Operand, Reading, Stretch, Target, Term, Time};
pub use layout::{Layout, code_of, has_code, value_of};
pub use orbits::Sorting;
pub use steps::{Program, Question};
