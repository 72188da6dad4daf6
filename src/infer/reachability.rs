//! Whether a formula about states is an invariant, for the checks that reduce to that.

use crate::budget::{Budget, Work};
use crate::logic::Expr;
use crate::model::{Fts, Model};
use crate::states::Run;
use super::lemmas::{Clause, Duty, Given, gather};
use super::portfolio::Quest;
use super::proposal::{are_invariant, unwritten};

/// Nobody reads these lemmas, so a listing will do as soon as it is quick to check.
const MOST_LISTED: [usize; 3] = [300, 3000, usize::MAX];

pub enum Settled {
    /// The rule has proved it, together with the lemmas that have these texts.
    Invariant(Vec<String>),
    /// This run ends in a state that breaks it.
    Broken(Run),
    Unknown,
}

/// Searches with about `work`, and with those of `lemmas` that turn out to be invariants.
pub fn settle(model: &Model, fts: &Fts, formula: &Expr, lemmas: &[Expr], work: Work, budget: &Budget) -> Settled {
    let optional = lemmas.iter().map(|lemma| Given { duty: Duty::Optional, ..Given::required(lemma.clone()) });
    let given: Vec<Given> = [Given::required(formula.clone())].into_iter().chain(optional).collect();
    let rounds = [40, 8, 2].map(|share| Work(work.0 / share));
    let quest = Quest { model, fts, given, rounds: &rounds, listing: &MOST_LISTED, suspects: Vec::new() };
    let mut findings = budget.within(work, || quest.pursue(budget));
    if let Some(run) = findings.runs[0].take() {
        return Settled::Broken(run);
    }
    let used =
        findings.induction.given.iter().filter(|position| **position > 0).map(|position| lemmas[position - 1].clone());
    let texts = used.clone().map(|lemma| lemma.to_string());
    let lemmas: Vec<Expr> = used.chain(findings.induction.clauses.iter().map(Clause::formula)).collect();
    let conjuncts = [formula].into_iter().chain(&lemmas).map(|conjunct| unwritten("lemma", conjunct.clone()));
    if findings.is_proof && are_invariant(fts, conjuncts.collect(), budget.limits()) {
        Settled::Invariant(texts.chain(gather(&Vec::from_iter(&findings.induction.clauses))).collect())
    } else {
        Settled::Unknown
    }
}
