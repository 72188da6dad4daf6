//! Putting what the searches propose before the rule, which alone can say that it is proved.

use std::num::NonZeroUsize;

use crate::budget::{Limits, Work};
use crate::logic::Expr;
use crate::model::{Assertion, AssertionKind, Fts, Model, Part};
use crate::rule::{self, Attempt, Settings};
use crate::solver::Strategy;
use crate::source::{Sources, Span};

/// What a batch of obligations may take beyond its size. Lemmas that need more go unconfirmed.
const CONFIRM_WORK: Work = Work::millis(500);
/// The steps for each transition and each symbol of the assertion.
const STEPS_A_SYMBOL: u64 = 40;

/// A lemma that stands in no file.
pub fn unwritten(name: &str, formula: Expr) -> Assertion {
    let span = Span { file: Sources::default().add_text("", ""), start: 0, end: 0 };
    let parts = vec![Part { formula: formula.clone(), span, indices: Vec::new() }];
    Assertion { name: name.to_owned(), kind: AssertionKind::Lemma, formula, parts, proof: None, span }
}

/// Names for `formulas` that the model does not use.
pub fn named(model: &Model, formulas: Vec<String>) -> Vec<Lemma> {
    let names = (1..).map(|number| format!("aux{number}")).filter(|name| !model.is_declared(name));
    names.zip(formulas).map(|(name, formula)| Lemma { name, formula }).collect()
}

/// The lemmas as the user would get them by pasting their text.
pub fn read_back(model: &Model, lemmas: &[Lemma]) -> Option<Vec<Assertion>> {
    let read = |Lemma { name, formula }: &Lemma| {
        let parsed = model.parse_assertion(&mut Sources::default(), name, AssertionKind::Lemma, formula);
        Some(unwritten(name, parsed.ok()?.formula))
    };
    lemmas.iter().map(read).collect()
}

/// Whether the rule proves all of `conjuncts` by one induction.
pub fn are_invariant(fts: &Fts, conjuncts: Vec<Assertion>, limits: &Limits) -> bool {
    let Some(goal) = conjuncts.first().cloned() else { return true };
    confirms(&Attempt { fts: fts.clone(), goal, conjuncts }, limits)
}

pub fn confirms(attempt: &Attempt, limits: &Limits) -> bool {
    let settings =
        Settings { strategy: Strategy::Auto, jobs: NonZeroUsize::MIN, limits: rationed(limits, attempt, CONFIRM_WORK) };
    rule::is_proved(attempt, &rule::check(attempt, &settings))
}

/// Limits under which the rule ends even on lemmas that the solver finds very hard.
pub fn rationed(limits: &Limits, attempt: &Attempt, spare: Work) -> Limits {
    let size: u64 = attempt.conjuncts.iter().map(|conjunct| conjunct.formula.size()).sum();
    limits.rationed(Work(spare.0 + size.saturating_mul(attempt.fts.transitions.len() as u64 * STEPS_A_SYMBOL)))
}

/// A lemma as source text, ready to paste. Its name is not yet used in the model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lemma {
    /// For a `lemma` item, and for the `proof` item that uses it.
    pub name: String,
    /// In the language's plain ASCII forms.
    pub formula: String,
}

