//! Whether a formula about states is an invariant, for the checks that reduce to that.

use super::Facts;
use super::exploration::{Exploration, Explored};
use super::lemmas::{Clause, InitialClaim, Requirement, gather};
use super::portfolio::Portfolio;
use crate::budget::{Budget, Work};
use crate::logic::Expr;
use crate::model::{Fts, Model};
use crate::states::Run;
use crate::states::zones::{Coverage, Space};

pub enum Invariance {
    /// It seems to be inductive together with these lemmas, which the texts say in fewer words.
    Inductive {
        lemmas: Vec<Expr>,
        texts: Vec<String>,
    },
    /// This run ends in a state that breaks it.
    Broken(Run),
    /// These zones seem to hold all reachable states, and none that breaks it.
    Closed(Box<Space>),
    Unknown,
}

/// Searches with about `work`, and with those of `lemmas` that turn out to be invariants.
pub fn decide_invariance(
    model: &Model,
    fts: &Fts,
    formula: &Expr,
    lemmas: &[Expr],
    work: Work,
    budget: &Budget,
) -> Invariance {
    let mut exploration = budget
        .within(Work(work.0 / 4), || Exploration::new(fts, std::slice::from_ref(formula), Coverage::Simulates, budget))
        .ok();
    // Nobody reads these lemmas, so zones will do as soon as they are complete.
    let mut by_zones =
        |work| match budget.within(work, || exploration.as_mut().map(|it| it.advance(fts, budget)))?.ok()? {
            Explored::Whole => Some(Invariance::Closed(exploration.take()?.into_space().into())),
            Explored::Broken => exploration.take()?.runs.swap_remove(0).map(Invariance::Broken),
        };
    by_zones(Work(work.0 / 40))
        .or_else(|| by_lemmas(model, fts, formula, lemmas, Work(work.0 * 3 / 4), budget))
        .or_else(|| by_zones(Work(work.0 / 4)))
        .unwrap_or(Invariance::Unknown)
}

fn by_lemmas(
    model: &Model,
    fts: &Fts,
    formula: &Expr,
    lemmas: &[Expr],
    work: Work,
    budget: &Budget,
) -> Option<Invariance> {
    let optional = lemmas
        .iter()
        .map(|lemma| InitialClaim { requirement: Requirement::Optional, ..InitialClaim::required(lemma.clone()) });
    let given: Vec<InitialClaim> = [InitialClaim::required(formula.clone())].into_iter().chain(optional).collect();
    let rounds = [40, 8, 2].map(|share| Work(work.0 / share));
    let portfolio = Portfolio { model, fts, given, rounds: &rounds, ctis: Vec::new() };
    let mut result = budget.within(work, || portfolio.search(budget));
    if let Some(run) = result.runs[0].take() {
        return Some(Invariance::Broken(run));
    }
    let used =
        result.induction.given.iter().filter(|position| **position > 0).map(|position| lemmas[position - 1].clone());
    let texts = used.clone().map(|lemma| lemma.to_string());
    let lemmas: Vec<Expr> = used.chain(result.induction.clauses.iter().map(Clause::formula)).collect();
    let texts = texts.chain(gather(&result.induction.clauses, Facts::Together)).collect();
    result.is_proof.then_some(Invariance::Inductive { lemmas, texts })
}
