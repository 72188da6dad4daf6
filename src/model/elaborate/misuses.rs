//! Messages about names that cannot be used as they were.

use super::checker::describe;
use super::path::Path;
use super::queues::BUILT_IN;
use super::scope::Meaning;
use super::{Checked, Checker, Failed, Place};
use crate::logic::Sort;
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::Selector;
use crate::syntax::ast::{Formula, FormulaKind, Name, Reference};
use crate::syntax::{JOIN_LINES, ONE_MEMBER, SET_SIZE, temporal_advice};

impl Checker<'_> {
    /// When a line ends in a name and the next starts with `(`, the grammar finds a use of a predicate.
    pub(super) fn unjoined_line(&self, reference: &Reference) -> Option<Diagnostic> {
        let last = reference.last_name();
        let argument = reference.arguments.as_ref()?.first()?.span;
        let (gap, _) =
            self.sources.text(Span { start: last.span.end, end: argument.start, ..argument }).rsplit_once('(')?;
        let declared = self.scope.lookup(self.home, &reference.name.text).map(|declared| &declared.meaning);
        let callable = match declared {
            Some(Meaning::Predicate(predicate)) => !predicate.formals.is_empty(),
            None if BUILT_IN.contains(&last.text.as_str()) => true,
            _ => last.span != reference.name.span && reference.prime.is_none(),
        };
        let error = || Diagnostic::error("an operator is missing before `(`").at(argument).note(JOIN_LINES);
        (gap.contains('\n') && !callable).then(error)
    }

    pub(super) fn unknown<T>(&mut self, reference: &Reference, hint: Option<&Sort>) -> Checked<T> {
        if self.log.wants(reference.name.span) { self.fail(self.why_unknown(reference, hint)) } else { Err(Failed) }
    }

    fn why_unknown(&self, reference: &Reference, hint: Option<&Sort>) -> Diagnostic {
        let (Name { text, span }, scope) = (&reference.name, self.scope);
        if self.defining == Some(text) {
            return Diagnostic::error(format!("`{text}` uses itself: predicates cannot be recursive")).at(*span);
        }
        if let Some(binder) = self.trigger.and_then(|trigger| binder_in(trigger, text)) {
            let error = Diagnostic::error(format!("`{text}` is known only before `leadsto` or `keeps`")).at(*span);
            return error.at(binder.span).note(ONE_MEMBER);
        }
        let error = Diagnostic::error(format!("unknown name `{text}`")).at(*span);
        let later = self.home.and(scope.upcoming_locals.get(text)).or(scope.upcoming.get(text));
        if let Some(later) = later.filter(|later| later.file != span.file || later.start > span.start) {
            return error.label(*later, "declared here").note("a name must be declared before it is used");
        }
        if let Some(advice) = reference.arguments.as_ref().and_then(|_| foreign_function(text)) {
            return error.note(advice);
        }
        let mut indices = scope.locals.iter().filter_map(|locals| locals.index.as_ref());
        match (indices.find(|(index, _)| index == text), self.place) {
            (Some(_), Place::Property) => return error.note(ONE_MEMBER),
            (Some((_, range)), Place::Assertion) => {
                return error
                    .note(format!("to speak of every member of a family, start with `all1 {text} in {range}:`"));
            }
            _ => {}
        }
        if matches!(self.place, Place::Rigid(what) if what.contains("`where`"))
            && self.sources.text(Span { start: 0, end: span.start, ..*span }).ends_with('[')
        {
            return error.note(format!("to speak of every element of an array, start with `all1 {text} in 1..N:`"));
        }
        if let Some(locals) = scope.locals.iter().find(|locals| locals.names.contains_key(text)) {
            let full_name = format!("{}.{text}", locals.owner);
            return match self.place {
                Place::Guard | Place::Effect | Place::Target => not_visible(&full_name).at(*span),
                _ => error.note(format!("did you mean `{full_name}`?")),
            };
        }
        if scope.assertions.contains_key(text) {
            return error.note("an assertion cannot stand in a formula: give its formula a name with `pred`");
        }
        let visible = scope.visible(self.home).map(|(name, _)| name.as_str());
        let bound = self.bindings.iter().map(|binding| binding.name.text.as_str());
        let known = visible.chain(bound).chain(["true", "false", "prec"]);
        match hint {
            Some(sort @ Sort::Enum(enumeration)) => error
                .suggest(text, known.chain(enumeration.names().iter().map(String::as_str)))
                .note(format!("{} is needed here", describe(sort))),
            Some(Sort::Set) if text == "empty" => error.note("the empty set is `{}`"),
            _ if text == "deadlock" => error.note("`dta timelock` looks for deadlocks"),
            _ => error.suggest(text, known.chain(scope.labels.keys().map(String::as_str))),
        }
    }
}

