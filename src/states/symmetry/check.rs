//! Whether permuting the members keeps the transition system. Proofs rest on this file, and not on the guess.

use std::collections::{BTreeMap, BTreeSet};

use super::{FEWEST_MEMBERS, Interchange};
use crate::budget::Budget;
use crate::logic::{Expr, Frame, Kind, Type, Valuation, Value, Var};
use crate::model::{ActionId, AutomatonId, Fts, Transition};
use crate::solver::{Satisfiability, Session, Strategy};

pub struct Checker<'a> {
    pub fts: &'a Fts,
    /// They have these values in every reachable state.
    pub fixed: &'a Valuation,
    pub budget: &'a Budget,
}

impl Checker<'_> {
    /// `guess` without the members that `formulas` single out, if that is a symmetry.
    pub fn confirmed(&self, mut guess: Interchange, formulas: &[Expr]) -> Option<Interchange> {
        self.is_well_formed(&guess).then_some(())?;
        let keeps_formulas = |permutation: &Permutation| formulas.iter().all(|it| self.keeps(permutation, it));
        let count = guess.members.len();
        let alike = |pivot: usize| {
            let can_swap =
                |other: &usize| *other == pivot || keeps_formulas(&Permutation::cycle(&guess, &[pivot, *other]));
            Some(Vec::from_iter((0..count).filter(can_swap))).filter(|it| it.len() >= FEWEST_MEMBERS.max(count / 2))
        };
        let kept = [count - 1, 0, count / 2].into_iter().find_map(alike)?;
        // A swap and a rotation generate every permutation.
        let keeps_system = |cycle: &[usize]| {
            let permutation = Permutation::cycle(&guess, cycle);
            self.keeps(&permutation, &self.fts.assumption) && self.keeps_steps(&permutation)
        };
        (keeps_system(&kept[..2]) && keeps_system(&kept)).then_some(())?;
        guess.members = kept.into_iter().map(|position| guess.members[position].clone()).collect();
        Some(guess)
    }

    /// Whether each permutation maps states to states.
    fn is_well_formed(&self, Interchange { members, pointers }: &Interchange) -> bool {
        let roles = BTreeMap::from_iter(self.fts.variables.iter().map(|it| (&it.var, it.role)));
        let kind = |var: &Var| (var.ty().clone(), roles.get(var).copied(), pointers.contains(var));
        let owned = Vec::from_iter(members.iter().flat_map(|it| &it.variables));
        let can_name_all = |pointer: &Var| {
            matches!(pointer.ty(), Type::Range(..))
                && members.iter().all(|it| pointer.ty().contains(&Value::Int(it.number)))
        };
        members.len() >= FEWEST_MEMBERS
            && members.iter().all(|it| it.variables.iter().map(kind).eq(members[0].variables.iter().map(kind)))
            && BTreeSet::from_iter(&owned).len() == owned.len()
            && BTreeSet::from_iter(members.iter().map(|it| it.number)).len() == members.len()
            && owned.into_iter().chain(pointers).all(|var| roles.contains_key(var) && !self.fixed.contains_key(var))
            && pointers.iter().all(can_name_all)
    }

    /// A permutation has finite order, so an implication is enough, here and for the steps.
    fn keeps(&self, permutation: &Permutation, formula: &Expr) -> bool {
        let formula = formula.with_values(self.fixed);
        let image = permutation.of(&formula);
        match formula.sort() == Expr::int(0).sort() {
            true => self.implies(&Expr::bool(true), &formula.equals(image)),
            false => self.implies(&formula, &image),
        }
    }

    fn keeps_steps(&self, permutation: &Permutation) -> bool {
        let mut by_automata: BTreeMap<BTreeSet<AutomatonId>, Vec<&Transition>> = BTreeMap::new();
        for transition in &self.fts.transitions {
            by_automata.entry(transition.origins.iter().map(|it| it.automaton).collect()).or_default().push(transition);
        }
        self.fts.transitions.iter().all(|transition| {
            let moved = |it: &ActionId| ActionId { automaton: permutation.automaton(it.automaton), ..*it };
            let origins = Vec::from_iter(transition.origins.iter().map(moved));
            // TICK has no origins, and so can only be matched with itself.
            let Some(all) = by_automata.get(&origins.iter().map(|it| it.automaton).collect()) else { return false };
            let likely = Vec::from_iter(all.iter().copied().filter(|it| it.origins.first() == origins.first()));
            self.is_among(permutation, transition, &likely)
                || likely.len() < all.len() && self.is_among(permutation, transition, all)
        })
    }

    /// Whether each step of `transition`, permuted, is a step of one of `others`.
    fn is_among(&self, permutation: &Permutation, transition: &Transition, others: &[&Transition]) -> bool {
        let writes = BTreeSet::from_iter(transition.writes.iter().map(|var| permutation.variable(var)));
        let changing = BTreeSet::from_iter(others.iter().flat_map(|it| &it.writes).chain(&writes));
        let framed = |relation: Expr, writes: &BTreeSet<Var>| {
            let kept = changing.iter().filter(|var| !writes.contains(var));
            Expr::and(kept.map(|var| Expr::from(&var.primed()).equals((*var).into())).chain([relation]))
        };
        let relation = |it: &Transition| it.relation().with_values(self.fixed);
        let image = framed(permutation.of(&relation(transition)), &writes);
        self.implies(&image, &Expr::or(others.iter().map(|it| framed(relation(it), &it.writes))))
    }

    fn implies(&self, premise: &Expr, conclusion: &Expr) -> bool {
        let (premise, conclusion) = (sorted(premise), sorted(conclusion));
        let is_unsat = |part: &Expr| {
            let answer = Session::new(Strategy::Auto).check(&[premise.clone(), !part.clone()], self.budget);
            matches!(answer, Satisfiability::Unsat(_))
        };
        let missing = Expr::and(conclusion.conjuncts().iter().filter(|it| !premise.conjuncts().contains(it)).cloned());
        self.budget.spend(premise.size().min(10_000)).is_ok() && (missing.as_bool() == Some(true) || is_unsat(&missing))
    }
}

