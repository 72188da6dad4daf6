//! Declarations: a head, its fields, and attributes.

use super::attributes::{constant, guard, range, statement};
use super::grammar::{Node, Parts, Read, Rule};
use super::tree::{Declaration, Document, Edge, Location, Participant, Strength};
use crate::source::{Diagnostic, FileId, Span, limits};
use crate::syntax::ast::{Name, Urgency};
use crate::syntax::code::{self, Access, Base, Declarator, Dimension, Excerpt, Expression, Type};
use crate::syntax::too_long;

pub fn parse(text: &str, file: FileId) -> Result<Document, Vec<Diagnostic>> {
    if let Some((start, _)) = text.match_indices([':', '\n']).nth(limits::TOKENS) {
        return Err(vec![too_long(Span { file, start, end: start + 1 })]);
    }
    let whole = Excerpt::whole(text, file);
    let mut nodes = Parts::of(code::parse(Rule::file, &whole).map_err(|error| vec![error])?);
    let mut reader = Reader { whole: &whole, tokens: 0, warnings: Vec::new() };
    let name = reader.system(nodes.next()).map_err(|error| vec![error])?;
    let (mut declarations, mut errors) = (Vec::new(), Vec::new());
    for node in nodes {
        match reader.declaration(node) {
            Ok(declaration) => declarations.push(declaration),
            Err(_) if errors.len() == limits::ERRORS => break,
            Err(error) => errors.push(error),
        }
    }
    if errors.is_empty() { Ok(Document { name, declarations, warnings: reader.warnings }) } else { Err(errors) }
}

struct Reader<'a> {
    whole: &'a Excerpt,
    tokens: usize,
    warnings: Vec<Diagnostic>,
}

struct Line<'t> {
    head: &'t str,
    fields: Vec<Node<'t>>,
    attributes: Vec<(Name, Excerpt)>,
    /// Without the attributes.
    span: Span,
}

impl<'t> Line<'t> {
    /// `pattern` names them for a message.
    fn fields<const N: usize>(&self, pattern: &str) -> Read<&[Node<'t>; N]> {
        let wrong = |_| Diagnostic::error(format!("write this as `{}:{pattern}`", self.head)).at(self.span);
        self.fields[..].try_into().map_err(wrong)
    }
}

