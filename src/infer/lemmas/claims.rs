//! A growing set of claims, and what is known of their induction.
//!
//! Invariant: a claim's support under a move is a list of standing claims that, with the move, imply it afterwards.
//! Only claims that a required one rests on are checked, so a lemma that turns out to be idle costs nothing more.

use crate::logic::{Sort, Value};
use std::collections::BTreeSet;

use super::cube::Cube;
use super::family::Member;
use super::templates::Cost;
use crate::budget::Budget;
use crate::logic::{Expr, Valuation, Var};
use crate::solver::{Satisfiability, Session, Strategy, Unknown};
use crate::states::system::{Move, System};

const HUGE: i64 = 1 << 36;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClaimId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Requirement {
    /// Must be inductive.
    Required,
    /// Must follow from the others, and is not among the hypotheses.
    Implied,
    /// May be used if it turns out to be inductive.
    Optional,
    /// Is known to be false.
    Refuted,
}

pub struct Claim {
    pub requirement: Requirement,
    /// Its conjuncts, each with the members that it is about.
    pub instances: Vec<(Vec<Member>, Expr)>,
    /// The claims that a proof with this one takes in, whether it needs them or not.
    pub brings: Vec<ClaimId>,
    /// `None` for a claim that was given.
    pub learnt: Option<Learnt>,
}

pub struct Learnt {
    /// The position of the proposer whose features the cube is in.
    pub proposer: usize,
    pub cube: Cube,
    pub cost: Cost,
    /// The claim whose counterexample it excludes.
    pub cause: ClaimId,
}

/// A step from a state where all standing claims hold to one where `claim` does not.
pub struct Failure {
    pub claim: ClaimId,
    pub step: Move,
    pub before: Valuation,
    pub after: Valuation,
    /// The position of an instance that is false afterwards.
    pub instance: usize,
}

#[derive(Clone)]
struct Standing {
    is_withdrawn: bool,
    /// For each move.
    supports: Vec<Option<Vec<ClaimId>>>,
}

pub struct Claims {
    session: Session,
    variables: Vec<Var>,
    /// Those that are numbers.
    parameters: Vec<Var>,
    init: Expr,
    moves: Vec<Move>,
    claims: Vec<(Claim, Expr)>,
    standing: Vec<Standing>,
}

impl std::ops::Index<ClaimId> for Claims {
    type Output = Claim;

    fn index(&self, id: ClaimId) -> &Claim {
        &self.claims[id.0].0
    }
}

impl Claims {
    pub fn new(system: &System<'_>) -> Claims {
        let mut session = Session::new(Strategy::Auto);
        session.assume(&system.assumption);
        let moves = system.actions.iter().chain([&system.tick]).cloned().collect();
        Claims {
            session,
            variables: system.variables.clone(),
            parameters: system
                .variables
                .iter()
                .filter(|it| system.is_parameter(it) && it.ty().sort() == Sort::Int)
                .cloned()
                .collect(),
            init: system.init.clone(),
            moves,
            claims: Vec::new(),
            standing: Vec::new(),
        }
    }

    /// Adds `claim`, and gives an initial state that breaks it if there is one. It is then withdrawn from the start.
    pub fn add(&mut self, claim: Claim, budget: &Budget) -> Result<Option<Valuation>, Unknown> {
        let formula = Expr::and(claim.instances.iter().map(|(_, instance)| instance.clone()));
        let breach =
            self.solve(&[self.init.clone(), !formula.clone()], budget)?.ok().map(|model| self.state(&model, None));
        let checks = if claim.requirement == Requirement::Implied { 1 } else { self.moves.len() };
        self.standing.push(Standing { is_withdrawn: breach.is_some(), supports: vec![None; checks] });
        self.claims.push((claim, formula));
        Ok(breach)
    }

    pub fn formula(&self, id: ClaimId) -> &Expr {
        &self.claims[id.0].1
    }

    pub fn standing(&self) -> Vec<ClaimId> {
        (0..self.claims.len()).map(ClaimId).filter(|id| !self.standing[id.0].is_withdrawn).collect()
    }

    pub fn required(&self) -> Vec<ClaimId> {
        (0..self.claims.len())
            .map(ClaimId)
            .filter(|id| matches!(self[*id].requirement, Requirement::Required | Requirement::Implied))
            .collect()
    }

    pub fn all_stand(&self, ids: &[ClaimId]) -> bool {
        ids.iter().all(|id| !self.standing[id.0].is_withdrawn)
    }