/// The same formula with its conjunctions and disjunctions in a fixed order, which spares most calls of the solver.
fn sorted(formula: &Expr) -> Expr {
    const LARGEST: u64 = 100_000;
    let in_order = |operands: &[Expr]| {
        let mut operands = Vec::from_iter(operands.iter().map(sorted));
        operands.sort_by_key(|it| std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, it));
        operands
    };
    match formula.kind() {
        _ if formula.size() > LARGEST => formula.clone(),
        Kind::And(operands) => Expr::and(in_order(operands)),
        Kind::Or(operands) => Expr::or(in_order(operands)),
        _ => formula.map_operands(sorted),
    }
}

struct Permutation<'a> {
    automata: BTreeMap<AutomatonId, AutomatonId>,
    variables: BTreeMap<&'a Var, &'a Var>,
    /// From the new number to the old.
    numbers: Vec<(i64, i64)>,
    pointers: &'a BTreeSet<Var>,
}

impl<'a> Permutation<'a> {
    /// It moves each member in `cycle` to the place of the next.
    fn cycle(interchange: &'a Interchange, cycle: &[usize]) -> Permutation<'a> {
        let members = || cycle.iter().map(|position| &interchange.members[*position]);
        let moves = || members().zip(members().cycle().skip(1));
        Permutation {
            automata: moves()
                .flat_map(|(from, to)| from.automata.iter().copied().zip(to.automata.iter().copied()))
                .collect(),
            variables: moves().flat_map(|(from, to)| from.variables.iter().zip(&to.variables)).collect(),
            numbers: moves().map(|(from, to)| (to.number, from.number)).collect(),
            pointers: &interchange.pointers,
        }
    }

    fn automaton(&self, id: AutomatonId) -> AutomatonId {
        self.automata.get(&id).copied().unwrap_or(id)
    }

    fn variable(&self, var: &Var) -> Var {
        self.variables.get(var).copied().unwrap_or(var).clone()
    }

    /// What holds of the permuted states where `formula` holds of the first.
    fn of(&self, formula: &Expr) -> Expr {
        formula.substitute(&|var| {
            let plain = var.at(Frame::CURRENT);
            let moved = Expr::from(&self.variable(&plain).at(var.frame()));
            let back = |rest, (new, old): &(i64, i64)| {
                Expr::if_else(moved.clone().equals(Expr::int(*new)), Expr::int(*old), rest)
            };
            match self.pointers.contains(&plain) {
                true => Some(self.numbers.iter().fold(moved.clone(), back)),
                false => self.variables.contains_key(&plain).then_some(moved),
            }
        })
    }
}
