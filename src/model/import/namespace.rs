//! Imported names as our language spells them, and what they are to a `.dta` file.

use rustc_hash::FxHashSet;

use super::datum::Datum;
use crate::logic::{Expr, Label, Var};

use crate::source::Span;
use crate::syntax::ast::Name;
use crate::syntax::{TICK, is_name};

/// The names that our language has a use for.
const OURS: [&str; 2] = ["T", "at"];

#[derive(Clone, Debug)]
pub enum Export {
    Constant(Expr),
    Variable(Var),
    /// The automaton's `at`, and the value that it has there.
    Location(Var, Label),
    /// A type.
    Range(i64, i64),
    /// With the index of the first element.
    Array(i64, Vec<Export>),
    Record(Members),
    Automaton(Members),
}

pub type Members = Vec<(Name, Export)>;

#[derive(Default)]
pub struct Namespace {
    taken: FxHashSet<String>,
    pub members: Members,
}

impl Namespace {
    /// A name of our language that is as near to `written` as can be, and that no earlier one has.
    pub fn claim(&mut self, written: &str) -> String {
        let plain: String = written.chars().map(|it| if it.is_ascii_alphanumeric() { it } else { '_' }).collect();
        let plain = if plain.starts_with(|it: char| !it.is_ascii_digit()) { plain } else { format!("_{plain}") };
        self.first_free(plain, |name| is_name(name) && !OURS.contains(&name))
    }

    /// The same for a channel or an event, which no formula mentions.
    pub fn claim_label(&mut self, written: &str) -> String {
        self.first_free(written.to_owned(), |name| name != TICK)
    }

    fn first_free(&mut self, stem: String, is_legal: impl Fn(&str) -> bool) -> String {
        // Numbers start beyond the count of names, so that many namesakes take no more time than a few.
        let numbered = (self.taken.len()..usize::MAX).map(|number| format!("{stem}_{number}"));
        let mut candidates = [stem.clone(), format!("{stem}_")].into_iter().chain(numbered);
        let name = candidates.find(|name| !self.taken.contains(name) && is_legal(name)).expect("there is no last one");
        self.taken.insert(name.clone());
        name
    }

    /// `spelling` has been claimed.
    pub fn export(&mut self, spelling: String, span: Span, export: Export) {
        self.members.push((Name { text: spelling, span }, export));
    }
}

impl Export {
    /// `None` for channels.
    pub(super) fn of(datum: &Datum, span: Span) -> Option<Export> {
        Some(match datum {
            Datum::Number(it) | Datum::Clock(it) => {
                it.as_var().cloned().map_or(Export::Constant(it.clone()), Export::Variable)
            }
            Datum::Array(first, elements) => {
                Export::Array(*first, elements.iter().map(|it| Export::of(it, span)).collect::<Option<_>>()?)
            }
            Datum::Record(fields) => {
                let mut namespace = Namespace::default();
                for (name, field) in fields.iter() {
                    let spelling = namespace.claim(name);
                    namespace.export(spelling, span, Export::of(field, span)?);
                }
                Export::Record(namespace.members)
            }
            _ => return None,
        })
    }
}
