//! Lemmas as text, which is how the searches propose them to the user and to the rule.

use crate::model::{Assertion, Model};

/// Names for `formulas` that the model does not use.
pub fn named(model: &Model, formulas: Vec<String>) -> Vec<Lemma> {
    let names = (1..).map(|number| format!("aux{number}")).filter(|name| !model.is_declared(name));
    names.zip(formulas).map(|(name, formula)| Lemma { name, formula }).collect()
}

/// The lemmas as the user would get them by pasting their text.
pub fn read_back(model: &Model, lemmas: &[Lemma]) -> Option<Vec<Assertion>> {
    let read =
        |Lemma { name, formula }: &Lemma| Some(Assertion::unwritten(name, model.parse_lemma(name, formula)?.formula));
    lemmas.iter().map(read).collect()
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
