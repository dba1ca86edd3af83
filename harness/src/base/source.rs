//! A program's text, and positions in it.

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::base::text;

/// A line and a column, both from 1. Columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Position {
    /// The line, from 1.
    pub line: usize,
    /// The column, from 1.
    pub column: usize,
}

/// A program with LF line ends and no byte-order mark.
#[derive(Clone, Debug)]
pub struct Source {
    text: String,
    line_starts: Vec<usize>,
}

impl Source {
    /// Takes text whose lines end in LF, CRLF or CR.
    pub fn new(raw: &str) -> Self {
        let text = text::unix_lines(raw.trim_start_matches('\u{FEFF}'));
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self { text, line_starts }
    }

    /// Takes a file in UTF-8, UTF-16 or Windows-1252, and refuses a binary one.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        Ok(Self::new(&text::decode(bytes)?))
    }

    /// The text, with LF line ends.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Where a byte of [`Self::text`] is.
    pub fn position(&self, offset: usize) -> Position {
        let row = self.row_of(offset);
        Position { line: row + 1, column: self.text[self.line_starts[row]..offset].chars().count() + 1 }
    }

    /// The row, counted from 0, that a byte is in. Unlike a column, it takes no longer to find in a long line.
    pub(crate) fn row_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    /// The byte of [`Self::text`] at a position, or the text's length if it ends before that.
    pub(crate) fn offset(&self, at: Position) -> usize {
        let start = self.row_start(at.line - 1);
        self.text[start..].char_indices().nth(at.column - 1).map_or(self.text.len(), |(offset, _)| start + offset)
    }

    /// The offset at which a row, counted from 0, starts.
    pub(crate) fn row_start(&self, row: usize) -> usize {
        self.line_starts.get(row).copied().unwrap_or(self.text.len())
    }
}
