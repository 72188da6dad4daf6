//! Obligations as files for other tools, so that a proof can be checked without trusting this one.
//!
//! The translations share no code with the solver.

pub mod automaton;
pub mod itf;
mod lower;
mod mona;
mod names;
mod smtlib;
#[cfg(test)]
mod tests;

use crate::logic::Expr;
use crate::logic::Function;
use crate::logic::Kind;
use crate::logic::Type;
use crate::rule::{Attempt, Obligation, Premise};

/// Keeps a file's name within what file systems allow.
const LONGEST_NAME_PART: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// The formula is valid when the obligation is.
    Mona,
    /// The one `check-sat` answers `unsat` when the obligation is valid.
    Smtlib,
}

impl Format {
    /// Why the format has nothing for the operator at the top of `part`, if it has not.
    fn lacks(self, part: &Expr) -> Option<&'static str> {
        match (part.kind(), self) {
            (Kind::Apply(Function::Read | Function::Product | Function::Modulo, _), Format::Smtlib) => None,
            (Kind::Apply(Function::Read, _), Format::Mona) => Some("it is about every size"),
            (Kind::Apply(Function::Count, _), _) => Some("it counts over a range that depends on a size"),
            (Kind::Apply(..), _) => Some("it is not linear, or has a loop that cannot be unrolled"),
            (Kind::Let(..), Format::Mona) => Some(mona::TOO_MANY_CASES),
            (Kind::Var(var), Format::Mona) if var.ty().is_real() => Some("WS1S has no dense time"),
            (Kind::Var(var), Format::Mona) if *var.ty() == Type::Int => {
                Some("WS1S has no integers without a least one")
            }
            _ => None,
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Format::Mona => "mona",
            Format::Smtlib => "smt2",
        }
    }
}

/// A part of a formula that a format has no way to state.
#[derive(Clone, Debug)]
pub struct Inexpressible {
    pub atom: Expr,
    pub reason: &'static str,
}

/// An implication, with a remark on each piece.
pub struct Statement {
    pub title: String,
    hypotheses: Vec<(String, Expr)>,
    conclusion: Expr,
}

impl Statement {
    pub fn of(attempt: &Attempt, obligation: Obligation) -> Statement {
        let claim = attempt.claim(obligation);
        let mut remarks = vec!["what the declarations assume".to_owned()];
        if obligation.premise != Premise::P2 {
            remarks.extend(attempt.conjuncts.iter().map(|conjunct| conjunct.name.clone()));
        }
        remarks.extend((obligation.premise == Premise::P2).then(|| "the initial condition".to_owned()));
        remarks.extend(obligation.premise.is_of_response().then(|| "what the premise assumes".to_owned()));
        let step = obligation.premise.transition().map(|id| attempt.fts.transition(id));
        remarks.extend(step.map(|it| format!("the transition {}", it.name)));
        let hypotheses = remarks.into_iter().zip(claim.hypotheses).filter(|(_, it)| it.as_bool() != Some(true));
        Statement {
            title: format!("{}, in the proof of {}", attempt.describe(obligation), attempt.goal.name),
            hypotheses: hypotheses.collect(),
            conclusion: claim.conclusion,
        }
    }

    pub fn text(&self, format: Format) -> Result<String, Inexpressible> {
        let plain = |formula: &Expr| {
            if format == Format::Mona { formula.unfolded() } else { formula.clone() }.without_functions()
        };
        let hypotheses = self.hypotheses.iter().map(|(remark, formula)| (remark.clone(), plain(formula))).collect();
        let statement = Statement { title: self.title.clone(), hypotheses, conclusion: plain(&self.conclusion) };
        let mut foreign = None;
        for formula in statement.formulas() {
            formula.walk(&mut |part| {
                foreign =
                    foreign.take().or_else(|| Some(Inexpressible { reason: format.lacks(part)?, atom: part.clone() }))
            });
        }
        match (foreign, format) {
            (Some(foreign), _) => Err(foreign),
            (None, Format::Mona) => mona::program(&statement),
            (None, Format::Smtlib) => Ok(smtlib::script(&statement)),
        }
    }

    fn formulas(&self) -> impl Iterator<Item = &Expr> + Clone {
        self.hypotheses.iter().map(|(_, formula)| formula).chain([&self.conclusion])
    }
}

/// Such as `latency-P3-TICK-ordered`. It is plain ASCII, so two obligations may get the same.
pub fn file_stem(attempt: &Attempt, obligation: Obligation) -> String {
    let mut parts = vec![&attempt.goal.name, obligation.premise.name()];
    parts.extend(obligation.premise.transition().map(|id| attempt.fts.transition(id).name.as_str()));
    let has_subject = obligation.conjunct.is_some() || matches!(obligation.premise, Premise::C1(1..));
    parts.extend(has_subject.then(|| attempt.subject(obligation)));
    let short = |part| names::plain(part).chars().take(LONGEST_NAME_PART).collect::<String>();
    parts.into_iter().map(short).collect::<Vec<_>>().join("-")
}

/// Whether `text` starts as a file for MONA from here does.
pub fn is_obligation(text: &str) -> bool {
    text.lines().nth(1) == Some(mona::SECOND_LINE)
}