    pub fn withdraw(&mut self, id: ClaimId) {
        self.standing[id.0].is_withdrawn = true;
        for support in self.standing.iter_mut().flat_map(|standing| &mut standing.supports) {
            support.take_if(|support| support.contains(&id));
        }
        let bringers: Vec<ClaimId> =
            self.standing().into_iter().filter(|other| self[*other].brings.contains(&id)).collect();
        bringers.into_iter().for_each(|bringer| self.withdraw(bringer));
    }

    /// The standing ones of `roots` and all that they rest on so far, nearest first.
    pub fn needed_by(&self, roots: &[ClaimId]) -> Vec<ClaimId> {
        let mut is_seen: Vec<bool> = self.standing.iter().map(|standing| standing.is_withdrawn).collect();
        let mut is_new = |id: &&ClaimId| !std::mem::replace(&mut is_seen[id.0], true);
        let mut needed: Vec<ClaimId> = roots.iter().filter(&mut is_new).copied().collect();
        let mut next = 0;
        while let Some(&id) = needed.get(next) {
            needed.extend(
                self.standing[id.0].supports.iter().flatten().flatten().chain(&self[id].brings).filter(&mut is_new),
            );
            next += 1;
        }
        needed
    }

    /// `None` once all that `roots` need is inductive.
    pub fn next_failure(&mut self, roots: &[ClaimId], budget: &Budget) -> Result<Option<Failure>, Unknown> {
        loop {
            let is_open = |id: &ClaimId| self.standing[id.0].supports.contains(&None);
            let Some(id) = self.needed_by(roots).into_iter().find(is_open) else { return Ok(None) };
            budget.spend((self.claims.len() * self.moves.len()) as u64 / 4)?;
            for nth in 0..self.standing[id.0].supports.len() {
                if self.standing[id.0].supports[nth].is_none()
                    && let Some(failure) = self.check(id, nth, &BTreeSet::new(), budget)?
                {
                    return Ok(Some(failure));
                }
            }
        }
    }

    /// `id`, the claim that it was learnt for, and so on, as far as they were learnt.
    pub fn lineage(&self, id: ClaimId) -> Vec<ClaimId> {
        let line = std::iter::successors(Some(id), |id| Some(self[*id].learnt.as_ref()?.cause));
        line.filter(|id| self[*id].learnt.is_some()).collect()
    }

    /// Tries to have the claims that `roots` need do without `id`, and without what was learnt for its sake.
    pub fn bypass(&mut self, id: ClaimId, roots: &[ClaimId], budget: &Budget) -> Result<bool, Unknown> {
        budget.spend((self.claims.len() * self.moves.len()) as u64 / 2)?;
        // A claim comes after its cause.
        let mut shunned = BTreeSet::from([id]);
        for other in (id.0..self.claims.len()).map(ClaimId) {
            if self[other].learnt.as_ref().is_some_and(|learnt| shunned.contains(&learnt.cause)) {
                shunned.insert(other);
            }
        }
        for user in self.needed_by(roots).into_iter().filter(|user| !shunned.contains(user)) {
            for nth in 0..self.standing[user.0].supports.len() {
                let rests_on_it =
                    self.standing[user.0].supports[nth].as_ref().is_some_and(|support| support.contains(&id));
                if rests_on_it && self.check(user, nth, &shunned, budget)?.is_some() {
                    return Ok(false);
                }
            }
        }
        Ok(!self.needed_by(roots).contains(&id))
    }

