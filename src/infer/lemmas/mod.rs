//! Guessing lemmas from reached states and counterexamples to induction, and writing them for people to read.

mod claims;
mod clause;
mod cube;
mod evidence;
mod family;
mod features;
mod induction;
mod learner;
mod numerals;
mod proposer;
mod rates;
mod rounding;
mod separate;
mod strides;
mod templates;
mod terms;
mod units;
mod wording;
mod zones;

pub use claims::{Requirement, inductive_subset};
pub use clause::{Clause, Facts, gather};
pub use evidence::Reached;
pub use family::{Family, Member};
pub use induction::Induction;
pub use learner::{InitialClaim, Learner};
pub use proposer::Shape;
pub use rates::counts_cycles;
pub use strides::remainders;

pub use zones::ZoneGraph;
