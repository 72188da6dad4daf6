//! Finding the actions that a control state may enable, without trying them all.

use std::collections::BTreeMap;

use super::code::{Block, Cell, Fact};
use crate::model::TransitionId;

/// Codes beyond this get no row.
const MOST_ROWS: i64 = 1 << 12;

pub struct Action {
    /// `None` if it is silent.
    pub transition: Option<TransitionId>,
    /// They hold wherever it is enabled.
    pub facts: Vec<Fact>,
    pub code: Block,
}

/// An action's position, and a second fact about it, or else the first again.
type Entry = (u32, Fact);

/// Actions by their first fact.
pub struct Index {
    tables: Vec<(Cell, Vec<Vec<Entry>>)>,
    others: Vec<u32>,
}

impl Index {
    pub fn of(actions: &[Action]) -> Index {
        let (mut tables, mut others) = (BTreeMap::<Cell, Vec<Vec<Entry>>>::new(), Vec::new());
        for (position, action) in (0..).zip(actions) {
            match action.facts.first().filter(|(_, code)| (0..MOST_ROWS).contains(code)) {
                Some(&(cell, code)) => {
                    let rows = tables.entry(cell).or_default();
                    rows.resize(rows.len().max(code as usize + 1), Vec::new());
                    rows[code as usize].push((position, action.facts.get(1).copied().unwrap_or((cell, code))));
                }
                None => others.push(position),
            }
        }
        Index { tables: tables.into_iter().collect(), others }
    }

    /// Makes `into` the positions of some actions, among which are all that are enabled.
    pub fn candidates(&self, cells: &[i64], into: &mut Vec<u32>) {
        into.clone_from(&self.others);
        for (cell, rows) in &self.tables {
            let row = rows.get(cells[cell.0] as usize).into_iter().flatten();
            into.extend(row.filter(|(_, (cell, code))| cells[cell.0] == *code).map(|(position, _)| position));
        }
    }
}
