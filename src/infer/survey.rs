//! All reachable states, for the questions that are about whole runs, and the endless runs that answer them.

use super::SYMMETRY_WORK;
use crate::budget::Work;
use std::sync::Arc;

use crate::budget::Budget;
use crate::logic::Expr;
use crate::model::Fts;
use crate::rule::Settings;
use crate::rule::endless::Reached;
use crate::solver::Unknown;
use crate::states::Run;
use crate::states::zones::{Coverage, Ground, Move, Plan, Program, Progress, Search, States, Trouble, Walk, realise};

/// A search that ends within this has no need of symmetry.
const SMALL: Work = Work::millis(20);
/// How a run goes on after its last state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tail {
    /// Its last step is a delay, which can be repeated for ever.
    Idles,
    /// The steps after this many can be repeated for ever, and time diverges.
    Repeats(usize),
    /// The same, but they take only bounded time.
    Zeno(usize),
    /// No action is possible, and time cannot diverge.
    Stops,
}

impl Tail {
    /// How many steps of `run` come before those that repeat.
    pub fn start(self, run: &Run) -> Option<usize> {
        match self {
            Tail::Idles => Some(run.steps.len() - 1),
            Tail::Repeats(start) | Tail::Zeno(start) => Some(start),
            Tail::Stops => None,
        }
    }
}

/// Gives `ask` the states of `fts`, and for each of `formulas` those in which it holds.
pub fn survey<T>(
    fts: &Fts,
    formulas: &[Expr],
    settings: &Settings,
    budget: &Budget,
    mut ask: impl FnMut(Ground, &Reached, &[States]) -> Result<T, Trouble>,
) -> Result<T, Unknown> {
    let asked = [&[Expr::bool(false)], formulas].concat();
    let search = |program| Search::new(Arc::new(program), Coverage::Bisimulates);
    let mut plain = search(Program::new(fts, &asked, budget)?);
    if budget.within(SMALL, || finish(&mut plain, budget)).is_err()
        && let Some(program) = budget.within(SYMMETRY_WORK, || Program::symmetric(fts, &asked, budget))
    {
        match answer(fts, search(program), settings, budget, &mut ask) {
            // A run is wanted.
            Err(Unknown::Undecidable(_)) => {}
            answer => return answer,
        }
    }
    answer(fts, plain, settings, budget, &mut ask)
}

fn finish(search: &mut Search, budget: &Budget) -> Result<(), Unknown> {
    while search.advance(&mut |_, _| Ok(false), budget)? != Progress::Finished {}
    Ok(())
}

fn answer<T>(
    fts: &Fts,
    mut search: Search,
    settings: &Settings,
    budget: &Budget,
    ask: &mut impl FnMut(Ground, &Reached, &[States]) -> Result<T, Trouble>,
) -> Result<T, Unknown> {
    let program = search.space.program.clone();
    loop {
        finish(&mut search, budget)?;
        let answer = Ground::new(&search.space, budget).and_then(|ground| {
            let sets: Result<Vec<States>, _> = program.questions[1..].iter().map(|it| ground.answer(it)).collect();
            let (sets, reached) = (sets?, Reached::check(fts, &ground, settings).map_err(Trouble::Unknown)?);
            ask(ground, &reached, &sets)
        });
        match answer {
            Ok(answer) => return Ok(answer),
            Err(trouble) => search.overcome(trouble)?,
        };
    }
}

/// Follows a plan of [`Ground::sustained`] until a region comes again, and gives the legs before its first visit.
/// `None` if the walk has arrived instead.
pub fn until_repeated(walk: &mut Walk, plan: &Plan, good: &States) -> Result<Option<usize>, Trouble> {
    loop {
        if let Some(first) = walk.has_been_here() {
            return Ok(Some(first));
        }
        match walk.follow(plan, good)? {
            Move::Acted => {}
            Move::Arrived => return Ok(None),
            Move::Lost => return Err(no_run()),
        }
    }
}

/// The same for a plan of [`Ground::divergent`]. It ends early, with `None`, in one of the states of `idling`.
pub fn until_time_repeats(
    walk: &mut Walk,
    plan: &Plan,
    good: &States,
    idling: &States,
) -> Result<Option<usize>, Trouble> {
    loop {
        walk.reset_spare();
        if walk.is_in(idling) {
            return Ok(None);
        }
        if let Some(first) = walk.has_been_here() {
            return Ok(Some(first));
        }
        loop {
            match walk.follow(plan, good)? {
                Move::Acted => {}
                Move::Arrived => break,
                Move::Lost => return Err(no_run()),
            }
        }
    }
}

pub fn no_run() -> Trouble {
    Trouble::Unknown(Unknown::Undecidable("the zones allow it, but no run was found along their path".to_owned()))
}

/// The run of a walk, and how many of its steps the first `legs` make. A delay is split there.
pub fn run_of(fts: &Fts, ground: &Ground, walk: &Walk, legs: usize) -> Result<(Run, usize), Trouble> {
    let (run, ends) = realise(fts, &ground.space.program, &walk.legs, ground.algebra.budget)?.ok_or_else(no_run)?;
    let (stem, rest) = run.steps.split_at(ends[legs - 1]);
    let [mut stem, rest] =
        [stem, rest].map(|steps| Run { initial: run.initial.clone(), steps: steps.to_vec() }.joined());
    let count = stem.steps.len();
    stem.steps.extend(rest.steps);
    Ok((stem, count))
}
