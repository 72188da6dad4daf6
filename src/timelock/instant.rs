//! The concrete states that actions lead to while time stands still.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::logic::{Expr, Valuation, Var, described, value_in};
use crate::model::TransitionId;
use crate::rule::progress::Conditions;
use crate::solver::{Session, Strategy, Unknown, holds};
use crate::states::Step;

/// The most next states of one action that are listed.
const MOST_CHOICES: usize = 64;

/// Next values of the variables that an action writes, and whether there are no others.
type Choices = (Rc<[Valuation]>, bool);

pub(super) struct Instant<'a> {
    pub conditions: &'a Conditions<'a>,
    pub budget: &'a Budget,
    session: Session,
    /// By what is left of an effect once the present state is put in.
    choices: FxHashMap<(TransitionId, Expr), Choices>,
}

pub(super) struct Successors {
    pub steps: Vec<Step>,
    pub are_all: bool,
}

impl<'a> Instant<'a> {
    pub fn new(conditions: &'a Conditions<'a>, budget: &'a Budget) -> Instant<'a> {
        Instant { conditions, budget, session: Session::new(Strategy::Auto), choices: FxHashMap::default() }
    }

    pub fn holds(&self, formula: &Expr, state: &Valuation) -> Result<bool, Unknown> {
        self.budget.spend(formula.size())?;
        holds(formula, state, self.budget)
    }

    /// The evaluator has confirmed each step.
    pub fn successors(&mut self, state: &Valuation) -> Result<Successors, Unknown> {
        let mut successors = Successors { steps: Vec::new(), are_all: true };
        for (transition, action) in self.conditions.actions() {
            if self.holds(&action.precondition, state)? {
                let key = (transition, action.effect.with_values(state));
                if !self.choices.contains_key(&key) {
                    let choices = self.solutions(&key.1, action.writes.iter().map(Var::primed).collect())?;
                    self.choices.insert(key.clone(), choices);
                }
                let (choices, are_all) = &self.choices[&key];
                self.budget.spend(2 * action.effect.size() + (2 * choices.len() * state.len()) as u64)?;
                successors.are_all &= are_all;
                successors.steps.extend(choices.iter().map(|choice| {
                    let mut state = state.clone();
                    state.extend(choice.iter().map(|(var, value)| (var.unprimed(), value.clone())));
                    Step::action(transition, state)
                }));
            }
        }
        Ok(successors)
    }

    fn solutions(&mut self, effect: &Expr, unknowns: Vec<Var>) -> Result<Choices, Unknown> {
        let (mut question, mut found) = (vec![effect.clone()], Vec::new());
        while found.len() < MOST_CHOICES {
            let Some(model) = self.session.check(&question, self.budget).model()? else {
                return Ok((found.into(), true));
            };
            let value = |var: &Var| (var.clone(), value_in(&model, var));
            let choice: Valuation = unknowns.iter().map(value).collect();
            if !choice.iter().all(|(var, value)| var.ty().contains(value)) || !self.holds(effect, &choice)? {
                return Err(Unknown::Undecidable("the solver's next state did not pass the evaluator".to_owned()));
            }
            question.push(!described(&choice));
            found.push(choice);
        }
        Ok((found.into(), false))
    }
}
