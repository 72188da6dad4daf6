//! The types of data.

use std::fmt;
use std::sync::Arc;

use crate::logic::Type;
use crate::syntax::code::{Access, ChannelKind};

/// Both ends are included, and the range is not empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub low: i64,
    pub high: i64,
}

impl Bounds {
    /// Every value of an expression lies in these, unless there is a fault.
    pub const WORD: Bounds = Bounds { low: i32::MIN as i64, high: i32::MAX as i64 };
    /// Those of a variable that is declared as `int`.
    pub const SHORT: Bounds = Bounds { low: i16::MIN as i64, high: i16::MAX as i64 };

    pub fn count(self) -> u64 {
        self.high.abs_diff(self.low) + 1
    }

    pub fn values(self) -> std::ops::RangeInclusive<i64> {
        self.low..=self.high
    }

    /// The `nth` way to take a value from each of `ranges`, where the last changes fastest.
    pub fn combination(ranges: &[Bounds], mut nth: u64) -> Vec<i64> {
        let mut values = Vec::new();
        for range in ranges.iter().rev() {
            values.push(range.low + (nth % range.count()) as i64);
            nth /= range.count();
        }
        values.reverse();
        values
    }

    pub fn ty(self) -> Type {
        Type::Range(self.low, self.high)
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.low, self.high)
    }
}

#[derive(Clone, Debug)]
pub enum DataType {
    Void,
    Bool,
    /// Without bounds it is plain `int`.
    Integer(Option<Bounds>),
    Clock,
    Channel(ChannelKind),
    Array(Bounds, Arc<DataType>),
    Record(Arc<[(Arc<str>, DataType)]>),
}

impl DataType {
    /// The number of its parts, at all levels.
    pub fn size(&self) -> u64 {
        match self {
            DataType::Array(indices, element) => indices.count().saturating_mul(element.size()).saturating_add(1),
            DataType::Record(fields) => fields.iter().fold(1, |size, (_, ty)| size.saturating_add(ty.size())),
            _ => 1,
        }
    }

    pub fn depth(&self) -> usize {
        match self {
            DataType::Array(_, element) => element.depth() + 1,
            DataType::Record(fields) => fields.iter().map(|(_, ty)| ty.depth()).max().unwrap_or(0) + 1,
            _ => 0,
        }
    }

    /// Whether it holds only numbers and truth values.
    pub fn is_plain(&self) -> bool {
        self.holds_only(|it| matches!(it, DataType::Bool | DataType::Integer(_)))
    }

    /// Whether a state can hold it.
    pub fn is_storable(&self) -> bool {
        self.holds_only(|it| !matches!(it, DataType::Void | DataType::Channel(_)))
    }

    fn holds_only(&self, fits: fn(&DataType) -> bool) -> bool {
        match self {
            DataType::Array(_, element) => element.holds_only(fits),
            DataType::Record(fields) => fields.iter().all(|(_, ty)| ty.holds_only(fits)),
            single => fits(single),
        }
    }

    /// The indices of each dimension, and the type of the elements.
    pub fn dimensions(&self) -> (Vec<Bounds>, &DataType) {
        let (mut dimensions, mut ty) = (Vec::new(), self);
        while let DataType::Array(indices, element) = ty {
            dimensions.push(*indices);
            ty = element;
        }
        (dimensions, ty)
    }

    /// That of a variable which holds one truth value or one number. A constant `int` has all 32 bits.
    pub fn single(&self, access: Access) -> Option<Type> {
        match self {
            DataType::Bool => Some(Type::Bool),
            DataType::Integer(Some(bounds)) => Some(bounds.ty()),
            DataType::Integer(None) => Some(if access == Access::Constant { Bounds::WORD } else { Bounds::SHORT }.ty()),
            _ => None,
        }
    }
}
