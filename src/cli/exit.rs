//! How a command ends.

use crate::source::Diagnostic;
use crate::verify::Verdict;

/// In order of precedence: with several goals, the greatest wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    #[default]
    Success,
    Unknown,
    Unproved,
    Violated,
    BadInput,
}

impl Exit {
    pub fn code(self) -> u8 {
        match self {
            Exit::Success => 0,
            Exit::Violated => 1,
            Exit::BadInput => 2,
            Exit::Unproved => 3,
            Exit::Unknown => 4,
        }
    }
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Exit {
        match verdict {
            Verdict::Proved => Exit::Success,
            Verdict::Violated => Exit::Violated,
            Verdict::Unproved => Exit::Unproved,
            Verdict::Unknown => Exit::Unknown,
        }
    }
}

/// Bad usage or bad input. At least one of the diagnostics is an error.
#[derive(Debug)]
pub struct Refusal(pub Vec<Diagnostic>);

impl From<Diagnostic> for Refusal {
    fn from(diagnostic: Diagnostic) -> Refusal {
        Refusal(vec![diagnostic])
    }
}

impl From<Vec<Diagnostic>> for Refusal {
    fn from(diagnostics: Vec<Diagnostic>) -> Refusal {
        Refusal(diagnostics)
    }
}