/// Where one of the quantifiers that `formula` starts with binds `name`.
fn binder_in<'f>(formula: &'f Formula, name: &str) -> Option<&'f Name> {
    let FormulaKind::Quantified(quantified) = &*formula.kind else { return None };
    quantified.names.iter().find(|bound| bound.text == name).or_else(|| binder_in(&quantified.body, name))
}

/// What to write for a function that other languages have.
fn foreign_function(name: &str) -> Option<&'static str> {
    match name.to_lowercase().as_str() {
        "card" | "cardinality" => Some(SET_SIZE),
        "size" | "length" | "empty" | "full" => {
            Some("the number of values in a queue is `len(q)`, and in a small set `count k in 0..9: k in S`")
        }
        "count" | "sum" => {
            Some("`count` and `sum` bind an index, as in `count i in 1..N: F` and `sum i in 1..N: TERM`")
        }
        "enqueue" | "append" | "add" => Some("write `q := push(q, v)`"),
        "dequeue" | "pop" | "front" | "first" => {
            Some("the first value of a queue is `head(q)`, and `q := tail(q)` removes it")
        }
        _ => temporal_advice(name),
    }
}

pub(super) fn not_visible(name: &str) -> Diagnostic {
    let mend = if name.ends_with(".at") {
        "let that automaton set a shared variable as it moves"
    } else {
        "to share it, declare it before the automata"
    };
    Diagnostic::error(format!("`{name}` belongs to another automaton"))
        .note(format!("an action sees its own automaton's names and shared ones: {mend}"))
}

/// For a name with an index, a member or arguments that it cannot have. A bound name has no `meaning`.
pub(super) fn misuse(Path { reference, rest, span, .. }: Path, meaning: Option<&Meaning>) -> Diagnostic {
    let followed = &reference.selectors[..reference.selectors.len() - rest.len()];
    let written = followed
        .iter()
        .map(|it| if let Selector::Member(name) = it { format!(".{}", name.text) } else { "[..]".to_owned() });
    let name: String = [reference.name.text.clone()].into_iter().chain(written).collect();
    let fault = match (meaning, rest.first()) {
        (Some(Meaning::Family(_)), Some(Selector::Index(_))) => {
            format!("so name a variable of one, as in `{name}[1].x`")
        }
        (Some(Meaning::Family(_) | Meaning::Array(_)), _) => format!("so it needs an index, as in `{name}[1]`"),
        (Some(Meaning::Queue(..)), Some(Selector::Member(_))) => {
            format!("so write `len({name})`, `head({name})`, `tail({name})` or `push({name}, v)`")
        }
        (Some(Meaning::Queue(..)), _) => "so it takes one index".to_owned(),
        (Some(Meaning::Type(_)), Some(Selector::Member(value))) => {
            format!("and its values are written bare, as `{}`", value.text)
        }
        (_, Some(Selector::Index(_))) => "so it takes no index".to_owned(),
        (_, Some(Selector::Member(_))) => "not an automaton".to_owned(),
        _ => "not a predicate".to_owned(),
    };
    let description = meaning.map_or("a plain value", Meaning::description);
    Diagnostic::error(format!("`{name}` is {description}, {fault}")).at(span)
}

pub(super) fn not_yet_declared(family: &Name, span: Span) -> Diagnostic {
    Diagnostic::error(format!("this belongs to another member of `{}`", family.text))
        .at(span)
        .note("an automaton sees its own variables and shared ones")
}
