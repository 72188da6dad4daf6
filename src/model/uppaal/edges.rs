//! The locations and edges of a template.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Expr, Statement};
use crate::model::import::{self, Assembler, Bounds, Datum, Entity, Place, Process, Translated, Translator};
use crate::model::{Channel, Direction};
use crate::source::{Diagnostic, limits};
use crate::syntax::ast::{Name, Urgency};
use crate::syntax::code::{Access, Binding, Expression, Form};
use crate::syntax::uppaal::{Edge, Location, LocationKind, Template};

/// A select with more values is no copy for each, if only the update reads it.
const MOST_COPIES_FOR_AN_UPDATE: u64 = 16;

pub struct Graph<'d> {
    template: &'d Template,
    /// The initial one first.
    locations: Vec<(&'d Location, Urgency)>,
    nodes: FxHashMap<&'d str, Node<'d>>,
}

enum Node<'d> {
    Location(Place),
    /// With the edges that leave it.
    BranchPoint(Vec<&'d Edge>),
}

/// One step of one process: an edge, and perhaps one more out of the branch point that it leads to.
struct Path<'d> {
    source: Place,
    edge: &'d Edge,
    branch: Option<&'d Edge>,
    target: Place,
}

impl<'d> Graph<'d> {
    pub fn of(template: &'d Template) -> Translated<Graph<'d>> {
        let mut all = Vec::from_iter(&template.locations);
        all.sort_by_key(|location| location.id.text != template.initial.text);
        let mut graph = Graph { template, locations: Vec::new(), nodes: FxHashMap::default() };
        for location @ Location { id, .. } in all {
            let node = match location.kind {
                LocationKind::BranchPoint => Node::BranchPoint(Vec::new()),
                LocationKind::State(urgency) => {
                    graph.locations.push((location, urgency));
                    Node::Location(Place(graph.locations.len() - 1))
                }
            };
            if graph.nodes.insert(&id.text, node).is_some() {
                return Err(Diagnostic::error(format!("two locations are called `{}`", id.text)).at(id.span));
            }
        }
        for edge in &template.edges {
            if let Some(Node::BranchPoint(branches)) = graph.nodes.get_mut(edge.source.text.as_str()) {
                branches.push(edge);
            }
        }
        graph.place(&template.initial).map(|_| ())?;
        Ok(graph)
    }

    /// A location without a name goes by its id, as in Uppaal's traces.
    pub fn names(&self) -> Vec<Name> {
        let name = |(it, _): &(&Location, _)| {
            it.name.clone().unwrap_or(Name { text: format!("_{}", it.id.text), span: it.id.span })
        };
        self.locations.iter().map(name).collect()
    }

    fn node(&self, id: &Name) -> Translated<&Node<'d>> {
        let unknown = || Diagnostic::error(format!("unknown location `{}`", id.text)).at(id.span);
        self.nodes.get(id.text.as_str()).ok_or_else(|| unknown().suggest(&id.text, self.nodes.keys()))
    }

    fn place(&self, id: &Name) -> Translated<Place> {
        match self.node(id)? {
            Node::Location(place) => Ok(*place),
            Node::BranchPoint(_) => Err(Diagnostic::error("this must be a location, not a branch point").at(id.span)),
        }
    }

    pub fn assemble(&self, assembler: &mut Assembler, process: &Process) -> Translated<()> {
        for (location, urgency) in &self.locations {
            assembler.location(process, *urgency, location.invariant.as_deref())?;
        }
        assembler.starts(process.is_at(Place(0)), Some(process.id), self.template.initial.span);
        for edge in &self.template.edges {
            assembler.translator.spend(0, edge.span)?;
            let source = match self.node(&edge.source)? {
                Node::Location(source) => *source,
                Node::BranchPoint(_) if edge.guard.is_none() && edge.sync.is_none() => {
                    continue;
                }
                Node::BranchPoint(_) => {
                    return Err(Diagnostic::error("an edge out of a branch point has neither a guard nor a channel")
                        .at(edge.span));
                }
            };
            match self.node(&edge.target)? {
                Node::Location(target) => {
                    Path { source, edge, branch: None, target: *target }.assemble(assembler, process)?
                }
                Node::BranchPoint(branches) => branches.iter().try_for_each(|branch| {
                    Path { source, edge, branch: Some(branch), target: self.place(&branch.target)? }
                        .assemble(assembler, process)
                })?,
            }
        }
        Ok(())
    }
}

