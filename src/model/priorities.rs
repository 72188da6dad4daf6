//! Priorities: a step cannot happen where one of a higher rank can.

use std::collections::{BTreeMap, BTreeSet};

use super::next_state::{for_some_next_values, stated_values};
use super::{Channel, Direction, Network, ProductAction, Risk};
use crate::logic::{Aspect, Execution, Expr, Kind, Statement};

/// The lowest is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(pub u32);

#[derive(Clone, Debug, Default)]
pub struct Priorities {
    /// A channel with too few indices stands for all that start so. No two overlap.
    pub channels: Vec<(Channel, Level)>,
    /// That of the other channels, and of internal actions.
    pub default: Level,
    /// By position. Those beyond the end have the lowest.
    pub automata: Vec<Level>,
}

/// The level of its channel counts first, and then the highest of its automata.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    channel: Level,
    automaton: Level,
}

impl Priorities {
    /// Whether all steps have one rank.
    pub fn are_equal(&self) -> bool {
        self.channels.iter().all(|(_, level)| *level == self.default) && self.automata.iter().all(|it| *it == Level(0))
    }

    /// The step's rank is the highest whose condition holds.
    fn ranks(&self, network: &Network, step: &ProductAction) -> BTreeMap<Rank, Expr> {
        let leader = network.action(step.origins[0]);
        let is_on = |listed: &Channel| {
            let indices = leader.channel.indices.iter().take(listed.indices.len()).cloned().collect();
            let is_half = leader.direction == Direction::Output;
            Expr::and([Expr::bool(is_half), listed.meets(&Channel { label: leader.channel.label.clone(), indices })])
        };
        let mut channels = Vec::from_iter(self.channels.iter().map(|(listed, level)| (*level, is_on(listed))));
        channels.push((self.default, Expr::and(channels.iter().map(|(_, is_on)| is_on.negated()))));
        let mut ranks: BTreeMap<Rank, Vec<Expr>> = BTreeMap::new();
        for (channel, is_on) in channels.into_iter().filter(|(_, is_on)| is_on.as_bool() != Some(false)) {
            for (origin, joins) in step.origins.iter().zip(&step.joins) {
                let automaton = self.automata.get(origin.automaton.0).copied().unwrap_or_default();
                ranks.entry(Rank { channel, automaton }).or_default().push(Expr::and([is_on.clone(), joins.clone()]));
            }
        }
        ranks.into_iter().map(|(rank, cases)| (rank, Expr::or(cases))).collect()
    }
}

/// Restricts each precondition, and gives what TICK needs in return: a step that gives way still stops time.
pub(super) fn give_way_to_higher(network: &Network, steps: &mut [ProductAction]) -> Vec<Expr> {
    if network.priorities.are_equal() {
        return Vec::new();
    }
    let ranks = Vec::from_iter(steps.iter().map(|step| network.priorities.ranks(network, step)));
    let lowest = ranks.iter().filter_map(|own| own.keys().next()).min().copied();
    let invariants = Vec::from_iter(network.location_invariants().map(|clause| clause.formula));
    let mut offers: Vec<(Rank, Expr)> = Vec::new();
    for (step, own) in steps.iter().zip(&ranks).filter(|(_, own)| own.keys().next_back().copied() > lowest) {
        let can_happen = can_happen(step, &invariants);
        offers.extend(own.iter().map(|(rank, has_it)| (*rank, Expr::and([can_happen.clone(), has_it.clone()]))));
    }
    let mut nothing_urgent = Vec::new();
    for (step, own) in steps.iter_mut().zip(&ranks) {
        let mut here = stated_values(&step.precondition);
        here.retain(|var, _| var.aspect() == Aspect::Location);
        let is_highest = |(rank, has_it): (&Rank, &Expr)| {
            let higher = offers.iter().filter(|(other, _)| other > rank);
            Expr::and([has_it.clone(), Expr::and(higher.map(|(_, offer)| offer.with_values(&here).negated()))])
        };
        let allowed = Expr::or(own.iter().map(is_highest));
        if allowed.as_bool() != Some(true) {
            nothing_urgent.push(!Expr::and([step.precondition.clone(), step.deadline.clone()]));
            step.precondition = Expr::and([step.precondition.clone(), allowed.clone()]);
            step.change.risks = Risk::under(&step.change.risks, &allowed);
        }
    }
    nothing_urgent
}

/// That it is enabled, does not fault, and keeps the invariants of the locations.
fn can_happen(step: &ProductAction, invariants: &[Expr]) -> Expr {
    let writes = &step.change.writes;
    let is_written = |part: &Expr| part.as_var().is_some_and(|var| writes.contains(var));
    let at_risk = Expr::and(invariants.iter().filter(|invariant| invariant.contains(&is_written)).cloned());
    let ends_well = match &step.change.statements {
        Some(statements) => {
            Execution::of(&[&statements[..], &[Statement::Assume(at_risk)]].concat()).effect(&BTreeSet::new())
        }
        None => {
            let after = at_risk.substitute(&|var| writes.contains(var).then(|| Expr::from(&var.primed())));
            for_some_next_values(Expr::and([step.change.effect.clone(), after]), writes)
        }
    };
    let has_choice = ends_well.contains(&|part| matches!(part.kind(), Kind::Quantified(..)));
    Expr::and([step.precondition.clone(), if has_choice { ends_well.unfolded() } else { ends_well }])
}
