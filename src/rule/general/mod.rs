//! Obligations for every size, which speak of tables. They can be found valid, but never invalid.

mod axioms;
mod instances;

use crate::budget::Budget;
use crate::logic::{Expr, Valuation};
use crate::model::Fts;
use crate::solver::{Engine, Satisfiability, Session, Strategy, Unknown};
use axioms::{Axioms, Sign};
use instances::Instances;

const MOST_ROUNDS: usize = 60;
/// Each two of them take a fact for each table.
const MOST_MEMBERS: usize = 40;
const MOST_INSTANCES: usize = 4000;
/// Symbols in a formula once its named values are written out.
const LARGEST: u64 = 200_000;

/// A solver's session, for a system of one size or of all.
pub(super) enum Refuter {
    Plain(Box<Session>),
    /// A model that it gives is of an abstraction. Only its sizes mean anything, and only as a guess.
    General(Vec<Expr>, Strategy, Engine),
}

impl Refuter {
    pub fn new(fts: &Fts, strategy: Strategy, facts: &[Expr]) -> Refuter {
        if fts.is_general() {
            return Refuter::General(facts.to_vec(), strategy, strategy.first_engine());
        }
        let mut session = Session::new(strategy);
        facts.iter().for_each(|fact| session.assume(fact));
        Refuter::Plain(session.into())
    }

    pub fn check(&mut self, assumptions: &[Expr], budget: &Budget) -> Satisfiability {
        match self {
            Refuter::Plain(session) => session.check(assumptions, budget),
            Refuter::General(facts, strategy, engine) => {
                let mut session = Session::new(*strategy);
                let answer = refute(&mut session, facts, assumptions, budget).unwrap_or_else(Satisfiability::Unknown);
                *engine = session.engine().max(Engine::Instantiation);
                answer
            }
        }
    }

    pub fn engine(&self) -> Engine {
        match self {
            Refuter::Plain(session) => session.engine(),
            Refuter::General(.., engine) => *engine,
        }
    }
}

fn refute(
    session: &mut Session,
    facts: &[Expr],
    assumptions: &[Expr],
    budget: &Budget,
) -> Result<Satisfiability, Unknown> {
    let (mut axioms, mut instances, mut model) = (Axioms::default(), Instances::default(), Valuation::new());
    let mut plain = |formula: &Expr| {
        let written = formula
            .without_names(LARGEST)
            .ok_or(Unknown::Undecidable("its statements are too long to write out".to_owned()))?;
        Ok::<_, Unknown>(axioms.plain(&written, Sign::Assumed))
    };
    let assumptions = assumptions.iter().map(&mut plain).collect::<Result<Vec<_>, _>>()?;
    facts.iter().try_for_each(|fact| plain(fact).map(|fact| session.assume(&fact)))?;
    for round in 0..MOST_ROUNDS {
        if !instances.add(&mut axioms, &model) && round > 0
            || instances.len() > MOST_INSTANCES
            || round > 0 && axioms.indices.len() > MOST_MEMBERS
        {
            break;
        }
        budget.spend(axioms.facts.iter().map(|fact| 8 * fact.size()).sum())?;
        axioms.facts.drain(..).for_each(|fact| session.assume(&fact));
        match session.check(&assumptions, budget) {
            Satisfiability::Sat(found) => model = found,
            answer => return Ok(answer),
        }
    }
    Ok(Satisfiability::Sat(model))
}
