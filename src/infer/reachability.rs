//! Whether a formula about states is an invariant, for the checks that reduce to that.

use super::lemmas::{Clause, InitialClaim, Requirement, gather};
use super::portfolio::Portfolio;
use crate::budget::{Budget, Work};
use crate::logic::Expr;
use crate::model::{Fts, Model};
use crate::states::Run;

/// Nobody reads these lemmas, so a listing will do as soon as it is quick to check.
const MOST_LISTED: [usize; 3] = [300, 3000, usize::MAX];

pub enum Invariance {
    /// It seems to be inductive together with these lemmas, which the texts say in fewer words.
    Inductive {
        lemmas: Vec<Expr>,
        texts: Vec<String>,
    },
    /// This run ends in a state that breaks it.
    Broken(Run),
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
    let optional = lemmas
        .iter()
        .map(|lemma| InitialClaim { requirement: Requirement::Optional, ..InitialClaim::required(lemma.clone()) });
    let given: Vec<InitialClaim> = [InitialClaim::required(formula.clone())].into_iter().chain(optional).collect();
    let rounds = [40, 8, 2].map(|share| Work(work.0 / share));
    let portfolio = Portfolio { model, fts, given, rounds: &rounds, listing: &MOST_LISTED, ctis: Vec::new() };
    let mut result = budget.within(work, || portfolio.search(budget));
    if let Some(run) = result.runs[0].take() {
        return Invariance::Broken(run);
    }
    let used =
        result.induction.given.iter().filter(|position| **position > 0).map(|position| lemmas[position - 1].clone());
    let texts = used.clone().map(|lemma| lemma.to_string());
    let lemmas: Vec<Expr> = used.chain(result.induction.clauses.iter().map(Clause::formula)).collect();
    let texts = texts.chain(gather(&Vec::from_iter(&result.induction.clauses))).collect();
    if result.is_proof { Invariance::Inductive { lemmas, texts } } else { Invariance::Unknown }
}