    /// Finds a support for `id` under a move that has none of `shunned`.
    fn check(
        &mut self,
        id: ClaimId,
        nth: usize,
        shunned: &BTreeSet<ClaimId>,
        budget: &Budget,
    ) -> Result<Option<Failure>, Unknown> {
        let is_implied = self[id].requirement == Requirement::Implied;
        let idle = || Move {
            guard: Expr::bool(true),
            effect: Expr::bool(true),
            writes: Default::default(),
            ..self.moves[self.moves.len() - 1].clone()
        };
        let step = if is_implied { idle() } else { self.moves[nth].clone() };
        budget.spend(self.formula(id).size() / 2)?;
        let after = self[id].instances.iter().map(|(_, instance)| (step.after(instance), instance)).enumerate();
        let at_risk = after.filter(|(_, (after, before))| is_implied || !after.is(before));
        let at_risk: Vec<(usize, Expr)> = at_risk.map(|(position, (after, _))| (position, after)).collect();
        let hypotheses: Vec<ClaimId> = self
            .standing()
            .into_iter()
            .filter(|other| self[*other].requirement != Requirement::Implied && !shunned.contains(other))
            .collect();
        let mut question = vec![step.relation(), !Expr::and(at_risk.iter().map(|(_, after)| after.clone()))];
        question.extend(hypotheses.iter().map(|other| self.formula(*other).clone()));
        match if at_risk.is_empty() { Err(Vec::new()) } else { self.solve(&question, budget)? } {
            Ok(mut model) => {
                // Lemmas multiply parameters, and the solver likes the far end of a range.
                let is_huge = |var: &Var| model.get(var).and_then(Value::as_number).is_some_and(|it| it > HUGE.into());
                if self.parameters.iter().any(is_huge) {
                    question.extend(self.parameters.iter().map(|var| Expr::from(var).at_most(Expr::int(HUGE >> 20))));
                    model = self.solve(&question, budget)?.unwrap_or(model);
                }
                let instance =
                    at_risk.iter().find(|(_, after)| after.holds(&model) == Ok(false)).unwrap_or(&at_risk[0]).0;
                let (before, after) = (self.state(&model, None), self.state(&model, Some(&step)));
                Ok(Some(Failure { claim: id, step, before, after, instance }))
            }
            Err(core) => {
                let support = core
                    .into_iter()
                    .filter_map(|position| position.checked_sub(2))
                    .map(|position| hypotheses[position]);
                self.standing[id.0].supports[nth] = Some(support.collect());
                Ok(None)
            }
        }
    }

    /// A model, or else a core.
    fn solve(&mut self, question: &[Expr], budget: &Budget) -> Result<Result<Valuation, Vec<usize>>, Unknown> {
        match self.session.check(question, budget) {
            Satisfiability::Sat(model) => Ok(Ok(model)),
            Satisfiability::Unsat(core) => Ok(Err(core)),
            Satisfiability::Unknown(unknown) => Err(unknown),
        }
    }

    /// The state in `model`, or the one after `step`.
    fn state(&self, model: &Valuation, step: Option<&Move>) -> Valuation {
        let value = |var: &Var| {
            let read = if step.is_some_and(|step| step.writes.contains(var)) { var.primed() } else { var.clone() };
            (var.clone(), model.get(&read).cloned().unwrap_or_else(|| var.ty().least()))
        };
        self.variables.iter().map(value).collect()
    }

    /// Houdini: withdraws claims until what is left of `roots` is inductive, or until one of `vital` goes.
    pub fn keep_inductive(&mut self, roots: &[ClaimId], vital: &[ClaimId], budget: &Budget) -> Result<bool, Unknown> {
        while self.all_stand(vital) {
            match self.next_failure(roots, budget)? {
                Some(failure) => self.withdraw(failure.claim),
                None => return Ok(true),
            }
        }
        Ok(false)
    }

    /// Given that the required claims are proved, withdraws every other that they can do without, dearest first.
    /// They stay proved if the budget runs out.
    pub fn prune(&mut self, budget: &Budget) {
        let required = self.required();
        let mut needed = self.needed_by(&required);
        self.standing().into_iter().filter(|id| !needed.contains(id)).for_each(|idle| self.withdraw(idle));
        needed.retain(|id| !required.contains(id));
        needed.sort_by_key(|id| std::cmp::Reverse((self[*id].learnt.as_ref().map(|learnt| learnt.cost), *id)));
        for id in needed {
            let saved = self.standing.clone();
            self.withdraw(id);
            if self.keep_inductive(&required, &required, budget) != Ok(true) {
                self.standing = saved;
            }
        }
    }
}

/// The positions of the most of `candidates` that are inductive together. All are in the terms of `system`.
pub fn inductive_subset(system: &System<'_>, candidates: &[Expr], budget: &Budget) -> Result<Vec<usize>, Unknown> {
    let mut claims = Claims::new(system);
    for candidate in candidates {
        let instances = candidate.conjuncts().iter().map(|part| (Vec::new(), part.clone())).collect();
        claims
            .add(Claim { requirement: Requirement::Optional, instances, brings: Vec::new(), learnt: None }, budget)?;
    }
    claims.keep_inductive(&claims.standing(), &[], budget)?;
    Ok(claims.standing().into_iter().map(|id| id.0).collect())
}
