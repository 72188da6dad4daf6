//! Strong non-Zenoness, after Tripakis (1999), with Gomez and Bowman's rule for half loops.
//!
//! An edge that a run takes infinitely often lies on a cycle of such edges, and if it needs a partner it has such a one.
//! Time diverges if each cycle through it sets some clock and waits for that clock to get beyond all that it is ever set
//! to. Edges that fail on one of these counts are deleted until none does. If none is left, there is no Zeno run.

use std::collections::{BTreeMap, BTreeSet};

use crate::budget::{Budget, Stop};
use crate::logic::{Arithmetic, Comparison, Expr, Kind, Linear, Sort, Var};
use crate::model::{
    Action, ActionId, Automaton, Direction, Halves, Network, Role, Strength, defined_value, stated_values,
};

/// An action from one location to another. An automaton without locations counts as having one.
#[derive(Clone, Debug)]
pub struct Edge {
    pub action: ActionId,
    pub source: usize,
    pub target: usize,
    /// The clocks that it is sure to set, with the most that they get.
    sets: BTreeMap<Var, i64>,
    /// The clocks that it may set to anything.
    spoils: BTreeSet<Var>,
    /// The least that clocks must read.
    awaits: BTreeMap<Var, i64>,
}

/// The edges that a Zeno run could take infinitely often.
pub fn unsafe_edges(network: &Network, budget: &Budget) -> Result<Vec<Edge>, Stop> {
    let clocks = BTreeSet::from_iter(network.variables.iter().filter(|it| it.role == Role::Clock).map(|it| &it.var));
    let edges =
        network.actions().flat_map(|(id, action)| edges_of(id, action, network.automaton(id.automaton), &clocks));
    let (mut left, halves) = (Vec::from_iter(edges), Halves::of(network));
    loop {
        let actions = BTreeSet::from_iter(left.iter().map(|edge| edge.action));
        let mut highest: BTreeMap<&Var, i64> = BTreeMap::new();
        for edge in &left {
            for (clock, most) in
                edge.sets.iter().map(|(it, most)| (it, *most)).chain(edge.spoils.iter().map(|it| (it, i64::MAX)))
            {
                highest.entry(clock).and_modify(|known| *known = most.max(*known)).or_insert(most);
            }
        }
        let waits = |edge: &Edge, clock: &Var| {
            edge.awaits.get(clock).zip(highest.get(clock)).is_some_and(|(least, most)| least > most)
        };
        let mut kept = Vec::new();
        for own in left.chunk_by(|a, b| a.action.automaton == b.action.automaton) {
            for edge in own {
                budget.spend(own.len() as u64 * (1 + edge.awaits.len() + edge.sets.len()) as u64)?;
                let always = |test: &dyn Fn(&Edge) -> bool| {
                    test(edge) || cycle(edge, own.iter().filter(|it| !test(it))).is_none()
                };
                let takes_time =
                    edge.awaits.keys().any(|clock| waits(edge, clock) && always(&|it| it.sets.contains_key(clock)))
                        || edge.sets.keys().any(|clock| always(&|it| waits(it, clock)));
                if !always(&|_| false) && !takes_time && has_partner(edge.action, network, &halves, &actions) {
                    kept.push(edge.clone());
                }
            }
        }
        if kept.len() == left.len() {
            return Ok(kept);
        }
        left = kept;
    }
}

/// A shortest cycle that starts with `first`, and goes on with some of `edges`, which are of the same automaton.
pub fn cycle<'e>(first: &'e Edge, edges: impl Iterator<Item = &'e Edge>) -> Option<Vec<&'e Edge>> {
    let mut onward: BTreeMap<usize, Vec<&Edge>> = BTreeMap::new();
    edges.for_each(|edge| onward.entry(edge.source).or_default().push(edge));
    let (mut reached, mut next) = (vec![(first, 0)], 0);
    while let Some(&(edge, _)) = reached.get(next) {
        if edge.target == first.source {
            let back = std::iter::successors(Some(next), |nth| (*nth > 0).then(|| reached[*nth].1));
            return Some(back.collect::<Vec<_>>().into_iter().rev().map(|nth| reached[nth].0).collect());
        }
        reached.extend(onward.remove(&edge.target).into_iter().flatten().map(|edge| (edge, next)));
        next += 1;
    }
    None
}

