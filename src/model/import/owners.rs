//! Both tools have variables that are global in name only.

use std::collections::{BTreeMap, BTreeSet};

use crate::logic::{Expr, Var};
use crate::model::{Automaton, AutomatonId, Network, Role};

/// Gives each shared variable or clock that only one automaton uses to that automaton.
pub fn assign_owners(network: &mut Network) {
    let mut users: BTreeMap<Var, Vec<AutomatonId>> = BTreeMap::new();
    for (id, automaton) in (0..).map(AutomatonId).zip(&network.automata) {
        used_by(automaton).into_iter().for_each(|var| users.entry(var).or_default().push(id));
    }
    for variable in network.variables.iter_mut().filter(|it| matches!(it.role, Role::Data | Role::Clock)) {
        if let Some([only]) = users.get(&variable.var).map(Vec::as_slice) {
            variable.owner.get_or_insert(*only);
        }
    }
}

fn used_by(automaton: &Automaton) -> BTreeSet<Var> {
    let mut formulas: Vec<&Expr> = Vec::new();
    for location in &automaton.locations {
        formulas.extend(location.risks.iter().map(|risk| &risk.when).chain([&location.invariant.formula]));
    }
    for action in &automaton.actions {
        formulas.extend([&action.precondition, &action.deadline, &action.effect].map(|clause| &clause.formula));
        formulas.extend(action.channel.indices.iter().chain(action.guard_risks.iter().map(|risk| &risk.when)));
        for statement in action.statements.iter().flat_map(|block| block.iter()) {
            statement.walk(&mut |inner| formulas.extend(inner.expressions()));
        }
    }
    formulas.into_iter().flat_map(Expr::unprimed_variables).collect()
}
