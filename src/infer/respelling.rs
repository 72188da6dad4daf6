//! Which constant a number in a lemma stands for, when several fit: the one with which the lemma stays true as they change.

use std::collections::BTreeSet;

use super::lemmas::Clause;
use super::portfolio::find_runs;
use crate::budget::{Budget, Work};
use crate::logic::Expr;
use crate::model::{Constant, Fts, Model};

const WORK: Work = Work::millis(250);
const WORK_EACH: Work = Work::millis(8);
/// A longer proof is read by nobody.
const MOST_CLAUSES: usize = 40;

/// Writes each of `clauses`, which hold in `fts`, in the way that runs with other constants refute least often.
pub fn respell(model: &Model, fts: &Fts, clauses: &mut [Clause], budget: &Budget) {
    let ways = |clause: &Clause| [vec![clause.clone()], clause.respellings().concat()].concat();
    let mut doubtful =
        Vec::from_iter(clauses.iter().take(MOST_CLAUSES).map(ways).enumerate().filter(|(_, it)| it.len() > 1));
    let texts = Vec::from_iter(doubtful.iter().flat_map(|(_, ways)| ways).map(Clause::text));
    let mut refutations = vec![0; texts.len()];
    budget.within(WORK, || {
        for (constant, step) in named_in(model, &texts).into_iter().flat_map(|it| [(it, -1), (it, 1)]) {
            if budget.spend(fts.transitions.iter().map(|it| 40 * it.relation().size()).sum()).is_err() {
                break;
            }
            let other = model.redefined(&constant.name, constant.value + step);
            let refuted = other.map(|other| refuted(&other, fts, &texts, budget)).unwrap_or_default();
            refuted.into_iter().for_each(|position| refutations[position] += 1);
        }
    });
    let mut refutations = refutations.into_iter();
    for (position, ways) in doubtful.drain(..) {
        let best = ways.into_iter().zip(refutations.by_ref()).min_by_key(|(_, count)| *count);
        clauses[position] = best.expect("a clause is a way to write itself").0;
    }
}

/// The constants that `texts` have, as they first come.
fn named_in<'a>(model: &'a Model, texts: &[String]) -> Vec<&'a Constant> {
    let mut seen = BTreeSet::new();
    let words = texts.iter().flat_map(|text| text.split(|it: char| !it.is_alphanumeric() && it != '_'));
    words
        .filter(|word| seen.insert(*word))
        .filter_map(|word| model.constants.iter().find(|it| it.name == word))
        .collect()
}

/// The positions of the texts that a run of `model` breaks. `like` has the monitors that they may read.
fn refuted(model: &Model, like: &Fts, texts: &[String], budget: &Budget) -> Vec<usize> {
    let mut monitors = model.monitors();
    monitors.retain(|own| like.monitors.iter().any(|it| it.pending.name() == own.pending.name()));
    let fts = model.fts().with_monitors(&monitors);
    let known = BTreeSet::from_iter(fts.variables.iter().map(|it| it.var.clone()));
    let read = |text: &String| {
        let formula = model.parse_lemma("clause", text).map(|lemma| lemma.formula);
        formula.filter(|it| it.free_variables().is_subset(&known)).unwrap_or(Expr::bool(true))
    };
    let claims = Vec::from_iter([Expr::bool(true)].into_iter().chain(texts.iter().map(read)));
    let runs = find_runs(&fts, &claims, WORK_EACH, budget);
    (0..texts.len()).filter(|position| runs[position + 1].is_some()).collect()
}
