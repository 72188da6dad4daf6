//! Composition of sparse timed automata with deadlines: one automaton that does what the network does.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::matching::Halves;
use super::{ActionId, Direction, Network, Variable};
use crate::logic::{Expr, Var};

#[derive(Clone, Debug)]
pub struct Product {
    pub variables: Vec<Variable>,
    /// The `where` of parameters and of restricted variables.
    pub assumption: Expr,
    pub init: Expr,
    pub actions: Vec<ProductAction>,
    /// What the user requires of TICK, apart from deadlines.
    pub tick_precondition: Expr,
}

#[derive(Clone, Debug)]
pub struct ProductAction {
    /// Unique and readable, such as `sinkIn(Place[1], Sink)`.
    pub name: String,
    pub label: String,
    /// The internal action, or the output and then the input half.
    pub origins: Vec<ActionId>,
    pub precondition: Expr,
    pub deadline: Expr,
    pub effect: Expr,
    pub writes: BTreeSet<Var>,
}

pub fn compose(network: &Network) -> Product {
    let halves = Halves::of(network);
    let mut actions = Vec::new();
    for (id, action) in network.actions() {
        match action.direction {
            Direction::Internal => actions.push(internal(network, id)),
            Direction::Output => actions.extend(halves.partners(id, action).map(|input| pair(network, id, input))),
            Direction::Input => {}
        }
    }
    number_namesakes(&mut actions);
    Product {
        variables: network.variables.clone(),
        assumption: Expr::and(network.assumptions.iter().map(|clause| clause.formula.clone())),
        init: Expr::and(network.initial_clauses().map(|clause| clause.formula.clone())),
        actions,
        tick_precondition: Expr::and(network.tick_precondition.iter().map(|clause| clause.formula.clone())),
    }
}

fn internal(network: &Network, id: ActionId) -> ProductAction {
    let action = network.action(id);
    ProductAction {
        name: format!("{}({})", action.channel, network.automaton(id.automaton).name),
        label: action.channel.label.clone(),
        origins: vec![id],
        precondition: action.precondition.formula.clone(),
        deadline: action.deadline.formula.clone(),
        effect: action.effect.formula.clone(),
        writes: action.writes.clone(),
    }
}

/// The pair is urgent when either half is, but only while both are enabled: so waiting for a partner never stops time.
fn pair(network: &Network, output: ActionId, input: ActionId) -> ProductAction {
    let (first, second) = (network.action(output), network.action(input));
    let [sender, receiver] = [output, input].map(|id| &network.automaton(id.automaton).name);
    let precondition = both(&first.precondition.formula, &second.precondition.formula);
    let either_deadline = Expr::or([first.deadline.formula.clone(), second.deadline.formula.clone()]);
    ProductAction {
        name: format!("{}({sender}, {receiver})", first.channel),
        label: first.channel.label.clone(),
        origins: vec![output, input],
        deadline: both(&either_deadline, &precondition),
        precondition,
        effect: both(&first.effect.formula, &second.effect.formula),
        writes: &first.writes | &second.writes,
    }
}

/// The conjunction, with no conjunct written twice.
pub(super) fn both(first: &Expr, second: &Expr) -> Expr {
    let mut seen = FxHashSet::default();
    Expr::and(first.conjuncts().iter().chain(second.conjuncts()).filter(|conjunct| seen.insert(*conjunct)).cloned())
}

/// Actions may share a label. Those that would share a name become `name#1`, `name#2` and so on.
fn number_namesakes(actions: &mut [ProductAction]) {
    let mut namesakes: FxHashMap<String, Vec<usize>> = FxHashMap::default();
    for (position, action) in actions.iter().enumerate() {
        namesakes.entry(action.name.clone()).or_default().push(position);
    }
    for positions in namesakes.values().filter(|positions| positions.len() > 1) {
        for (number, position) in (1..).zip(positions) {
            actions[*position].name.push_str(&format!("#{number}"));
        }
    }
}
