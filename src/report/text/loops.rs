//! The loops that keep the static argument from ruling out Zeno runs.

use std::collections::BTreeSet;

use super::document::Document;
use super::words::{count, join};
use crate::model::{Direction, Network};
use crate::report::Tone;
use crate::report::text::Detail;
use crate::rule::progress::loops::{Edge, cycle};

const MOST_LISTED: usize = 8;

/// Shortest loops, each with an edge that the earlier ones lack, in their locations and actions.
fn loops(network: &Network, edges: &[Edge]) -> Vec<String> {
    let (mut found, mut seen, mut covered) = (Vec::new(), BTreeSet::new(), Vec::<&Edge>::new());
    for own in edges.chunk_by(|a, b| a.action.automaton == b.action.automaton) {
        let automaton = network.automaton(own[0].action.automaton);
        let place = |location: usize| automaton.locations.get(location).map_or("", |it| it.name.as_str());
        covered.clear();
        for first in own {
            let is_new = !covered.iter().any(|it| std::ptr::eq(*it, first));
            let Some(cycle) = is_new.then(|| cycle(first, own.iter())).flatten() else { continue };
            let step = |edge: &&Edge| {
                let action = network.action(edge.action);
                let mark = match action.direction {
                    Direction::Output => "!",
                    Direction::Input => "?",
                    _ => "",
                };
                format!(" --{}{mark}--> {}", action.channel, place(edge.target))
            };
            let path = format!("{}{}", place(first.source), join(cycle.iter().map(step), ""));
            let line = format!("{}: {}", automaton.name, path.trim());
            // Actions that share a label and their locations read alike.
            if seen.insert(line.clone()) {
                found.push(line);
            }
            covered.extend(cycle);
        }
    }
    found
}

pub fn tell(document: &mut Document, network: &Network, edges: &[Edge], detail: Detail) {
    let mut loops = loops(network, edges);
    if loops.is_empty() {
        return;
    }
    document.subheading(count(loops.len(), "unsafe loop"), Tone::Plain);
    document.paragraph("The text does not show that every loop takes time, so the reachable states were searched.");
    if detail == Detail::Brief && loops.len() > MOST_LISTED {
        loops.splice(MOST_LISTED.., ["... --explain lists them all".to_owned()]);
    }
    document.gap().code(join(loops, "\n"));
}