fn has_partner(id: ActionId, network: &Network, halves: &Halves, left: &BTreeSet<ActionId>) -> bool {
    let action = network.action(id);
    match action.direction {
        Direction::Internal => true,
        Direction::Output if network.broadcasts.contains(&action.channel.label) => true,
        Direction::Output | Direction::Input => halves.partners(id, action).iter().any(|it| left.contains(it)),
        Direction::Joint => network.synchronisations.iter().any(|all| {
            all.0.iter().any(|it| it.actions.contains(&id))
                && all.0.iter().all(|it| it.strength == Strength::Weak || it.actions.iter().any(|it| left.contains(it)))
        }),
    }
}

fn edges_of(id: ActionId, action: &Action, automaton: &Automaton, clocks: &BTreeSet<&Var>) -> Vec<Edge> {
    let (guard, effect) = (&action.precondition.formula, &action.effect.formula);
    let mut edge = Edge {
        action: id,
        source: 0,
        target: 0,
        sets: BTreeMap::new(),
        spoils: BTreeSet::new(),
        awaits: BTreeMap::new(),
    };
    for clock in action.writes.iter().filter(|var| clocks.contains(var)) {
        match defined_value(effect, &clock.primed()).and_then(|value| value.interval().high()) {
            Some(most) => drop(edge.sets.insert(clock.clone(), most)),
            None => drop(edge.spoils.insert(clock.clone())),
        }
    }
    edge.awaits.extend(guard.conjuncts().iter().flat_map(lower_bounds).filter(|(var, _)| clocks.contains(var)));
    let next =
        |is_current: &Expr| is_current.substitute(&|var| action.writes.contains(var).then(|| (&var.primed()).into()));
    let (after, mut edges) = (stated_values(effect), Vec::new());
    for (source, from) in automaton.locations.iter().enumerate() {
        let before = stated_values(&from.is_current);
        let can_be = |it: Expr| it.with_values(&before).with_values(&after).as_bool() != Some(false);
        if can_be(guard.clone()) {
            let targets = automaton.locations.iter().enumerate().filter(|(_, to)| can_be(next(&to.is_current)));
            edges.extend(targets.map(|(target, _)| Edge { source, target, ..edge.clone() }));
        }
    }
    if automaton.locations.is_empty() { vec![edge] } else { edges }
}

/// The variables that `atom` keeps at or above a number.
fn lower_bounds(atom: &Expr) -> Vec<(Var, i64)> {
    let sides = match atom.kind() {
        Kind::Compare(_, a, _) if a.sort() != Sort::Int => return Vec::new(),
        Kind::Compare(Comparison::Ge | Comparison::Gt, high, low)
        | Kind::Compare(Comparison::Le | Comparison::Lt, low, high) => vec![(high, low)],
        Kind::Compare(Comparison::Eq, a, b) => vec![(a, b), (b, a)],
        _ => return Vec::new(),
    };
    let bounds = |sum: Linear| {
        let bound = |(own, _): &(Expr, i64)| {
            let others = sum.terms.iter().filter(|(term, _)| term != own);
            let rest = others.fold(Expr::int(sum.constant), |rest, (term, factor)| {
                rest.plus(term.clone().by_constant(Arithmetic::Times, *factor))
            });
            Some((own.as_var()?.clone(), rest.interval().high()?.checked_neg()?))
        };
        Vec::from_iter(sum.terms.iter().filter(|(_, factor)| *factor == 1).filter_map(bound))
    };
    sides.into_iter().filter_map(|(high, low)| Linear::difference(high, low)).flat_map(bounds).collect()
}
