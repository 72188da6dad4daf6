//! What the user overrules in a model: the definitions of constants, the kind of time, and the queries.

use crate::syntax::ast::Definition;
use std::collections::BTreeMap;
use std::path::PathBuf;

use super::TimeKind;
use crate::source::normal_name;

#[derive(Clone, Debug, Default)]
pub struct Definitions {
    /// The `-D NAME=VALUE` pairs. Of two for one name, the later counts.
    values: BTreeMap<String, Definition>,
    pub purpose: Purpose,
    pub time: Option<TimeKind>,
    /// A file of queries that replace those of an Uppaal model.
    pub queries: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    #[default]
    Any,
    /// A large family is not written out unless a proof for every size fails.
    Proof,
}

impl Definitions {
    pub fn get(&self, name: &str) -> Option<Definition> {
        self.values.get(name).copied()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, Definition)> {
        self.values.iter().map(|(name, value)| (name.as_str(), *value))
    }

    pub fn with_values(mut self, values: impl IntoIterator<Item = (String, Definition)>) -> Definitions {
        self.values.extend(values);
        self
    }

    pub fn with_queries(self, queries: Option<PathBuf>) -> Definitions {
        Definitions { queries, ..self }
    }

    pub fn with_time(self, time: Option<TimeKind>) -> Definitions {
        Definitions { time, ..self }
    }
}

impl FromIterator<(String, i64)> for Definitions {
    fn from_iter<I: IntoIterator<Item = (String, i64)>>(pairs: I) -> Definitions {
        pairs.into_iter().map(|(name, value)| (name, Definition::Value(value))).collect()
    }
}

impl FromIterator<(String, Definition)> for Definitions {
    fn from_iter<I: IntoIterator<Item = (String, Definition)>>(pairs: I) -> Definitions {
        Definitions {
            values: pairs.into_iter().map(|(name, value)| (normal_name(&name), value)).collect(),
            ..Definitions::default()
        }
    }
}
