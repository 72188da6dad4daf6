//! Whether the bounds that the SAT solver has chosen can hold together, with each symbol in its type.
//!
//! Differences go to a graph. The simplex runs only while some other bound is asserted, and then sees them all.

mod difference;
mod integers;
mod ratio;
mod simplex;

use rustc_hash::FxHashMap;

use self::difference::{Differences, Edge};
use self::simplex::{Bound, Side, Simplex};
use super::Failure;
use super::circuit::{Circuit, FormId, Node, Shape, Signal};
use super::sum::SymbolId;
use crate::budget::Budget;
use ratio::Point;
pub use ratio::Ratio;

/// Edges that are looked at in one step of work.
const EDGES_PER_STEP: u64 = 4;

pub enum Refusal {
    /// These signals cannot all hold.
    Conflict(Vec<Signal>),
    Failed(Failure),
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Refusal {
        Refusal::Failed(failure)
    }
}

struct Asserted {
    signal: Signal,
    /// Where its edge starts, if it is a difference.
    source: Option<SymbolId>,
}

#[derive(Default)]
pub struct Arithmetic {
    asserted: Vec<Asserted>,
    /// How many of them are not differences.
    general: usize,
    differences: Differences,
    simplex: Simplex,
    /// For each asserted bound that the simplex has seen, its mark from before.
    marks: Vec<usize>,
}

fn bound_of(signal: Signal, circuit: &Circuit) -> (FormId, i128, Shape) {
    match *circuit.node(signal) {
        Node::Bound(form, limit) => (form, limit, circuit.form(form).shape),
        _ => unreachable!("only bounds reach the arithmetic"),
    }
}

/// A bound as the simplex takes it.
fn limit_of(signal: Signal, circuit: &Circuit) -> Result<(FormId, Side, Point), Failure> {
    let (form, limit, _) = bound_of(signal, circuit);
    let (side, limit) = if signal.is_negated() { (Side::Lower, limit + 1) } else { (Side::Upper, limit) };
    let limit = match (circuit.form(form).is_real, side) {
        (false, _) => Point::new(limit, 0)?,
        (true, Side::Lower) => Point::new(limit.div_euclid(2), limit & 1)?,
        (true, Side::Upper) => Point::new((limit + 1).div_euclid(2), -(limit & 1))?,
    };
    Ok((form, side, limit))
}

impl Arithmetic {
    /// Retracts everything. A new tableau has no rows from old questions, and starts from the least values.
    pub fn reset(&mut self) {
        self.backtrack(0);
        self.simplex = Simplex::default();
    }

    /// A point to which [`Arithmetic::backtrack`] can return.
    pub fn mark(&self) -> usize {
        self.asserted.len()
    }

    pub fn backtrack(&mut self, mark: usize) {
        for asserted in self.asserted.drain(mark..) {
            match asserted.source {
                Some(source) => self.differences.remove(source),
                None => self.general -= 1,
            }
        }
        if let Some(&before) = self.marks.get(mark) {
            self.simplex.backtrack(before);
            self.marks.truncate(mark);
        }
    }

    /// Changes nothing if it reports a conflict.
    pub fn assert(&mut self, signal: Signal, circuit: &Circuit) -> Result<(), Refusal> {
        let source = match bound_of(signal, circuit) {
            // The clauses that chain the bounds on one form say all that there is to say.
            (_, _, Shape::Label(_)) => return Ok(()),
            (_, limit, Shape::Difference(x, y)) => {
                let edge = Edge::new(x, y, limit, signal, circuit);
                self.differences.add(edge, circuit).map_err(Refusal::Conflict)?;
                Some(edge.from)
            }
            (_, _, Shape::General) => None,
        };
        self.general += usize::from(source.is_none());
        self.asserted.push(Asserted { signal, source });
        Ok(())
    }

    /// Checks the bounds that are not differences.
    pub fn check(&mut self, domain: Domain, circuit: &Circuit, budget: &Budget) -> Result<(), Refusal> {
        budget.spend(self.differences.work / EDGES_PER_STEP).map_err(Failure::from)?;
        self.differences.work %= EDGES_PER_STEP;
        if self.general == 0 {
            return Ok(());
        }
        while let Some(&Asserted { signal, .. }) = self.asserted.get(self.marks.len()) {
            budget.spend(3).map_err(Failure::from)?;
            let (form, side, limit) = limit_of(signal, circuit)?;
            let (mark, column) = (self.simplex.mark(), self.simplex.column_for(form, circuit)?);
            self.simplex.tighten(column, side, Bound { limit, reason: signal })?;
            self.marks.push(mark);
        }
        if domain == Domain::Integers { self.simplex.make_whole(circuit, budget) } else { self.simplex.settle(budget) }
    }

    /// Values that satisfy `bounds`, which are among those that have just passed a whole check.
    pub fn solution(&self, bounds: &[Signal], circuit: &Circuit) -> Result<FxHashMap<SymbolId, Ratio>, Failure> {
        let edges = bounds.iter().filter_map(|&signal| match bound_of(signal, circuit) {
            (_, limit, Shape::Label(x)) => Some(Edge::new(x, SymbolId::ZERO, limit, signal, circuit)),
            (_, limit, Shape::Difference(x, y)) => Some(Edge::new(x, y, limit, signal, circuit)),
            (_, _, Shape::General) => None,
        });
        let edges: Vec<Edge> = edges.collect();
        let all_differences = edges.len() == bounds.len();
        let mut values = difference::solution(edges, circuit)?;
        if !all_differences {
            let real = bounds.iter().filter(|&&signal| circuit.form(bound_of(signal, circuit).0).is_real);
            let limits = real.map(|&signal| limit_of(signal, circuit)).collect::<Result<Vec<_>, _>>()?;
            let unit = self.simplex.unit(&limits, circuit)?;
            for &(symbol, _) in bounds.iter().flat_map(|&signal| &circuit.form(bound_of(signal, circuit).0).terms) {
                if let Some(&column) = self.simplex.symbols.get(&symbol) {
                    values.insert(symbol, self.simplex.column(column).value.at(unit)?);
                }
            }
        }
        Ok(values)
    }
}

/// Where values are looked for. Integers cost more, so they wait until every atom has a truth value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Domain {
    Rationals,
    Integers,
}
