//! What an expression stands for, in terms of single variables.

use std::sync::Arc;

use super::types::{Bounds, DataType};
use crate::logic::{Comparison, Expr, Kind, Sort};
use crate::model::Channel;
use crate::syntax::code::ChannelKind;

#[derive(Clone, Debug)]
pub enum Datum {
    Void,
    /// A number or a truth value that reads no clock.
    Number(Expr),
    /// A formula that reads a clock.
    Constraint(Expr),
    /// One of some clocks.
    Clock(Expr),
    Elapsed(Elapsed),
    Channel(ChannelArray),
    /// With the index of the first element.
    Array(i64, Arc<[Datum]>),
    Record(Arc<[(Arc<str>, Datum)]>),
}

/// `plus - minus + offset`, where the first two are clocks.
#[derive(Clone, Debug)]
pub struct Elapsed {
    pub plus: Option<Expr>,
    pub minus: Option<Expr>,
    pub offset: Expr,
}

/// A channel, or those that start with its indices.
#[derive(Clone, Debug)]
pub struct ChannelArray {
    pub channel: Channel,
    pub kind: ChannelKind,
    /// The dimensions that have no index yet.
    pub open: Vec<Bounds>,
}

pub fn as_number(expr: Expr) -> Expr {
    if expr.sort() == Sort::Bool { Expr::if_else(expr, Expr::int(1), Expr::int(0)) } else { expr }
}

pub fn as_truth(expr: Expr) -> Expr {
    match expr.kind() {
        _ if expr.sort() == Sort::Bool => expr,
        Kind::If(condition, a, b) if a.as_int().and(b.as_int()).is_some() => {
            either(condition.clone(), as_truth(a.clone()), as_truth(b.clone()))
        }
        _ => expr.compare(Comparison::Ne, Expr::int(0)),
    }
}

/// `if`, which between `true` and `false` is its condition.
pub fn either(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
    match (then.as_bool(), otherwise.as_bool()) {
        (Some(true), Some(false)) => condition,
        (Some(false), Some(true)) => !condition,
        _ => Expr::if_else(condition, then, otherwise),
    }
}

impl Datum {
    /// For a message: "this is ...".
    pub fn description(&self) -> &'static str {
        match self {
            Datum::Void => "a call without a result",
            Datum::Number(it) if it.sort() == Sort::Bool => "a truth value",
            Datum::Number(_) => "a number",
            Datum::Constraint(_) => "a constraint on clocks",
            Datum::Clock(_) => "a clock",
            Datum::Elapsed(_) => "a term with a clock",
            Datum::Channel(it) if it.open.is_empty() => "a channel",
            Datum::Channel(_) => "an array of channels",
            Datum::Array(..) => "an array",
            Datum::Record(_) => "a record",
        }
    }

    /// The elements or fields, in order.
    pub fn parts(&self) -> impl Iterator<Item = &Datum> {
        let (elements, fields): (&[Datum], &[(Arc<str>, Datum)]) = match self {
            Datum::Array(_, elements) => (elements, &[]),
            Datum::Record(fields) => (&[], fields),
            _ => (&[], &[]),
        };
        elements.iter().chain(fields.iter().map(|(_, field)| field))
    }

    /// Every formula and term in it, in order.
    pub fn leaves(&self) -> Vec<&Expr> {
        match self {
            Datum::Number(it) | Datum::Constraint(it) | Datum::Clock(it) => vec![it],
            Datum::Elapsed(it) => it.plus.iter().chain(&it.minus).chain([&it.offset]).collect(),
            Datum::Channel(it) => it.channel.indices.iter().collect(),
            _ => self.parts().flat_map(Datum::leaves).collect(),
        }
    }

    pub fn size(&self) -> u64 {
        self.leaves().into_iter().fold(0, |size, leaf| size.saturating_add(leaf.size()))
    }

    pub fn is_constant(&self) -> bool {
        self.leaves().into_iter().all(|leaf| leaf.as_value().is_some())
    }

    /// With each number and truth value changed.
    pub fn map(&self, change: &mut impl FnMut(&Expr) -> Expr) -> Datum {
        match self {
            Datum::Number(it) => Datum::Number(change(it)),
            Datum::Array(..) | Datum::Record(_) => self.with_parts(self.parts().map(|part| part.map(change)).collect()),
            other => other.clone(),
        }
    }

    fn with_parts(&self, parts: Vec<Datum>) -> Datum {
        match self {
            Datum::Array(first, _) => Datum::Array(*first, parts.into()),
            Datum::Record(fields) => Datum::Record(fields.iter().map(|(name, _)| name.clone()).zip(parts).collect()),
            other => other.clone(),
        }
    }

    /// Whether both are arrays with the same indices, or records with the same fields.
    pub fn has_parts_of(&self, other: &Datum) -> bool {
        match (self, other) {
            (Datum::Array(first, a), Datum::Array(other_first, b)) => first == other_first && a.len() == b.len(),
            (Datum::Record(a), Datum::Record(b)) => a.iter().map(|it| &it.0).eq(b.iter().map(|it| &it.0)),
            _ => false,
        }
    }

    /// Whether a name of the type `ty` can stand for this. Ranges may differ, as each variable keeps its own.
    pub fn is_a(&self, ty: &DataType) -> bool {
        match (self, ty) {
            (Datum::Number(it), DataType::Bool) => it.sort() == Sort::Bool,
            (Datum::Number(it), DataType::Integer(_)) => it.sort() == Sort::Int,
            (Datum::Clock(_), DataType::Clock) => true,
            (Datum::Channel(it), _) => matches!(ty.dimensions(), (open, DataType::Channel(_)) if open == it.open),
            (Datum::Array(first, elements), DataType::Array(indices, ty)) => {
                (*first, elements.len() as u64) == (indices.low, indices.count()) && elements[0].is_a(ty)
            }
            (Datum::Record(fields), DataType::Record(types)) => {
                fields.len() == types.len()
                    && fields.iter().zip(types.iter()).all(|(a, b)| a.0 == b.0 && a.1.is_a(&b.1))
            }
            _ => false,
        }
    }

    /// One of `cases`, where `choose` picks among the leaves in one place. `None` if they are not alike.
    pub fn one_of(cases: &[&Datum], choose: &impl Fn(Vec<Expr>) -> Expr) -> Option<Datum> {
        let all = |test: fn(&Datum) -> bool| cases.iter().all(|case| test(case));
        let leaves = || cases.iter().map(|case| case.leaves()[0].clone());
        Some(match cases[0] {
            _ if all(|it| matches!(it, Datum::Void)) => Datum::Void,
            _ if all(|it| matches!(it, Datum::Clock(_))) => Datum::Clock(choose(leaves().collect())),
            _ if all(|it| matches!(it, Datum::Number(it) if it.sort() == Sort::Bool)) => {
                Datum::Number(choose(leaves().collect()))
            }
            _ if all(|it| matches!(it, Datum::Number(_))) => Datum::Number(choose(leaves().map(as_number).collect())),
            _ if all(|it| matches!(it, Datum::Number(it) | Datum::Constraint(it) if it.sort() == Sort::Bool)) => {
                Datum::Constraint(choose(leaves().collect()))
            }
            first if cases.iter().all(|case| case.has_parts_of(first)) => {
                let mut rows: Vec<_> = cases.iter().map(|case| case.parts()).collect();
                let column = |_| Datum::one_of(&Vec::from_iter(rows.iter_mut().flat_map(Iterator::next)), choose);
                first.with_parts(first.parts().map(column).collect::<Option<_>>()?)
            }
            _ => return None,
        })
    }
}
