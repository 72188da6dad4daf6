//! Random timed automata with locations, statements and data, and their exact meaning in either kind of time: the
//! region graph of Alur and Dill. It shares nothing with `model` or `states`.

mod dta;
mod evaluate;
mod generate;
mod graph;
mod observer;
mod regions;
mod runs;
mod steps;
mod text;
mod uppaal;

pub use evaluate::State;
pub use generate::Dice;
pub use graph::{Graph, Set};
pub use observer::Property;
pub use regions::{AGE, Lens};

/// No clock is compared with more, and no difference of clocks with more or with less than its negative.
pub const LARGEST_BOUND: i64 = 3;
const LARGEST_RESET: i64 = 2;
/// `u` and `v` lie in 0..2, and so does the parameter `w`. `n` is an `int` that stays in -2..2.
const VARIABLES: [&str; 4] = ["u", "v", "w", "n"];
const INTEGER: usize = 3;
const QUEUE_CAPACITY: usize = 2;
const LOCATIONS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Time {
    Discrete,
    Dense,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Dta,
    Uppaal,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sign {
    Lt,
    Le,
    Eq,
    Ne,
    Ge,
    Gt,
}

#[derive(Clone, Copy)]
pub enum Operator {
    Add,
    Sub,
    Times,
    Min,
    Max,
    /// The distance, by a named function.
    Gap,
}

#[derive(Clone)]
pub enum Term {
    Number(i64),
    Variable(usize),
    /// Of `a`, which has the indices 0 and 1.
    Element(Box<Term>),
    Binary(Operator, Box<[Term; 2]>),
    If(Box<Formula>, Box<[Term; 2]>),
    /// The elements of `a` that are at least this.
    Count(Box<Term>),
    Sum,
    Length,
    Head,
    Queued(Box<Term>),
    /// The values in the queue that are at least this variable.
    CountQueued(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ClockKind {
    Clock,
    /// `T` less a time stamp.
    Stamp,
    /// `T` itself.
    Now,
}

#[derive(Clone)]
pub enum Clock {
    Fixed(usize),
    Indexed(Term),
}

#[derive(Clone)]
pub enum Formula {
    Constant(bool),
    Data(Term, Sign, Term),
    /// A clock, perhaps less another, against a bound.
    Timing(Clock, Option<usize>, Sign, Term),
    /// `T mod period` is this.
    Phase(i64),
    /// An automaton, which only a family lets vary, and a location.
    At(Term, usize),
    /// Every value in the queue compares so with this variable.
    AllQueued(Sign, usize),
    IsQueued(usize),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
}

#[derive(Clone)]
enum Statement {
    Set(usize, Term),
    SetElement(Term, Term),
    /// From this up to 2.
    Any(usize, Term),
    Push(Term),
    Pop,
    Fill(Vec<Term>),
    /// A loop that sets each element of `a` to the distance between the other one and this.
    Mirror(Term),
    /// A loop that empties the queue, and sets this variable to its distance from each value in turn.
    Drain(usize),
    Reset(Clock, Term),
    Copy(usize, usize),
    If(Formula, Vec<Statement>, Vec<Statement>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Channel {
    Binary,
    /// Its halves have no clock guards, and their preconditions for deadlines.
    Urgent,
    Broadcast,
}

struct Half {
    channel: Channel,
    index: Term,
    is_output: bool,
}

struct Edge {
    sources: Vec<usize>,
    target: Option<usize>,
    half: Option<Half>,
    guard: Formula,
    deadline: Formula,
    statements: Vec<Statement>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Urgency {
    Ordinary,
    Urgent,
    Committed,
}

struct Location {
    urgency: Urgency,
    invariant: Formula,
}

struct Automaton {
    locations: Vec<Location>,
    edges: Vec<Edge>,
}

/// What the formulas of a network may use.
#[derive(Clone)]
pub struct Vocabulary {
    pub language: Language,
    pub time: Time,
    automata: usize,
    clocks: Vec<ClockKind>,
    /// Whether clocks are compared with each other, or copied.
    pub has_differences: bool,
    has_clock_array: bool,
    has_array: bool,
    has_queue: bool,
    has_integer: bool,
    /// `w` is declared, and `u` starts anywhere.
    has_parameter: bool,
    /// 0 if `T mod` is not used.
    period: i64,
    /// `a` is written as the elements `a[0][1]` and `a[1][0]` of a matrix.
    has_matrix: bool,
    /// The automata are written as one family, so their locations are equally urgent.
    is_family: bool,
    /// Channels have a second index, of an enumeration, and some inputs are written once for each index.
    has_signals: bool,
}

pub struct Network {
    pub vocabulary: Vocabulary,
    automata: Vec<Automaton>,
}

impl std::ops::Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        Formula::Not(Box::new(self))
    }
}

impl Channel {
    fn name(self) -> &'static str {
        ["c", "hurry", "all"][self as usize]
    }
}

impl Half {
    fn mark(&self) -> char {
        if self.is_output { '!' } else { '?' }
    }
}

impl Edge {
    fn label(&self) -> &'static str {
        self.half.as_ref().map_or("step", |half| half.channel.name())
    }
}
