//! Many small questions about reachable states, each answered on the safe side if the solver cannot tell.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stop, Work};
use crate::logic::Expr;
use crate::solver::{Satisfiability, Session, Strategy};

const QUESTION_WORK: Work = Work::millis(1000);

pub struct Oracle<'a> {
    pub budget: &'a Budget,
    session: Session,
    answers: FxHashMap<Vec<Expr>, bool>,
}

impl<'a> Oracle<'a> {
    /// `invariant` holds in every reachable state.
    pub fn new(invariant: &Expr, budget: &'a Budget) -> Oracle<'a> {
        let mut session = Session::new(Strategy::Auto);
        session.assume(invariant);
        Oracle { budget, session, answers: FxHashMap::default() }
    }

    pub(super) fn learn(&mut self, invariant: &Expr) {
        self.session.assume(invariant);
        self.answers.retain(|_, possible| !*possible);
    }

    /// The error is for the limits of the whole task. One hard question only gives `Unknown`.
    pub fn ask(&mut self, question: &[Expr]) -> Result<Satisfiability, Stop> {
        let answer = self.budget.within(QUESTION_WORK, || self.session.check(question, self.budget));
        if matches!(answer, Satisfiability::Unknown(_)) {
            self.budget.poll()?;
        }
        Ok(answer)
    }

    /// `false` only if the formulas cannot hold together.
    pub fn possible(&mut self, formulas: &[&Expr]) -> Result<bool, Stop> {
        self.budget.spend(4)?;
        let question: Vec<Expr> = formulas.iter().copied().cloned().collect();
        if let Some(known) = self.answers.get(&question) {
            return Ok(*known);
        }
        let is_false = question.iter().any(|formula| formula.as_bool() == Some(false));
        let possible = !is_false && !matches!(self.ask(&question)?, Satisfiability::Unsat(_));
        self.answers.insert(question, possible);
        Ok(possible)
    }
}
