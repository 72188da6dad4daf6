//! From a rational solution to a whole one, by a test of divisibility and a bounded branch and bound.

use super::ratio::Point;
use num_integer::Integer;

use super::Refusal;
use super::ratio::Ratio;
use super::simplex::{Bound, Row, Side, Simplex};
use crate::budget::Budget;
use crate::solver::fast::Failure;
use crate::solver::fast::circuit::{Circuit, Signal};
use crate::solver::fast::sum::SymbolId;

/// Branching need not end on unbounded numbers, so past these limits the automata take over.
const MOST_BRANCHES: u32 = 2000;
const DEEPEST: u32 = 100;
/// A gap between unrelated quotients is unbounded too, so gaps are preferred only to this depth.
const GAPS_FIRST: u32 = 12;
const MOST_GAPS_EACH: usize = 3;
/// One step of a coarse variable is worth many of the others, so it goes before any range that is wider than this.
const COARSE_WIDTH: i128 = 16;

impl Simplex {
    /// Makes every value whole, or names bounds that no whole values satisfy. The bounds are left as they were.
    pub fn make_whole(&mut self, circuit: &Circuit, budget: &Budget) -> Result<(), Refusal> {
        self.add_gaps(circuit)?;
        self.branch(0, &mut 0, budget)
    }

    /// `T div 30` and `(T + 1) div 30` are unbounded, so branching on either need not end. The gap between them is not.
    fn add_gaps(&mut self, circuit: &Circuit) -> Result<(), Failure> {
        let quotient = |&symbol: &SymbolId| Some((symbol, i128::from(circuit.symbol(symbol).divisor?)));
        let mut quotients: Vec<_> = self.symbols.keys().filter_map(quotient).collect();
        quotients.sort_unstable();
        for (nth, &(first, a)) in quotients.iter().enumerate() {
            for &(second, b) in quotients[nth + 1..].iter().take(MOST_GAPS_EACH) {
                if !self.gaps.contains_key(&[first, second]) {
                    let column = self.new_row(&[(first, a / a.gcd(&b)), (second, -b / a.gcd(&b))], circuit)?;
                    self.gaps.insert([first, second], column);
                }
            }
        }
        Ok(())
    }

    fn branch(&mut self, depth: u32, branches: &mut u32, budget: &Budget) -> Result<(), Refusal> {
        self.settle(budget)?;
        let fractional = || {
            self.rows.iter().filter(|row| !self.column(row.basic).is_real && !self.column(row.basic).value.is_whole())
        };
        if let Some(reasons) = fractional().find_map(|row| self.indivisible(row)) {
            return Err(Refusal::Conflict(reasons));
        }
        // A narrow range is used up soon. Among the others, taking turns keeps one column from running away.
        let columns: Vec<_> = fractional().map(|row| row.basic).collect();
        let width = |id| match self.column(id).bounds {
            [Some(low), Some(high)] => high.limit.floor() - low.limit.floor(),
            _ => i128::MAX - i128::from(depth < GAPS_FIRST && self.gaps.values().any(|&gap| gap == id)),
        };
        let width = |id| if self.column(id).is_coarse { width(id).min(COARSE_WIDTH) } else { width(id) };
        let in_turn = columns.iter().cycle().skip(depth as usize).take(columns.len());
        let Some(column) = in_turn.copied().min_by_key(|&id| width(id)) else { return Ok(()) };
        *branches += 1;
        if depth > DEEPEST || *branches > MOST_BRANCHES {
            return Err(Failure::GaveUp.into());
        }
        let floor = self.column(column).value.floor();
        let mut sides = [(Side::Upper, floor), (Side::Lower, floor + 1)];
        sides.rotate_left(usize::from(floor < 0));
        let mut reasons = Vec::new();
        for (side, limit) in sides {
            let (mark, bound) = (self.mark(), Bound { limit: Point::new(limit, 0)?, reason: Signal::TRUE });
            let outcome = self.tighten(column, side, bound).and_then(|()| self.branch(depth + 1, branches, budget));
            self.backtrack(mark);
            match outcome {
                Err(Refusal::Conflict(more)) => reasons.extend(more),
                other => return other,
            }
        }
        reasons.sort_unstable();
        reasons.dedup();
        Err(Refusal::Conflict(reasons))
    }

    /// The bounds that fix some of the row's columns, if the others' coefficients share a divisor that their sum lacks.
    fn indivisible(&self, row: &Row) -> Option<Vec<Signal>> {
        row.cells.iter().all(|(id, _)| !self.column(*id).is_real).then_some(())?;
        let scale = row.cells.iter().try_fold(1i128, |scale, (_, coefficient)| {
            let (_, denominator) = coefficient.parts();
            scale.checked_mul(denominator / scale.gcd(&denominator))
        })?;
        let (mut fixed, mut divisor, mut reasons) = (0i128, 0i128, Vec::new());
        for &(id, coefficient) in row.cells.iter().chain(&[(row.basic, Ratio::ONE.negated())]) {
            let (numerator, denominator) = coefficient.parts();
            let coefficient = numerator.checked_mul(scale / denominator).filter(|it| *it != i128::MIN)?;
            match self.column(id).bounds {
                [Some(low), Some(high)] if low.limit == high.limit => {
                    fixed = fixed.checked_add(coefficient.checked_mul(low.limit.floor())?)?;
                    reasons.extend([low.reason, high.reason]);
                }
                _ => divisor = divisor.gcd(&coefficient),
            }
        }
        (divisor != 0 && fixed % divisor != 0).then_some(reasons)
    }
}
