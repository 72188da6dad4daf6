//! A large family cut down to its first few members, while the others never move.
//!
//! A run of the small system is one of the whole. Lemmas about every member alike are cheap to find there, and
//! usually hold for the whole, which is for the rule to say.

use std::collections::{BTreeMap, BTreeSet};

use super::stages::Extent;
use super::{Portfolio, SearchResult};
use crate::budget::{Budget, Work};
use crate::infer::lemmas::{Family, Induction, InitialClaim, Member};
use crate::logic::{Expr, Frame, Var};
use crate::model::{AutomatonId, Fts, Role, Transition, TransitionId};
use crate::states::runs::{Run, follow, replay};
use crate::states::system::{System, constants_in};

/// One more than a lemma and a step of another member can involve together.
const KEPT: usize = 4;
/// A smaller family is searched whole as quickly.
const LARGE: usize = 6;
const ROUNDS: [Work; 1] = [Work::millis(150)];

impl Portfolio<'_> {
    /// What can be found with a few members. `None` if that is neither a proof for them nor a run that breaks the goal.
    pub(super) fn search_small_instance(&self, budget: &Budget) -> Option<SearchResult> {
        let whole = System::new(self.fts);
        let family = Family::largest(&self.model.network, &whole)
            .filter(|family| family.size() >= LARGE && !family.is_a_ring)?;
        let frozen: BTreeSet<AutomatonId> =
            (KEPT..family.size()).map(|position| family.automaton(Member(position))).collect::<Option<_>>()?;
        let (mut fts, origins, terms) = without(self.fts, &frozen)?;
        let freeze = |var: &Var| terms.get(var).cloned();
        // Nothing then points at a member that never moves. If something does, the rule will refuse the lemmas.
        fts.assumption = Expr::and([fts.assumption, family.none_named_from(Member(KEPT))]);
        let restated =
            |given: &InitialClaim| InitialClaim { formula: given.formula.substitute(&freeze), ..given.clone() };
        let given = self.given.iter().map(restated).collect();
        let small = Portfolio { model: self.model, fts: &fts, given, rounds: &ROUNDS, ctis: Vec::new() };
        let result = small.search_by(Extent::FirstStage, budget);

        let lift = |run: &Option<Run>, given: &InitialClaim| {
            let is_needed = |id: &TransitionId| *id != self.fts.tick() || !whole.delay_is_transitive;
            let path: Vec<_> =
                run.as_ref()?.steps.iter().map(|step| origins[step.transition.0]).filter(is_needed).collect();
            let bad = !given.formula.clone();
            replay(&whole, &follow(&whole, &path, &whole.encode(&bad), budget).ok()??, &bad, budget)
        };
        let runs: Vec<Option<Run>> = result.runs.iter().zip(&self.given).map(|(run, given)| lift(run, given)).collect();
        if runs[0].is_some() {
            return Some(SearchResult { runs, ..SearchResult::default() });
        }
        let clauses = result.induction.clauses.iter().map(|clause| clause.for_all_members(self.model));
        let induction =
            Induction { clauses: clauses.collect::<Option<_>>().filter(|_| result.is_proof)?, ..result.induction };
        Some(SearchResult { runs, induction, is_proof: true, ..SearchResult::default() })
    }
}

/// `fts` without the `frozen` automata, the place in `fts` of each transition that is left, and what their variables
/// are replaced by. `None` if one of those has no fixed initial value.
fn without(fts: &Fts, frozen: &BTreeSet<AutomatonId>) -> Option<(Fts, Vec<TransitionId>, BTreeMap<Var, Expr>)> {
    let (gone, variables): (Vec<_>, Vec<_>) =
        fts.variables.iter().cloned().partition(|variable| variable.owner.is_some_and(|owner| frozen.contains(&owner)));
    let starts = constants_in(&fts.init, Frame::CURRENT);
    let mut terms = BTreeMap::new();
    for variable in gone {
        let var = variable.var;
        let start = Expr::from(starts.get(&var)?);
        terms.insert(var, if variable.role == Role::Clock { Expr::from(fts.time()).plus(start) } else { start });
    }
    let freeze = |var: &Var| terms.get(var).cloned();
    let stays =
        |id: &TransitionId| fts.transition(*id).origins.iter().all(|action| !frozen.contains(&action.automaton));
    let origins: Vec<TransitionId> = fts.transition_ids().filter(stays).collect();
    let transition = |id: &TransitionId| {
        let own = fts.transition(*id);
        let is_frozen = |var: &Var| var.frame() == Frame::NEXT && terms.contains_key(&var.unprimed());
        let effect = own.effect.conjuncts().iter().filter(|conjunct| !conjunct.free_variables().iter().any(is_frozen));
        Transition {
            precondition: own.precondition.substitute(&freeze),
            effect: Expr::and(effect.map(|conjunct| conjunct.substitute(&freeze))),
            writes: own.writes.iter().filter(|var| freeze(var).is_none()).cloned().collect(),
            statements: None,
            ..own.clone()
        }
    };
    let (assumption, init) = (fts.assumption.substitute(&freeze), fts.init.substitute(&freeze));
    let transitions = origins.iter().map(transition).collect();
    let monitors = fts.monitors.iter().map(|monitor| monitor.map(|term| term.substitute(&freeze))).collect();
    Some((Fts { variables, assumption, init, transitions, monitors }, origins, terms))
}
