//! Diagrams of a network and of its automata, as Graphviz source or as SVG.

mod automaton;
mod dot;
mod drawn;
mod network;
mod svg;

use std::collections::VecDeque;
use std::sync::Arc;

use crate::model::drawing::Drawing;

pub use automaton::automata;
pub use dot::dot;
pub use network::network;

/// `None` if it has no layout of its own, and is empty or too large.
pub fn svg(diagram: &Diagram) -> Option<String> {
    diagram.drawing.as_ref().map(|drawing| drawn::svg(&diagram.title, drawing)).or_else(|| svg::svg(diagram))
}

#[derive(Clone, Debug)]
pub struct Diagram {
    pub title: String,
    /// What the picture shows.
    pub caption: String,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    /// Where its author has put each node and edge.
    drawing: Option<Arc<Drawing>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Node {
    label: String,
    shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    Automaton,
    Variable,
    Location,
    InitialLocation,
}

/// Between positions in `nodes`.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Edge {
    from: usize,
    to: usize,
    labels: Vec<String>,
    dashed: bool,
}

impl Diagram {
    fn new(title: String, caption: String) -> Diagram {
        Diagram { title, caption, nodes: Vec::new(), edges: Vec::new(), drawing: None }
    }

    /// The position of the node, which is added if it is new.
    fn node(&mut self, label: &str, shape: Shape) -> usize {
        let node = Node { label: label.to_owned(), shape };
        self.nodes.iter().position(|known| *known == node).unwrap_or_else(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    /// For each node, its place in a breadth-first walk from the initial ones.
    fn reading_order(&self) -> Vec<usize> {
        let mut roots: Vec<usize> = (0..self.nodes.len()).collect();
        roots.sort_by_key(|node| self.nodes[*node].shape != Shape::InitialLocation);
        let (mut places, mut placed) = (vec![None; self.nodes.len()], 0..);
        for root in roots {
            let mut pending = VecDeque::from([root]);
            while let Some(node) = pending.pop_front() {
                if places[node].is_none() {
                    places[node] = placed.next();
                    pending.extend(self.edges.iter().filter(|edge| edge.from == node).map(|edge| edge.to));
                }
            }
        }
        places.into_iter().flatten().collect()
    }

    /// Parallel edges of one kind are one edge with several labels. So are all the loops at a node, which would cross.
    fn edge(&mut self, from: usize, to: usize, label: &str, stroke: Stroke) {
        let dashed = stroke == Stroke::Dashed;
        let joins = |edge: &&mut Edge| (edge.from, edge.to) == (from, to) && (edge.dashed == dashed || from == to);
        match self.edges.iter_mut().find(joins) {
            Some(edge) => {
                edge.dashed &= dashed;
                if edge.labels.iter().all(|known| known != label) {
                    edge.labels.push(label.to_owned());
                }
            }
            None => self.edges.push(Edge { from, to, labels: vec![label.to_owned()], dashed }),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stroke {
    Solid,
    Dashed,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_graph_is_drawn_with_every_label_and_an_arrowhead_for_each_edge() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..150 {
            let mut diagram = Diagram::new(String::new(), String::new());
            let nodes = rng.usize(1..7);
            (0..nodes).for_each(|node| _ = diagram.node(&format!("node{node}"), Shape::Location));
            for number in 0..rng.usize(..12) {
                diagram.edge(
                    rng.usize(..nodes),
                    rng.usize(..nodes),
                    &format!("edge{number}"),
                    [Stroke::Solid, Stroke::Dashed][rng.usize(..2)],
                );
            }
            let picture = svg(&diagram).unwrap();
            let labels =
                diagram.edges.iter().flat_map(|edge| &edge.labels).chain(diagram.nodes.iter().map(|node| &node.label));
            assert!(labels.into_iter().all(|label| picture.matches(&format!(">{label}<")).count() == 1), "{diagram:?}");
            assert_eq!(picture.matches("class=\"head\"").count(), diagram.edges.len());
            assert!(!picture.contains("NaN") && !picture.contains("inf"), "{diagram:?}");
        }
    }
}
