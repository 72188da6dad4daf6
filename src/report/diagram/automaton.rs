//! An automaton as locations and edges. A DTA has only variables, so one of them is chosen to stand for the location.

use crate::logic::Aspect;
use crate::model::Location;
use crate::report::text::stages::urgency_word;
use crate::report::text::words::{join, shorten};
use std::collections::BTreeSet;

use super::{Diagram, Shape, Stroke};
use crate::logic::{Comparison, Expr, Kind, Type, Valuation, Value, Var};
use crate::model::{Automaton, AutomatonId, Network, Role};
use crate::report::text::stages::direction_mark;

const MOST_LOCATIONS: usize = 16;
const LONGEST_INVARIANT: usize = 30;

/// A diagram for each automaton. The first member of a family stands for the others.
pub fn automata(network: &Network) -> Vec<(AutomatonId, Diagram)> {
    let mut families = BTreeSet::new();
    let ids = (0..network.automata.len()).map(AutomatonId);
    let drawn =
        ids.filter(|id| network.automaton(*id).instance.as_ref().is_none_or(|own| families.insert(&own.family)));
    drawn.map(|id| (id, automaton(network, id))).collect()
}

fn automaton(network: &Network, id: AutomatonId) -> Diagram {
    let automaton = network.automaton(id);
    let title = match &automaton.instance {
        Some(instance) => format!("{}, of {}[{}]", automaton.name, instance.family, instance.range),
        None => automaton.name.clone(),
    };
    if let Some(drawing) = &automaton.drawing {
        return super::drawn::diagram(title, drawing);
    }
    let control = control_variable(network, id);
    let caption = match &control {
        Some((var, _)) => format!("The values of `{var}`, the initial one in bold. A dashed action has no deadline."),
        None => "No variable serves as a location. A dashed action has no deadline.".to_owned(),
    };
    let mut diagram = Diagram::new(title, caption);
    let locations: Vec<(String, Valuation)> = match &control {
        Some((var, values)) => {
            values.iter().map(|value| (name(var, value), [(var.clone(), value.clone())].into())).collect()
        }
        None => vec![(automaton.name.clone(), Valuation::new())],
    };
    for (nth, (label, location)) in locations.iter().enumerate() {
        let label =
            &automaton.locations.get(nth).map_or(label.clone(), |location| described(location, &automaton.name));
        let initial = automaton.init.iter().all(|clause| possible(&clause.formula, location));
        diagram.node(label, if initial { Shape::InitialLocation } else { Shape::Location });
    }
    add_edges(&mut diagram, automaton, &locations.into_iter().map(|(_, location)| location).collect::<Vec<_>>());
    diagram
}

/// An edge is left out only if the location alone rules it out.
fn add_edges(diagram: &mut Diagram, automaton: &Automaton, locations: &[Valuation]) {
    for action in &automaton.actions {
        let mark = direction_mark(action);
        for (from, source) in locations.iter().enumerate().filter(|(_, at)| possible(&action.precondition.formula, at))
        {
            let effect = action.effect.formula.with_values(source);
            for (to, target) in locations.iter().enumerate() {
                let next: Valuation = target.iter().map(|(var, value)| (var.primed(), value.clone())).collect();
                let moves = target.keys().any(|var| action.writes.contains(var));
                if if moves { possible(&effect, &next) } else { from == to } {
                    let lazy = !possible(&action.deadline.formula, source);
                    diagram.edge(
                        from,
                        to,
                        &format!("{}{mark}", action.channel.label),
                        if lazy { Stroke::Dashed } else { Stroke::Solid },
                    );
                }
            }
        }
    }
}

fn possible(formula: &Expr, values: &Valuation) -> bool {
    !settled(&formula.with_values(values), false)
}

/// Whether a formula plainly has that truth, also where it compares a constant with an `if` between constants.
fn settled(formula: &Expr, truth: bool) -> bool {
    match formula.kind() {
        Kind::And(parts) if !truth => parts.iter().any(|part| settled(part, false)),
        Kind::Or(parts) if !truth => parts.iter().all(|part| settled(part, false)),
        Kind::Not(inner) => settled(inner, !truth),
        Kind::If(_, then, otherwise) => settled(then, truth) && settled(otherwise, truth),
        Kind::Implies(premise, conclusion) if !truth => settled(premise, true) && settled(conclusion, false),
        Kind::Compare(comparison, left, right) => match right.kind() {
            Kind::If(_, then, otherwise) => [then, otherwise]
                .iter()
                .all(|branch| settled(&left.clone().compare(*comparison, (*branch).clone()), truth)),
            _ => false,
        },
        _ => formula.holds(&Valuation::new()) == Ok(truth),
    }
}

/// Of the automaton's own variables with few values, an enumeration if possible, and the one that most actions test.
fn control_variable(network: &Network, id: AutomatonId) -> Option<(Var, Vec<Value>)> {
    let automaton = network.automaton(id);
    let own = network.variables.iter().filter(|variable| variable.owner == Some(id) && variable.role == Role::Data);
    if let Some(at) = own.clone().map(|variable| &variable.var).find(|var| var.aspect() == Aspect::Location) {
        return at.ty().values(usize::MAX).map(|values| (at.clone(), values));
    }
    let own = own.filter(|variable| variable.var.aspect() == Aspect::Whole);
    let candidates = own.filter_map(|variable| {
        let var = &variable.var;
        let tests = automaton.actions.iter().filter(|action| action.precondition.formula.mentions(var)).count();
        let values = var.ty().values(MOST_LOCATIONS).or_else(|| named_values(automaton, var))?;
        (tests > 0).then(|| ((matches!(var.ty(), Type::Enum(_)), tests), var.clone(), values))
    });
    candidates.rev().max_by_key(|(rank, ..)| *rank).map(|(_, var, values)| (var, values))
}

/// The values of a number that is only ever equated with constants, as the papers write their locations.
fn named_values(automaton: &Automaton, var: &Var) -> Option<Vec<Value>> {
    let clauses = automaton.actions.iter().flat_map(|action| [&action.precondition, &action.effect]);
    let is_var = |expr: &Expr| expr.as_var().is_some_and(|own| own.unprimed() == *var);
    let (mut values, mut uses, mut equations) = (BTreeSet::new(), 0, 0);
    for clause in clauses.chain(&automaton.init) {
        clause.formula.walk(&mut |node| match node.kind() {
            Kind::Compare(Comparison::Eq, left, right) if is_var(left) && right.as_int().is_some() => {
                values.extend(right.as_int().map(Value::Int));
                equations += 1;
            }
            _ => uses += usize::from(is_var(node)),
        });
    }
    (uses == equations && values.len() <= MOST_LOCATIONS).then(|| values.into_iter().collect())
}

fn name(var: &Var, value: &Value) -> String {
    let short = var.name().rsplit('.').next().unwrap_or_default();
    match value {
        Value::Label(label) => label.name().to_owned(),
        Value::Bool(truth) => format!("{}{short}", if *truth { "" } else { "~" }),
        _ => format!("{short} = {value}"),
    }
}

/// Its name, and what keeps the automaton from staying there.
fn described(location: &Location, automaton: &str) -> String {
    let invariant = Some(&location.invariant.formula).filter(|it| it.as_bool() != Some(true));
    let invariant = invariant.map(|it| {
        format!("while {}", shorten(&it.to_string().replace(&format!("{automaton}."), ""), LONGEST_INVARIANT))
    });
    join(
        [location.name.clone()].into_iter().chain(urgency_word(location.urgency).map(str::to_owned)).chain(invariant),
        " ",
    )
}
