//! XML as such: the tree of elements, and the text in them with the place of each character.

use roxmltree::{Document, Node, ParsingOptions};

use crate::source::{Diagnostic, FileId, Span, limits};
use crate::syntax::ast::Name;
use crate::syntax::code::Excerpt;
use crate::syntax::drawing::Point;

pub struct Markup<'t> {
    document: Document<'t>,
    origin: Origin,
}

/// Where the text that the XML parser sees begins. Blanks before it are forgiven.
#[derive(Clone, Copy)]
struct Origin {
    file: FileId,
    offset: usize,
}

impl Origin {
    fn span(self, bytes: std::ops::Range<usize>) -> Span {
        Span { file: self.file, start: self.offset + bytes.start, end: self.offset + bytes.end }
    }
}

impl<'t> Markup<'t> {
    /// A document type is skipped, and nothing that it names is fetched.
    pub fn parse(whole: &'t str, file: FileId) -> Result<Markup<'t>, Diagnostic> {
        let text = whole.trim_start();
        let origin = Origin { file, offset: whole.len() - text.len() };
        check_tags(text, origin)?;
        let options = ParsingOptions { allow_dtd: true, nodes_limit: limits::TOKENS as u32, entity_resolver: None };
        let document = Document::parse_with_options(text, options).map_err(|error| malformed(&error, text, origin))?;
        Ok(Markup { document, origin })
    }

    pub fn root(&self) -> Element<'_> {
        Element { node: self.document.root_element(), origin: self.origin }
    }
}

/// Refuses what could make a small file take much time, memory or stack.
fn check_tags(text: &str, origin: Origin) -> Result<(), Diagnostic> {
    let (mut depth, mut at) = (0usize, 0);
    while let Some(start) = text[at..].find('<').map(|found| at + found) {
        let rest = &text[start..];
        if rest.starts_with("<!ENTITY") {
            let error = Diagnostic::error("dta does not expand entities that a file declares");
            return Err(error.at(origin.span(start..start + "<!ENTITY".len())).note("write their text in their place"));
        }
        let length = match skipped(rest) {
            Some(length) => length,
            None if rest.starts_with("<!") => 1,
            None => {
                let tag = &rest[..tag_length(rest)];
                if tag.starts_with("</") {
                    depth = depth.saturating_sub(1);
                } else if !tag.ends_with("/>") {
                    depth += 1;
                }
                if tag.matches('=').count() > limits::PARAMETERS {
                    let message = format!("an element is limited to {} attributes", limits::PARAMETERS);
                    return Err(Diagnostic::error(message).at(origin.span(start..start + 1)));
                }
                tag.len()
            }
        };
        if depth > limits::NESTING {
            return Err(Excerpt::too_deep(origin.span(start..start + 1)));
        }
        at = start + length;
    }
    Ok(())
}

/// The length of the comment, instruction or CDATA section that `text` starts with.
fn skipped(text: &str) -> Option<usize> {
    let kinds = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
    let (open, close) = kinds.into_iter().find(|(open, _)| text.starts_with(open))?;
    Some(text[open.len()..].find(close).map_or(text.len(), |inside| open.len() + inside + close.len()))
}

/// The length of the tag that `text` starts with. A `>` in quotes does not end it.
fn tag_length(text: &str) -> usize {
    let mut quote = None;
    let end = text.bytes().position(|byte| {
        match (quote, byte) {
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && byte == b'>'
    });
    end.map_or(text.len(), |end| end + 1)
}

fn malformed(error: &roxmltree::Error, text: &str, origin: Origin) -> Diagnostic {
    use roxmltree::Error::{NodesLimitReached, UnclosedRootNode, UnexpectedEndOfStream};
    let position = error.pos();
    let at = if matches!(error, UnclosedRootNode | UnexpectedEndOfStream) {
        text.trim_end().len()
    } else {
        let line: usize = text.split_inclusive('\n').take(position.row as usize - 1).map(str::len).sum();
        line + text[line..].chars().take(position.col as usize - 1).map(char::len_utf8).sum::<usize>()
    };
    let cause = match error {
        NodesLimitReached => return crate::syntax::too_long(origin.span(0..0)),
        _ => error.to_string().replace(&format!(" at {position}"), ""),
    };
    Diagnostic::error(format!("this is not well-formed XML: {cause}")).at(origin.span(at..at))
}

#[derive(Clone, Copy)]
pub struct Element<'d> {
    node: Node<'d, 'd>,
    origin: Origin,
}

