//! Diagrams as Graphviz source.

use super::{Diagram, Shape};

/// One graph, with a cluster for each diagram.
pub fn dot(diagrams: &[Diagram]) -> String {
    let mut text = "digraph dta {\n  rankdir=LR\n".to_owned();
    let mut top = 0;
    for (number, diagram) in diagrams.iter().enumerate() {
        let places = places(diagram, &mut top);
        text += &format!("  subgraph cluster_{number} {{\n    label={}\n", quoted(&diagram.title));
        for (position, node) in diagram.nodes.iter().enumerate() {
            let place = places.get(position).map_or("", String::as_str);
            let look = match node.shape {
                Shape::Automaton => "shape=box",
                Shape::Variable => "shape=ellipse, style=dashed",
                Shape::Location => "shape=box, style=rounded",
                Shape::InitialLocation => "shape=box, style=\"rounded,bold\"",
            };
            text += &format!("    n{number}_{position} [label={}, {look}{place}]\n", quoted(&node.label));
        }
        for edge in &diagram.edges {
            let (label, look) = (quoted(&edge.labels.join("\n")), if edge.dashed { ", style=dashed" } else { "" });
            text += &format!("    n{number}_{} -> n{number}_{} [label={label}{look}]\n", edge.from, edge.to);
        }
        text += "  }\n";
    }
    text + "}\n"
}

/// The attribute that pins each node, if the diagram has a layout of its own. Such diagrams go one below the other from
/// `top` on. For Graphviz, `y` grows upwards.
fn places(diagram: &Diagram, top: &mut i64) -> Vec<String> {
    const GAP: i64 = 200;
    const POINTS_PER_INCH: f64 = 72.0;
    let centres =
        || diagram.drawing.iter().flat_map(|it| &it.spots).map(|it| (i64::from(it.centre.x), i64::from(it.centre.y)));
    let Some((least, most)) = centres().map(|(_, y)| y).min().zip(centres().map(|(_, y)| y).max()) else {
        return Vec::new();
    };
    let shift = std::mem::replace(top, *top + most - least + GAP) - least;
    let inches = |points: i64| points as f64 / POINTS_PER_INCH;
    centres().map(|(x, y)| format!(", pos=\"{:.2},{:.2}!\"", inches(x), inches(-(y + shift)))).collect()
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}
