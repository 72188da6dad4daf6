//! Documents as text for a terminal.

use unicode_width::UnicodeWidthStr;

use super::diagnostics::excerpt;
use super::wrap::{self, WIDTH};
use super::{Block, Cell, Colour, Document, Table, Tone};
use crate::source::{Sources, visible};

/// The last column of a table gets this much, however wide the others are.
const NARROWEST_COLUMN: usize = 40;
const INDENT: &str = "  ";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Weight {
    Normal,
    Bold,
}

impl Colour {
    fn paint(self, text: &str, tone: Tone, weight: Weight) -> String {
        let text = visible(text);
        let hue = match tone {
            Tone::Plain => None,
            Tone::Good => Some("32"),
            Tone::Bad => Some("31"),
            Tone::Doubtful => Some("33"),
            Tone::Faint => Some("2"),
        };
        let codes: Vec<&str> = (weight == Weight::Bold).then_some("1").into_iter().chain(hue).collect();
        if self == Colour::Off || codes.is_empty() || text.is_empty() {
            return text.into_owned();
        }
        format!("\x1b[{}m{text}\x1b[0m", codes.join(";"))
    }
}

impl Document {
    pub fn to_text(&self, sources: &Sources, colour: Colour) -> String {
        let mut text = String::new();
        for block in &self.blocks {
            let (depth, lines) = match block {
                Block::Heading(cell) => (0, vec![colour.paint(&cell.text, cell.tone, Weight::Bold)]),
                Block::Subheading(cell) => (1, vec![colour.paint(&cell.text, cell.tone, Weight::Bold)]),
                Block::Paragraph(prose) => (1, wrap::prose(&visible(prose), WIDTH - INDENT.len())),
                Block::Code(code) => (2, visible(code).lines().map(str::to_owned).collect()),
                Block::Table(table) | Block::Timeline(table, _) => (2, table_lines(table, colour)),
                Block::Excerpt(labels) => (1, excerpt(sources, labels, colour).lines().map(str::to_owned).collect()),
                Block::Gap => (0, vec![String::new()]),
            };
            for line in lines {
                text += (INDENT.repeat(depth) + &line).trim_end();
                text.push('\n');
            }
        }
        text
    }
}

fn table_lines(table: &Table, colour: Colour) -> Vec<String> {
    let titles: Vec<Cell> = table.titles.iter().map(|title| Cell::new(title, Tone::Faint)).collect();
    let rows = || std::iter::once(&titles).chain(&table.rows).filter_map(|row| row.split_last());
    let mut widths = vec![0; rows().map(|(_, leading)| leading.len()).max().unwrap_or(0)];
    for (_, leading) in rows() {
        widths.iter_mut().zip(leading).for_each(|(width, cell)| *width = cell.text.width().max(*width));
    }
    let mut lines = Vec::new();
    for (last, leading) in rows() {
        let padded = leading.iter().zip(&widths).map(|(cell, width)| {
            colour.paint(&cell.text, cell.tone, Weight::Normal) + &" ".repeat(width + 2 - cell.text.width())
        });
        let mut start: String = padded.collect();
        let margin: usize = widths[..leading.len()].iter().map(|width| width + 2).sum();
        for line in wrap::formula(&last.text, WIDTH.saturating_sub(margin + 2 * INDENT.len()).max(NARROWEST_COLUMN)) {
            lines.push(
                std::mem::replace(&mut start, " ".repeat(margin)) + &colour.paint(&line, last.tone, Weight::Normal),
            );
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::text::Colour;

    #[test]
    fn colour_does_not_move_columns() {
        let rows = ["valid", "不明", "no"].map(|word| vec![Cell::new(word, Tone::Good), Cell::plain("|")]).to_vec();
        let lines = table_lines(&Table { titles: Vec::new(), rows }, Colour::Ansi);
        let bare: Vec<String> = lines.iter().map(|line| line.replace("\x1b[32m", "").replace("\x1b[0m", "")).collect();
        assert_eq!(bare, ["valid  |", "不明   |", "no     |"]);
        assert_ne!(bare, lines);
    }
}
