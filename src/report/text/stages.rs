//! The stages of the pipeline, laid out to be held beside figures 5, 6 and 8 of Gomez and Bowman's report.

use crate::logic::Aspect;
use crate::logic::Type;
use crate::logic::wholes;
use crate::model::Location;
use crate::model::Risk;
use crate::syntax::ast::Urgency;
use std::fmt::Display;

use super::formulas::{conjuncts, readable};
use super::words::{count, join};
use super::{Cell, Document, Table, Tone};
use crate::logic::{Expr, Var};
use crate::model::{
    Action, AutomatonId, Clause, Direction, Model, Network, Role, Transition, Variable, compose, remove_deadlines,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Network,
    Product,
    DeadlineFree,
    Fts,
}

impl Stage {
    pub const ALL: [Stage; 4] = [Stage::Network, Stage::Product, Stage::DeadlineFree, Stage::Fts];

    pub fn summary(self) -> &'static str {
        match self {
            Stage::Network => "Network: the automata, with constants, predicates and families expanded",
            Stage::Product => "Product: one action for each internal action and each pair of matching halves",
            Stage::DeadlineFree => "Deadline-free: the deadlines have become the precondition of TICK",
            Stage::Fts => "Transition system: the initial condition Θ and the transitions ρ that proofs are about",
        }
    }

    pub fn of(self, model: &Model) -> Document {
        let mut document = Document::default();
        document.heading(self.summary(), Tone::Plain);
        match self {
            Stage::Network => network(&mut document, &model.network),
            Stage::Product => product(&mut document, &model.network),
            Stage::DeadlineFree => deadline_free(&mut document, &model.network),
            Stage::Fts => fts(&mut document, model),
        }
        document
    }
}

/// Texts with a word before each.
#[derive(Default)]
pub struct Entries(Vec<Vec<Cell>>);

impl Entries {
    pub fn with(mut self, key: &str, text: impl Display) -> Entries {
        self.0.push(vec![Cell::new(key, Tone::Faint), Cell::plain(text)]);
        self
    }

    /// One text a line, with the word before the first.
    pub fn with_each(self, key: &str, texts: impl IntoIterator<Item = impl Display>) -> Entries {
        let keys = std::iter::once(key).chain(std::iter::repeat(""));
        keys.zip(texts).fold(self, |entries, (key, text)| entries.with(key, text))
    }

    /// Left out if it is the constant `default`.
    fn unless(self, default: bool, key: &str, formula: &Expr) -> Entries {
        if formula.as_bool() == Some(default) { self } else { self.with(key, readable(formula)) }
    }

    /// One conjunct a line.
    fn stacked(self, key: &str, formula: &Expr) -> Entries {
        self.with_each(key, conjuncts(formula).join(" &\n").lines())
    }

    fn state<'a>(
        self,
        variables: impl IntoIterator<Item = &'a Variable>,
        assumption: &Expr,
        init: (&str, &Expr),
    ) -> Entries {
        let mut entries = self;
        let mut variables = variables.into_iter().peekable();
        while let Some(Variable { var, role, .. }) = variables.next() {
            let ty = match (var.aspect(), var.ty(), variables.peek()) {
                (Aspect::Slot(..), ..) => continue,
                (Aspect::Length, Type::Range(_, capacity), Some(slot)) => {
                    format!("queue {capacity} of {}", slot.var.ty())
                }
                _ if *role == Role::Clock => "clock".to_owned(),
                (_, ty, _) => ty.to_string(),
            };
            entries = entries.with(
                if matches!(role, Role::Parameter | Role::Size) { "param" } else { "var" },
                format!("{}: {ty}", var.name()),
            );
        }
        entries.unless(true, "where", assumption).unless(true, init.0, init.1)
    }

    fn clauses(self, precondition: &Expr, deadline: &Expr, effect: &Expr) -> Entries {
        self.with("prec", readable(precondition)).unless(false, "deadline", deadline).unless(true, "eff", effect)
    }

    /// Names the variables that are written although the effect, as simplified, no longer mentions them.
    fn freed<'a>(self, effect: &Expr, writes: impl IntoIterator<Item = &'a Var>) -> Entries {
        let mentioned = effect.free_variables();
        let free = join(writes.into_iter().map(Var::primed).filter(|next| !mentioned.contains(next)), ", ");
        if free.is_empty() { self } else { self.with("any", free) }
    }

    fn faults(self, risks: &[Risk]) -> Entries {
        self.with_each("faults if", risks.iter().map(|risk| readable(&risk.when)))
    }

    pub fn under(self, document: &mut Document, title: impl ToString) {
        document.subheading(title, Tone::Plain).table(self.into());
    }
}

