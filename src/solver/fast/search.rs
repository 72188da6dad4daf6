//! One run of the SAT solver, with the arithmetic as its theory.
//!
//! What is assumed of batsat, from its source: it calls `partial_check` before every decision, so each literal is
//! seen at its own level; a conflict clause must be false and, if it is a unit, not false at level 0; it does not
//! notice a conflict among literals of level 0 that is raised at a higher one; and it reports a model when
//! `final_check` is silent, even if that was cut short. Its unsat core holds the negations of assumptions, though its
//! documentation says the assumptions themselves.

use batsat::{Lit, SolverInterface, Theory, TheoryArg, lbool};
use rustc_hash::FxHashSet;

use super::Failure;
use super::arithmetic::{Arithmetic, Domain, Refusal};
use super::circuit::{Circuit, Signal};
use super::clauses::{Clauses, Interrupt, Literals};
use super::cone::Cone;
use crate::budget::Budget;

/// Steps for assigning a literal and undoing it, and for learning from a conflict.
const LITERAL_WORK: u64 = 2;
const CONFLICT_WORK: u64 = 30;

pub enum Found {
    /// The solver keeps the assignment, and the arithmetic its values, until the next search.
    Assignment,
    /// Assumptions that cannot hold together.
    Core(FxHashSet<Lit>),
}

pub fn search(
    assumptions: &[Lit],
    clauses: &mut Clauses,
    arithmetic: &mut Arithmetic,
    (circuit, cone): (&Circuit, &Cone),
    budget: &Budget,
) -> Result<Found, Failure> {
    arithmetic.reset();
    let Clauses { solver, literals, .. } = clauses;
    let interrupt = solver.cb().clone();
    interrupt.set(false);
    let mut hook =
        Hook { arithmetic, literals, circuit, cone, budget, interrupt, levels: Vec::new(), seen: 0, end: None };
    let answer = solver.solve_limited_preserving_trail_th(&mut hook, assumptions);
    solver.pop_model(&mut hook);
    match hook.end {
        Some(End::Failed(failure)) => Err(failure),
        Some(End::Inconsistent) => {
            solver.add_clause_reuse(&mut Vec::new());
            Ok(Found::Core(FxHashSet::default()))
        }
        None if answer == lbool::TRUE => Ok(Found::Assignment),
        None if answer == lbool::FALSE => Ok(Found::Core(solver.unsat_core().iter().map(|&lit| !lit).collect())),
        None => Err(Failure::GaveUp),
    }
}

/// Why the theory has put the interrupt on.
enum End {
    Failed(Failure),
    /// The facts contradict each other.
    Inconsistent,
}

struct Hook<'a> {
    arithmetic: &'a mut Arithmetic,
    literals: &'a Literals,
    circuit: &'a Circuit,
    cone: &'a Cone,
    budget: &'a Budget,
    interrupt: Interrupt,
    /// For each decision, `seen` and the arithmetic's mark from before it.
    levels: Vec<(usize, usize)>,
    /// How much of the solver's trail the arithmetic has been told.
    seen: usize,
    end: Option<End>,
}

impl Hook<'_> {
    fn follow(&mut self, trail: &[Lit], domain: Domain) -> Result<(), Refusal> {
        self.budget.spend(LITERAL_WORK * (trail.len() - self.seen) as u64).map_err(Failure::from)?;
        while let Some(&literal) = trail.get(self.seen) {
            if let Some(signal) = self.literals.bound(literal).filter(|&signal| self.cone.contains(signal)) {
                self.arithmetic.assert(signal, self.circuit)?;
            }
            self.seen += 1;
        }
        self.arithmetic.check(domain, self.circuit, self.budget)
    }

    fn check(&mut self, solver: &mut TheoryArg, domain: Domain) {
        if self.end.is_some() {
            return;
        }
        self.end = match self.follow(solver.model(), domain) {
            Ok(()) => return,
            Err(Refusal::Failed(failure)) => Some(End::Failed(failure)),
            Err(Refusal::Conflict(reasons)) => self.refute(solver, &reasons, domain),
        };
        self.interrupt.set(self.end.is_some());
    }

    fn refute(&mut self, solver: &mut TheoryArg, reasons: &[Signal], domain: Domain) -> Option<End> {
        let literal = |&signal| self.literals.of(signal).expect("a reason was assigned");
        // `false` keeps the clause from being a unit.
        let clause: Vec<Lit> = reasons.iter().chain(&[Signal::TRUE]).map(|reason| !literal(reason)).collect();
        // Only the check for whole values can find a conflict that was there before the last decision.
        let facts = &solver.model()[..self.levels.first().map_or(0, |&(seen, _)| seen)];
        if domain == Domain::Integers && clause.iter().all(|&literal| facts.contains(&!literal)) {
            return Some(End::Inconsistent);
        }
        solver.raise_conflict(&clause, false);
        self.budget.spend(CONFLICT_WORK).err().map(|stop| End::Failed(stop.into()))
    }
}

impl Theory for Hook<'_> {
    fn partial_check(&mut self, solver: &mut TheoryArg) {
        self.check(solver, Domain::Rationals);
    }

    fn final_check(&mut self, solver: &mut TheoryArg) {
        self.check(solver, Domain::Integers);
    }

    fn create_level(&mut self) {
        self.levels.push((self.seen, self.arithmetic.mark()));
    }

    fn pop_levels(&mut self, count: usize) {
        if let Some((seen, mark)) = self.levels.drain(self.levels.len() - count..).next() {
            self.seen = seen;
            self.arithmetic.backtrack(mark);
        }
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn explain_propagation(&mut self, _: Lit) -> &[Lit] {
        unreachable!("the arithmetic propagates nothing")
    }
}
