//! Which variables a reader needs to see.

use crate::logic::Function;
use crate::logic::Value;
use crate::logic::position;
use crate::model::ActionId;
use crate::model::Network;
use crate::model::TransitionId;
use crate::report::text::stages::urgency_word;
use crate::source::Span;
use std::collections::BTreeSet;

use crate::logic::{Expr, Kind, Valuation, Var};
use crate::model::{Fts, Transition};

/// Variables, here unprimed, whose values are enough to give `formula` the truth that it has under `values`.
pub fn reasons(formula: &Expr, values: &Valuation) -> BTreeSet<Var> {
    let is = |operand: &Expr, truth: bool| operand.holds(values) == Ok(truth);
    let deciding: Vec<&Expr> = match formula.kind() {
        Kind::And(all) => all.iter().find(|one| is(one, false)).map_or_else(|| all.iter().collect(), |one| vec![one]),
        Kind::Or(all) => all.iter().find(|one| is(one, true)).map_or_else(|| all.iter().collect(), |one| vec![one]),
        Kind::Implies(premise, _) if is(premise, false) => vec![premise],
        Kind::Implies(_, conclusion) if is(conclusion, true) => vec![conclusion],
        Kind::Implies(..) | Kind::Iff(..) | Kind::Not(_) => formula.operands().collect(),
        Kind::Apply(Function::Element(first), operands) if let Ok(Value::Int(index)) = operands[0].evaluate(values) => {
            vec![&operands[0], &operands[1 + position(index, *first, operands.len() - 1)]]
        }
        Kind::Compare(..) | Kind::Add(..) | Kind::Sub(..) => formula.operands().collect(),
        _ => return formula.unprimed_variables(),
    };
    deciding.into_iter().flat_map(|operand| reasons(operand, values)).collect()
}

/// Of the actions that write one of `vars`, the one whose deadline comes nearest to stopping time in `state`, with the
/// one conjunct of that deadline that is false. The true conjuncts must speak of `vars` too, or it is just any deadline.
/// `None` also if `vars` has no clock.
pub fn missed_deadline<'a>(
    fts: &'a Fts,
    vars: &BTreeSet<Var>,
    state: &Valuation,
) -> Option<(&'a Transition, &'a Expr)> {
    let advancing: Vec<&Var> = fts.advancing().collect();
    advancing.iter().find(|var| vars.contains(var))?;
    let candidates = fts.transitions.iter().filter(|action| !action.writes.is_disjoint(vars)).filter_map(|action| {
        let (met, unmet): (Vec<&Expr>, Vec<&Expr>) =
            action.urgent.conjuncts().iter().partition(|conjunct| conjunct.holds(state) == Ok(true));
        let [unmet] = unmet[..] else { return None };
        let shared = vars.iter().filter(|var| *var != fts.time() && met.iter().any(|one| one.mentions(var))).count();
        let is_a_matter_of_time = advancing.iter().any(|var| unmet.mentions(var));
        (shared > 0).then_some(((shared, is_a_matter_of_time), action, unmet))
    });
    candidates.rev().max_by_key(|(nearness, ..)| *nearness).map(|(_, action, unmet)| (action, unmet))
}

/// The variables of `state` that `prose` names.
pub fn named_in<'a>(prose: &'a str, state: &'a Valuation) -> impl Iterator<Item = Var> + 'a {
    let words = prose.split(|letter: char| !letter.is_alphanumeric() && !"_.[]".contains(letter));
    let words: BTreeSet<&str> = words.map(|word| word.trim_end_matches('.')).collect();
    state.keys().filter(move |var| words.contains(var.name())).cloned()
}

