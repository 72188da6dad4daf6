//! Constraints `x - y <= c` over the integers or the reals, by incremental detection of negative cycles (Cotton and Maler, 2006).
//!
//! Invariant: the potentials satisfy every edge. A new edge may break it; raising potentials, the largest deficit
//! first, restores it unless the raise comes back to the edge's source, and that path is the conflict. Removing
//! edges cannot break it, so backtracking leaves the potentials alone.

use super::ratio::{Point, Ratio};
use crate::solver::fast::Failure;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::solver::fast::circuit::{Circuit, Signal};
use crate::solver::fast::sum::SymbolId;

/// Stands for minus infinity: far below any sum of constants.
const BOTTOM: i128 = -(1 << 110);

/// Between reals, slack is counted in parts so small that no cycle has this many, and "less than" takes one off.
/// An edge joins two reals or two integers, or one of them and 0, so no simple cycle mixes the two measures.
const PARTS: i128 = 1 << 32;

/// `from - to <= slack`
#[derive(Clone, Copy)]
pub struct Edge {
    pub from: SymbolId,
    pub to: SymbolId,
    pub slack: i128,
    pub reason: Signal,
}

impl Edge {
    /// The edge for the bound `x - y <= limit`, or for its negation if `reason` is negated.
    pub fn new(x: SymbolId, y: SymbolId, limit: i128, reason: Signal, circuit: &Circuit) -> Edge {
        let (from, to, slack) = if reason.is_negated() { (y, x, -limit - 1) } else { (x, y, limit) };
        let is_real = circuit.symbol(x).var.ty().is_real();
        Edge { from, to, slack: if is_real { (slack + 1).div_euclid(2) * PARTS - (slack & 1) } else { slack }, reason }
    }

    fn of_type(symbol: SymbolId, circuit: &Circuit) -> impl Iterator<Item = Edge> + use<> {
        let edge = |from, to, slack| Edge { from, to, slack, reason: Signal::TRUE };
        let low = circuit.symbol(symbol).low.map(|low| edge(SymbolId::ZERO, symbol, -low));
        low.into_iter().chain(circuit.symbol(symbol).high.map(|high| edge(symbol, SymbolId::ZERO, high)))
    }
}

#[derive(Clone, Default)]
struct Vertex {
    potential: i128,
    /// The edges that were asserted, oldest first.
    edges: Vec<Edge>,
    /// The edges that state types. They are never removed.
    typed: Vec<Edge>,
    known: bool,
    /// Scratch: how far the potential must rise, and the edge that demands it.
    deficit: i128,
    demand: Option<Edge>,
}

#[derive(Default)]
pub struct Differences {
    vertices: Vec<Vertex>,
    raised: Vec<SymbolId>,
    queue: BinaryHeap<(i128, SymbolId)>,
    /// Edges looked at.
    pub work: u64,
}

impl Differences {
    fn introduce(&mut self, symbol: SymbolId, circuit: &Circuit) {
        if self.vertices.len() <= symbol.index() {
            self.vertices.resize(symbol.index() + 1, Vertex::default());
        }
        if symbol == SymbolId::ZERO || std::mem::replace(&mut self.vertices[symbol.index()].known, true) {
            return;
        }
        let start = circuit.symbol(symbol).low.or(circuit.symbol(symbol).high).unwrap_or(0);
        self.vertices[symbol.index()].potential = self.vertices[SymbolId::ZERO.index()].potential + start;
        Edge::of_type(symbol, circuit).for_each(|edge| self.vertices[edge.from.index()].typed.push(edge));
    }

    /// Adds the edge, or else gives the reasons of a cycle that it would close.
    pub fn add(&mut self, edge: Edge, circuit: &Circuit) -> Result<(), Vec<Signal>> {
        self.introduce(edge.from, circuit);
        self.introduce(edge.to, circuit);
        self.demand(edge, self.vertices[edge.from.index()].potential);
        let cycle = self.spread(edge.from).then(|| self.cycle(edge));
        self.queue.clear();
        for symbol in self.raised.drain(..) {
            let vertex = &mut self.vertices[symbol.index()];
            let deficit = std::mem::take(&mut vertex.deficit);
            vertex.potential += if cycle.is_none() { deficit } else { 0 };
        }
        cycle.map_or(Ok(()), Err)?;
        self.vertices[edge.from.index()].edges.push(edge);
        Ok(())
    }

    /// Removes the newest edge that leaves `from`.
    pub fn remove(&mut self, from: SymbolId) {
        self.vertices[from.index()].edges.pop();
    }

