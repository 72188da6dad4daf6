//! Which halves synchronise, and the faults that show when they do.

use crate::logic::Var;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Action, ActionId, Channel, Direction, Network};
use crate::source::{Diagnostic, limits};

/// The halves of a network, each list in order of automaton.
pub struct Halves<'a> {
    network: &'a Network,
    fixed: FxHashMap<(&'a Channel, Direction), Vec<ActionId>>,
    /// By label: those whose channel depends on the state, and all of them.
    by_label: FxHashMap<(&'a str, Direction), [Vec<ActionId>; 2]>,
}

impl<'a> Halves<'a> {
    pub fn of(network: &'a Network) -> Halves<'a> {
        let mut halves = Halves { network, fixed: FxHashMap::default(), by_label: FxHashMap::default() };
        for (id, Action { channel, direction, .. }) in network.actions() {
            let [varying, all] = halves.by_label.entry((&channel.label, *direction)).or_default();
            all.push(id);
            if channel.is_fixed() { halves.fixed.entry((channel, *direction)).or_default() } else { varying }.push(id);
        }
        halves
    }

    /// The opposite halves in other automata that can be on the same channel, in order.
    pub fn partners(&self, id: ActionId, Action { channel, direction, .. }: &'a Action) -> Vec<ActionId> {
        let Some((opposite, [varying, all])) =
            opposite(*direction).and_then(|it| Some((it, self.by_label.get(&(channel.label.as_str(), it))?)))
        else {
            return Vec::new();
        };
        let can_meet =
            |other: &&ActionId| channel.meets(&self.network.action(**other).channel).as_bool() != Some(false);
        let others = if channel.is_fixed() { varying } else { all }.iter().filter(can_meet);
        let same = self.fixed.get(&(channel, opposite)).into_iter().flatten();
        let mut partners: Vec<ActionId> =
            same.chain(others).filter(|other| self.network.may_meet(id.automaton, other.automaton)).copied().collect();
        partners.sort();
        partners
    }
}

fn opposite(direction: Direction) -> Option<Direction> {
    match direction {
        Direction::Internal | Direction::Joint => None,
        Direction::Output => Some(Direction::Input),
        Direction::Input => Some(Direction::Output),
    }
}

/// Errors for partners that write the same variable and for a product that is too large, and warnings for lone halves.
pub(super) fn check(network: &Network) -> Vec<Diagnostic> {
    let halves = Halves::of(network);
    let mut diagnostics = Vec::new();
    let mut reported = FxHashSet::default();
    let (mut transitions, mut size) = (0, 0u64);
    for (id, action) in network.actions().filter(|(_, action)| opposite(action.direction).is_some()) {
        let partners = halves.partners(id, action);
        let is_output = action.direction == Direction::Output;
        let is_broadcast = is_output && network.broadcasts.contains(&action.channel.label);
        if partners.is_empty() && !is_broadcast && reported.insert((action.span, action.span)) {
            diagnostics.push(lone_half(network, id, reported.len() <= limits::ERRORS));
        }
        transitions += partners.len();
        size = partners
            .iter()
            .fold(size, |size, other| size.saturating_add(action.size() + network.action(*other).size()));
        if transitions > 2 * limits::TRANSITIONS || size > 2 * limits::EXPANDED_SIZE {
            return vec![too_many_pairs(action)];
        }
        for inputs in partners.chunks(if is_broadcast { usize::MAX } else { 1 }).take_while(|_| is_output) {
            if let Some((var, first, second)) = clash(network, &[&[id], inputs].concat())
                && reported.insert((first.span, second.span))
            {
                diagnostics.push(written_twice(var, first, second));
            }
        }
    }
    // With priorities, each precondition may take in those of all the other steps.
    let steps = || network.actions().map(|(_, action)| action);
    let (count, size) =
        steps().fold((transitions as u64 / 2, size / 2), |(count, size), it| (count + 1, size + it.size()));
    if !network.priorities.are_equal() && count.saturating_mul(size) > 4 * limits::IMPORTED_SIZE {
        let error = Diagnostic::error("the product of the automata is too large to have priorities");
        diagnostics.extend(steps().next().map(|first| error.at(first.span)));
    }
    diagnostics
}

/// A variable that two automata of one step write, unless all have statements, which run in turn.
fn clash<'a>(network: &'a Network, step: &[ActionId]) -> Option<(&'a Var, &'a Action, &'a Action)> {
    step.iter().find(|id| network.action(**id).statements.is_none())?;
    let mut writers = FxHashMap::default();
    step.iter().find_map(|id| {
        network.action(*id).writes.iter().find_map(|var| {
            let first = *writers.entry(var).or_insert(*id);
            (first.automaton != id.automaton).then(|| (var, network.action(first), network.action(*id)))
        })
    })
}

fn written_twice(var: &Var, first: &Action, second: &Action) -> Diagnostic {
    let (who, one, other) = match first.direction {
        Direction::Output => ("both halves", "the output writes it here", "and the input here"),
        _ => ("two inputs", "one writes it here", "and another here"),
    };
    Diagnostic::error(format!("{who} of `{}` write `{}`", first.channel, var.name()))
        .label(first.effect.span.unwrap_or(first.span), one)
        .label(second.effect.span.unwrap_or(second.span), other)
        .note("the two effects happen as one step, so only one of them may write a variable")
        .note("where no partner has an `eff`, the statements of each `do` run in turn, and may write the same one")
}

fn too_many_pairs(action: &Action) -> Diagnostic {
    Diagnostic::error("the product of the automata is too large")
        .label(action.span, "reached while pairing this")
        .note(format!("the limits are {} pairs of halves and {} symbols", limits::TRANSITIONS, limits::EXPANDED_SIZE))
}

fn lone_half(network: &Network, id: ActionId, suggest: bool) -> Diagnostic {
    let action = network.action(id);
    let (own, other) = if action.direction == Direction::Output { ('!', '?') } else { ('?', '!') };
    let channel = &action.channel;
    let warning = Diagnostic::warning(format!("`{channel}{own}` has no partner, so it never happens"))
        .label(action.span, format!("no other automaton has `{channel}{other}`"));
    let candidates = network.actions().take_while(|_| suggest).filter(|(candidate, half)| {
        candidate.automaton != id.automaton
            && Some(half.direction) == opposite(action.direction)
            && half.channel.label != channel.label
    });
    warning.suggest(&channel.label, candidates.map(|(_, half)| &half.channel.label))
}
