mod against_mona;
mod meaning;
mod random;

use super::{Answer, Problem, load};
use crate::budget::{Limits, Work};
use crate::solver::automata::Options;
use crate::source::{Diagnostic, Sources};

/// The least lengths of a counter-example and of an example, which settle the verdict too.
type Lengths = [Option<usize>; 2];

const ENOUGH: Work = Work::millis(500);

/// The answer for the main formula.
fn decide(text: &str, options: Options, work: Work) -> Result<Answer, Diagnostic> {
    let mut sources = Sources::default();
    let file = sources.add_text("test.mona", text);
    let (program, budget) = (load(&mut sources, file)?, Limits::default().budget());
    budget.within(work, || Ok(Problem::new(&program, options, &budget)?.decide().swap_remove(0)))
}

/// `None` if the work was not enough.
#[track_caller]
fn lengths(text: &str, options: Options, work: Work) -> Option<Lengths> {
    let answer = decide(text, options, work).unwrap_or_else(|error| panic!("{error:?}\n{text}"));
    answer.stopped.is_none().then(|| [answer.counterexample, answer.example].map(|one| one.map(|one| one.length)))
}

#[test]
fn a_limit_at_any_moment_gives_no_answer_or_the_right_one() {
    let mut cut_short = 0;
    for (seed, options) in (0..120).zip(Options::variants().into_iter().cycle()) {
        let text = random::program(seed, true);
        let Some(right) = lengths(&text, options, ENOUGH) else { continue };
        let limits = std::iter::successors(Some(1), |work| Some(work + work / 3 + 1 + seed % 5));
        let mut answers = limits.map(|work| lengths(&text, options, Work(work))).inspect(|_| cut_short += 1).flatten();
        assert_eq!(answers.next(), Some(right), "seed {seed}\n{text}");
    }
    assert!(cut_short > 1_000, "{cut_short}");
}