impl From<Entries> for Table {
    fn from(entries: Entries) -> Table {
        Table { titles: Vec::new(), rows: entries.0 }
    }
}

pub fn direction_mark(action: &Action) -> &'static str {
    match action.direction {
        Direction::Internal | Direction::Joint => "",
        Direction::Output => "!",
        Direction::Input => "?",
    }
}

pub fn urgency_word(urgency: Urgency) -> Option<&'static str> {
    match urgency {
        Urgency::Ordinary => None,
        Urgency::Urgent => Some("urgent"),
        Urgency::Committed => Some("committed"),
    }
}

fn all_of(clauses: &[Clause]) -> Expr {
    Expr::and(clauses.iter().map(|clause| clause.formula.clone()))
}

fn network(document: &mut Document, network: &Network) {
    let shared = network.variables.iter().filter(|variable| variable.owner.is_none());
    Entries::default()
        .state(shared, &all_of(&network.assumptions), ("init", &all_of(&network.init)))
        .with_each("TICK if", network.tick_precondition.iter().map(|clause| &clause.formula))
        .with_each("broadcast", &network.broadcasts)
        .under(document, "shared");
    for id in (0..network.automata.len()).map(AutomatonId) {
        automaton(document.heading(format!("automaton {}", network.automaton(id).name), Tone::Plain), network, id);
    }
}

pub fn automaton(document: &mut Document, network: &Network, id: AutomatonId) {
    let own = network.variables.iter().filter(|variable| variable.owner == Some(id));
    let automaton = network.automaton(id);
    let location = |it: &Location| {
        let invariant =
            (it.invariant.formula.as_bool() != Some(true)).then(|| format!("while {}", it.invariant.formula));
        join([it.name.clone()].into_iter().chain(urgency_word(it.urgency).map(str::to_owned)).chain(invariant), " ")
    };
    let state = Entries::default().state(own, &Expr::bool(true), ("init", &all_of(&automaton.init)));
    document.table(state.with_each("location", automaton.locations.iter().map(location)).into());
    for action in &automaton.actions {
        Entries::default()
            .clauses(&action.precondition.formula, &action.deadline.formula, &action.effect.formula)
            .freed(&action.effect.formula, &action.writes)
            .faults(&action.guard_risks)
            .faults(&action.effect_risks)
            .under(document, format!("action {}{}", action.channel, direction_mark(action)));
    }
}

fn product(document: &mut Document, network: &Network) {
    let product = compose(network);
    let state = Entries::default().state(&product.variables, &product.assumption, ("init", &product.init));
    document.gap().table(
        state.unless(true, "while", &product.invariant).unless(true, "TICK if", &product.tick_precondition).into(),
    );
    for action in &product.actions {
        Entries::default()
            .clauses(&action.precondition, &action.deadline, &action.change.effect)
            .freed(&action.change.effect, &action.change.writes)
            .faults(&action.change.risks)
            .under(document, format!("action {}", action.name));
    }
}

fn deadline_free(document: &mut Document, network: &Network) {
    let automaton = remove_deadlines(&compose(network));
    let state = Entries::default().state(&automaton.variables, &automaton.assumption, ("init", &automaton.init));
    document.gap().table(state.unless(true, "while", &automaton.invariant).into());
    for action in automaton.actions.iter().chain([&automaton.tick]) {
        let entries = match action.is_tick() {
            true => Entries::default().stacked("prec", &action.precondition),
            false => Entries::default().with("prec", readable(&action.precondition)),
        };
        let entries = entries.unless(true, "eff", &action.effect).freed(&action.effect, &action.writes);
        entries.under(document, format!("action {}", action.name));
    }
}

fn fts(document: &mut Document, model: &Model) {
    let fts = model.fts().with_monitors(&model.monitors());
    document.paragraph(format!(
        "{}. Each keeps the value of every variable that it does not write.",
        count(fts.transitions.len(), "transition")
    ));
    document.gap().table(Entries::default().state(&fts.variables, &fts.assumption, ("Θ", &fts.init)).into());
    fts.transitions.iter().for_each(|transition| define_transition(document, transition));
}

pub fn define_transition(document: &mut Document, transition: &Transition) {
    let entries = match transition.is_tick() {
        true => Entries::default().stacked("ρ", &transition.relation()),
        false => Entries::default().with("ρ", readable(&transition.relation())),
    };
    let writes =
        if transition.writes.is_empty() { "nothing".to_owned() } else { join(wholes(&transition.writes), ", ") };
    entries.with("writes", writes).under(document, format!("transition {}", transition.name));
}
