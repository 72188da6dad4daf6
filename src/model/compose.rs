//! Composition of sparse timed automata with deadlines: one automaton that does what the network does.

use super::change::FaultyListener;
use super::change::{Change, Party};
use super::conjunction::{all, both};
use super::faults::Risk;
use super::next_state::stated_values;
use crate::logic::Aspect;
use crate::syntax::ast::Urgency;

use rustc_hash::FxHashMap;

use super::matching::Halves;
use super::priorities::give_way_to_higher;
use super::{ActionId, Direction, Network, Participation, Strength, Synchronisation, Variable};
use crate::logic::Expr;

#[derive(Clone, Debug)]
pub struct Product {
    pub variables: Vec<Variable>,
    /// The `where` of parameters and of restricted variables.
    pub assumption: Expr,
    /// The invariants of the current locations. No step may break them.
    pub invariant: Expr,
    /// Where one of them would fault.
    pub invariant_risks: Vec<Risk>,
    pub init: Expr,
    pub actions: Vec<ProductAction>,
    /// What TICK needs, apart from deadlines and invariants.
    pub tick_precondition: Expr,
}

#[derive(Clone, Debug)]
pub struct ProductAction {
    /// Unique and readable, such as `sinkIn(Place[1], Sink)`.
    pub name: String,
    pub label: String,
    /// The internal action, or the output and then each input that may take part.
    pub origins: Vec<ActionId>,
    pub precondition: Expr,
    pub deadline: Expr,
    pub change: Change,
    /// For each origin, that it can take part once the precondition holds.
    pub(super) joins: Vec<Expr>,
}

pub fn compose(network: &Network) -> Product {
    let halves = Halves::of(network);
    let mut actions = Vec::new();
    for (id, action) in network.actions() {
        match action.direction {
            Direction::Internal => actions.push(internal(network, id)),
            Direction::Output if network.broadcasts.contains(&action.channel.label) => {
                actions.push(broadcast(network, id, halves.partners(id, action)))
            }
            Direction::Output => {
                actions.extend(halves.partners(id, action).into_iter().map(|input| pair(network, id, input)))
            }
            Direction::Input | Direction::Joint => {}
        }
    }
    let cases = network.synchronisations.iter().flat_map(Synchronisation::cases);
    actions.extend(cases.map(|participants| joint(network, &participants)));
    give_way_to_committed(network, &mut actions);
    let nothing_urgent = give_way_to_higher(network, &mut actions);
    number_namesakes(&mut actions);
    let in_no_hurry = network.automata.iter().map(|automaton| automaton.is_in(Urgency::Urgent).negated());
    let mut product = Product {
        variables: network.variables.clone(),
        assumption: Expr::and(network.assumptions.iter().map(|clause| clause.formula.clone())),
        invariant: Expr::and(network.location_invariants().map(|clause| clause.formula)),
        invariant_risks: network.locations().flat_map(|it| Risk::under(&it.risks, &it.is_current)).collect(),
        init: Expr::and(network.initial_clauses().map(|clause| clause.formula.clone())),
        actions,
        tick_precondition: Expr::and(
            network
                .tick_precondition
                .iter()
                .map(|clause| clause.formula.clone())
                .chain(in_no_hurry)
                .chain(nothing_urgent),
        ),
    };
    if network.is_general() {
        super::members::generalise(network, &mut product);
    }
    product
}

fn internal(network: &Network, id: ActionId) -> ProductAction {
    let action = network.action(id);
    ProductAction {
        name: format!("{}({})", action.channel, network.automaton(id.automaton).name),
        label: action.channel.label.clone(),
        origins: vec![id],
        joins: vec![Expr::bool(true)],
        precondition: action.precondition.formula.clone(),
        deadline: action.deadline.formula.clone(),
        change: Change::of(&[Party::of(action)], &action.precondition.formula),
    }
}

