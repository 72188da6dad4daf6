//! Names for new lemmas that stay apart across goals.

use std::collections::{BTreeMap, BTreeSet};

use super::Outcome;
use crate::model::Model;
use crate::source::fresh_name;

/// The names given so far. Each goal's lemmas are named on their own, but they may be pasted into one file.
#[derive(Default)]
pub struct LemmaNames(BTreeSet<String>);

impl LemmaNames {
    /// Renames lemmas in `outcome`, so that no two outcomes share a name.
    pub fn reconcile(&mut self, model: &Model, outcome: &mut Outcome) {
        let hints = outcome.hints.iter_mut().map(|hint| &mut hint.lemma);
        let mut renamed = BTreeMap::new();
        for lemma in outcome.inferred.iter_mut().chain(hints) {
            let fresh = || fresh_name(&lemma.name, |name| self.0.contains(name) || model.is_declared(name));
            lemma.name = renamed.entry(lemma.name.clone()).or_insert_with(fresh).clone();
            self.0.insert(lemma.name.clone());
        }
        let rename = |name: &str| renamed.get(name).map_or(name, String::as_str).to_owned();
        for conjunct in &mut outcome.attempt.conjuncts {
            conjunct.name = rename(&conjunct.name);
        }
        for explanation in outcome.diagnoses.values_mut().filter_map(|diagnosis| diagnosis.explanation.as_mut()) {
            *explanation = explanation.split('`').map(rename).collect::<Vec<_>>().join("`");
        }
    }
}
