//! What the solver is told and what it answers.

use std::fmt;

use crate::budget::Stop;
use crate::logic::Valuation;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// The fast paths first, and the automata for what they leave.
    #[default]
    Auto,
    Automata,
}

impl Strategy {
    /// The engine that gets the credit for a formula that needs no work.
    pub fn first_engine(self) -> Engine {
        match self {
            Strategy::Auto => Engine::Arithmetic,
            Strategy::Automata => Engine::Automata,
        }
    }
}

/// The procedure that decided a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Engine {
    /// SAT with linear arithmetic, for formulas without sets.
    Arithmetic,
    /// The same, after instantiating the quantifiers over numbers.
    Instantiation,
    Automata,
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Engine::Arithmetic => "arithmetic",
            Engine::Instantiation => "instantiation",
            Engine::Automata => "automata",
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decision {
    pub answer: Answer,
    pub engine: Engine,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    Valid,
    /// The formula is false at these values of its free variables.
    Invalid(Valuation),
    Unknown(Unknown),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Satisfiability {
    /// A value of its type for each free variable of the facts and the assumptions.
    Sat(Valuation),
    /// The positions, in increasing order, of assumptions that already contradict the facts.
    Unsat(Vec<usize>),
    Unknown(Unknown),
}

impl Satisfiability {
    /// `None` if there is no model.
    pub fn model(self) -> Result<Option<Valuation>, Unknown> {
        match self {
            Satisfiability::Sat(model) => Ok(Some(model)),
            Satisfiability::Unsat(_) => Ok(None),
            Satisfiability::Unknown(unknown) => Err(unknown),
        }
    }
}

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unknown {
    /// A limit was reached, and if known, this is the subformula that grew.
    Stopped(Stop, Option<String>),
    /// The formula is outside what can be decided. The sentence names the term.
    Undecidable(String),
}

impl From<Stop> for Unknown {
    fn from(stop: Stop) -> Unknown {
        Unknown::Stopped(stop, None)
    }
}

impl fmt::Display for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Unknown::Stopped(stop, None) => write!(f, "{stop}"),
            Unknown::Stopped(stop, Some(subformula)) => write!(f, "{stop} at `{subformula}`"),
            Unknown::Undecidable(why) => f.write_str(why),
        }
    }
}
