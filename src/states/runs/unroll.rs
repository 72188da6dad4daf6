//! Bounded unrolling: every run of so many actions, each followed by a delay, as one formula.

use std::collections::{BTreeMap, BTreeSet};

use num_integer::div_ceil;

use super::Trail;
use crate::budget::Budget;
use crate::logic::{Enumeration, Expr, Frame, Type, Valuation, Value, Var, VarId};
use crate::model::TransitionId;
use crate::solver::{Session, Strategy, Unknown};
use crate::states::system::{Move, System, constants_in};

/// For each variable, a constant or the copy of it that holds its value.
type Symbolic = BTreeMap<Var, Expr>;

enum Taken {
    Fixed(TransitionId),
    /// The action at the position of this variable's value. One past the last is no action.
    Chosen(Var),
}

pub struct Unrolling<'a> {
    system: &'a System<'a>,
    session: Session,
    /// One more than `taken`.
    states: Vec<Symbolic>,
    taken: Vec<Taken>,
}

impl<'a> Unrolling<'a> {
    /// The runs without an action.
    pub fn new(system: &'a System<'a>) -> Unrolling<'a> {
        let mut unrolling =
            Unrolling { system, session: Session::new(Strategy::Auto), states: Vec::new(), taken: Vec::new() };
        let start = system.init.substitute(&|var| Some(Expr::from(&var.primed())));
        unrolling.extend(&start, &system.variables.iter().cloned().collect());
        unrolling.take(&system.delay);
        unrolling
    }

    /// Adds a state that is reached from the last by `relation`.
    fn extend(&mut self, relation: &Expr, writes: &BTreeSet<Var>) {
        let mut state = self.states.last().cloned().unwrap_or_default();
        let relation = relation.substitute(&|var| state.get(var).cloned());
        let frame = Frame(self.states.len() as u32 + 2);
        let constants = constants_in(&relation, Frame::NEXT);
        for var in writes {
            let constant = constants.get(&var.primed()).filter(|value| var.ty().contains(value));
            state.insert(var.clone(), constant.map_or_else(|| Expr::from(&var.at(frame)), Expr::from));
        }
        self.session.assume(
            &relation.substitute(&|var| state.get(&var.unprimed()).filter(|_| var.frame() == Frame::NEXT).cloned()),
        );
        self.states.push(state);
    }

    pub(super) fn take(&mut self, step: &Move) {
        self.extend(&step.relation(), &step.writes);
        self.taken.push(Taken::Fixed(step.transition));
    }

    /// Allows one more action and delay.
    pub fn deepen(&mut self) {
        let actions = &self.system.actions;
        let options = Enumeration::new((0..=actions.len()).map(|position| position.to_string()));
        let choice = Var::new(VarId::Bound(u32::MAX), "action", Type::Enum(options.clone()));
        let choice = choice.at(Frame(self.states.len() as u32 + 2));
        let is_chosen: Vec<Expr> =
            options.labels().map(|label| Expr::from(&choice).equals((&Value::Label(label)).into())).collect();
        let mut writers: BTreeMap<&Var, Vec<Expr>> = BTreeMap::new();
        for (action, chosen) in actions.iter().zip(&is_chosen) {
            action.writes.iter().for_each(|var| writers.entry(var).or_default().push(chosen.clone()));
        }
        let writes: BTreeSet<Var> = writers.keys().copied().cloned().collect();
        let frames = writers
            .into_iter()
            .map(|(var, writers)| Expr::or(writers.into_iter().chain([Expr::from(&var.primed()).equals(var.into())])));
        let steps = actions.iter().zip(&is_chosen).map(|(action, chosen)| chosen.clone().implies(action.relation()));
        // With a transitive delay, a step without an action adds nothing.
        let acts = !Expr::and([is_chosen[actions.len()].clone(), Expr::bool(self.system.delay_is_transitive)]);
        self.extend(&Expr::and(steps.chain(frames).chain([acts])), &writes);
        self.taken.push(Taken::Chosen(choice));
        self.take(&self.system.delay);
    }

    /// Any of the runs that ends in `target`.
    pub fn find(&mut self, target: &Expr, budget: &Budget) -> Result<Option<Trail>, Unknown> {
        let last = self.states.last().expect("there is an initial state");
        let target = target.substitute(&|var| last.get(var).cloned());
        Ok(self.session.check(&[target], budget).model()?.map(|model| self.trail(&model)))
    }

    /// One of the runs that ends in `target`, and as early as it can.
    pub fn reach(&mut self, target: &Expr, budget: &Budget) -> Result<Option<Trail>, Unknown> {
        let last = self.states.last().expect("there is an initial state");
        let (target, end) = (target.substitute(&|var| last.get(var).cloned()), last[self.system.time()].clone());
        let Some(mut model) = self.session.check(std::slice::from_ref(&target), budget).model()? else {
            return Ok(None);
        };
        let end_in = |model: &Valuation| {
            let end = end.evaluate(model).ok().and_then(|end| end.as_number());
            end.map_or(0, |end| div_ceil(*end.numer(), *end.denom()))
        };
        let mut least = 0;
        while least < end_in(&model) {
            let middle = least + (end_in(&model) - least) / 2;
            match self.session.check(&[target.clone(), end.clone().at_most(Expr::int(middle))], budget).model() {
                Ok(Some(earlier)) => model = earlier,
                Ok(None) => least = middle + 1,
                Err(_) => break,
            }
        }
        Ok(Some(self.trail(&model)))
    }

    fn trail(&self, model: &Valuation) -> Trail {
        let value =
            |(var, term): (&Var, &Expr)| (var.clone(), term.evaluate(model).unwrap_or_else(|_| var.ty().least()));
        let state = |symbolic: &Symbolic| symbolic.iter().map(value).collect();
        let transition = |taken: &Taken| match taken {
            Taken::Fixed(id) => Some(*id),
            Taken::Chosen(choice) => match model.get(choice)? {
                Value::Label(label) => Some(self.system.actions.get(label.index())?.transition),
                _ => None,
            },
        };
        let steps = self
            .taken
            .iter()
            .zip(&self.states[1..])
            .filter_map(|(taken, after)| Some((transition(taken)?, state(after))));
        Trail { initial: state(&self.states[0]), steps: steps.collect() }
    }
}
