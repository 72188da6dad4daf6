//! Where each variable of a system lives in a symbolic state.

use std::collections::BTreeMap;

use super::Slot;
use crate::logic::{Expr, Type, Value, Var};
use crate::solver::Unknown;
use crate::states::system::{System, instants};

const SET_BITS: i64 = 63;

/// The explicit variables' values, each as its [`code_of`].
pub type Control = Box<[i64]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// A position in [`Control`].
    Explicit(usize),
    Zone(Slot),
}

#[derive(Clone, Debug)]
pub struct Layout {
    pub explicit: Vec<Var>,
    /// In the order of their slots, from [`Slot::TIME`] on.
    pub instants: Vec<Var>,
    places: BTreeMap<Var, Place>,
}

impl Layout {
    pub fn new(system: &System<'_>, observed: &[Expr]) -> Result<Layout, Unknown> {
        let timed = instants(system, observed);
        if let Some(set) = system.variables.iter().find(|var| *var.ty() == Type::Set && timed.contains(var)) {
            return Err(Unknown::Undecidable(format!("`{set}` is a set of times")));
        }
        let (instants, explicit): (Vec<Var>, Vec<Var>) =
            system.variables.iter().cloned().partition(|var| timed.contains(var));
        let slots = instants.iter().cloned().zip((Slot::TIME.0..).map(|slot| Place::Zone(Slot(slot))));
        let places = explicit.iter().cloned().zip((0..).map(Place::Explicit)).chain(slots).collect();
        Ok(Layout { explicit, instants, places })
    }

    pub fn place(&self, var: &Var) -> Option<Place> {
        self.places.get(var).copied()
    }

    pub fn slot_count(&self) -> usize {
        self.instants.len() + 1
    }

    pub fn term_in(&self, slot: Slot) -> Expr {
        slot.0.checked_sub(1).map_or_else(|| Expr::int(0), |index| Expr::from(&self.instants[index]))
    }
}

/// A set is coded by one bit for each element.
pub fn has_code(value: &Value) -> bool {
    !matches!(value, Value::Set(set) if set.last().is_some_and(|last| *last >= SET_BITS))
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
