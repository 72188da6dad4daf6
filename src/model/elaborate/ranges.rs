//! Ranges that are empty wherever they are used, as `N..1` is.

use std::collections::BTreeMap;

use super::Checker;
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::Range;

#[derive(Default)]
pub struct Ranges(BTreeMap<Span, Seen>);

enum Seen {
    Members,
    /// It depends on an index, and has had these ends only. `i + 1..N` may be meant to be empty once.
    EmptyOnce(i64, i64),
    Empty(i64, i64),
}

impl Checker<'_> {
    /// `ends` are those of `range`, if they are constants.
    pub(super) fn note_range(&mut self, range: &Range, ends: Option<(i64, i64)>) {
        if self.dry {
            return;
        }
        let index = self.home.and_then(|home| self.scope.locals[home.0].index.as_ref()).map(|(name, _)| name);
        let is_index = |word: &str| self.bindings.iter().map(|it| &it.name.text).chain(index).any(|name| name == word);
        let varies =
            || self.sources.text(range.span()).split(|it: char| !it.is_alphanumeric() && it != '_').any(is_index);
        let seen = match (self.log.ranges.0.get(&range.span()), ends.filter(|(low, high)| high < low)) {
            (Some(Seen::Members), _) | (_, None) => Seen::Members,
            (Some(&Seen::Empty(low, high)), _) => Seen::Empty(low, high),
            (Some(&Seen::EmptyOnce(low, high)), Some(ends)) if ends != (low, high) => Seen::Empty(low, high),
            (_, Some((low, high))) if varies() => Seen::EmptyOnce(low, high),
            (_, Some((low, high))) => Seen::Empty(low, high),
        };
        self.log.ranges.0.insert(range.span(), seen);
    }
}

impl Ranges {
    pub fn warnings(self) -> impl Iterator<Item = Diagnostic> {
        self.0.into_iter().filter_map(|(span, seen)| {
            let Seen::Empty(low, high) = seen else { return None };
            let warning = Diagnostic::warning("this range is empty").label(span, format!("it is {low}..{high}"));
            Some(warning.note("a range runs upwards; what is said of all members of an empty one is true"))
        })
    }
}
