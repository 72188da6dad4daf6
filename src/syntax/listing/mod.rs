//! The notation of Gomez and Bowman's listings, read into the same syntax tree as our own language.
//!
//! `sections` finds the headings and labels, MONA's parser reads what stands under them, and `declarations` and
//! `formulas` translate its trees.

mod collection;
mod declarations;
mod formulas;
mod nodes;
mod sections;
mod sets;
#[cfg(test)]
mod tests;
mod tick;

use super::ast::{Action, Automaton, Clause, Direction, Formula, Item, ItemKind, Name};
use super::dta::tokens::{Token, check_limits};
use super::{JOIN_LINES, mona};
use crate::source::{Diagnostic, FileId, limits, normal_name};
use formulas::Translator;
use sections::{Heading, Label, Section, ends_operand, sections};

pub(super) use sections::{is_listing, without_comments};
type Read<T> = Result<T, Diagnostic>;

pub(super) fn parse(text: &str, file: FileId) -> Result<Vec<Item>, Vec<Diagnostic>> {
    let text = without_comments(text);
    check_limits(&text, file).map_err(|error| vec![error])?;
    let mut listing = Listing { text: &text, ..Listing::default() };
    for section in sections(&text, file).map_err(|error| vec![error])? {
        let outcome = listing.section(section);
        listing.errors.extend(outcome.err());
        if listing.errors.len() >= limits::ERRORS {
            break;
        }
    }
    listing.finish()
}

#[derive(Default)]
struct Listing<'a> {
    text: &'a str,
    translator: Translator,
    /// The shared declarations, then the automata.
    items: Vec<Item>,
    /// The names after `Collection:`.
    collection: Option<Vec<Name>>,
    /// Clauses go to the last action only while this is set.
    in_action: bool,
    errors: Vec<Diagnostic>,
}

fn name(token: Token) -> Name {
    Name { text: normal_name(token.text), span: token.span }
}

impl Listing<'_> {
    /// The items of the last automaton, or the shared ones before the first.
    fn current(&mut self) -> &mut Vec<Item> {
        if !self.in_automaton() {
            return &mut self.items;
        }
        match self.items.last_mut().map(|item| &mut item.kind) {
            Some(ItemKind::Automaton(automaton)) => &mut automaton.items,
            _ => unreachable!("the last item is an automaton"),
        }
    }

    fn in_automaton(&self) -> bool {
        self.items.last().is_some_and(|item| matches!(item.kind, ItemKind::Automaton(_)))
    }

    fn section(&mut self, mut section: Section) -> Read<()> {
        let keyword = name(section.title);
        let misplaced =
            |place: &str| Diagnostic::error(format!("`{}:` belongs {place}", keyword.text)).at(keyword.span);
        let in_action = std::mem::take(&mut self.in_action);
        let kinds = match section.heading {
            Heading::Collection if self.collection.is_none() && self.items.is_empty() => {
                self.collection = Some(collection::members(&section)?);
                Vec::new()
            }
            Heading::Collection => return Err(misplaced("at the top, once")),
            Heading::Automaton => {
                let name = collection::automaton_name(&section)?;
                let automaton = Automaton { name, family: None, items: Vec::new(), has_bare_names: true };
                self.items.push(Item { kind: ItemKind::Automaton(automaton), keyword });
                return Ok(());
            }
            Heading::Variables => self
                .translator
                .declarations(mona::parse_declarations(self.text, section.span()).map_err(in_our_terms)?)?,
            Heading::Init => vec![ItemKind::Init(self.formula(&section)?)],
            Heading::Actions if !self.in_automaton() => return Err(misplaced("under a `DTA:`")),
            Heading::Actions => {
                let labels = section.take_labels();
                self.in_action = true;
                return if section.body.is_empty() { self.actions(&labels) } else { Err(bad_label(&section)) };
            }
            Heading::Clause(_) if !in_action => return Err(misplaced("after an action's label, under `Actions:`")),
            Heading::Clause(kind) => {
                let labels = section.take_labels();
                self.in_action = true;
                let clause = self.formula(&section).map(|formula| Clause { kind, keyword: keyword.clone(), formula });
                let added = clause.and_then(|clause| self.add_clause(clause));
                return added.and(self.actions(&labels)).and_then(|()| self.check_joined(labels.first()));
            }
        };
        self.current().extend(kinds.into_iter().map(|kind| Item { kind, keyword: keyword.clone() }));
        Ok(())
    }

    fn formula(&mut self, section: &Section) -> Read<Formula> {
        let parsed = mona::parse_formula(self.text, section.span()).map_err(in_our_terms).map_err(|error| {
            let place = error.labels.first().map(|(span, _)| span.start);
            let new_line =
                |pair: &[Token]| Some(pair[1].span.start) == place && pair[1].starts_line && ends_operand(&pair[0]);
            if section.body.windows(2).any(new_line) { error.note(JOIN_LINES) } else { error }
        });
        self.translator.formula(parsed?)
    }

    fn add_clause(&mut self, clause: Clause) -> Read<()> {
        match self.current().last_mut().map(|item| &mut item.kind) {
            Some(ItemKind::Action(action)) => action.clauses.push(clause),
            _ => return Err(Diagnostic::error("an action's label is missing before this").at(clause.keyword.span)),
        }
        Ok(())
    }

    fn actions(&mut self, labels: &[Label]) -> Read<()> {
        for label in labels {
            let Label { word, direction, span } = *label;
            let action = Action {
                label: name(word),
                indices: Vec::new(),
                from: Vec::new(),
                to: None,
                programs: Vec::new(),
                direction,
                clauses: Vec::new(),
                heading: span,
            };
            self.current().push(Item { kind: ItemKind::Action(action), keyword: name(word) });
        }
        match labels.windows(2).find(|pair| pair[0].direction == Direction::Internal && !pair[1].word.starts_line) {
            Some(pair) => Err(Diagnostic::error("a label is one word")
                .at(pair[0].span.to(pair[1].span))
                .note("join the words with `_`")),
            None => Ok(()),
        }
    }

    /// A conjunct that has lost its `&` must not pass for a new action.
    fn check_joined(&self, label: Option<&Label>) -> Read<()> {
        match label.filter(|label| label.direction == Direction::Internal).map(|label| name(label.word)) {
            Some(word) if self.translator.is_formula(&word.text) => Err(Diagnostic::error(format!(
                "`{}` could be part of the formula before it, or the label of a new action",
                word.text
            ))
            .at(word.span)
            .note("put `&` before it, or give the action another label")),
            _ => Ok(()),
        }
    }

    fn finish(mut self) -> Result<Vec<Item>, Vec<Diagnostic>> {
        if self.errors.is_empty() {
            let listed = self.collection.as_deref();
            let checked = [
                listed.map_or(Ok(()), |listed| collection::check(listed, &self.items)),
                tick::build_in(&mut self.items),
            ];
            self.errors.extend(checked.into_iter().filter_map(Result::err));
        }
        if self.errors.is_empty() { Ok(self.items) } else { Err(self.errors) }
    }
}

fn bad_label(section: &Section) -> Diagnostic {
    Diagnostic::error("expected an action's label, such as `SEND!`")
        .at(section.span())
        .note("each formula of an action follows `prec:`, `deadline:` or `eff:`")
}

/// A listing has a lower limit on nesting than a MONA file, and needs no `;` at the end of a line.
fn in_our_terms(mut error: Diagnostic) -> Diagnostic {
    error.notes.retain(|note| note != mona::UNENDED_LINE);
    mona::too_deep_at(&error).map_or(error, super::too_deep)
}
