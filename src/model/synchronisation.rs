//! The general form of a pair: any number of automata move together, each with one of some actions.

use super::network::{ActionId, Network};
pub use crate::syntax::tchecker::Strength;

/// Steps that one synchronisation is written out to. Beyond these, a step chooses among an automaton's actions.
const MOST_STEPS: usize = 256;

/// Their statements run in this order. No automaton is there twice.
#[derive(Clone, Debug)]
pub struct Synchronisation(pub Vec<Participation>);

#[derive(Clone, Debug)]
pub struct Participation {
    /// Of one automaton, and all [`super::Direction::Joint`].
    pub actions: Vec<ActionId>,
    pub strength: Strength,
}

impl Synchronisation {
    /// Together they allow the same steps. In each, most strong participants have one action, and none has no action.
    pub(super) fn cases(&self) -> Vec<Vec<Participation>> {
        let mut cases = vec![Vec::new()];
        for whole in self.0.iter().filter(|it| it.strength == Strength::Strong || !it.actions.is_empty()) {
            let count = whole.actions.len();
            if whole.strength == Strength::Weak || count == 1 || cases.len() * count > MOST_STEPS {
                cases.iter_mut().for_each(|case| case.push(whole.clone()));
            } else {
                let with = |case: &Vec<Participation>, id| {
                    [&case[..], &[Participation { actions: vec![id], ..*whole }]].concat()
                };
                cases = cases.iter().flat_map(|case| whole.actions.iter().map(|id| with(case, *id))).collect();
            }
        }
        cases.retain(|case| !case.is_empty());
        cases
    }

    /// No fewer symbols than the actions in its cases have.
    pub(super) fn size(&self, network: &Network) -> u64 {
        const PER_ACTION: u64 = 32;
        let (mut cases, mut each) = (1, 0u64);
        for Participation { actions, strength } in &self.0 {
            let sizes = actions.iter().map(|id| network.action(*id).size() + PER_ACTION);
            let is_split = *strength == Strength::Strong && cases * actions.len() <= MOST_STEPS;
            cases *= if is_split { actions.len().max(1) } else { 1 };
            each = each.saturating_add(if is_split { sizes.max().unwrap_or(0) } else { sizes.sum() });
        }
        each.saturating_mul(cases as u64)
    }
}