/// The actions of a step. Of a broadcast's inputs, that is one for each automaton that was ready.
pub fn taking_part(network: &Network, transition: &Transition, before: &Valuation, after: &Valuation) -> Vec<ActionId> {
    let Some(first) = transition.origins.first().map(|id| network.action(*id)) else { return Vec::new() };
    let both: Valuation =
        after.iter().map(|(var, value)| (var.primed(), value.clone())).chain(before.clone()).collect();
    let is_true = |formula: &Expr| formula.holds(&both) != Ok(false);
    let taken = |own: &[ActionId]| {
        let ready = own.iter().filter(|id| {
            let it = network.action(**id);
            is_true(&it.precondition.formula) && is_true(&it.channel.meets(&first.channel))
        });
        // Statements may have seen an earlier party's changes, so only the automaton's own variables tell.
        let is_own = |part: &&Expr| {
            part.unprimed_variables()
                .iter()
                .all(|var| network.variables.iter().any(|it| it.var == *var && it.owner.is_some()))
        };
        ready
            .min_by_key(|id| !network.action(**id).effect.formula.conjuncts().iter().filter(is_own).all(is_true))
            .copied()
    };
    transition.origins.chunk_by(|a, b| a.automaton == b.automaton).filter_map(taken).collect()
}

/// The current locations that let no time pass, each with its place and a phrase for it.
pub fn holding_time_back(network: &Network, fts: &Fts, state: &Valuation) -> Vec<(Span, String)> {
    let later = fts.later(state, 1.into()).unwrap_or_else(|| state.clone());
    let is_at_its_end = |invariant: &Expr| match fts.just_after(invariant) {
        Some(lasts) => lasts.holds(state) == Ok(false),
        None => invariant.holds(&later) == Ok(false),
    };
    let current = network.locations().filter(|location| location.is_current.holds(state) == Ok(true));
    current
        .filter_map(|it| match urgency_word(it.urgency) {
            Some(word) => Some((it.span, format!("the {word} location `{}`", it.is_current))),
            None => it
                .invariant
                .span
                .filter(|_| is_at_its_end(&it.invariant.formula))
                .map(|span| (span, format!("the invariant of `{}`", it.is_current))),
        })
        .collect()
}

/// Whether `deadline` may hold in `state`, or in dense time does so after any delay.
pub fn has_come(fts: &Fts, deadline: &Expr, state: &Valuation) -> bool {
    deadline.holds(state) != Ok(false) || fts.just_after(deadline).is_some_and(|it| it.holds(state) == Ok(true))
}

/// The actions whose deadlines keep time from passing in `state`.
pub fn due(fts: &Fts, state: &Valuation) -> Vec<TransitionId> {
    fts.transition_ids().filter(|id| has_come(fts, &fts.transition(*id).urgent, state)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::{Type, Value, VarId};

    fn random_formula(rng: &mut fastrand::Rng, vars: &[Var], depth: u32) -> Expr {
        if depth == 0 {
            return Expr::from(&vars[rng.usize(..vars.len())]);
        }
        let (a, b) = (random_formula(rng, vars, depth - 1), random_formula(rng, vars, depth - 1));
        match rng.u8(..5) {
            0 => Expr::and([a, b]),
            1 => Expr::or([a, b]),
            2 => a.implies(b),
            3 => a.iff(b),
            _ => !a,
        }
    }

    #[test]
    fn no_other_variable_can_change_the_truth() {
        let vars: Vec<Var> = (0..5).map(|id| Var::new(VarId::State(id), format!("b{id}"), Type::Bool)).collect();
        let state = |bits: usize| -> Valuation {
            vars.iter().enumerate().map(|(bit, var)| (var.clone(), Value::Bool(bits >> bit & 1 == 1))).collect()
        };
        let mut rng = fastrand::Rng::with_seed(1);
        let mut left_out = 0;
        for _ in 0..300 {
            let (formula, shown) = (random_formula(&mut rng, &vars, 3), state(rng.usize(..32)));
            let reasons = reasons(&formula, &shown);
            left_out += formula.free_variables().len() - reasons.len();
            for other in (0..32).map(state).filter(|other| reasons.iter().all(|var| other[var] == shown[var])) {
                assert_eq!(formula.holds(&other), formula.holds(&shown), "{formula}");
            }
        }
        assert!(left_out > 100);
    }
}
