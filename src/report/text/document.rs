//! What a report says, apart from how it looks. The terminal and the web page render the same documents.

use crate::source::Span;
use crate::states::Run;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Good,
    Bad,
    Doubtful,
    Faint,
}

#[derive(Clone, Debug)]
pub struct Cell {
    pub text: String,
    pub tone: Tone,
}

impl Cell {
    pub fn new(text: impl ToString, tone: Tone) -> Cell {
        Cell { text: text.to_string(), tone }
    }

    pub fn plain(text: impl ToString) -> Cell {
        Cell::new(text, Tone::Plain)
    }
}

/// Only the last column may hold long text.
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// Empty if the columns have no titles.
    pub titles: Vec<&'static str>,
    pub rows: Vec<Vec<Cell>>,
}

#[derive(Clone, Debug)]
pub enum Block {
    Heading(Cell),
    Subheading(Cell),
    /// Prose, with formulas and names between backticks.
    Paragraph(String),
    /// Text to copy, which is never reflowed.
    Code(String),
    Table(Table),
    /// A run, with the table that stands for it where there is no room for lanes.
    Timeline(Table, Run),
    /// Lines of source with a remark at each span. The first span is the main one.
    Excerpt(Vec<(Span, String)>),
    Gap,
}

#[derive(Clone, Debug, Default)]
pub struct Document {
    pub blocks: Vec<Block>,
}

impl Document {
    pub fn heading(&mut self, text: impl ToString, tone: Tone) -> &mut Document {
        self.gap().push(Block::Heading(Cell::new(text, tone)))
    }

    pub fn subheading(&mut self, text: impl ToString, tone: Tone) -> &mut Document {
        self.gap().push(Block::Subheading(Cell::new(text, tone)))
    }

    pub fn paragraph(&mut self, text: impl Into<String>) -> &mut Document {
        self.push(Block::Paragraph(text.into()))
    }

    pub fn code(&mut self, text: impl Into<String>) -> &mut Document {
        self.push(Block::Code(text.into()))
    }

    pub fn table(&mut self, table: Table) -> &mut Document {
        self.push(Block::Table(table))
    }

    pub fn timeline(&mut self, table: Table, run: &Run) -> &mut Document {
        self.push(Block::Timeline(table, run.clone()))
    }

    pub fn excerpt(&mut self, labels: Vec<(Span, String)>) -> &mut Document {
        if labels.is_empty() { self } else { self.push(Block::Excerpt(labels)) }
    }

    /// An empty line, unless the document is empty or already ends in one.
    pub fn gap(&mut self) -> &mut Document {
        if matches!(self.blocks.last(), None | Some(Block::Gap)) { self } else { self.push(Block::Gap) }
    }

    pub fn push(&mut self, block: Block) -> &mut Document {
        self.blocks.push(block);
        self
    }
}

/// One after another, with a gap between.
impl FromIterator<Document> for Document {
    fn from_iter<I: IntoIterator<Item = Document>>(parts: I) -> Document {
        let mut whole = Document::default();
        parts.into_iter().for_each(|part| whole.gap().blocks.extend(part.blocks));
        whole
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Brief,
    /// As `--explain` asks.
    Full,
}
