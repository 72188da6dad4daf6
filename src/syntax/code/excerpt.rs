//! A piece of a file as a parser is to see it, which knows where each of its bytes came from.

use std::ops::Range;

use crate::source::{FileId, Span};

#[derive(Clone, Debug)]
pub struct Excerpt {
    text: String,
    file: FileId,
    /// In order, and never empty.
    pieces: Vec<Piece>,
}

/// Copied text, or one character that the file spells in some longer way.
#[derive(Clone, Debug)]
struct Piece {
    start: usize,
    origin: Range<usize>,
}

impl Excerpt {
    /// `text` has the length of `span`.
    pub fn of(text: &str, span: Span) -> Excerpt {
        Excerpt {
            text: text.to_owned(),
            file: span.file,
            pieces: vec![Piece { start: 0, origin: span.start..span.end }],
        }
    }

    pub fn whole(text: &str, file: FileId) -> Excerpt {
        Excerpt::of(text, Span { file, start: 0, end: text.len() })
    }

    /// Adds `text`, which is a copy of `origin` or a single character.
    pub fn push(&mut self, text: &str, origin: Range<usize>) {
        self.pieces.push(Piece { start: self.text.len(), origin });
        self.text.push_str(text);
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Where these bytes of the text are in the file.
    pub fn span(&self, bytes: Range<usize>) -> Span {
        let start = self.origin(bytes.start, self.pieces.partition_point(|piece| piece.start <= bytes.start));
        let end = self.origin(bytes.end, self.pieces.partition_point(|piece| piece.start < bytes.end).max(1));
        Span { file: self.file, start, end: end.max(start) }
    }

    /// That of the text without the blanks around it.
    pub fn trimmed_span(&self) -> Span {
        let end = self.text.trim_end().len();
        self.span(end - self.text.trim().len()..end)
    }

    /// `offset` lies in the last of the first `count` pieces, or at its end.
    fn origin(&self, offset: usize, count: usize) -> usize {
        let piece = &self.pieces[count - 1];
        let end = self.pieces.get(count).map_or(self.text.len(), |next| next.start);
        if offset == end { piece.origin.end } else { piece.origin.start + (offset - piece.start) }
    }
}
