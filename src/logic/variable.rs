//! Variables and their types.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::Value;

/// Two enumerations are the same type when they list the same names in the same order.
#[derive(Clone, Debug, Eq)]
pub struct Enumeration(Arc<[String]>);

// Every comparison of labels or variables comes here, so the usual case must not read all the names.
impl Ord for Enumeration {
    fn cmp(&self, other: &Enumeration) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) { Ordering::Equal } else { self.0.cmp(&other.0) }
    }
}

impl PartialOrd for Enumeration {
    fn partial_cmp(&self, other: &Enumeration) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Enumeration {
    fn eq(&self, other: &Enumeration) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Hash for Enumeration {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.0.first(), self.0.last()).hash(state);
    }
}

impl Enumeration {
    /// `names` is not empty and holds no name twice.
    pub fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Enumeration {
        Enumeration(names.into_iter().map(Into::into).collect())
    }

    pub fn names(&self) -> &[String] {
        &self.0
    }

    pub fn labels(&self) -> impl Iterator<Item = Label> + '_ {
        (0..self.0.len()).map(|index| Label { enumeration: self.clone(), index })
    }

    pub fn label(&self, name: &str) -> Option<Label> {
        self.label_at(self.0.iter().position(|known| known == name)?)
    }

    pub fn label_at(&self, index: usize) -> Option<Label> {
        (index < self.0.len()).then(|| Label { enumeration: self.clone(), index })
    }
}

/// A value of an enumeration.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label {
    index: usize,
    enumeration: Enumeration,
}

impl Label {
    pub fn enumeration(&self) -> &Enumeration {
        &self.enumeration
    }

    pub fn index(&self) -> usize {
        self.index
    }

    pub fn name(&self) -> &str {
        &self.enumeration.0[self.index]
    }
}

/// What kind of thing an expression denotes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    /// A number, which in dense time need not be whole.
    Int,
    Set,
    Enum(Enumeration),
}

/// The values that a variable ranges over. A clock is a `Nat`; only the model knows that it advances.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    Bool,
    Nat,
    Int,
    /// Dense time: the reals from 0 on.
    Time,
    /// A difference of dense times.
    Real,
    /// Both ends are included, and the range is not empty. They may be negative.
    Range(i64, i64),
    Enum(Enumeration),
    Set,
}

impl Type {
    pub fn sort(&self) -> Sort {
        match self {
            Type::Bool => Sort::Bool,
            Type::Nat | Type::Int | Type::Time | Type::Real | Type::Range(..) => Sort::Int,
            Type::Enum(enumeration) => Sort::Enum(enumeration.clone()),
            Type::Set => Sort::Set,
        }
    }

    pub fn is_real(&self) -> bool {
        matches!(self, Type::Time | Type::Real)
    }

    pub fn contains(&self, value: &Value) -> bool {
        match (self, value) {
            (Type::Bool, Value::Bool(_)) => true,
            (Type::Nat | Type::Time, Value::Int(n)) => *n >= 0,
            (Type::Time, Value::Fraction(number)) => *number.numer() >= 0,
            (Type::Int, Value::Int(_)) | (Type::Real, Value::Int(_) | Value::Fraction(_)) => true,
            (Type::Range(low, high), Value::Int(n)) => (low..=high).contains(&n),
            (Type::Enum(enumeration), Value::Label(label)) => label.enumeration == *enumeration,
            (Type::Set, Value::Set(set)) => set.first().is_none_or(|least| *least >= 0),
            _ => false,
        }
    }

    /// The value given to a variable that nothing constrains.
    pub fn least(&self) -> Value {
        match self {
            Type::Bool => Value::Bool(false),
            Type::Nat | Type::Int | Type::Time | Type::Real => Value::Int(0),
            Type::Range(low, _) => Value::Int(*low),
            Type::Enum(enumeration) => Value::Label(Label { index: 0, enumeration: enumeration.clone() }),
            Type::Set => Value::Set(Default::default()),
        }
    }

