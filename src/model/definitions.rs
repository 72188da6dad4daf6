//! Values that replace the definitions of constants.

use std::collections::BTreeMap;

use crate::source::normal_name;

/// The `-D NAME=VALUE` pairs. Of two for one name, the later counts.
#[derive(Clone, Debug, Default)]
pub struct Definitions(BTreeMap<String, i64>);

impl Definitions {
    pub fn get(&self, name: &str) -> Option<i64> {
        self.0.get(name).copied()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, i64)> {
        self.0.iter().map(|(name, value)| (name.as_str(), *value))
    }
}

impl FromIterator<(String, i64)> for Definitions {
    fn from_iter<I: IntoIterator<Item = (String, i64)>>(pairs: I) -> Definitions {
        Definitions(pairs.into_iter().map(|(name, value)| (normal_name(&name), value)).collect())
    }
}