/// The pair is urgent when either half is, but only while both are enabled: so waiting for a partner never stops time.
fn pair(network: &Network, output: ActionId, input: ActionId) -> ProductAction {
    let (first, second) = (network.action(output), network.action(input));
    let [sender, receiver] = [output, input].map(|id| &network.automaton(id.automaton).name);
    let precondition = all([
        first.precondition.formula.clone(),
        second.precondition.formula.clone(),
        first.channel.meets(&second.channel),
    ]);
    let channel = if first.channel.is_fixed() { &first.channel } else { &second.channel };
    let either_deadline = Expr::or([first.deadline.formula.clone(), second.deadline.formula.clone()]);
    ProductAction {
        name: format!("{channel}({sender}, {receiver})"),
        label: first.channel.label.clone(),
        origins: vec![output, input],
        joins: vec![Expr::bool(true); 2],
        deadline: both(&either_deadline, &precondition),
        change: Change::of(&[Party::of(first), Party::of(second)], &precondition),
        precondition,
    }
}

/// The sender decides alone when it happens, and each other automaton joins with one enabled input if it has any.
fn broadcast(network: &Network, output: ActionId, inputs: Vec<ActionId>) -> ProductAction {
    let sender = network.action(output);
    let receiver = |inputs: &[ActionId]| Party::listening(inputs.iter().map(|id| network.action(*id)), &sender.channel);
    // At one size, an input on another constant channel is no listener at all.
    let faulty = if network.is_general() { FaultyListener::StaysOut } else { FaultyListener::Blocks };
    let receivers = inputs.chunk_by(|a, b| a.automaton == b.automaton).map(receiver);
    let parties: Vec<Party> = [Party::of(sender)].into_iter().chain(receivers).collect();
    ProductAction {
        joins: parties.iter().flat_map(Party::options).map(|(joins, _)| joins).collect(),
        origins: [vec![output], inputs].concat(),
        change: Change::with(&parties, &sender.precondition.formula, faulty),
        ..internal(network, output)
    }
}

/// A strong participant must have an enabled action, and a weak one joins if it has. There is at least one of either.
fn joint(network: &Network, participants: &[Participation]) -> ProductAction {
    let action = |id: &ActionId| network.action(*id);
    let parties = Vec::from_iter(participants.iter().map(|it| match (&it.actions[..], it.strength) {
        ([only], Strength::Strong) => Party::of(action(only)),
        (several, _) => {
            Party::Listening(several.iter().map(action).map(|it| (it.precondition.formula.clone(), it)).collect())
        }
    }));
    let can_join = |it: &Participation| Expr::or(it.actions.iter().map(|id| action(id).precondition.formula.clone()));
    let strong = Vec::from_iter(participants.iter().filter(|it| it.strength == Strength::Strong).map(can_join));
    let precondition = if strong.is_empty() { Expr::or(participants.iter().map(can_join)) } else { all(strong) };
    let names = Vec::from_iter(participants.iter().map(|it| network.automaton(it.actions[0].automaton).name.as_str()));
    let label = action(&participants[0].actions[0]).channel.label.clone();
    ProductAction {
        name: format!("{label}({})", names.join(", ")),
        label,
        origins: participants.iter().flat_map(|it| it.actions.iter().copied()).collect(),
        joins: parties.iter().flat_map(Party::options).map(|(joins, _)| joins).collect(),
        deadline: Expr::bool(false),
        change: Change::of(&parties, &precondition),
        precondition,
    }
}

/// While some automaton is committed, a step needs one that takes part in it.
fn give_way_to_committed(network: &Network, actions: &mut [ProductAction]) {
    let committed: Vec<Expr> = network.automata.iter().map(|automaton| automaton.is_in(Urgency::Committed)).collect();
    let nobody = network.of_every_member(Expr::and(committed.iter().map(Expr::negated)));
    for action in actions.iter_mut().filter(|_| nobody.as_bool() != Some(true)) {
        let leader = network.action(action.origins[0]);
        let takes_part = |(id, joins): (&ActionId, &Expr)| {
            let own = network.action(*id);

            let is_committed = committed[id.automaton.0].with_values(&stated_values(&own.precondition.formula));
            network.of_some_listener(*id, Expr::and([is_committed, joins.clone()]))
        };
        let allowed = Expr::or(action.origins.iter().zip(&action.joins).map(takes_part).chain([nobody.clone()]));
        let allowed = allowed.with_values(
            &stated_values(if action.joins[0].as_bool() == Some(true) {
                &leader.precondition.formula
            } else {
                &action.precondition
            })
            .into_iter()
            .filter(|(var, _)| var.aspect() == Aspect::Location)
            .collect(),
        );
        action.precondition = both(&action.precondition, &allowed);
        action.change.risks = Risk::under(&action.change.risks, &allowed);
    }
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