    /// All values in order, if there are at most `most`.
    pub fn values(&self, most: usize) -> Option<Vec<Value>> {
        let values: Vec<Value> = match self {
            Type::Bool => vec![Value::Bool(false), Value::Bool(true)],
            Type::Range(low, high) if high.abs_diff(*low) < most as u64 => (*low..=*high).map(Value::Int).collect(),
            Type::Enum(enumeration) => enumeration.labels().map(Value::Label).collect(),
            _ => return None,
        };
        (values.len() <= most).then_some(values)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Bool => f.write_str("bool"),
            Type::Nat => f.write_str("nat"),
            Type::Int => f.write_str("int"),
            Type::Time | Type::Real => f.write_str("time"),
            Type::Range(low, high) => write!(f, "{low}..{high}"),
            Type::Enum(enumeration) => write!(f, "{{{}}}", enumeration.names().join(", ")),
            Type::Set => f.write_str("set"),
        }
    }
}

/// Who made a variable, and its number among those. The three never clash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum VarId {
    /// A variable or parameter of the system, in order of declaration.
    State(u32),
    /// Made for a quantifier.
    Bound(u32),
    /// Made inside the solver, and never seen outside it.
    Auxiliary(u32),
}

/// Which state of a run a variable is read in: `x` is frame 0 and `x'` is frame 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Frame(pub u32);

impl Frame {
    pub const CURRENT: Frame = Frame(0);
    pub const NEXT: Frame = Frame(1);
}

/// A variable is its id, frame and type. The name is only for printing.
#[derive(Clone)]
pub struct Var {
    id: VarId,
    frame: Frame,
    declaration: Arc<(String, Type, Aspect)>,
}

/// What a variable is of the thing that the user has declared under its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aspect {
    Whole,
    /// An automaton's `at`, whose values are also names in that automaton.
    Location,
    /// Of a queue. Its slots are the variables after it.
    Length,
    /// Its position, and the capacity of its queue. It means nothing from the length on.
    Slot(u32, u32),
    /// A value of its type for each choice of so many indices. Its name has `[]` in the place of each.
    Table(u32),
}

impl Var {
    pub fn new(id: VarId, name: impl Into<String>, ty: Type) -> Var {
        Var { id, frame: Frame::CURRENT, declaration: Arc::new((name.into(), ty, Aspect::Whole)) }
    }

    pub fn with_aspect(self, aspect: Aspect) -> Var {
        Var { declaration: Arc::new((self.name().to_owned(), self.ty().clone(), aspect)), ..self }
    }

    /// The same variable under another name.
    pub fn renamed(&self, name: impl Into<String>) -> Var {
        Var { declaration: Arc::new((name.into(), self.ty().clone(), self.aspect())), ..self.clone() }
    }

    pub fn aspect(&self) -> Aspect {
        self.declaration.2
    }

    pub fn id(&self) -> VarId {
        self.id
    }

    /// The full name without primes, such as `Place[1].since`.
    pub fn name(&self) -> &str {
        &self.declaration.0
    }

    pub fn ty(&self) -> &Type {
        &self.declaration.1
    }

    pub fn frame(&self) -> Frame {
        self.frame
    }

    pub fn at(&self, frame: Frame) -> Var {
        Var { frame, ..self.clone() }
    }

    pub fn primed(&self) -> Var {
        self.at(Frame::NEXT)
    }

    pub fn unprimed(&self) -> Var {
        self.at(Frame::CURRENT)
    }

    fn key(&self) -> (Frame, VarId, &Type) {
        (self.frame, self.id, self.ty())
    }
}

impl PartialEq for Var {
    fn eq(&self, other: &Var) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Var {}

impl Hash for Var {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.frame, self.id).hash(state);
    }
}

impl PartialOrd for Var {
    fn partial_cmp(&self, other: &Var) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Var {
    fn cmp(&self, other: &Var) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, primes) = (self.name(), "'".repeat(self.frame.0 as usize));
        match self.aspect() {
            Aspect::Whole | Aspect::Location | Aspect::Table(_) => write!(f, "{name}{primes}"),
            Aspect::Length => write!(f, "len({name}{primes})"),
            Aspect::Slot(position, _) => write!(f, "{name}{primes}[{position}]"),
        }
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
