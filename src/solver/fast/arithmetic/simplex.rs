//! Linear constraints over the rationals, by the simplex method of Dutertre and de Moura (2006).
//!
//! Invariant: the values satisfy every row, and each column that is not basic lies within its bounds. Pivoting by
//! Bland's rule brings the basic ones within theirs. Backtracking only loosens bounds, which keeps the invariant.

use super::ratio::Point;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Refusal;
use super::ratio::Ratio;
use crate::budget::Budget;
use crate::solver::fast::Failure;
use crate::solver::fast::circuit::{Circuit, FormId, Signal};
use crate::solver::fast::sum::SymbolId;

const LARGE_FACTOR: i128 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ColumnId(usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    fn opposite(self) -> Side {
        if self == Side::Lower { Side::Upper } else { Side::Lower }
    }

    /// Whether `value` lies beyond a bound on this side.
    fn excludes(self, bound: Point, value: Point) -> bool {
        if self == Side::Lower { value < bound } else { value > bound }
    }
}

#[derive(Clone, Copy)]
pub struct Bound {
    pub limit: Point,
    /// `TRUE` for a type's bound, and for a branch's.
    pub reason: Signal,
}

pub struct Column {
    pub value: Point,
    pub is_real: bool,
    /// By [`Side`].
    pub bounds: [Option<Bound>; 2],
    /// It is a variable with a large factor in some sum, such as a count that is set against time.
    pub is_coarse: bool,
    row: Option<usize>,
}

impl Column {
    fn broken_side(&self) -> Option<Side> {
        let broken = |&side: &Side| self.bounds[side as usize].is_some_and(|b| side.excludes(b.limit, self.value));
        [Side::Lower, Side::Upper].into_iter().find(broken)
    }
}

/// In increasing order of column, and without zeros.
type Cells = Vec<(ColumnId, Ratio)>;

/// `basic = Σ coefficient * column`
pub struct Row {
    pub basic: ColumnId,
    pub cells: Cells,
}

#[derive(Default)]
pub struct Simplex {
    columns: Vec<Column>,
    pub(super) rows: Vec<Row>,
    pub(super) symbols: FxHashMap<SymbolId, ColumnId>,
    forms: FxHashMap<FormId, ColumnId>,
    /// Columns that are there only to be branched on, by the two quotients whose gap they are.
    pub(super) gaps: BTreeMap<[SymbolId; 2], ColumnId>,
    replaced: Vec<(ColumnId, Side, Option<Bound>)>,
    /// A basic column may be out of bounds.
    unsettled: bool,
}

impl Simplex {
    pub fn column(&self, id: ColumnId) -> &Column {
        &self.columns[id.0]
    }

    fn column_for_symbol(&mut self, symbol: SymbolId, circuit: &Circuit) -> Result<ColumnId, Failure> {
        if let Some(&column) = self.symbols.get(&symbol) {
            return Ok(column);
        }
        let bound = |limit: Option<i128>| {
            limit.map(|limit| Point::new(limit, 0).map(|limit| Bound { limit, reason: Signal::TRUE })).transpose()
        };
        let bounds = [bound(circuit.symbol(symbol).low)?, bound(circuit.symbol(symbol).high)?];
        let value = bounds[0].or(bounds[1]).map_or(Point::ZERO, |bound| bound.limit);
        self.symbols.insert(symbol, ColumnId(self.columns.len()));
        self.columns.push(Column {
            value,
            is_real: circuit.symbol(symbol).var.ty().is_real(),
            bounds,
            is_coarse: false,
            row: None,
        });
        Ok(self.symbols[&symbol])
    }

    pub fn column_for(&mut self, form: FormId, circuit: &Circuit) -> Result<ColumnId, Failure> {
        if let Some(&column) = self.forms.get(&form) {
            return Ok(column);
        }
        let terms = &circuit.form(form).terms;
        if let [(symbol, 1)] = terms[..] {
            return self.column_for_symbol(symbol, circuit);
        }
        let column = self.new_row(terms, circuit)?;
        self.forms.insert(form, column);
        Ok(column)
    }

