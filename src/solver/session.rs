//! The solver's entry points, and the order in which they try the engines.

use super::fast::{Failure, FastPath, Reply};
use super::{Answer, Decision, Engine, Satisfiability, Strategy, Unknown, automata};
use crate::budget::{Budget, Stop, Work};
use crate::logic::{EvalError, Expr, Valuation};

/// The automata can count beyond 64 bits, but most often the only models are too large to show.
const WORK_AFTER_OVERFLOW: Work = Work::millis(1000);

/// Many questions under the same facts. Each formula is translated once, and what was learnt is kept.
pub struct Session {
    facts: Vec<Expr>,
    /// `None` under [`Strategy::Automata`].
    fast: Option<FastPath>,
    engine: Engine,
}

impl Session {
    pub fn new(strategy: Strategy) -> Session {
        let fast = (strategy == Strategy::Auto).then(FastPath::new);
        Session { facts: Vec::new(), fast, engine: strategy.first_engine() }
    }

    /// Makes `fact` part of every later question.
    pub fn assume(&mut self, fact: &Expr) {
        self.facts.push(fact.clone());
    }

    /// Can the facts and `assumptions` hold together? The session stays usable whatever the answer is.
    pub fn check(&mut self, assumptions: &[Expr], budget: &Budget) -> Satisfiability {
        let mut overflowed = false;
        if let Some(fast) = &mut self.fast {
            let reply = fast.check(&self.facts, assumptions, budget);
            self.engine = fast.engine();
            match reply {
                Ok(Reply::Model(model)) => return Satisfiability::Sat(model),
                Ok(Reply::Core(core)) => return Satisfiability::Unsat(core),
                Err(Failure::Stopped(stop)) => return Satisfiability::Unknown(stop.into()),
                Err(Failure::GaveUp) => {}
                Err(Failure::Overflow) => overflowed = true,
            }
            self.engine = Engine::Automata;
        }
        let formulas = || self.facts.iter().chain(assumptions);
        let work = if overflowed { WORK_AFTER_OVERFLOW } else { Work(u64::MAX) };
        match budget.within(work, || automata::find_model(&Expr::and(formulas().cloned()), budget)) {
            Ok(Some(mut model)) => {
                for var in formulas().flat_map(Expr::free_variables) {
                    model.entry(var).or_insert_with_key(|var| var.ty().least());
                }
                Satisfiability::Sat(model)
            }
            Ok(None) => Satisfiability::Unsat((0..assumptions.len()).collect()),
            Err(Unknown::Stopped(Stop::Exhausted, _)) if overflowed && budget.poll().is_ok() => {
                Satisfiability::Unknown(Unknown::Undecidable(EvalError::Overflow.to_string()))
            }
            Err(unknown) => Satisfiability::Unknown(unknown),
        }
    }

    /// The engine that had the last word on the last question.
    pub fn engine(&self) -> Engine {
        self.engine
    }
}

/// Is `formula` true for all values of its free variables?
pub fn decide(formula: &Expr, strategy: Strategy, budget: &Budget) -> Decision {
    let mut session = Session::new(strategy);
    let answer = match session.check(&[!formula.clone()], budget) {
        Satisfiability::Sat(counterexample) => Answer::Invalid(counterexample),
        Satisfiability::Unsat(_) => Answer::Valid,
        Satisfiability::Unknown(unknown) => Answer::Unknown(unknown),
    };
    Decision { answer, engine: session.engine() }
}

/// The truth of `formula` in a state: by the evaluator, and by the solver where a quantifier defeats it.
pub fn holds(formula: &Expr, values: &Valuation, budget: &Budget) -> Result<bool, Unknown> {
    let unassigned = || formula.free_variables().into_iter().find(|var| !values.contains_key(var));
    let error = match formula.holds(values) {
        Ok(truth) => return Ok(truth),
        Err(EvalError::Undecided) => match unassigned() {
            None => {
                return Ok(Session::new(Strategy::Auto)
                    .check(&[formula.with_values(values)], budget)
                    .model()?
                    .is_some());
            }
            Some(var) => EvalError::Unassigned(var),
        },
        Err(error) => error,
    };
    Err(Unknown::Undecidable(error.to_string()))
}
