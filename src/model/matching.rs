//! Which halves synchronise, and the faults that show when they do.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Action, ActionId, Channel, Direction, Network};
use crate::source::{Diagnostic, limits};

/// The halves of a network by channel, each list in order of automaton.
pub(super) struct Halves<'a>(FxHashMap<(&'a Channel, Direction), Vec<ActionId>>);

impl<'a> Halves<'a> {
    pub fn of(network: &'a Network) -> Halves<'a> {
        let mut halves: FxHashMap<_, Vec<ActionId>> = FxHashMap::default();
        for (id, action) in network.actions() {
            halves.entry((&action.channel, action.direction)).or_default().push(id);
        }
        Halves(halves)
    }

    /// The opposite halves on the same channel in other automata.
    pub fn partners(&self, id: ActionId, action: &'a Action) -> impl Iterator<Item = ActionId> {
        let opposite = opposite(action.direction).and_then(|direction| self.0.get(&(&action.channel, direction)));
        let opposite = opposite.map_or(&[][..], Vec::as_slice);
        let before = opposite.partition_point(|other| other.automaton < id.automaton);
        let after = opposite.partition_point(|other| other.automaton <= id.automaton);
        opposite[..before].iter().chain(&opposite[after..]).copied()
    }
}

fn opposite(direction: Direction) -> Option<Direction> {
    match direction {
        Direction::Internal => None,
        Direction::Output => Some(Direction::Input),
        Direction::Input => Some(Direction::Output),
    }
}

/// Errors for pairs that write the same variable and for a product that is too large, and warnings for lone halves.
pub(super) fn check(network: &Network) -> Vec<Diagnostic> {
    let halves = Halves::of(network);
    let mut diagnostics = Vec::new();
    let mut reported = FxHashSet::default();
    let (mut transitions, mut size) = (0, 0u64);
    for (id, action) in network.actions().filter(|(_, action)| action.direction != Direction::Internal) {
        let mut partners = halves.partners(id, action).map(|partner| network.action(partner)).peekable();
        if partners.peek().is_none() && reported.insert((action.span, action.span)) {
            diagnostics.push(lone_half(network, id, reported.len() <= limits::ERRORS));
        }
        for input in partners.take_while(|_| action.direction == Direction::Output) {
            transitions += 1;
            size = size.saturating_add(size_of(action) + size_of(input));
            if transitions > limits::TRANSITIONS || size > limits::EXPANDED_SIZE {
                return vec![too_many_pairs(action)];
            }
            if let Some(var) = action.writes.intersection(&input.writes).next()
                && reported.insert((action.span, input.span))
            {
                diagnostics.push(
                    Diagnostic::error(format!("both halves of `{}` write `{var}`", action.channel))
                        .label(action.effect.span.unwrap_or(action.span), "the output writes it here")
                        .label(input.effect.span.unwrap_or(input.span), "and the input here")
                        .note("the two effects happen as one step, so only one of them may write a variable"),
                );
            }
        }
    }
    diagnostics
}

fn size_of(action: &Action) -> u64 {
    let clauses = [&action.precondition, &action.deadline, &action.effect];
    clauses.iter().map(|clause| clause.formula.size()).sum::<u64>() + action.writes.len() as u64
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
