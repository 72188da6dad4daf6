//! The textual format XTA, whose items also fill the `declaration` and `system` elements of XML.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::reader::{Node, Parts, Read, Reader, Rule, Tally};
use super::tree::{Document, Edge, Instantiation, Item, Location, LocationKind, Template};
use crate::source::{Diagnostic, FileId, Severity, Span};
use crate::syntax::ast::{Direction, Name, Urgency};
use crate::syntax::code::{Binding, Excerpt, Operand};

pub fn parse_xta(text: &str, file: FileId) -> Result<Document, Vec<Diagnostic>> {
    let mut tally = Tally::default();
    let items = tally.read(Rule::items, &Excerpt::whole(text, file), |reader, parts| reader.items(parts));
    let end = Span { file, start: text.trim_end().len(), end: text.trim_end().len() };
    Ok(Document { items: items.map_err(|error| vec![error])?, queries: Vec::new(), warnings: tally.warnings, end })
}

/// What only Uppaal's statistical and game engines heed.
#[derive(Clone, Copy)]
pub enum Ignored {
    Rate,
    Weight,
    Control,
}

impl Ignored {
    pub fn note(self, span: Span) -> Diagnostic {
        let message = match self {
            Ignored::Rate => "exponential rates play no part: every delay that the invariants allow is possible",
            Ignored::Weight => "probabilities play no part: each branch is a free choice",
            Ignored::Control => "an uncontrollable edge is read as any other edge",
        };
        Diagnostic::new(Severity::Note, message).at(span)
    }
}

impl Reader<'_> {
    pub fn items(&mut self, parts: Parts) -> Read<Vec<Item>> {
        let mut items = Vec::new();
        for node in parts {
            let span = self.span(&node);
            match node.as_rule() {
                Rule::process => items.push(self.process(Parts::of(node))?),
                Rule::system => items.push(Item::System(levels(Parts::of(node), |it| Ok(self.name(&it)))?, span)),
                Rule::priorities => {
                    let channel = |it: Node| (it.as_rule() == Rule::channel).then(|| self.operand(it)).transpose();
                    items.push(Item::Priorities(levels(Parts::of(node).skip(1), channel)?, span));
                }
                Rule::instantiation => {
                    let mut parts = Parts::of(node);
                    items.push(Item::Instantiation(Instantiation {
                        name: self.name(&parts.required()),
                        parameters: self.parameters(parts.optional(Rule::parameters))?,
                        template: self.name(&parts.required()),
                        arguments: self.list(parts.required())?,
                    }));
                }
                Rule::remark => {}
                _ => items.extend(self.declarations(node)?.into_iter().map(Item::Declaration)),
            }
        }
        Ok(items)
    }

    fn process(&mut self, mut parts: Parts) -> Read<Item> {
        let known = self.warnings.len();
        let name = self.name(&parts.required());
        let parameters = self.parameters(parts.optional(Rule::parameters))?;
        let (mut declarations, mut locations, mut marks) = (Vec::new(), Vec::new(), Vec::new());
        let initial = loop {
            let node = parts.required();
            match node.as_rule() {
                Rule::name => break self.name(&node),
                Rule::state => locations.push(self.state(Parts::of(node))?),
                Rule::marked => marks.push(Parts::of(node)),
                _ => declarations.extend(self.declarations(node)?),
            }
        };
        self.mark(&mut locations, marks)?;
        let mut edges: Vec<Edge> = Vec::new();
        for node in parts {
            edges.push(self.edge(node, edges.last().map(|last| &last.source))?);
        }
        let warnings = self.warnings.split_off(known);
        Ok(Item::Template(
            name,
            Ok(Template { parameters, declarations, locations, initial, edges, drawing: None, warnings }),
        ))
    }

    fn state(&mut self, mut parts: Parts) -> Read<Location> {
        let id = self.name(&parts.required());
        let invariant = self.conjunction(parts.optional(Rule::list))?;
        self.note(parts.next(), Ignored::Rate);
        Ok(Location { name: Some(id.clone()), id, invariant, kind: LocationKind::State(Urgency::Ordinary) })
    }

    fn note(&mut self, node: Option<Node>, ignored: Ignored) {
        let note = node.map(|node| ignored.note(self.span(&node)));
        self.warnings.extend(note);
    }

    /// Applies the `commit`, `urgent` and `branchpoint` lines.
    fn mark(&self, locations: &mut Vec<Location>, marks: Vec<Parts>) -> Read<()> {
        let positions: FxHashMap<String, usize> = locations.iter().map(|it| it.id.text.clone()).zip(0..).collect();
        for mut parts in marks {
            let word = parts.required().as_rule();
            for id in parts.map(|it| self.name(&it)) {
                if word == Rule::branchpoint {
                    locations.push(Location { id, name: None, invariant: None, kind: LocationKind::BranchPoint });
                    continue;
                }
                let unknown = || Diagnostic::error(format!("unknown location `{}`", id.text)).at(id.span);
                let position = positions.get(&id.text).ok_or_else(|| unknown().suggest(&id.text, positions.keys()))?;
                if let LocationKind::State(urgency) = &mut locations[*position].kind {
                    *urgency = (*urgency).max(if word == Rule::commit { Urgency::Committed } else { Urgency::Urgent });
                }
            }
        }
        Ok(())
    }

    fn edge(&mut self, node: Node, last_source: Option<&Name>) -> Read<Edge> {
        let whole = self.span(&node);
        let mut parts = Parts::of(node);
        let source = parts.optional(Rule::name).map(|it| self.name(&it)).or(last_source.cloned());
        let source = source.ok_or_else(|| Diagnostic::error("the first edge must name its source").at(whole))?;
        self.note(Some(parts.required()).filter(|arrow| arrow.as_rule() == Rule::uncontrollable), Ignored::Control);
        let target = self.name(&parts.required());
        let edge = Edge {
            span: whole.to(target.span),
            source,
            target,
            selects: self.selects(parts.optional(Rule::selects))?,
            guard: self.conjunction(parts.optional(Rule::guard).map(|it| Parts::of(it).required()))?,
            sync: self.sync(parts.optional(Rule::sync))?,
            updates: self.updates(parts.optional(Rule::update).map(|it| Parts::of(it).required()))?,
        };
        self.note(parts.next(), Ignored::Weight);
        Ok(edge)
    }

    pub fn selects(&mut self, node: Option<Node>) -> Read<Vec<Arc<Binding>>> {
        node.into_iter().flat_map(Parts::of).map(|it| self.binding(it)).collect()
    }

    pub fn sync(&mut self, node: Option<Node>) -> Read<Option<(Operand, Direction)>> {
        let Some(mut parts) = node.map(Parts::of) else { return Ok(None) };
        let channel = self.expression(parts.required())?;
        Ok(Some((channel, parts.optional(Rule::output).map_or(Direction::Input, |_| Direction::Output))))
    }

    pub fn updates(&mut self, list: Option<Node>) -> Read<Vec<Operand>> {
        list.map_or(Ok(Vec::new()), |list| self.list(list))
    }
}

/// A list that `<` divides into levels.
fn levels<'t, T>(
    nodes: impl Iterator<Item = Node<'t>>,
    mut read: impl FnMut(Node<'t>) -> Read<T>,
) -> Read<Vec<Vec<T>>> {
    let (mut levels, mut level) = (Vec::new(), Vec::new());
    for node in nodes {
        match node.as_rule() {
            Rule::below => levels.push(std::mem::take(&mut level)),
            _ => level.push(read(node)?),
        }
    }
    levels.push(level);
    Ok(levels)
}
