//! What a model is made from, so that it can be made again with other constants.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::includes::Program;
use super::{Definition, Definitions};
use crate::source::{Diagnostic, Sources};

/// Actions may grow with the square of the size.
const LARGEST_WITH_ACTIONS: i64 = 64;

#[derive(Clone)]
pub(super) struct Origin {
    pub program: Arc<Program>,
    pub sources: Sources,
    pub definitions: Definitions,
    pub sizing: Sizing,
}

/// What becomes of the parameters that ranges depend on.
#[derive(Clone, Debug)]
pub(super) enum Sizing {
    /// They have these values, which their `where` must allow.
    Admitted(BTreeMap<String, i64>),
    /// The same, but the goals are left out, and at a large size the actions too.
    Bare(BTreeMap<String, i64>),
    /// They have these values, whatever it says.
    Sample(BTreeMap<String, i64>),
    /// These stay parameters.
    General(BTreeSet<String>),
}

/// Why there is no model.
#[derive(Default)]
pub(super) struct Refusal {
    pub diagnostics: Vec<Diagnostic>,
    /// The parameters that ranges depend on.
    pub wanted: Vec<Dimension>,
    /// A `where` rules out the sizes.
    pub is_outside: bool,
}

/// A parameter that must have a value before the model can be written out.
#[derive(Clone, Debug)]
pub(super) struct Dimension {
    pub name: String,
    pub low: Option<i64>,
    pub high: Option<i64>,
    /// A range depends on it, and not only a product, say.
    pub is_a_size: bool,
}

impl Origin {
    /// Where the user's definition of a constant with one of these names is, and what it says.
    pub fn definition(&self, spellings: &[String]) -> Option<(String, Definition)> {
        let defined = spellings.iter().find_map(|it| Some((it.clone(), self.definitions.get(it)?)));
        let settings = spellings.iter().filter_map(|it| self.program.settings.get_key_value(it));
        defined.or(settings.min_by_key(|(_, it)| it.depth).map(|(name, it)| (name.clone(), it.value)))
    }

    pub fn size(&self, name: &str) -> Option<i64> {
        match &self.sizing {
            Sizing::Admitted(values) | Sizing::Bare(values) | Sizing::Sample(values) => values.get(name).copied(),
            Sizing::General(_) => None,
        }
    }

    pub fn is_bare(&self) -> bool {
        matches!(self.sizing, Sizing::Bare(_))
    }

    pub fn skips_actions(&self) -> bool {
        matches!(&self.sizing, Sizing::Bare(values) if values.values().any(|size| *size > LARGEST_WITH_ACTIONS))
    }

    pub fn has_no_sizes(&self) -> bool {
        matches!(&self.sizing, Sizing::Admitted(values) if values.is_empty())
    }

    /// The constants that the user has given a range.
    pub fn ranged(&self) -> Vec<Dimension> {
        let names = BTreeSet::from_iter(
            self.definitions.iter().map(|it| it.0.to_owned()).chain(self.program.settings.keys().cloned()),
        );
        let dimension = |name: String| match self.definition(&[name])? {
            (name, Definition::Range(low, high)) => Some(Dimension { name, low: Some(low), high, is_a_size: false }),
            _ => None,
        };
        names.into_iter().filter_map(dimension).collect()
    }
}

impl std::fmt::Debug for Origin {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (&self.definitions, &self.sizing).fmt(f)
    }
}
