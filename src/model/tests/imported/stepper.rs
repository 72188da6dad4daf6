//! Steps a model in discrete time by running its statements, and checks that its formulas say the same.

use std::collections::{BTreeMap, BTreeSet};

use crate::logic::{Expr, Function, Kind, Statement, Valuation, Value, Var};
use crate::model::{Definitions, Fts, Model, TimeKind, Transition, stated_values};
use crate::source::{Diagnostic, Sources};
use crate::testing::models::{plain, summary};

/// By name, without `T`. A location is its position.
pub type State = BTreeMap<String, i64>;

pub fn try_load(name: &str, text: &str) -> (Sources, Result<Model, Vec<Diagnostic>>) {
    let mut sources = Sources::default();
    let file = sources.add_text(name, text);
    let model = Model::load(&mut sources, file, &Definitions::default().with_time(Some(TimeKind::Discrete)));
    (sources, model)
}

pub struct Stepper {
    pub model: Model,
    pub sources: Sources,
    pub fts: Fts,
}

/// All that can happen in a state.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Moves {
    pub next: BTreeSet<State>,
    pub can_wait: bool,
    pub can_fault: bool,
}

impl Stepper {
    pub fn of(name: &str, text: &str) -> Stepper {
        let (sources, model) = try_load(name, text);
        let model = model.unwrap_or_else(|errors| panic!("{}in\n{text}", summary(&sources, &errors)));
        Stepper { fts: model.fts(), model, sources }
    }

    /// The first, if there are several.
    pub fn start(&self) -> State {
        let mut values: Valuation = self.fts.variables.iter().map(|it| (it.var.clone(), it.var.ty().least())).collect();
        values.extend(stated_values(&self.fts.init));
        assert_eq!(self.fts.init.holds(&values), Ok(true));
        state_of(&values)
    }

    pub fn values(&self, state: &State) -> Valuation {
        let value = |var: &Var| {
            let number = state.get(var.name()).copied().unwrap_or(0);
            let is_number = var.ty().least().as_int().is_some();
            if is_number { Value::Int(number) } else { var.ty().values(usize::MAX).unwrap()[number as usize].clone() }
        };
        self.fts.variables.iter().map(|it| (it.var.clone(), value(&it.var))).collect()
    }

    pub fn moves(&self, state: &State) -> Moves {
        let (before, mut moves) = (self.values(state), Moves::default());
        moves.can_fault = self.fts.fault_in(&before).is_some();
        for transition in self.fts.transitions.iter().filter(|it| it.precondition.holds(&before).unwrap()) {
            let Some(statements) = &transition.statements else {
                moves.can_wait = true;
                continue;
            };
            let ends = run(statements, before.clone());
            assert!(moves.can_fault || ends.iter().all(|(_, ending)| *ending != Ending::Fault));
            let through = ends.into_iter().filter(|(_, ending)| *ending == Ending::Through);
            let mut next = Vec::from_iter(through.map(|(values, _)| values));
            next.iter_mut().for_each(|values| values.retain(|var, _| before.contains_key(var)));
            next.retain(|values| self.fts.assumption.holds(values).unwrap());
            check_effect(transition, &before, &next);
            moves.next.extend(next.iter().map(state_of));
        }
        moves
    }

    /// What changes in each step from `state`, as in `a=1 b=2`, in order.
    pub fn changes(&self, state: &State) -> Vec<String> {
        let changed = |next: &State| {
            let different = next.iter().filter(|(name, value)| state[*name] != **value);
            Vec::from_iter(different.map(|(name, value)| format!("{name}={value}"))).join(" ")
        };
        Vec::from_iter(BTreeSet::from_iter(self.moves(state).next.iter().map(changed)))
    }
}

fn state_of(values: &Valuation) -> State {
    plain(values).into_iter().filter(|(name, _)| name != "T").collect()
}

/// The effect allows each of `next`, and of the states around them no other.
fn check_effect(transition: &Transition, before: &Valuation, next: &[Valuation]) {
    let mut candidates = [next, std::slice::from_ref(before)].concat();
    for (state, var) in next.iter().take(1).flat_map(|state| transition.writes.iter().map(move |var| (state, var))) {
        let others =
            state[var].plus(&Value::Int(1)).map_or_else(|| var.ty().values(usize::MAX).unwrap(), |it| vec![it]);
        let changed = |other| state.clone().into_iter().chain([(var.clone(), other)]).collect();
        candidates.extend(others.into_iter().map(changed));
    }
    for candidate in candidates {
        assert!(!next.contains(&candidate) || candidate.iter().all(|(var, value)| var.ty().contains(value)));
        let both = before.clone().into_iter().chain(candidate.iter().map(|(var, value)| (var.primed(), value.clone())));
        let allowed = transition.effect.holds(&both.collect());
        assert_eq!(allowed, Ok(next.contains(&candidate)), "{} from {before:?} to {candidate:?}", transition.name);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Through,
    Returned,
    Fault,
}

fn run(statements: &[Statement], values: Valuation) -> Vec<(Valuation, Ending)> {
    statements.iter().fold(vec![(values, Ending::Through)], |so_far, statement| {
        let go_on =
            |(values, ending)| if ending == Ending::Through { step(statement, values) } else { vec![(values, ending)] };
        so_far.into_iter().flat_map(go_on).collect()
    })
}

fn step(statement: &Statement, mut values: Valuation) -> Vec<(Valuation, Ending)> {
    let holds = |formula: &Expr| formula.holds(&values).unwrap();
    let number = |term: &Expr| term.evaluate(&values).unwrap().as_int().unwrap();
    let ending = match statement {
        Statement::Assign(pairs) => {
            let stores =
                Vec::from_iter(pairs.iter().map(|(to, from)| (place(to, &values), from.evaluate(&values).unwrap())));
            values.extend(stores);
            Ending::Through
        }
        Statement::Choose(var, ends) => {
            let (low, high) = ends.as_ref().unwrap();
            let with = |value| values.clone().into_iter().chain([(var.clone(), Value::Int(value))]).collect();
            return (number(low)..=number(high)).map(|value| (with(value), Ending::Through)).collect();
        }
        Statement::Assume(condition) if !holds(condition) => return Vec::new(),
        Statement::Check(hazard) if holds(&hazard.when) => Ending::Fault,
        Statement::If(condition, then, otherwise) => {
            return run(if holds(condition) { then } else { otherwise }, values);
        }
        Statement::While(condition, body) if holds(condition) => {
            return run(&[&body[..], std::slice::from_ref(statement)].concat(), values);
        }
        Statement::Call(_, body) => {
            let left = |(values, ending)| (values, if ending == Ending::Returned { Ending::Through } else { ending });
            return run(body, values).into_iter().map(left).collect();
        }
        Statement::Return => Ending::Returned,
        Statement::Assume(_) | Statement::Check(_) | Statement::While(..) => Ending::Through,
    };
    vec![(values, ending)]
}

fn place(target: &Expr, values: &Valuation) -> Var {
    match target.kind() {
        Kind::If(condition, then, otherwise) => {
            place(if condition.holds(values).unwrap() { then } else { otherwise }, values)
        }
        Kind::Apply(Function::Element(first), operands) => {
            place(&operands[1 + (operands[0].evaluate(values).unwrap().as_int().unwrap() - first) as usize], values)
        }
        _ => target.as_var().unwrap().clone(),
    }
}
