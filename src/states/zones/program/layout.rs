//! Where each variable lives in a symbolic state: in a cell, in the zone, or nowhere.

use std::collections::{BTreeMap, BTreeSet};

use super::code::{Cell, Clock, Codes, Reading};
use crate::logic::{Type, Value, Var};
use crate::model::{Role, Variable};

const SET_BITS: i64 = 62;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Cell(Cell),
    Zone(Clock),
}

/// A cell's place among the words of a packed state.
#[derive(Clone, Copy, Debug)]
struct Field {
    word: usize,
    shift: u32,
    mask: u64,
    codes: Codes,
}

#[derive(Clone, Debug)]
pub struct Layout {
    /// By [`Cell`].
    pub data: Vec<Variable>,
    /// By [`Clock`], from [`Clock::TIME`] on.
    timed: Vec<(Variable, Reading)>,
    places: BTreeMap<Var, Place>,
    fields: Vec<Field>,
}

impl Layout {
    /// `variables` has `T` first.
    pub fn new(variables: impl Iterator<Item = Variable>, stamps: &BTreeSet<Var>) -> Layout {
        let mut layout = Layout { data: Vec::new(), timed: Vec::new(), places: BTreeMap::new(), fields: Vec::new() };
        let mut next_bit = 0;
        for variable in variables {
            let advances = matches!(variable.role, Role::Time | Role::Clock);
            if advances || stamps.contains(&variable.var) {
                layout.places.insert(variable.var.clone(), Place::Zone(Clock(layout.clock_count())));
                layout.timed.push((variable, if advances { Reading::Clock } else { Reading::Stamp }));
                continue;
            }
            let codes = codes_of(variable.var.ty());
            let width = (64 - codes.1.abs_diff(codes.0).leading_zeros() as usize).max(1);
            if next_bit % 64 + width > 64 {
                next_bit = usize::next_multiple_of(next_bit, 64);
            }
            let (word, shift) = (next_bit / 64, next_bit as u32 % 64);
            layout.fields.push(Field { word, shift, mask: u64::MAX >> (64 - width), codes });
            next_bit += width;
            layout.places.insert(variable.var.clone(), Place::Cell(Cell(layout.data.len())));
            layout.data.push(variable);
        }
        layout
    }

    pub fn place(&self, var: &Var) -> Option<Place> {
        self.places.get(var).copied()
    }

    /// With the constant 0.
    pub fn clock_count(&self) -> usize {
        self.timed.len() + 1
    }

    /// The last clock, which no code reads or sets.
    pub fn spare(&self) -> Clock {
        Clock(self.timed.len())
    }

    /// All but the constant 0.
    pub fn clocks(&self) -> impl Iterator<Item = Clock> + use<> {
        (1..self.clock_count()).map(Clock)
    }

    pub fn variable(&self, clock: Clock) -> &Variable {
        &self.timed[clock.0 - 1].0
    }

    pub fn reading(&self, clock: Clock) -> Reading {
        self.timed[clock.0 - 1].1
    }

    /// Whether `plus - minus` is a variable of the state, and so never negative.
    #[inline]
    pub fn is_natural(&self, plus: Clock, minus: Clock) -> bool {
        let reads = |clock: Clock, reading| self.timed.get(clock.0.wrapping_sub(1)).is_some_and(|it| it.1 == reading);
        minus == Clock::ZERO && reads(plus, Reading::Clock) || plus == Clock::TIME && reads(minus, Reading::Stamp)
    }

    pub fn codes(&self, cell: Cell) -> Codes {
        self.fields[cell.0].codes
    }

    /// The length of a packed state.
    pub fn words(&self) -> usize {
        self.fields.last().map_or(0, |last| last.word + 1)
    }

    /// Gives `false` if the code is not in the cell's type.
    #[inline]
    pub fn pack(&self, cell: Cell, code: i64, words: &mut [u64]) -> bool {
        let Field { word, shift, mask, codes: (low, high) } = self.fields[cell.0];
        words[word] = words[word] & !(mask << shift) | (code.wrapping_sub(low) as u64 & mask) << shift;
        low <= code && code <= high
    }

    pub fn unpack(&self, words: &[u64], cells: &mut [i64]) {
        for (cell, field) in cells.iter_mut().zip(&self.fields) {
            *cell = ((words[field.word] >> field.shift & field.mask) as i64).wrapping_add(field.codes.0);
        }
    }

    /// The variables in the cells of a packed state, with their values.
    pub fn values(&self, words: &[u64]) -> impl Iterator<Item = (Var, Value)> {
        let mut cells = vec![0; self.data.len()];
        self.unpack(words, &mut cells);
        self.data.iter().zip(cells).map(|(it, code)| (it.var.clone(), value_of(it.var.ty(), code)))
    }
}

pub fn codes_of(ty: &Type) -> Codes {
    match ty {
        Type::Bool => (0, 1),
        Type::Enum(enumeration) => (0, enumeration.names().len() as i64 - 1),
        Type::Range(low, high) => (*low, *high),
        Type::Nat | Type::Time | Type::Set => (0, i64::MAX),
        Type::Int | Type::Real => (-i64::MAX, i64::MAX),
    }
}

/// A set is coded by one bit for each element.
pub fn has_code(value: &Value) -> bool {
    match value {
        Value::Set(set) => set.last().is_none_or(|last| *last < SET_BITS),
        other => !matches!(other, Value::Fraction(_)),
    }
}

/// A number for a value that [`has_code`], distinct within its type.
pub fn code_of(value: &Value) -> i64 {
    match value {
        Value::Bool(truth) => i64::from(*truth),
        Value::Int(n) => *n,
        Value::Fraction(number) => number.to_integer(),
        Value::Label(label) => label.index() as i64,
        Value::Set(set) => set.iter().map(|element| 1 << element).sum(),
    }
}

/// The inverse of [`code_of`].
pub fn value_of(ty: &Type, code: i64) -> Value {
    match ty {
        Type::Bool => Value::Bool(code != 0),
        Type::Enum(enumeration) => enumeration.label_at(code as usize).map_or_else(|| ty.least(), Value::Label),
        Type::Set => Value::Set((0..SET_BITS).filter(|element| code >> element & 1 == 1).collect()),
        _ => Value::Int(code),
    }
}
