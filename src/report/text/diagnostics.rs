//! Diagnostics and excerpts of source, drawn by codespan-reporting.

use std::collections::BTreeMap;

use codespan_reporting::diagnostic::{self as codespan, Label, LabelStyle};
use codespan_reporting::files::SimpleFiles;
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{self, Config};

use super::words::shorten;
use super::wrap::WIDTH;
use crate::source::{Diagnostic, Severity, Sources, Span, visible};

/// A longer line would flood the terminal, so a place in one is named instead of drawn.
const LONGEST_LINE: usize = 400;
const LONGEST_QUOTE: usize = 40;
/// The room that the indentation and the line numbers of an excerpt take.
const GUTTER: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Off,
    Ansi,
}

/// Ends in an empty line if it has an excerpt or notes.
pub fn diagnostic(sources: &Sources, diagnostic: &Diagnostic, colour: Colour) -> String {
    let mut files = SimpleFiles::new();
    let mut ids = BTreeMap::new();
    let mut drawn = codespan::Diagnostic::new(match diagnostic.severity {
        Severity::Error => codespan::Severity::Error,
        Severity::Warning => codespan::Severity::Warning,
        Severity::Note => codespan::Severity::Note,
    });
    for (position, (span, remark)) in diagnostic.labels.iter().enumerate() {
        let file = sources.file(span.file);
        if has_long_line(&file.text, *span) {
            drawn.notes.push(place(sources, *span, remark));
            continue;
        }
        let id = *ids.entry(span.file).or_insert_with(|| files.add(visible(&file.name), visible(&file.text)));
        let style = if position == 0 { LabelStyle::Primary } else { LabelStyle::Secondary };
        drawn.labels.push(Label::new(style, id, span.start..span.end).with_message(visible(remark)));
    }
    let mut drawn = drawn.with_message(visible(&diagnostic.message)).with_notes(diagnostic.notes.clone());
    drawn.notes.iter_mut().for_each(|note| *note = visible(note).into_owned());
    let mut buffer = if colour == Colour::Ansi { Buffer::ansi() } else { Buffer::no_color() };
    match term::emit_to_write_style(&mut buffer, &Config::default(), &files, &drawn) {
        Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
        Err(_) => format!("{}\n", visible(&diagnostic.message)),
    }
}

/// The labelled lines, without a headline. If the main remark would pass the margin, it goes below them.
pub fn excerpt(sources: &Sources, labels: &[(Span, String)], colour: Colour) -> String {
    let mut shown = Diagnostic { labels: labels.to_vec(), ..Diagnostic::error("") };
    if let Some((span, remark)) = shown.labels.first_mut()
        && GUTTER + sources.position(Span { start: span.end, ..*span }).column + remark.len() > WIDTH
    {
        shown.notes.push(std::mem::take(remark));
    }
    diagnostic(sources, &shown, colour).split_once('\n').map_or("", |(_, lines)| lines.trim_end()).to_owned()
}

/// `stream.dta:12`
pub fn file_and_line(sources: &Sources, span: Span) -> String {
    format!("{}:{}", sources.file(span.file).name, sources.position(span).line)
}

fn place(sources: &Sources, span: Span, remark: &str) -> String {
    let quoted = shorten(sources.text(span).lines().next().unwrap_or_default(), LONGEST_QUOTE);
    let colon = if remark.is_empty() { "" } else { ": " };
    format!("at {}:{}, `{quoted}`{colon}{remark}", file_and_line(sources, span), sources.position(span).column)
}

fn has_long_line(text: &str, span: Span) -> bool {
    let start = text[..span.start].rfind('\n').unwrap_or(0);
    let end = text[span.end..].find('\n').map_or(text.len(), |offset| span.end + offset);
    text[start..end].lines().any(|line| line.chars().nth(LONGEST_LINE).is_some())
}
