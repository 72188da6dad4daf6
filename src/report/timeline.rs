//! A run as a table: the time, the action, and what changed.

use std::collections::BTreeSet;

use super::words::{count, join};
use super::{Cell, Table, Tone};
use crate::logic::{Valuation, Var};
use crate::model::{Fts, Role};
use crate::search::{Run, Step};

/// How many steps a long run keeps at each end.
const KEPT_AT_EACH_END: usize = 40;

/// Every step of `run`. The first row has the parameters, the variables that change, and those in `also`.
pub fn whole(fts: &Fts, run: &Run, also: &BTreeSet<Var>) -> Table {
    let shown = fts.variables.iter().filter(|variable| match variable.role {
        Role::Time | Role::Monitor => false,
        Role::Parameter => true,
        Role::Clock | Role::Data => {
            let var = &variable.var;
            also.contains(var) || steps(run).any(|(before, step)| step.delay == 0 && step.state[var] != before[var])
        }
    });
    let start = assignments(shown.map(|variable| &variable.var), &run.initial);
    let first = vec![Cell::plain(time(fts, &run.initial)), Cell::new("start", Tone::Faint), Cell::plain(start)];
    let rows = std::iter::once(first).chain(steps(run).map(|(before, step)| row(fts, before, step))).collect();
    Table { titles: vec!["T", "step", "what changed"], rows }
}

/// The same, without the middle of a long run.
pub fn abridged(fts: &Fts, run: &Run, also: &BTreeSet<Var>) -> Table {
    let mut table = whole(fts, run, also);
    if run.steps.len() > 3 * KEPT_AT_EACH_END {
        let middle = 1 + KEPT_AT_EACH_END..table.rows.len() - KEPT_AT_EACH_END;
        let remark = format!("{} left out here; --json has them all", count(middle.len(), "step"));
        table.rows.splice(middle, [["", "…", &remark].map(|text| Cell::new(text, Tone::Faint)).to_vec()]);
    }
    table
}

/// Each step with the state that it leaves.
pub fn steps(run: &Run) -> impl Iterator<Item = (&Valuation, &Step)> {
    std::iter::once(&run.initial).chain(run.steps.iter().map(|step| &step.state)).zip(&run.steps)
}

pub fn time(fts: &Fts, state: &Valuation) -> i64 {
    state[fts.time()].as_int().unwrap_or_default()
}

/// What an action changed. Monitors are left out: a property is told in its own terms.
pub fn changed<'a>(fts: &'a Fts, before: &'a Valuation, after: &'a Valuation) -> impl Iterator<Item = &'a Var> {
    let own = fts.variables.iter().filter(|variable| variable.role != Role::Monitor).map(|variable| &variable.var);
    own.filter(|var| before[*var] != after[*var])
}

/// `x = 1, y = 2`
pub fn assignments<'a>(vars: impl IntoIterator<Item = &'a Var>, state: &Valuation) -> String {
    join(vars.into_iter().map(|var| format!("{var} = {}", state[var])), ", ")
}

pub(super) fn row(fts: &Fts, before: &Valuation, step: &Step) -> Vec<Cell> {
    let time = time(fts, &step.state);
    if step.delay > 0 {
        return [time.to_string(), format!("wait {}", step.delay), String::new()]
            .map(|text| Cell::new(text, Tone::Faint))
            .to_vec();
    }
    let changes = assignments(changed(fts, before, &step.state), &step.state);
    let changes = if changes.is_empty() { Cell::new("nothing", Tone::Faint) } else { Cell::plain(changes) };
    vec![Cell::plain(time), Cell::plain(&fts.transition(step.transition).name), changes]
}
