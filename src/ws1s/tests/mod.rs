mod against_mona;
mod meaning;
mod random;

use super::{Answer, Problem, load};
use crate::budget::{Limits, Work};
use crate::solver::automata::Options;
use crate::source::{Diagnostic, Sources};

/// The answer for the main formula, within a second or so of work.
fn decide(text: &str, options: Options) -> Result<Answer, Diagnostic> {
    let mut sources = Sources::default();
    let file = sources.add_text("test.mona", text);
    let (program, budget) = (load(&mut sources, file)?, Limits::default().budget());
    budget.within(Work::millis(1000), || Ok(Problem::new(&program, options, &budget)?.decide().swap_remove(0)))
}