    fn demand(&mut self, edge: Edge, source_potential: i128) {
        self.work += 1;
        let target = &mut self.vertices[edge.to.index()];
        let deficit = source_potential - edge.slack - target.potential;
        if deficit > target.deficit {
            if target.deficit == 0 {
                self.raised.push(edge.to);
            }
            (target.deficit, target.demand) = (deficit, Some(edge));
            self.queue.push((deficit, edge.to));
        }
    }

    /// Whether the deficits reach `source`.
    fn spread(&mut self, source: SymbolId) -> bool {
        while let Some((deficit, symbol)) = self.queue.pop() {
            let vertex = &self.vertices[symbol.index()];
            if deficit < vertex.deficit {
                continue;
            }
            let (potential, typed) = (vertex.potential + deficit, vertex.typed.len());
            for position in 0..typed + vertex.edges.len() {
                let vertex = &self.vertices[symbol.index()];
                let edge = if position < typed { vertex.typed[position] } else { vertex.edges[position - typed] };
                self.demand(edge, potential);
            }
            if self.vertices[source.index()].deficit > 0 {
                return true;
            }
        }
        false
    }

    fn cycle(&self, closing: Edge) -> Vec<Signal> {
        let mut reasons = vec![closing.reason];
        let mut symbol = closing.from;
        while symbol != closing.to {
            let edge = self.vertices[symbol.index()].demand.expect("a raised vertex has a demand");
            reasons.push(edge.reason);
            symbol = edge.from;
        }
        reasons
    }
}

/// Values of the symbols in `edges` that satisfy them and their types, each the least if there is one.
/// There is no negative cycle.
pub fn solution(edges: Vec<Edge>, circuit: &Circuit) -> Result<FxHashMap<SymbolId, Ratio>, Failure> {
    let is_real = |edge: &Edge| circuit.is_real(&[(edge.from, 1), (edge.to, 1)]);
    let (real, whole): (Vec<Edge>, Vec<Edge>) = edges.into_iter().partition(is_real);
    let real = if real.is_empty() { FxHashMap::default() } else { least_solution(real, circuit) };
    let split =
        |value: i128| ((value + PARTS / 2).div_euclid(PARTS), (value + PARTS / 2).rem_euclid(PARTS) - PARTS / 2);
    let small = || real.values().map(|value| split(*value).1);
    let unit = Ratio::whole(small().max().unwrap_or(0) - small().min().unwrap_or(0) + 1)?.inverse();
    let real =
        real.iter().map(|(symbol, value)| Ok((*symbol, Point::new(split(*value).0, split(*value).1)?.at(unit)?)));
    least_solution(whole, circuit)
        .into_iter()
        .map(|(symbol, value)| Ok((symbol, Ratio::whole(value)?)))
        .chain(real)
        .collect()
}

fn least_solution(mut edges: Vec<Edge>, circuit: &Circuit) -> FxHashMap<SymbolId, i128> {
    let mut values: FxHashMap<_, _> = edges.iter().flat_map(|edge| [(edge.from, BOTTOM), (edge.to, BOTTOM)]).collect();
    edges.extend(values.keys().flat_map(|&symbol| Edge::of_type(symbol, circuit)));
    edges.sort_unstable_by_key(|edge| edge.from);
    values.insert(SymbolId::ZERO, 0);
    let mut queue: VecDeque<SymbolId> = edges.chunk_by(|a, b| a.from == b.from).map(|out| out[0].from).collect();
    let mut queued: FxHashSet<SymbolId> = queue.iter().copied().collect();
    while let Some(symbol) = queue.pop_front() {
        queued.remove(&symbol);
        let value = values[&symbol];
        for edge in edges[edges.partition_point(|edge| edge.from < symbol)..].iter().take_while(|e| e.from == symbol) {
            if values[&edge.to] < value - edge.slack {
                values.insert(edge.to, value - edge.slack);
                queue.extend(queued.insert(edge.to).then_some(edge.to));
            }
        }
    }
    // What has no lower bound moves up together, to 0 or as near as the other symbols let it.
    let is_low = |value: i128| value < BOTTOM / 2;
    let crossing = edges.iter().filter(|edge| is_low(values[&edge.from]) && !is_low(values[&edge.to]));
    let room = crossing.map(|edge| values[&edge.to] + edge.slack - values[&edge.from]).fold(-BOTTOM, i128::min);
    values.values_mut().filter(|value| is_low(**value)).for_each(|value| *value += room);
    values
}