    /// A column without bounds for a sum.
    pub(super) fn new_row(&mut self, terms: &[(SymbolId, i128)], circuit: &Circuit) -> Result<ColumnId, Failure> {
        let (mut cells, mut value) = (Cells::new(), Point::ZERO);
        for &(symbol, coefficient) in terms {
            let is_coarse = coefficient.abs() > LARGE_FACTOR && circuit.symbol(symbol).divisor.is_none();
            let (id, coefficient) = (self.column_for_symbol(symbol, circuit)?, Ratio::whole(coefficient)?);
            self.columns[id.0].is_coarse |= is_coarse;
            value = value.plus(self.column(id).value.times(coefficient)?)?;
            let itself = [(id, Ratio::ONE)];
            let expansion = self.column(id).row.map_or(&itself[..], |row| &self.rows[row].cells);
            cells = add_multiple(&cells, coefficient, expansion)?;
        }
        let basic = ColumnId(self.columns.len());
        self.columns.push(Column {
            value,
            is_real: circuit.is_real(terms),
            bounds: [None; 2],
            is_coarse: false,
            row: Some(self.rows.len()),
        });
        self.rows.push(Row { basic, cells });
        Ok(basic)
    }

    /// A number for the infinitesimal, as plain as can be, at which the values keep their bounds and `limits`.
    /// Those were bounds when the values were settled, but the SAT solver takes its choices back as it finishes.
    pub fn unit(&self, limits: &[(FormId, Side, Point)], circuit: &Circuit) -> Result<Ratio, Failure> {
        let ordered = |side, limit, value| if side == Side::Lower { (limit, value) } else { (value, limit) };
        let mut pairs = Vec::new();
        for column in self.columns.iter().filter(|column| column.is_real) {
            let sides = [Side::Lower, Side::Upper].into_iter().zip(column.bounds);
            pairs.extend(sides.filter_map(|(side, bound)| Some(ordered(side, bound?.limit, column.value))));
        }
        for &(form, side, limit) in limits {
            let column = match circuit.form(form).terms[..] {
                [(symbol, 1)] => self.symbols[&symbol],
                _ => self.forms[&form],
            };
            pairs.push(ordered(side, limit, self.column(column).value));
        }
        let mut parts = 1;
        loop {
            let (unit, mut fits) = (Ratio::whole(parts)?.inverse(), true);
            for (small, large) in &pairs {
                fits &= small.at(unit)? <= large.at(unit)?;
            }
            if fits {
                return Ok(unit);
            }
            parts += if parts < 8 { 1 } else { parts };
        }
    }

    /// A point to which [`Simplex::backtrack`] can return.
    pub fn mark(&self) -> usize {
        self.replaced.len()
    }

    pub fn backtrack(&mut self, mark: usize) {
        for (column, side, bound) in self.replaced.drain(mark..).rev() {
            self.columns[column.0].bounds[side as usize] = bound;
        }
    }

    /// Changes nothing if it reports a conflict.
    pub fn tighten(&mut self, id: ColumnId, side: Side, bound: Bound) -> Result<(), Refusal> {
        let column = &mut self.columns[id.0];
        let old = column.bounds[side as usize];
        if old.is_some_and(|old| !side.excludes(bound.limit, old.limit)) {
            return Ok(());
        }
        if let Some(other) = column.bounds[side.opposite() as usize]
            && side.excludes(bound.limit, other.limit)
        {
            return Err(Refusal::Conflict(vec![bound.reason, other.reason]));
        }
        column.bounds[side as usize] = Some(bound);
        self.replaced.push((id, side, old));
        if side.excludes(bound.limit, column.value) {
            self.unsettled = true;
            if column.row.is_none() {
                let change = bound.limit.plus(column.value.negated())?;
                self.shift(id, change)?;
            }
        }
        Ok(())
    }