impl Reader<'_> {
    fn line<'t>(&self, node: Node<'t>) -> Line<'t> {
        let mut parts = Parts::of(node);
        let head = parts.required();
        let fields = Vec::from_iter(parts.each(Rule::field));
        let span = self.whole.place(&head).to(self.whole.place(fields.last().unwrap_or(&head)));
        let attributes = parts.flat_map(Parts::of).map(|attribute| {
            let mut parts = Parts::of(attribute);
            let (key, value) = (parts.required(), parts.required());
            let bytes = value.as_span().start()..value.as_span().end();
            (self.word(&key), Excerpt::of(value.as_str(), self.whole.span(bytes)))
        });
        Line { head: head.as_str(), fields, attributes: attributes.collect(), span }
    }

    fn word(&self, node: &Node) -> Name {
        Name { text: node.as_str().to_owned(), span: self.whole.place(node) }
    }

    fn name(&self, field: &Node) -> Read<Name> {
        let error = match &Vec::from_iter(Parts::of(field.clone()))[..] {
            _ if field.as_str().len() > limits::NAME_BYTES => {
                format!("a name is limited to {} bytes", limits::NAME_BYTES)
            }
            [only] if only.as_rule() == Rule::identifier => return Ok(self.word(only)),
            _ => "expected a name".to_owned(),
        };
        Err(Diagnostic::error(error).at(self.whole.place(field)))
    }

    fn integer(&self, field: &Node) -> Read<i64> {
        let error = |_| Diagnostic::error("expected a number that fits in 32 bits").at(self.whole.place(field));
        field.as_str().parse::<i32>().map(i64::from).map_err(error)
    }

    fn system(&mut self, first: Option<Node>) -> Read<Name> {
        match first.map(|node| self.line(node)) {
            Some(line) if line.head == "system" => self.name(&line.fields::<1>("NAME")?[0]),
            other => Err(Diagnostic::error("a TChecker model starts with `system:NAME`")
                .at(other.map_or(self.whole.span(0..0), |line| line.span))),
        }
    }

    fn declaration(&mut self, node: Node) -> Read<Declaration> {
        let line = self.line(node);
        let declaration = match line.head {
            "location" => return self.location(&line).map(Declaration::Location),
            "edge" => return self.edge(&line).map(Declaration::Edge),
            "process" => Declaration::Process(self.name(&line.fields::<1>("NAME")?[0])?),
            "event" => Declaration::Event(self.name(&line.fields::<1>("NAME")?[0])?),
            "clock" => {
                let [size, name] = line.fields("SIZE:NAME")?;
                let ty = Type { base: Base::Clock, access: Access::Variable, span: line.span };
                Declaration::Variable(self.variable(ty, size, name)?)
            }
            "int" => {
                let [size, low, high, start, name] = line.fields("SIZE:MIN:MAX:INIT:NAME")?;
                let ty = range(self.integer(low)?, self.integer(high)?, line.span)?;
                let value = Some(constant(self.integer(start)?, self.whole.place(start))?);
                Declaration::Variable(Declarator { value, ..self.variable(ty, size, name)? })
            }
            "sync" => {
                Declaration::Sync(line.fields.iter().map(|it| self.participant(it)).collect::<Read<_>>()?, line.span)
            }
            _ => return Err(Diagnostic::error("a model has one `system`").at(line.span)),
        };
        line.attributes.iter().for_each(|(key, _)| self.ignore(key, &[]));
        Ok(declaration)
    }

    fn variable(&self, ty: Type, size: &Node, name: &Node) -> Read<Declarator> {
        let dimensions = match self.integer(size)? {
            1 => Vec::new(),
            count => vec![Dimension::Size(constant(count, self.whole.place(size))?)],
        };
        Ok(Declarator { ty, name: self.name(name)?, dimensions, value: None })
    }

    fn participant(&self, field: &Node) -> Read<Participant> {
        let mut parts = Parts::of(field.clone());
        let (Some(process), Some(event)) = (parts.next(), parts.next()) else {
            return Err(Diagnostic::error("write a participant as `PROCESS@EVENT`").at(self.whole.place(field)));
        };
        let strength = parts.next().map_or(Strength::Strong, |_| Strength::Weak);
        Ok(Participant { process: self.word(&process), event: self.word(&event), strength })
    }

    fn location(&mut self, line: &Line) -> Read<Location> {
        let [process, name] = line.fields("PROCESS:NAME")?;
        let (mut is_initial, mut urgency, mut invariants, mut labels) =
            (false, Urgency::Ordinary, Vec::new(), Vec::new());
        for (key, value) in &line.attributes {
            match key.text.as_str() {
                "initial" => is_initial = true,
                "urgent" => urgency = urgency.max(Urgency::Urgent),
                "committed" => urgency = Urgency::Committed,
                "invariant" => invariants.extend(guard(value, &mut self.tokens)?),
                "labels" => {
                    labels.extend(value.text().split(',').map(str::trim).filter(|it| !it.is_empty()).map(String::from))
                }
                _ => self.ignore(key, &["initial", "urgent", "committed", "invariant", "labels"]),
            }
        }
        let invariant = Expression::all(invariants)?;
        Ok(Location { process: self.name(process)?, name: self.name(name)?, is_initial, urgency, invariant, labels })
    }

    fn edge(&mut self, line: &Line) -> Read<Edge> {
        let [process, source, target, event] = line.fields("PROCESS:FROM:TO:EVENT")?.each_ref().map(|it| self.name(it));
        let (mut guards, mut statements) = (Vec::new(), Vec::new());
        for (key, value) in &line.attributes {
            match key.text.as_str() {
                "provided" => guards.extend(guard(value, &mut self.tokens)?),
                "do" => statements.extend(statement(value, &mut self.tokens)?),
                _ => self.ignore(key, &["provided", "do"]),
            }
        }
        let (guard, span) = (Expression::all(guards)?, line.span);
        Ok(Edge { process: process?, source: source?, target: target?, event: event?, guard, statements, span })
    }

    fn ignore(&mut self, key: &Name, known: &[&str]) {
        let warning = Diagnostic::warning(format!("the attribute `{}` has no meaning here", key.text));
        if self.warnings.len() < limits::WARNINGS && self.warnings.iter().all(|it| it.message != warning.message) {
            self.warnings.push(warning.at(key.span).suggest(&key.text, known));
        }
    }
}
