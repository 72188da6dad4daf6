//! How a variable is written on tracks. A number is written as its distance from the least value of its type.

use super::overflow;
use crate::logic::{Type, Value};
use crate::solver::Unknown;
use crate::solver::automata::Tracks;
use crate::solver::automata::dfa::Word;
use crate::solver::automata::formula::{Formula, Formulas, MAX_POSITION, Relation, Sort, Term, Var};

/// Types with more values are not written as flags, whose diagrams depend too much on their order.
const MOST_SMALL_VALUES: i128 = 256;

#[derive(Clone, Debug)]
pub enum Code {
    /// The bits of a value of a small type, lowest first.
    Flags(Vec<Var>),
    Binary(Var),
    Unary(Var),
    Set(Var),
}

pub fn least(ty: &Type) -> i64 {
    if let Type::Range(low, _) = *ty { low } else { 0 }
}

/// The distance from the least value to the greatest, in a finite type.
pub fn width(ty: &Type) -> Option<i128> {
    match ty {
        Type::Bool => Some(1),
        Type::Range(low, high) => Some(i128::from(*high) - i128::from(*low)),
        Type::Enum(enumeration) => Some(enumeration.names().len() as i128 - 1),
        _ => None,
    }
}

pub fn is_small(ty: &Type) -> bool {
    width(ty).is_some_and(|width| width < MOST_SMALL_VALUES)
}

impl Code {
    pub fn new(ty: &Type, is_tied: bool, formulas: &mut Formulas) -> Code {
        match width(ty) {
            Some(width) if is_small(ty) => {
                Code::Flags((0..i128::BITS - width.leading_zeros()).map(|_| formulas.fresh(Sort::Flag)).collect())
            }
            _ if *ty == Type::Set => Code::Set(formulas.fresh(Sort::Set)),
            _ if is_tied => Code::Unary(formulas.fresh(Sort::Position)),
            _ => Code::Binary(formulas.fresh(Sort::Set)),
        }
    }

    pub fn vars(&self) -> &[Var] {
        match self {
            Code::Flags(bits) => bits,
            Code::Binary(var) | Code::Unary(var) | Code::Set(var) => std::slice::from_ref(var),
        }
    }

    /// `factor` times the distance, as terms of a sum. The code is flags or binary.
    pub fn summands(&self, factor: i128) -> impl Iterator<Item = (Var, i128)> {
        self.vars().iter().enumerate().map(move |(place, &var)| (var, factor << place))
    }

    pub fn within_type(&self, ty: &Type, formulas: &mut Formulas) -> Formula {
        match (self, width(ty)) {
            (Code::Unary(var), Some(width)) if width <= MAX_POSITION.into() => {
                formulas.at_most(*var, Term::constant(width as i64))
            }
            // A wider range is left open, which can only add models, and `value` checks them.
            (Code::Unary(_), _) | (_, None) => Formula::constant(true),
            (_, Some(width)) => formulas.sum(&self.summands(1).collect::<Vec<_>>(), Relation::AtMost, width),
        }
    }

    pub fn value(&self, ty: &Type, word: &Word, tracks: &Tracks) -> Result<Value, Unknown> {
        let from_bits = |places: &mut dyn Iterator<Item = usize>| {
            places.map(|place| (place < 100).then(|| 1i128 << place)).sum::<Option<i128>>().ok_or_else(overflow)
        };
        let distance = match self {
            Code::Flags(bits) => from_bits(&mut (0..bits.len()).filter(|&place| word.flag(tracks[&bits[place]])))?,
            Code::Binary(var) => from_bits(&mut word.ones(tracks[var]))?,
            Code::Unary(var) => word.ones(tracks[var]).next().unwrap_or(0) as i128,
            Code::Set(var) => return Ok(Value::Set(word.ones(tracks[var]).map(|element| element as i64).collect())),
        };
        let number = i64::try_from(distance + i128::from(least(ty))).map_err(|_| overflow())?;
        let value = match ty {
            Type::Bool => Some(Value::Bool(number == 1)),
            Type::Enum(enumeration) => enumeration.label_at(number as usize).map(Value::Label),
            _ => Some(Value::Int(number)),
        };
        value
            .filter(|value| ty.contains(value))
            .ok_or_else(|| Unknown::Undecidable(format!("{ty} is too wide for unary")))
    }
}