impl<'d> Element<'d> {
    pub fn tag(self) -> &'d str {
        self.node.tag_name().name()
    }

    pub fn elements(self) -> impl Iterator<Item = Element<'d>> {
        self.node.children().filter(Node::is_element).map(move |node| Element { node, ..self })
    }

    pub fn children(self, tag: &str) -> impl Iterator<Item = Element<'d>> {
        self.elements().filter(move |child| child.tag() == tag)
    }

    pub fn child(self, tag: &str) -> Option<Element<'d>> {
        self.children(tag).next()
    }

    pub fn attribute(self, name: &str) -> Option<&'d str> {
        self.node.attribute(name)
    }

    /// The value of an attribute that must be there.
    pub fn required(self, name: &str) -> Result<Name, Diagnostic> {
        let missing = || Diagnostic::error(format!("this `{}` has no `{name}`", self.tag())).at(self.span());
        let attribute = self.node.attribute_node(name).ok_or_else(missing)?;
        Ok(Name { text: attribute.value().trim().to_owned(), span: self.origin.span(attribute.range()) })
    }

    pub fn point(self) -> Option<Point> {
        let coordinate = |name| self.attribute(name)?.trim().parse::<f64>().ok().map(|it| it as i32);
        Some(Point { x: coordinate("x")?, y: coordinate("y")? })
    }

    /// That of its start tag.
    pub fn span(self) -> Span {
        let start = self.node.range().start;
        self.origin.span(start..start + tag_length(self.source()))
    }

    fn source(self) -> &'d str {
        &self.node.document().input_text()[self.node.range()]
    }

    /// Its text. The XML parser gives the same, but does not tell where each character was.
    pub fn text(self) -> Result<Excerpt, Diagnostic> {
        if let Some(inner) = self.elements().next() {
            let error = Diagnostic::error(format!("`{}` holds text, not elements", self.tag()));
            return Err(error.at(inner.span()).note("write `&lt;` for `<`"));
        }
        let tag = self.span();
        let (mut rest, mut at) = (&self.source()[tag.end - tag.start..], tag.end);
        let mut excerpt = Excerpt::of("", Span { start: at, ..tag });
        while !rest.is_empty() && !rest.starts_with("</") {
            let length = if let Some(length) = skipped(rest) {
                if let Some(data) = rest[..length].strip_prefix("<![CDATA[").and_then(|it| it.strip_suffix("]]>")) {
                    let end = at + length - "]]>".len();
                    excerpt.push(data, end - data.len()..end);
                }
                length
            } else if let Some((entity, _)) = rest.strip_prefix('&').and_then(|it| it.split_once(';')) {
                let length = entity.len() + 2;
                excerpt.push(character(entity).encode_utf8(&mut [0; 4]), at..at + length);
                length
            } else {
                let length =
                    rest.bytes().skip(1).position(|it| matches!(it, b'<' | b'&')).map_or(rest.len(), |it| it + 1);
                excerpt.push(&rest[..length], at..at + length);
                length
            };
            (rest, at) = (&rest[length..], at + length);
        }
        Ok(excerpt)
    }
}

/// What stands between `&` and `;`, which the XML parser has accepted.
fn character(entity: &str) -> char {
    let code = match entity {
        "lt" => return '<',
        "gt" => return '>',
        "amp" => return '&',
        "quot" => return '"',
        "apos" => return '\'',
        _ => match entity.strip_prefix("#x") {
            Some(digits) => u32::from_str_radix(digits, 16),
            None => entity.trim_start_matches('#').parse(),
        },
    };
    match code.ok().and_then(char::from_u32) {
        Some('\r') => '\n',
        other => other.unwrap_or(char::REPLACEMENT_CHARACTER),
    }
}