/// The names of a `select`, with their ranges.
#[derive(Default)]
struct Selects<'d> {
    /// There is a copy of the edge for each combination of these.
    copied: Vec<(&'d Name, Bounds)>,
    /// The update chooses these.
    chosen: Vec<(&'d Name, Bounds)>,
}

impl<'d> Path<'d> {
    fn selects(&self, translator: &mut Translator) -> Translated<Selects<'d>> {
        let (edge, mut selects) = (self.edge, Selects::default());
        if edge.selects.is_empty() {
            return Ok(selects);
        }
        let in_guard = names_in(edge.guard.iter().chain(edge.sync.iter().map(|(channel, _)| channel)).map(|it| &**it));
        let in_update = names_in(edge.updates.iter().map(|it| &**it));
        for binding @ Binding { name, .. } in edge.selects.iter().map(|it| &**it) {
            let bounds = translator.domain(binding)?;
            match (in_guard.contains(name.text.as_str()), in_update.contains(name.text.as_str())) {
                (false, false) => selects.copied.push((name, Bounds { high: bounds.low, ..bounds })),
                (false, true) if bounds.count() > MOST_COPIES_FOR_AN_UPDATE => selects.chosen.push((name, bounds)),
                _ => selects.copied.push((name, bounds)),
            }
        }
        Ok(selects)
    }

    fn assemble(&self, assembler: &mut Assembler, process: &Process) -> Translated<()> {
        let selects = self.selects(&mut assembler.translator)?;
        let ranges = Vec::from_iter(selects.copied.iter().map(|(_, bounds)| *bounds));
        let count = ranges.iter().fold(1u64, |count, range| count.saturating_mul(range.count()));
        if count > limits::TRANSITIONS as u64 {
            let message = format!("this `select` stands for more than the limit of {} edges", limits::TRANSITIONS);
            return Err(Diagnostic::error(message).at(self.edge.selects[0].name.span));
        }
        let onward = self.branch.map_or(Ok(Vec::new()), |branch| whole_update(&mut assembler.translator, branch))?;
        for nth in 0..count {
            let mut edge = assembler.translator.framed(|it| {
                it.spend(8 * ranges.len() as u64, self.edge.span)?;
                for ((name, _), value) in selects.copied.iter().zip(Bounds::combination(&ranges, nth)) {
                    it.names.declare(name, Entity::Data(Datum::Number(Expr::int(value)), Access::Constant))?;
                }
                self.copy(it, process, &selects)
            })?;
            edge.statements.extend_from_slice(&onward);
            assembler.edge(process, edge)?;
        }
        Ok(())
    }

    fn copy(&self, translator: &mut Translator, process: &Process, selects: &Selects) -> Translated<import::Edge> {
        let Path { source, edge, target, .. } = *self;
        let mut guard = translator.guard(edge.guard.as_deref())?;
        let channel = match &edge.sync {
            Some((channel, direction)) if !guard.is_false() => {
                Some((translator.channel(channel, &mut guard)?, *direction))
            }
            _ => None,
        };
        // An edge that can only fault does so without a partner.
        let channel = channel.filter(|_| !guard.is_false());
        let is_urgent = channel.as_ref().is_some_and(|(channel, _)| channel.kind.is_urgent);
        if let (true, Some(span)) = (is_urgent, guard.clock_constraint) {
            return Err(Diagnostic::error("an edge with an urgent channel cannot have a guard on a clock").at(span));
        }
        let label = || format!("{}->{}", process.name_of(source), process.name_of(target));
        let internal = || (Channel { label: label(), indices: Vec::new() }, Direction::Internal);
        let (channel, direction) = channel.map_or_else(internal, |(it, direction)| (it.channel, direction));
        let statements = if guard.is_false() { Vec::new() } else { update(translator, edge, &selects.chosen)? };
        let span = edge.sync.as_ref().map_or(edge.span, |(channel, _)| channel.span);
        Ok(import::Edge { source, target, guard, channel, direction, is_urgent, statements, span })
    }
}

/// The update of `edge`, which first chooses a value for each of these names.
fn update(translator: &mut Translator, edge: &Edge, chosen: &[(&Name, Bounds)]) -> Translated<Vec<Statement>> {
    let mut statements = Vec::new();
    for (name, bounds) in chosen {
        let local = translator.local(&name.text, bounds.ty());
        translator.names.declare(name, Entity::Data(Datum::Number(Expr::from(&local)), Access::Constant))?;
        statements.push(Statement::Choose(local, Some((Expr::int(bounds.low), Expr::int(bounds.high)))));
    }
    statements.append(&mut translator.code(|it| edge.updates.iter().try_for_each(|update| it.effect(update)))?);
    Ok(statements)
}

/// The same with a choice for every name of its `select`.
fn whole_update(translator: &mut Translator, edge: &Edge) -> Translated<Vec<Statement>> {
    let chosen =
        edge.selects.iter().map(|it| Ok((&it.name, translator.domain(it)?))).collect::<Translated<Vec<_>>>()?;
    translator.framed(|it| update(it, edge, &chosen))
}

fn names_in<'d>(expressions: impl Iterator<Item = &'d Expression>) -> FxHashSet<&'d str> {
    let mut names = FxHashSet::default();
    for expression in expressions {
        expression.walk(&mut |part| {
            if let Form::Name(name) = &part.form {
                names.insert(name.as_str());
            }
        });
    }
    names
}
