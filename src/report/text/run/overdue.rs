//! Where a run lets time pass beyond the deadline of a half-action, because no partner is ready.

use std::collections::BTreeSet;

use super::timeline::steps;
use crate::logic::Rational;
use crate::logic::{Expr, Valuation, Var};
use crate::model::TimeKind;
use crate::model::{Action, ActionId, Direction, Fts, Network};
use crate::report::text::stages::direction_mark;
use crate::report::text::words::quote;
use crate::states::Run;
use crate::states::runs::delay;

/// Counted from the end of the run. An earlier delay seldom explains it.
const MOST_DELAYS_SEARCHED: usize = 20;

/// A sentence on the last such delay, for a half that writes one of `vars` or whose partner does.
pub fn sentence(network: &Network, fts: &Fts, run: &Run, vars: &BTreeSet<Var>) -> Option<String> {
    let writers = fts.transitions.iter().filter(|transition| !transition.writes.is_disjoint(vars));
    let paired: BTreeSet<ActionId> = writers.flat_map(|transition| transition.origins.iter().copied()).collect();
    let halves = network.actions().filter(|(id, action)| {
        action.direction != Direction::Internal
            && !network.broadcasts.contains(&action.channel.label)
            && (paired.contains(id) || !action.writes.is_disjoint(vars))
    });
    let halves: Vec<(ActionId, Expr)> = halves.map(|(id, action)| (id, due(action))).collect();
    let delays: Vec<_> = steps(run).filter(|(_, step)| step.is_delay()).collect();
    delays.iter().rev().take(MOST_DELAYS_SEARCHED).find_map(|(start, step)| {
        let (id, state) =
            halves.iter().find_map(|(id, due)| Some((*id, first_moment(fts, due, start, step.delay)?)))?;
        let (action, owner) = (network.action(id), &network.automaton(id.automaton).name);
        Some(format!(
            "At T={} the deadline of `{}{}` in {owner} holds, but time passes, because {}. \
             A deadline stops time only while both halves are enabled.",
            fts.time_in(&state),
            action.channel,
            direction_mark(action),
            excuse(network, fts, id, &state)
        ))
    })
}

fn due(action: &Action) -> Expr {
    Expr::and([action.deadline.formula.clone(), action.precondition.formula.clone()])
}

fn excuse(network: &Network, fts: &Fts, half: ActionId, state: &Valuation) -> String {
    let pairs = fts.transitions.iter().filter(|transition| transition.origins.contains(&half));
    let partners: Vec<&ActionId> = pairs.flat_map(|pair| &pair.origins).filter(|id| **id != half).collect();
    let Some(first) = partners.first() else { return "it has no partner".to_owned() };
    let owner = &network.automaton(first.automaton).name;
    let unmet = quote(network.action(**first).precondition.formula.false_conjunct(state));
    match partners.len() {
        1 => format!("its partner in {owner} is not ready: {unmet} is false"),
        count => format!("none of its {count} partners is ready: for one in {owner}, {unmet} is false"),
    }
}

/// A state with `formula` that a tick of the delay leaves. A delay may be long, so only the moments at which the two
/// sides of a comparison meet are tried.
fn first_moment(fts: &Fts, formula: &Expr, start: &Valuation, length: Rational) -> Option<Valuation> {
    let mut moments = delay::turns(fts, [formula], start)?;
    if fts.time_kind() == TimeKind::Discrete {
        moments = moments
            .into_iter()
            .flat_map(|turn| [0, 1].map(|more| turn.to_integer().saturating_add(more).into()))
            .collect();
    }
    moments.insert(Rational::ZERO);
    moments.range(..length).filter_map(|delay| fts.later(start, *delay)).find(|state| formula.holds(state) == Ok(true))
}
