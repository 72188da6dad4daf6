//! Diagrams of a network and of its automata, as Graphviz source or as SVG.

mod automaton;
mod dot;
mod network;
mod svg;

use std::collections::VecDeque;

pub use automaton::automata;
pub use dot::dot;
pub use network::network;
pub use svg::svg;

#[derive(Clone, Debug)]
pub struct Diagram {
    pub title: String,
    /// What the picture shows.
    pub caption: String,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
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
        Diagram { title, caption, nodes: Vec::new(), edges: Vec::new() }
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

    /// Parallel edges of one kind are one edge with several labels.
    fn edge(&mut self, from: usize, to: usize, label: &str, dashed: bool) {
        match self.edges.iter_mut().find(|edge| (edge.from, edge.to, edge.dashed) == (from, to, dashed)) {
            Some(edge) if edge.labels.iter().any(|known| known == label) => {}
            Some(edge) => edge.labels.push(label.to_owned()),
            None => self.edges.push(Edge { from, to, labels: vec![label.to_owned()], dashed }),
        }
    }
}
