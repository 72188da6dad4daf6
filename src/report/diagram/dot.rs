//! Diagrams as Graphviz source.

use super::{Diagram, Shape};

/// One graph, with a cluster for each diagram.
pub fn dot(diagrams: &[Diagram]) -> String {
    let mut text = "digraph dta {\n  rankdir=LR\n".to_owned();
    for (number, diagram) in diagrams.iter().enumerate() {
        text += &format!("  subgraph cluster_{number} {{\n    label={}\n", quoted(&diagram.title));
        for (position, node) in diagram.nodes.iter().enumerate() {
            let look = match node.shape {
                Shape::Automaton => "shape=box",
                Shape::Variable => "shape=ellipse, style=dashed",
                Shape::Location => "shape=box, style=rounded",
                Shape::InitialLocation => "shape=box, style=\"rounded,bold\"",
            };
            text += &format!("    n{number}_{position} [label={}, {look}]\n", quoted(&node.label));
        }
        for edge in &diagram.edges {
            let (label, look) = (quoted(&edge.labels.join("\n")), if edge.dashed { ", style=dashed" } else { "" });
            text += &format!("    n{number}_{} -> n{number}_{} [label={label}{look}]\n", edge.from, edge.to);
        }
        text += "  }\n";
    }
    text + "}\n"
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}
