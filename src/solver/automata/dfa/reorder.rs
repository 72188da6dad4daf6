//! Renaming tracks, which is free if it keeps their order and otherwise rebuilds the diagrams.

use rustc_hash::FxHashMap;

use super::diagram::UniqueNodes;
use super::hashing::filled;
use super::{Dfa, Edge, Node, Table, Track};
use crate::budget::{Budget, Stop};

impl Dfa {
    /// `rename` gives different tracks different names.
    pub fn renamed(&self, rename: impl Fn(Track) -> Track, budget: &Budget) -> Result<Dfa, Stop> {
        let names: Vec<Track> = self.tracks.iter().map(|&track| rename(track)).collect();
        if names.is_sorted() {
            return Ok(Dfa { tracks: names.into(), ..self.clone() });
        }
        let mut tracks = names.clone();
        tracks.sort();
        let levels: Vec<u32> = names.iter().map(|name| tracks.partition_point(|other| other < name) as u32).collect();
        Ok(Dfa { complemented: self.complemented, ..Dfa::new(self.table.with_levels(&levels, budget)?, &tracks) })
    }
}

impl Table {
    fn with_levels(&self, levels: &[u32], budget: &Budget) -> Result<Table, Stop> {
        let mut sifter = Sifter { unique: UniqueNodes::default(), known: FxHashMap::default(), budget };
        let mut images = filled(Edge::NONE, self.nodes.len(), budget)?;
        let image = |images: &[Edge], edge: Edge| if edge.state().is_some() { edge } else { images[edge.index()] };
        for (index, node) in self.nodes.all().iter().enumerate() {
            let (low, high) = (image(&images, node.low), image(&images, node.high));
            images[index] = sifter.sift(Node { level: levels[node.level as usize], low, high })?;
        }
        let mut nodes = { sifter }.unique.finish();
        let mut used = vec![false; nodes.len()];
        for &root in self.next.iter().chain([&self.start]) {
            nodes.leaves(image(&images, root), &mut used, &mut |_| {});
        }
        let translate = nodes.retain(&used, |state| state);
        let moved = |&root: &Edge| translate(image(&images, root));
        let next = self.next.iter().map(moved).collect();
        Ok(Table { nodes, start: moved(&self.start), next, accepting: self.accepting.clone() })
    }
}

struct Sifter<'a> {
    unique: UniqueNodes,
    known: FxHashMap<(u32, Edge, Edge), Edge>,
    budget: &'a Budget,
}

impl Sifter<'_> {
    /// The diagram for `node`, whose children may test levels above its own, but not its own.
    fn sift(&mut self, node: Node) -> Result<Edge, Stop> {
        self.budget.spend(1)?;
        let (low, high) = (self.unique.nodes.view(node.low), self.unique.nodes.view(node.high));
        let level = low.level.min(high.level);
        if node.level < level || node.low == node.high {
            return self.unique.make(node, self.budget);
        }
        if let Some(&known) = self.known.get(&(node.level, node.low, node.high)) {
            return Ok(known);
        }
        let (zero, one) = (low.halves(node.low, level), high.halves(node.high, level));
        let low = self.sift(Node { low: zero.0, high: one.0, ..node })?;
        let high = self.sift(Node { low: zero.1, high: one.1, ..node })?;
        let result = self.unique.make(Node { level, low, high }, self.budget)?;
        self.known.insert((node.level, node.low, node.high), result);
        Ok(result)
    }
}
