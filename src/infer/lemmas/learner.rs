//! Strengthening an assertion until it is inductive, by one short lemma for each counterexample to induction.
//!
//! Where no lemma tells a counterexample from the reached states, every proof of this shape has to allow it. So its
//! successors count as reached from then on, and the claims that they break are withdrawn.

use super::rates;
use std::collections::BTreeMap;

use super::claims::{Claim, ClaimId, Claims, Failure, Learnt, Requirement};
use super::cube::Cube;
use super::evidence::Reached;
use super::family::{Family, Member};
use super::features::Features;
use super::proposer::{Proposer, Shape};
use super::templates::Cost;
use super::terms::occupancies;
use crate::budget::{Budget, Stop};
use crate::logic::{Expr, Valuation};
use crate::solver::Unknown;
use crate::states::runs::{Walker, breaks};
use crate::states::system::System;

/// The walks from a state that had to be admitted.
const WALK_LENGTHS: [usize; 4] = [4, 8, 16, 64];

/// A claim that a search starts with.
#[derive(Clone, Debug)]
pub struct InitialClaim {
    pub formula: Expr,
    pub requirement: Requirement,
    /// Positions among the given claims: see [`Claim::brings`].
    pub brings: Vec<usize>,
}

impl InitialClaim {
    pub fn required(formula: Expr) -> InitialClaim {
        InitialClaim { formula, requirement: Requirement::Required, brings: Vec::new() }
    }

    /// The same claim in other terms.
    pub fn restated(&self, formula: &Expr, is_false: bool) -> InitialClaim {
        InitialClaim {
            formula: formula.clone(),
            requirement: if is_false { Requirement::Refuted } else { self.requirement },
            brings: self.brings.clone(),
        }
    }
}

pub struct Learner<'a> {
    pub(super) system: &'a System<'a>,
    /// The given ones come first, in order.
    pub(super) claims: Claims,
    /// Of equally cheap lemmas, that of the first is taken.
    pub(super) proposers: Vec<Proposer>,
    walker: Walker<'a>,
    /// For each lemma, the counterexamples to it and to those learnt for its sake.
    counterexample_counts: BTreeMap<ClaimId, u32>,
}

