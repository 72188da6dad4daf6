//! Uppaal's XML format.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::items::Ignored;
use super::markup::{Element, Markup};
use super::queries::stated_query;
use super::reader::{Parts, Read, Reader, Rule, Tally};
use super::refusals::{EXTERNAL, refusal};
use super::tree::{Document, Edge, Item, Location, LocationKind, Template};
use crate::source::{Diagnostic, FileId, limits};
use crate::syntax::ast::{Name, Urgency};
use crate::syntax::code::{Expression, Operand, tokens};
use crate::syntax::drawing::{Arrow, Caption, Drawing, Spot};

/// The kinds of label that bear on the meaning.
const CODE: [&str; 5] = ["invariant", "select", "guard", "synchronisation", "assignment"];

pub fn parse_xml(text: &str, file: FileId) -> Result<Document, Vec<Diagnostic>> {
    let markup = Markup::parse(text, file).map_err(|error| vec![error])?;
    let root = markup.root();
    if root.tag() != "nta" {
        let error = Diagnostic::error("this XML is no Uppaal model").label(root.span(), "a model starts with `<nta>`");
        return Err(vec![error]);
    }
    let mut reader = XmlReader::default();
    let (mut items, mut queries) = (Vec::new(), Vec::new());
    for element in root.elements() {
        match element.tag() {
            "declaration" | "instantiation" | "system" => {
                items.extend(reader.code(element, Rule::items, |reader, parts| reader.items(parts)));
            }
            "template" => items.extend(reader.named_template(element)),
            "lsc" => reader.errors.push(refusal("live sequence charts", element.span())),
            "imports" if element.text().is_ok_and(|it| !it.text().trim().is_empty()) => {
                reader.errors.push(refusal(EXTERNAL, element.span()));
            }
            "queries" => {
                for formula in element.children("query").flat_map(|query| query.children("formula")) {
                    let text = reader.noted(formula.text());
                    queries.extend(text.and_then(|text| stated_query(&text, &mut reader.tally)));
                }
            }
            _ => {}
        }
    }
    if !reader.errors.is_empty() {
        return Err(reader.errors);
    }
    Ok(Document { items, queries, warnings: reader.tally.warnings, end: root.child("system").unwrap_or(root).span() })
}

/// Goes on after an error, so that one run finds several.
#[derive(Default)]
struct XmlReader {
    tally: Tally,
    errors: Vec<Diagnostic>,
}

impl XmlReader {
    fn noted<T>(&mut self, result: Read<T>) -> Option<T> {
        result.map_err(|error| self.errors.extend((self.errors.len() < limits::ERRORS).then_some(error))).ok()
    }

    fn code<T: Default>(
        &mut self,
        element: Element,
        rule: Rule,
        build: impl FnOnce(&mut Reader, Parts) -> Read<T>,
    ) -> T {
        let result = element.text().and_then(|text| self.tally.read(rule, &text, build));
        self.noted(result).unwrap_or_default()
    }

    /// `None` if it has none, or a blank one.
    fn name(&mut self, element: Element) -> Option<Name> {
        let text = self.noted(element.child("name")?.text())?;
        let name = Name { text: text.text().trim().to_owned(), span: text.trimmed_span() };
        self.noted(text.check_limits(&mut 0))?;
        (!name.text.is_empty()).then_some(name)
    }

    fn named_template(&mut self, element: Element) -> Option<Item> {
        let name = self.name(element)?;
        let (outer, known) = (std::mem::take(&mut self.errors), self.tally.warnings.len());
        let template = self.template(element);
        let (errors, warnings) = (std::mem::replace(&mut self.errors, outer), self.tally.warnings.split_off(known));
        let template = template.filter(|_| errors.is_empty()).map(|template| Template { warnings, ..template });
        Some(Item::Template(name, template.ok_or(errors)))
    }

    fn template(&mut self, element: Element) -> Option<Template> {
        let (mut parameters, mut declarations) = (Vec::new(), Vec::new());
        let (mut locations, mut edges) = (Vec::new(), Vec::new());
        for child in element.elements() {
            match child.tag() {
                "parameter" => parameters.extend(
                    self.code(child, Rule::parameter_text, |reader, mut parts| reader.parameters(parts.next())),
                ),
                "declaration" => declarations.extend(self.code(child, Rule::locals, |reader, parts| {
                    parts.map(|part| reader.declarations(part)).collect::<Read<Vec<_>>>()
                })),
                "location" | "branchpoint" => locations.extend(self.location(child)),
                "transition" => edges.extend(self.edge(child)),
                _ => {}
            }
        }
        let initial = self.reference(element, "init")?;
        let drawing = drawing(element, &initial).map(Arc::new);
        let declarations = declarations.into_iter().flatten().collect();
        Some(Template { parameters, declarations, locations, initial, edges, drawing, warnings: Vec::new() })
    }

