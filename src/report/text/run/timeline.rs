//! A run as a table: the time, the action, and what changed.

use crate::logic::contents_of;
use std::collections::BTreeSet;
use std::ops::Range;

use crate::logic::{Valuation, Var};
use crate::model::{Fts, Role};
use crate::report::text::words::{count, join};
use crate::report::text::{Cell, Table, Tone};
use crate::states::{Run, Step};

/// A run of at most this many steps is shown in full.
const SHORT_RUN: usize = 30;
/// How many rows a very long run keeps at each end.
const KEPT_AT_EACH_END: usize = 40;
const LONGEST_ROUND: usize = 8;
/// Fewer steps than this are not worth a row that stands for them.
const LEAST_FOLDED: usize = 6;

/// Every step of `run`. The first row has the parameters, the variables that change, and those in `also`.
pub fn whole(fts: &Fts, run: &Run, also: &BTreeSet<Var>) -> Table {
    let shown = fts.variables.iter().filter(|variable| match variable.role {
        Role::Time | Role::Monitor => false,
        Role::Parameter | Role::Size => true,
        Role::Clock | Role::Data => {
            let var = &variable.var;
            also.contains(var) || steps(run).any(|(before, step)| !step.is_delay() && step.state[var] != before[var])
        }
    });
    let start = assignments(shown.map(|variable| &variable.var), &run.initial);
    let first = vec![Cell::plain(fts.time_in(&run.initial)), Cell::new("start", Tone::Faint), Cell::plain(start)];
    let rows = std::iter::once(first).chain(steps(run).map(|(before, step)| row(fts, before, step))).collect();
    Table { titles: vec!["T", "step", "what changed"], rows }
}

/// The same, but a long run shows only the first and last round of each repetition, and a very long one loses its middle.
pub fn abridged(fts: &Fts, run: &Run, also: &BTreeSet<Var>) -> Table {
    let mut table = whole(fts, run, also);
    let remark = |text: &str| [["", "…", text].map(|text| Cell::new(text, Tone::Faint)).to_vec()];
    let moves: Vec<_> = run.steps.iter().map(|step| (step.transition, step.delay)).collect();
    for (folded, round) in repetitions(&moves).into_iter().rev().filter(|_| moves.len() > SHORT_RUN) {
        let what = if round == 1 { "the step above".to_owned() } else { format!("the {round} steps above") };
        table
            .rows
            .splice(folded.start + 1..folded.end + 1, remark(&format!("{what}, {} more times", folded.len() / round)));
    }
    if table.rows.len() > 3 * KEPT_AT_EACH_END {
        let middle = KEPT_AT_EACH_END..table.rows.len() - KEPT_AT_EACH_END;
        table.rows.splice(middle, remark(&format!("the run has {}; --json has them all", count(moves.len(), "step"))));
    }
    table
}

/// Disjoint ranges in order, each with the length of its round. A range is whole rounds, with one more on each side.
fn repetitions<T: PartialEq>(items: &[T]) -> Vec<(Range<usize>, usize)> {
    let (mut found, mut start) = (Vec::new(), 0);
    while start < items.len() {
        let rest = &items[start..];
        let rounds = |length: usize| rest.chunks_exact(length).take_while(|round| *round == &rest[..length]).count();
        let folds = (1..=LONGEST_ROUND).rev().map(|length| (length * rounds(length).saturating_sub(2), length));
        match folds.filter(|(folded, length)| *folded >= LEAST_FOLDED.max(2 * length)).max_by_key(|(folded, _)| *folded)
        {
            Some((folded, length)) => {
                found.push((start + length..start + length + folded, length));
                start += folded + 2 * length;
            }
            None => start += 1,
        }
    }
    found
}

/// Each step with the state that it leaves.
pub fn steps(run: &Run) -> impl Iterator<Item = (&Valuation, &Step)> {
    std::iter::once(&run.initial).chain(run.steps.iter().map(|step| &step.state)).zip(&run.steps)
}

/// What an action changed. Monitors are left out: a property is told in its own terms.
pub fn changed<'a>(fts: &'a Fts, before: &'a Valuation, after: &'a Valuation) -> impl Iterator<Item = &'a Var> {
    let own = fts.variables.iter().filter(|variable| variable.role != Role::Monitor).map(|variable| &variable.var);
    own.filter(|var| before[*var] != after[*var])
}

/// `x = 1, A.Busy`
pub fn assignments<'a>(vars: impl IntoIterator<Item = &'a Var>, state: &Valuation) -> String {
    join(contents_of(vars, state).into_iter().map(|(var, content)| content.stated_of(var)), ", ")
}

pub fn row(fts: &Fts, before: &Valuation, step: &Step) -> Vec<Cell> {
    let time = fts.time_in(&step.state);
    if step.is_delay() {
        return [time.to_string(), format!("wait {}", step.delay), String::new()]
            .map(|text| Cell::new(text, Tone::Faint))
            .to_vec();
    }
    let changes = assignments(changed(fts, before, &step.state), &step.state);
    let changes = if changes.is_empty() { Cell::new("nothing", Tone::Faint) } else { Cell::plain(changes) };
    vec![Cell::plain(time), Cell::plain(&fts.transition(step.transition).name), changes]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folded_stretch_repeats_the_round_before_it() {
        assert_eq!(repetitions(b"xababababababy"), [(3..11, 2)]);
        let mut rng = fastrand::Rng::with_seed(1);
        let mut folds = 0;
        for _ in 0..200 {
            let mut stretch = |_| (0..rng.usize(1..5)).map(|_| rng.u8(..3)).collect::<Vec<_>>().repeat(rng.usize(1..9));
            let items: Vec<u8> = (0..4).flat_map(&mut stretch).collect();
            for (folded, round) in repetitions(&items) {
                assert_eq!(
                    items[folded.clone()],
                    items[folded.start - round..folded.start].repeat(folded.len() / round)
                );
                assert!(folded.end < items.len());
                folds += 1;
            }
        }
        assert!(folds > 100);
    }
}