    /// Moves a column that is not basic, and the basic ones with it.
    fn shift(&mut self, id: ColumnId, change: Point) -> Result<(), Failure> {
        self.columns[id.0].value = self.column(id).value.plus(change)?;
        for row in &self.rows {
            if let Ok(place) = place_of(&row.cells, id) {
                let basic = &mut self.columns[row.basic.0];
                basic.value = basic.value.plus(change.times(row.cells[place].1)?)?;
            }
        }
        Ok(())
    }

    /// Brings every column within its bounds, or names the bounds that cannot hold together.
    pub fn settle(&mut self, budget: &Budget) -> Result<(), Refusal> {
        while self.unsettled {
            budget.spend(1 + self.rows.len() as u64 / 2).map_err(Failure::from)?;
            let broken = self.columns.iter().find_map(|column| Some((column.row?, column.broken_side()?)));
            match broken {
                Some((row, side)) => self.repair(row, side, budget)?,
                None => self.unsettled = false,
            }
        }
        Ok(())
    }

    fn repair(&mut self, row: usize, side: Side, budget: &Budget) -> Result<(), Refusal> {
        let basic = self.column(self.rows[row].basic);
        let broken = basic.bounds[side as usize].expect("a broken side has a bound");
        let gap = broken.limit.plus(basic.value.negated())?;
        let mut reasons = vec![broken.reason];
        for (place, &(id, coefficient)) in self.rows[row].cells.iter().enumerate() {
            let towards = if coefficient > Ratio::ZERO { side.opposite() } else { side };
            match self.column(id).bounds[towards as usize] {
                Some(bound) if bound.limit == self.column(id).value => reasons.push(bound.reason),
                _ => {
                    self.shift(id, gap.times(coefficient.inverse())?)?;
                    return Ok(self.pivot(row, place, budget)?);
                }
            }
        }
        Err(Refusal::Conflict(reasons))
    }

    /// Makes the column at `place` in `row` basic.
    fn pivot(&mut self, row: usize, place: usize, budget: &Budget) -> Result<(), Failure> {
        let mut cells = std::mem::take(&mut self.rows[row].cells);
        let (entering, coefficient) = cells.remove(place);
        let leaving = std::mem::replace(&mut self.rows[row].basic, entering);
        let solved = add_multiple(&[(leaving, coefficient.inverse())], coefficient.inverse().negated(), &cells)?;
        for other in &mut self.rows {
            if let Ok(place) = place_of(&other.cells, entering) {
                let (_, factor) = other.cells.remove(place);
                other.cells = add_multiple(&other.cells, factor, &solved)?;
                budget.spend(1 + other.cells.len() as u64 / 4)?;
            }
        }
        self.rows[row].cells = solved;
        (self.columns[entering.0].row, self.columns[leaving.0].row) = (Some(row), None);
        Ok(())
    }
}

fn place_of(cells: &Cells, column: ColumnId) -> Result<usize, usize> {
    cells.binary_search_by_key(&column, |&(id, _)| id)
}

/// `own + factor * other`
fn add_multiple(own: &[(ColumnId, Ratio)], factor: Ratio, other: &[(ColumnId, Ratio)]) -> Result<Cells, Failure> {
    let mut cells = Cells::with_capacity(own.len() + other.len());
    let mut own = own.iter().copied().peekable();
    for &(column, coefficient) in other {
        cells.extend(std::iter::from_fn(|| own.next_if(|&(id, _)| id < column)));
        let known = own.next_if(|&(id, _)| id == column).map_or(Ratio::ZERO, |(_, known)| known);
        let sum = known.plus(factor.times(coefficient)?)?;
        cells.extend((sum != Ratio::ZERO).then_some((column, sum)));
    }
    cells.extend(own);
    Ok(cells)
}