impl<'a> Learner<'a> {
    /// The first of `given` is the goal. Each lemma is about all members alike of one of `families`.
    pub fn new(
        system: &'a System<'a>,
        given: &[InitialClaim],
        families: &[Family],
        reached: &Reached,
        shape: Shape,
        budget: &Budget,
    ) -> Result<Learner<'a>, Unknown> {
        let observed: Vec<Expr> = given.iter().map(|given| given.formula.clone()).collect();
        let mut claims = Claims::new(system);
        for InitialClaim { formula, requirement, brings } in given {
            let instances = formula.conjuncts().iter().map(|part| (Vec::new(), part.clone())).collect();
            claims.add(
                Claim {
                    requirement: *requirement,
                    instances,
                    brings: brings.iter().copied().map(ClaimId).collect(),
                    learnt: None,
                },
                budget,
            )?;
        }
        for id in (0..given.len()).map(ClaimId) {
            if !claims.all_stand(&[id]) || claims[id].requirement == Requirement::Refuted {
                claims.withdraw(id);
            }
        }
        let proposer = |family: &Family| {
            let further = match (shape, family.size()) {
                (Shape::Rates, _) => rates::terms(system),
                (_, 0) => occupancies(system, &families[0]),
                _ => Vec::new(),
            };
            let features = Features::new(system, &observed, family.clone(), &further);
            Proposer::new(system, &observed[0], features, reached, shape, budget)
        };
        let proposers = families.iter().map(proposer).collect::<Result<_, _>>()?;
        Ok(Learner {
            system,
            claims,
            proposers,
            walker: Walker::new(system, &observed),
            counterexample_counts: BTreeMap::new(),
        })
    }

    /// The cheapest lemma against `state`: its proposer, its cube and its cost. `involved` picks from a family.
    pub(super) fn exclude(
        &mut self,
        state: &Valuation,
        involved: &dyn Fn(&Family) -> Vec<Member>,
        topic: &Expr,
        budget: &Budget,
    ) -> Result<Option<(usize, Cube, Cost)>, Stop> {
        let mut found = Vec::new();
        for (position, proposer) in self.proposers.iter_mut().enumerate() {
            let lemma = proposer.exclude(state, &involved(&proposer.features.family), topic, budget)?;
            found.extend(lemma.map(|(cube, cost)| (position, cube, cost)));
        }
        Ok(found.into_iter().min_by_key(|(.., cost)| *cost))
    }

    /// Whether the required claims have a proof of this shape. After a stop, it can be called again to go on.
    pub fn run(&mut self, budget: &Budget) -> Result<bool, Unknown> {
        let required = self.claims.required();
        while self.claims.all_stand(&required) {
            match self.claims.next_failure(&required, budget)? {
                Some(failure) if self.drops_idle_ancestor(failure.claim, &required, budget)? => {}
                Some(failure) => self.block(failure, budget)?,
                None => return Ok(true),
            }
        }
        Ok(false)
    }

    /// A lemma that is true but hard to prove may have become idle since it was learnt. Each that has taken twice as
    /// many lemmas as when it was last looked at, is looked at again.
    fn drops_idle_ancestor(&mut self, id: ClaimId, required: &[ClaimId], budget: &Budget) -> Result<bool, Unknown> {
        for ancestor in self.claims.lineage(id).into_iter().rev() {
            let counterexample_counts = self.counterexample_counts.entry(ancestor).or_default();
            *counterexample_counts += 1;
            if counterexample_counts.is_power_of_two()
                && self.claims.all_stand(&[ancestor])
                && self.claims.bypass(ancestor, required, budget)?
            {
                self.claims.withdraw(ancestor);
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn block(&mut self, failure: Failure, budget: &Budget) -> Result<(), Unknown> {
        let (system, (members, instance)) =
            (self.system, self.claims[failure.claim].instances[failure.instance].clone());
        let source = self.claims[failure.claim]
            .learnt
            .as_ref()
            .map(|it| self.proposers[it.proposer].features.family.name.clone());
        let involved = |family: &Family| {
            let own = if members.is_empty() || source.as_ref() != Some(&family.name) {
                family.members_in(&instance)
            } else {
                members.clone()
            };
            [own, family.taking_part(failure.step.transition, system)].concat()
        };
        let is_tick = failure.step.transition == self.system.tick.transition;
        let cause = if is_tick { failure.step.effect.clone() } else { failure.step.relation() };
        let topic = Expr::and([instance.clone(), cause]);
        let Some((proposer, cube, cost)) = self.exclude(&failure.before, &involved, &topic, budget)? else {
            if self.claims[failure.claim].learnt.is_some() {
                self.admit(failure.after, budget)?;
            }
            self.claims.withdraw(failure.claim);
            return Ok(());
        };
        let instances = cube.exclusions(&self.proposers[proposer].features);
        budget.spend(instances.iter().map(|(_, instance)| 4 * instance.size()).sum())?;
        match self.claims.add(
            Claim {
                requirement: Requirement::Optional,
                instances,
                brings: Vec::new(),
                learnt: Some(Learnt { proposer, cube, cost, cause: failure.claim }),
            },
            budget,
        )? {
            Some(initial) => self.admit(initial, budget),
            None => Ok(()),
        }
    }

    /// Takes `state` and some of the states after it to be reachable.
    fn admit(&mut self, state: Valuation, budget: &Budget) -> Result<(), Unknown> {
        for length in WALK_LENGTHS {
            for state in self.walker.walk(state.clone(), length, budget)?.states() {
                self.proposers.iter_mut().try_for_each(|proposer| proposer.admit(state, budget))?;
                for id in self.claims.standing() {
                    if breaks(state, self.claims.formula(id), budget)? {
                        self.claims[id]
                            .learnt
                            .iter()
                            .for_each(|learnt| self.proposers[learnt.proposer].refute(&learnt.cube));
                        self.claims.withdraw(id);
                    }
                }
            }
        }
        Ok(())
    }
}