    /// The location that the one child with this tag refers to.
    fn reference(&mut self, element: Element, tag: &str) -> Option<Name> {
        let fault =
            |count| Diagnostic::error(format!("this `{}` has {count} `{tag}`", element.tag())).at(element.span());
        self.noted(match Vec::from_iter(element.children(tag))[..] {
            [only] => only.required("ref"),
            [] => Err(fault("no")),
            _ => Err(fault("more than one")),
        })
    }

    fn location(&mut self, element: Element) -> Option<Location> {
        let kind = kind_of(element);
        let invariant = self.conjunction(element, "invariant");
        self.note_label(element, "exponentialrate", Ignored::Rate);
        if kind == LocationKind::BranchPoint {
            self.tally.warnings.push(Ignored::Weight.note(element.span()));
        }
        Some(Location { id: self.noted(element.required("id"))?, name: self.name(element), invariant, kind })
    }

    fn edge(&mut self, element: Element) -> Option<Edge> {
        if element.attribute("controllable") == Some("false") {
            self.tally.warnings.push(Ignored::Control.note(element.span()));
        }
        let (mut selects, mut syncs, mut updates) = (Vec::new(), Vec::new(), Vec::new());
        for label in labels(element, "select") {
            selects.extend(self.code(label, Rule::select_text, |reader, mut parts| reader.selects(parts.next())));
        }
        let guard = self.conjunction(element, "guard");
        for label in labels(element, "synchronisation") {
            syncs.extend(self.code(label, Rule::sync_text, |reader, mut parts| reader.sync(parts.next())));
        }
        for label in labels(element, "assignment") {
            updates.extend(self.code(label, Rule::list_text, |reader, mut parts| reader.updates(parts.next())));
        }
        if let Some((second, _)) = syncs.get(1) {
            self.noted::<()>(Err(Diagnostic::error("an edge has one synchronisation at most").at(second.span)));
        }
        let (source, target) = (self.reference(element, "source")?, self.reference(element, "target")?);
        Some(Edge { source, target, selects, guard, sync: syncs.pop(), updates, span: element.span() })
    }

    fn conjunction(&mut self, element: Element, kind: &str) -> Option<Operand> {
        let read = |label| self.code(label, Rule::list_text, |reader, mut parts| reader.conjunction(parts.next()));
        let all = Expression::all(labels(element, kind).filter_map(read).collect());
        self.noted(all)?
    }

    fn note_label(&mut self, element: Element, kind: &str, ignored: Ignored) {
        let stated =
            labels(element, kind).filter_map(|it| it.text().ok()).find(|it| tokens(it.text()).next().is_some());
        self.tally.warnings.extend(stated.map(|text| ignored.note(text.trimmed_span())));
    }
}

fn labels<'d>(element: Element<'d>, kind: &str) -> impl Iterator<Item = Element<'d>> {
    // The American spelling comes from programs that write this format, and must not pass for a comment.
    let is_of_kind = move |own: &str| own.trim().replace("synchronization", "synchronisation") == kind;
    element.children("label").filter(move |label| label.attribute("kind").is_some_and(is_of_kind))
}

fn kind_of(element: Element) -> LocationKind {
    match element.tag() {
        "branchpoint" => LocationKind::BranchPoint,
        _ if element.child("committed").is_some() => LocationKind::State(Urgency::Committed),
        _ if element.child("urgent").is_some() => LocationKind::State(Urgency::Urgent),
        _ => LocationKind::State(Urgency::Ordinary),
    }
}

/// `None` unless every location has a place of its own.
fn drawing(template: Element, initial: &Name) -> Option<Drawing> {
    let captions = |element: Element| {
        let shown = element.child("name").into_iter().chain(CODE.into_iter().flat_map(|kind| labels(element, kind)));
        let caption =
            |it: Element| Some(Caption { text: it.text().ok()?.text().trim().to_owned(), corner: it.point() });
        shown.filter_map(caption).filter(|caption| !caption.text.is_empty()).collect()
    };
    let (mut drawing, mut positions, mut taken) = (Drawing::default(), FxHashMap::default(), FxHashMap::default());
    for element in template.elements().filter(|it| matches!(it.tag(), "location" | "branchpoint")) {
        let (id, centre) = (element.attribute("id")?.trim(), element.point()?);
        positions.insert(id, drawing.spots.len());
        taken.insert((centre.x, centre.y), id).is_none().then_some(())?;
        let is_initial = id == initial.text;
        drawing.spots.push(Spot { centre, kind: kind_of(element), is_initial, captions: captions(element) });
    }
    for element in template.children("transition") {
        let end = |tag| positions.get(element.child(tag)?.attribute("ref")?.trim()).copied();
        let bends = element.children("nail").filter_map(Element::point).collect();
        drawing.arrows.push(Arrow { from: end("source")?, to: end("target")?, bends, captions: captions(element) });
    }
    Some(drawing)
}
