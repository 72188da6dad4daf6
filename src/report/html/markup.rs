//! Documents as HTML. Every text passes through [`Escaped`], so that nothing in a model can become markup.

use std::fmt::{self, Write};

use crate::report::text::diagnostics::file_and_line;
use crate::report::text::words::shorten;
use crate::report::{Block, Cell, Document, Table, Tone};
use crate::source::{Sources, Span, visible};

/// In characters, of a marked span and of the text on each side of it.
const LONGEST_EXCERPT: usize = 400;

/// Safe as the content of an element, and in an attribute between double quotes.
pub struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        visible(self.0).chars().try_for_each(|letter| match letter {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            _ => f.write_char(letter),
        })
    }
}

pub(super) fn class(tone: Tone) -> &'static str {
    match tone {
        Tone::Plain => "plain",
        Tone::Good => "good",
        Tone::Bad => "bad",
        Tone::Doubtful => "doubtful",
        Tone::Faint => "faint",
    }
}

/// What stands between backticks becomes code.
pub(super) fn prose(text: &str) -> String {
    let pieces = text.split('`').map(Escaped).enumerate();
    pieces
        .map(|(number, piece)| if number % 2 == 0 { piece.to_string() } else { format!("<code>{piece}</code>") })
        .collect()
}

pub(super) fn element(tag: &str, cell: &Cell) -> String {
    match cell.tone {
        Tone::Plain => format!("<{tag}>{}</{tag}>", prose(&cell.text)),
        tone => format!(r#"<{tag} class="{}">{}</{tag}>"#, class(tone), prose(&cell.text)),
    }
}

/// A part that is closed until the reader opens it. `content` is markup.
pub(super) fn folded(summary: &str, content: &str) -> String {
    format!("<details><summary>{}</summary>{content}</details>\n", prose(summary))
}

/// Stands for the `spare` rows inside a `folded` element, which the script hides until the button is pressed.
pub(super) fn fold_remark(what: &str) -> String {
    format!(r#"Not shown: {}. <button class="on-screen">Show</button>"#, Escaped(what))
}

/// `run` gives the markup for the block that stands for a run.
pub(super) fn render(document: &Document, sources: &Sources, run: impl Fn(&crate::states::Run) -> String) -> String {
    let block = |block: &Block| match block {
        Block::Heading(cell) | Block::Subheading(cell) => element("h3", cell),
        Block::Paragraph(text) => format!("<p>{}</p>", prose(text)),
        Block::Code(code) => format!("<pre>{}</pre>", Escaped(code)),
        Block::Table(rows) => table(rows),
        Block::Timeline(_, steps) => run(steps),
        Block::Excerpt(labels) => excerpt(sources, labels),
        Block::Gap => "\n".to_owned(),
    };
    document.blocks.iter().map(block).collect()
}

/// The line of each span, with the span marked.
fn excerpt(sources: &Sources, labels: &[(Span, String)]) -> String {
    let lines = labels.iter().enumerate().map(|(position, (span, remark))| {
        let text = &sources.file(span.file).text;
        let before = text[..span.start].rsplit('\n').next().filter(|before| before.len() < LONGEST_EXCERPT);
        let after = text[span.end..].split('\n').next().unwrap_or_default();
        let place = format!("{}{}{remark}", file_and_line(sources, *span), if remark.is_empty() { "" } else { ": " });
        format!(
            r#"{}<pre>{}<mark class="{}">{}</mark>{}</pre>"#,
            if remark.is_empty() && position > 0 {
                String::new()
            } else {
                format!("<small>{}</small>", Escaped(&place))
            },
            Escaped(before.map_or("…", |before| if position == 0 { before.trim_start() } else { before })),
            class(if position == 0 { Tone::Bad } else { Tone::Plain }),
            Escaped(&shorten(&sources.written(*span), LONGEST_EXCERPT)),
            Escaped(&shorten(after, LONGEST_EXCERPT)),
        )
    });
    format!(r#"<div class="excerpt">{}</div>"#, lines.collect::<String>())
}

fn table(table: &Table) -> String {
    let titles: String = table.titles.iter().map(|title| element("th", &Cell::plain(title))).collect();
    let head = if titles.is_empty() { titles } else { format!("<thead><tr>{titles}</tr></thead>") };
    let row =
        |cells: &Vec<Cell>| format!("<tr>{}</tr>", cells.iter().map(|cell| element("td", cell)).collect::<String>());
    format!(r#"<table class="facts">{head}<tbody>{}</tbody></table>"#, table.rows.iter().map(row).collect::<String>())
}
