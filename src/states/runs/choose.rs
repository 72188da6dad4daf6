//! A random solution of a formula: by its assignments, then by guessing, and last by the solver.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::budget::{Budget, Stop, Work};
use crate::logic::{Expr, Kind, Quantifier, Type, Valuation, Value, Var};
use crate::solver::{Satisfiability, Session, Strategy};
use crate::states::system::{boundaries, solve_for};

const GUESSES: usize = 6;
const MOST_LISTED: usize = 64;
const SOLVER_WORK: Work = Work::millis(20);

pub struct Chooser {
    formula: Expr,
    /// Each term reads only known variables.
    assigned: Vec<(Var, Expr)>,
    open: Vec<Var>,
}

impl Chooser {
    pub fn new(formula: &Expr, unknowns: impl IntoIterator<Item = Var>) -> Chooser {
        let (mut open, mut assigned) = (Vec::from_iter(unknowns), Vec::new());
        let mut unassigned = BTreeSet::from_iter(open.iter().cloned());
        for conjunct in formula.conjuncts() {
            let mentioned =
                Vec::from_iter(conjunct.free_variables().into_iter().filter(|var| unassigned.contains(var)));
            if let [var] = &mentioned[..]
                && let Some(term) = solve_for(conjunct, var)
            {
                unassigned.remove(var);
                assigned.push((var.clone(), term));
            }
        }
        open.retain(|var| unassigned.contains(var));
        Chooser { formula: formula.clone(), assigned, open }
    }

    /// Adds values for the unknowns to `values`, and says whether they make the formula true.
    pub fn guess(&self, values: &mut Valuation, rng: &mut Rng, budget: &Budget) -> Result<bool, Stop> {
        budget.spend(self.formula.size())?;
        self.open.iter().for_each(|var| drop(values.remove(var)));
        for (var, term) in &self.assigned {
            match term.evaluate(values) {
                Ok(value) if var.ty().contains(&value) => values.insert(var.clone(), value),
                _ => return Ok(false),
            };
        }
        if self.open.is_empty() {
            return Ok(self.formula.holds(values) == Ok(true));
        }
        let residue = self.formula.with_values(values);
        for _ in (0..GUESSES).take_while(|_| residue.as_bool() != Some(false)) {
            budget.spend(residue.size() * 8 * self.open.len() as u64)?;
            if let Some(guessed) = guess_all(&residue, &self.open, rng) {
                values.extend(guessed);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Like [`Chooser::guess`], with the solver behind it.
    pub fn choose(&self, values: &mut Valuation, rng: &mut Rng, budget: &Budget) -> Result<bool, Stop> {
        let guessed = self.guess(values, rng, budget)?;
        if guessed || self.open.is_empty() || self.assigned.iter().any(|(var, _)| !values.contains_key(var)) {
            return Ok(guessed);
        }
        let residue = [self.formula.with_values(values)];
        let Satisfiability::Sat(model) =
            budget.within(SOLVER_WORK, || Session::new(Strategy::Auto).check(&residue, budget))
        else {
            return budget.poll().map(|()| false);
        };
        values.extend(
            self.open.iter().map(|var| (var.clone(), model.get(var).cloned().unwrap_or_else(|| var.ty().least()))),
        );
        Ok(true)
    }
}

fn guess_all(formula: &Expr, unknowns: &[Var], rng: &mut Rng) -> Option<Valuation> {
    let mut formula = Expr::and(formula.conjuncts().iter().map(|conjunct| with_witness(conjunct, rng)));
    let mut guessed = Valuation::new();
    for var in unknowns {
        let value = guess_one(&formula, var, rng).filter(|value| var.ty().contains(value))?;
        formula = formula.replace(var, &Expr::from(&value));
        guessed.insert(var.clone(), value);
    }
    (formula.holds(&guessed) == Ok(true)).then_some(guessed)
}

/// An instance of `ex1 x: F`, which implies it.
fn with_witness(formula: &Expr, rng: &mut Rng) -> Expr {
    let Kind::Quantified(Quantifier::Exists, var, body) = formula.kind() else { return formula.clone() };
    let witness = guess_one(body, var, rng).filter(|value| var.ty().contains(value));
    witness.map_or_else(|| formula.clone(), |value| with_witness(&body.replace(var, &Expr::from(&value)), rng))
}

fn guess_one(formula: &Expr, var: &Var, rng: &mut Rng) -> Option<Value> {
    let closed = |term: &Expr| term.evaluate(&Valuation::new()).ok();
    if let Some(value) = formula.conjuncts().iter().find_map(|conjunct| closed(&solve_for(conjunct, var)?)) {
        return Some(value);
    }
    let mut candidates = var.ty().values(MOST_LISTED).unwrap_or_default();
    if candidates.is_empty() {
        formula.walk(&mut |atom| match atom.kind() {
            Kind::Member(element, set) if element.as_var() == Some(var) => {
                if let Some(Value::Set(set)) = closed(set) {
                    candidates.extend(set.into_iter().map(Value::Int));
                }
            }
            _ => candidates.extend(solve_for(atom, var).as_ref().and_then(closed)),
        });
        candidates.extend(numbers_near(formula, var, rng).into_iter().map(Value::Int));
        candidates.push(var.ty().least());
    }
    rng.shuffle(&mut candidates);
    let fits = |value: &Value| var.ty().contains(value) && formula.replace(var, &value.into()).as_bool() != Some(false);
    candidates.into_iter().find(fits)
}

/// Numbers at and around those that `var` is compared with, at small and large distances.
fn numbers_near(formula: &Expr, var: &Var, rng: &mut Rng) -> Vec<i64> {
    let ends = match var.ty() {
        Type::Nat | Type::Int | Type::Time => vec![0],
        Type::Range(low, high) => vec![*low, *high],
        _ => return Vec::new(),
    };
    let roots = boundaries(formula, var).into_iter().filter_map(|term| term.as_int());
    let around = |root: i64| {
        [0, 1, rng.i64(2..8), rng.i64(8..40), rng.i64(40..2000)]
            .map(|gap| [root.saturating_add(gap), root.saturating_sub(gap)])
    };
    roots.chain(ends).flat_map(around).flatten().collect()
}
