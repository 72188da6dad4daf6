//! Gathers the lines of each process, which may stand anywhere, and checks the names in them.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::model::import::Translated;
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::Name;
use crate::syntax::tchecker::{Declaration, Document, Edge, Location, Participant, Strength};

#[derive(Default)]
pub struct Outline<'d> {
    pub processes: Vec<Lines<'d>>,
    /// Each participant with the position of its process.
    pub syncs: Vec<(Vec<(usize, &'d Participant)>, Span)>,
    /// The events that are synchronous for a process, with the weakest way in which it takes part in them.
    pub synchronous: FxHashMap<(usize, &'d str), Strength>,
}

pub struct Lines<'d> {
    pub name: &'d Name,
    /// The initial ones first.
    pub locations: Vec<&'d Location>,
    pub edges: Vec<&'d Edge>,
}

/// The names of one kind, each with its position.
pub struct Register<'d> {
    kind: &'static str,
    names: FxHashMap<&'d str, (usize, Span)>,
}

impl<'d> Register<'d> {
    pub fn of(kind: &'static str) -> Register<'d> {
        Register { kind, names: FxHashMap::default() }
    }

    pub fn add(&mut self, name: &'d Name) -> Translated<()> {
        let Some((_, earlier)) = self.names.insert(&name.text, (self.names.len(), name.span)) else { return Ok(()) };
        let error = Diagnostic::error(format!("the {} `{}` is declared twice", self.kind, name.text));
        Err(error.label(name.span, "again here").label(earlier, "first here"))
    }

    pub fn position(&self, name: &Name) -> Translated<usize> {
        let unknown = || Diagnostic::error(format!("unknown {} `{}`", self.kind, name.text)).at(name.span);
        let known = self.names.get(name.text.as_str());
        known.map(|(position, _)| *position).ok_or_else(|| unknown().suggest(&name.text, self.names.keys()))
    }
}

impl<'d> Outline<'d> {
    pub fn of(document: &'d Document) -> Translated<Outline<'d>> {
        let (mut outline, mut processes, mut events) =
            (Outline::default(), Register::of("process"), Register::of("event"));
        let mut lines = BTreeSet::new();
        for declaration in &document.declarations {
            match declaration {
                Declaration::Process(name) => {
                    processes.add(name)?;
                    outline.processes.push(Lines { name, locations: Vec::new(), edges: Vec::new() });
                }
                Declaration::Event(name) => events.add(name)?,
                Declaration::Variable(_) => {}
                Declaration::Location(it) => outline.processes[processes.position(&it.process)?].locations.push(it),
                Declaration::Edge(it) => {
                    events.position(&it.event)?;
                    outline.processes[processes.position(&it.process)?].edges.push(it);
                }
                Declaration::Sync(participants, span) => {
                    let key = outline.add_sync(participants, *span, &processes, &events)?;
                    if !lines.insert(key) {
                        return Err(Diagnostic::error("this `sync` is declared twice").at(*span));
                    }
                }
            }
        }
        for Lines { name, locations, .. } in &mut outline.processes {
            locations.sort_by_key(|location| !location.is_initial);
            if !locations.first().is_some_and(|first| first.is_initial) {
                let error = Diagnostic::error(format!("`{}` has no initial location", name.text)).at(name.span);
                return Err(error.note("give one of them the attribute `initial:`"));
            }
        }
        Ok(outline)
    }

    /// Gives what tells the line from others.
    fn add_sync(
        &mut self,
        participants: &'d [Participant],
        span: Span,
        processes: &Register,
        events: &Register,
    ) -> Translated<Vec<(usize, usize, Strength)>> {
        let (mut seen, mut key, mut line) = (BTreeSet::new(), Vec::new(), Vec::new());
        for participant @ Participant { process, event, strength } in participants {
            let position = processes.position(process)?;
            if !seen.insert(position) {
                return Err(Diagnostic::error(format!("`{}` takes part twice", process.text)).at(process.span));
            }
            key.push((position, events.position(event)?, *strength));
            let weakest = self.synchronous.entry((position, &event.text)).or_insert(*strength);
            *weakest = (*weakest).max(*strength);
            line.push((position, participant));
        }
        self.syncs.push((line, span));
        Ok(key)
    }
}
