//! Who talks to whom: automata, the channels between them, and shared variables.

use crate::model::Halves;

use super::{Diagram, Shape, Stroke};
use crate::model::{Automaton, Direction, Network, Role};

/// A larger family is drawn as one box.
const LARGEST_FAMILY_DRAWN: usize = 3;

pub fn network(network: &Network) -> Diagram {
    let caption = "Solid arrows are channels, from output to input. Dashed arrows write and read shared variables.";
    let mut diagram = Diagram::new("Network".to_owned(), caption.to_owned());
    let labels = network.automata.iter().map(|automaton| label(network, automaton));
    let boxes: Vec<usize> = labels.map(|label| diagram.node(&label, Shape::Automaton)).collect();
    let actions = || network.automata.iter().enumerate().flat_map(|(at, own)| own.actions.iter().map(move |a| (at, a)));
    let halves = Halves::of(network);
    for (sender, action) in network.actions().filter(|(_, action)| action.direction == Direction::Output) {
        for receiver in halves.partners(sender, action) {
            diagram.edge(boxes[sender.automaton.0], boxes[receiver.automaton.0], &action.channel.label, Stroke::Solid);
        }
    }
    for synchronisation in &network.synchronisations {
        let mut ids = synchronisation.0.iter().filter_map(|participation| participation.actions.first());
        let Some(first) = ids.next() else { continue };
        let label = &network.action(*first).channel.label;
        ids.for_each(|other| diagram.edge(boxes[first.automaton.0], boxes[other.automaton.0], label, Stroke::Solid));
    }
    let shared =
        network.variables.iter().filter(|one| one.owner.is_none() && matches!(one.role, Role::Data | Role::Clock));
    for var in shared.map(|variable| &variable.var) {
        // An array is one box.
        let node = diagram.node(var.name().split('[').next().unwrap_or_default(), Shape::Variable);
        for (user, action) in actions() {
            if action.writes.contains(var) {
                diagram.edge(boxes[user], node, "", Stroke::Dashed);
            }
            if [&action.precondition, &action.deadline, &action.effect].iter().any(|one| one.formula.mentions(var)) {
                diagram.edge(node, boxes[user], "", Stroke::Dashed);
            }
        }
    }
    diagram
}

fn label(network: &Network, automaton: &Automaton) -> String {
    let Some(instance) = &automaton.instance else { return automaton.name.clone() };
    let members = network.automata.iter().filter_map(|other| other.instance.as_ref());
    let indices: Vec<i64> = members.filter(|other| other.family == instance.family).map(|other| other.index).collect();
    match indices[..] {
        [first, .., last] if indices.len() > LARGEST_FAMILY_DRAWN => format!("{}[{first}..{last}]", instance.family),
        _ => automaton.name.clone(),
    }
}
