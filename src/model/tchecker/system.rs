//! Variables, processes and `sync` lines.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::outline::{Lines, Outline, Register};
use crate::logic::Expr;
use crate::model::import::{self, Assembler, Import, Place, Process, Settings, Translated};
use crate::model::{ActionId, AutomatonId, Channel, Direction, Participation, Synchronisation};
use crate::source::Diagnostic;
use crate::syntax::code::Declarator;
use crate::syntax::tchecker::{Declaration, Document, Participant, Strength};

pub fn import(document: &Document, settings: Settings) -> Translated<Import> {
    let outline = Outline::of(document)?;
    if outline.processes.is_empty() {
        return Err(Diagnostic::error("the system has no process").at(document.name.span));
    }
    let mut reader = Reader {
        assembler: Assembler::new(settings),
        events: FxHashMap::default(),
        labels: BTreeMap::new(),
        actions: FxHashMap::default(),
    };
    reader.assembler.translator.warnings.clone_from(&document.warnings);
    let mut events = import::Namespace::default();
    for declaration in &document.declarations {
        match declaration {
            Declaration::Variable(declarator) => reader.variable(declarator)?,
            Declaration::Event(name) => drop(reader.events.insert(&name.text, events.claim_label(&name.text))),
            _ => {}
        }
    }
    outline.processes.iter().try_for_each(|lines| reader.process(lines, &outline))?;
    for (participants, span) in &outline.syncs {
        let participation = |(process, Participant { event, strength, .. }): &(usize, &Participant)| {
            let actions = reader.actions.get(&(AutomatonId(*process), event.text.as_str()));
            Participation { actions: actions.cloned().unwrap_or_default(), strength: *strength }
        };
        let line = Synchronisation(participants.iter().map(participation).collect());
        reader.assembler.translator.spend(line.size(&reader.assembler.network), *span)?;
        reader.assembler.network.synchronisations.push(line);
    }
    let labels = reader.labels.into_iter().map(|(label, places)| (label.to_owned(), Expr::or(places))).collect();
    Ok(Import { labels, ..reader.assembler.finish()? })
}

struct Reader<'a, 'd> {
    assembler: Assembler<'a>,
    /// With the labels of their actions.
    events: FxHashMap<&'d str, String>,
    labels: BTreeMap<&'d str, Vec<Expr>>,
    actions: FxHashMap<(AutomatonId, &'d str), Vec<ActionId>>,
}

impl<'d> Reader<'_, 'd> {
    fn variable(&mut self, declarator: &Declarator) -> Translated<()> {
        let translator = &mut self.assembler.translator;
        let ty = translator.data_type(&declarator.ty, &declarator.dimensions)?;
        let each = translator.initial_value(declarator, ty.dimensions().1)?;
        let span = declarator.value.as_ref().map_or(declarator.name.span, |it| it.span);
        self.assembler.define(declarator, &ty, &ty.filled("", &mut |_, _| Ok(each.clone()))?, span, None)
    }

    fn process(&mut self, lines: &Lines<'d>, outline: &Outline) -> Translated<()> {
        let assembler = &mut self.assembler;
        let spelling = assembler.claim(&lines.name.text);
        let names = &mut assembler.translator.names;
        let outer = names.enter(names.view());
        let process =
            assembler.process(spelling.clone(), None, lines.locations.iter().map(|it| it.name.clone()).collect())?;
        let (mut places, mut starts) = (Register::of("location"), Vec::new());
        for (place, location) in (0..).map(Place).zip(&lines.locations) {
            places.add(&location.name)?;
            assembler.location(&process, location.urgency, location.invariant.as_deref())?;
            starts.extend(location.is_initial.then(|| process.is_at(place)));
            location.labels.iter().for_each(|label| self.labels.entry(label).or_default().push(process.is_at(place)));
        }
        assembler.starts(Expr::or(starts), Some(process.id), lines.locations[0].name.span);
        self.edges(lines, &process, &places, outline)?;
        self.assembler.translator.names.current = outer;
        self.assembler.publish(lines.name, spelling, Vec::new(), vec![process])
    }

    fn edges(&mut self, lines: &Lines<'d>, process: &Process, places: &Register, outline: &Outline) -> Translated<()> {
        for edge in &lines.edges {
            let (source, target) = (Place(places.position(&edge.source)?), Place(places.position(&edge.target)?));
            let direction = match (outline.synchronous.get(&(process.id.0, edge.event.text.as_str())), &edge.guard) {
                (Some(Strength::Weak), Some(guard)) => {
                    let message =
                        format!("`{}` is a weak event of this process, so its edges have no guards", edge.event.text);
                    return Err(Diagnostic::error(message).at(guard.span));
                }
                (Some(_), _) => Direction::Joint,
                (None, _) => Direction::Internal,
            };
            let translator = &mut self.assembler.translator;
            let guard = translator.guard(edge.guard.as_deref())?;
            let statements =
                translator.code(|it| edge.statements.iter().try_for_each(|own| it.statement(own, edge.span)))?;
            let channel = Channel { label: self.events[edge.event.text.as_str()].clone(), indices: Vec::new() };
            let own = import::Edge {
                source,
                target,
                guard,
                channel,
                direction,
                is_urgent: false,
                statements,
                span: edge.span,
            };
            let id = self.assembler.edge(process, own)?;
            self.actions.entry((process.id, &edge.event.text)).or_default().extend(id);
        }
        Ok(())
    }
}
