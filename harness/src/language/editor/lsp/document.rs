//! A file as the editor has it now, saved or not, and positions in it as the protocol counts them.

use std::ops::Range;

use lsp_types::Position;

use crate::base::source::Source;
use crate::base::text;

/// The UTF-16 units are counted ahead for every so many bytes, so that a position in a long line is found at once.
const BLOCK_BYTES: usize = 256;

pub struct Document {
    /// Empty, if the text was refused.
    pub source: Source,
    /// Why `pl1 check` would not read this text: it is too large, or binary.
    pub refusal: Option<anyhow::Error>,
    /// How many byte-order marks start the file. The editor counts them as characters, and `source` leaves them out.
    byte_order_marks: usize,
    units_before_block: Vec<u32>,
}

impl Document {
    pub fn new(text: &str) -> Self {
        let refusal = text::read_bytes(text.as_bytes()).and_then(|bytes| text::decode(&bytes)).err();
        let text = if refusal.is_some() { "" } else { text };
        let source = Source::new(text);
        let mut units_before_block = vec![0];
        let mut so_far = 0;
        for block in source.text().as_bytes().chunks(BLOCK_BYTES) {
            so_far += units(block);
            units_before_block.push(so_far);
        }
        let byte_order_marks = text.chars().take_while(|c| *c == '\u{FEFF}').count();
        Self { source, refusal, byte_order_marks, units_before_block }
    }

    /// The protocol counts lines from 0, and characters in UTF-16 units.
    pub fn position(&self, offset: usize) -> Position {
        let row = self.source.row_of(offset);
        let units = self.units_before(offset) - self.units_before(self.source.row_start(row));
        Position::new(row as u32, self.first_character(row) + units)
    }

    pub fn range(&self, range: &Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(range.start), self.position(range.end))
    }

    /// The editor's number for the first character that `source` has in a row.
    pub fn first_character(&self, row: usize) -> u32 {
        if row == 0 { self.byte_order_marks as u32 } else { 0 }
    }

    fn units_before(&self, offset: usize) -> u32 {
        let block = offset / BLOCK_BYTES;
        self.units_before_block[block] + units(&self.source.text().as_bytes()[block * BLOCK_BYTES..offset])
    }
}

/// The UTF-16 units of the characters that start in some bytes of UTF-8.
pub fn units(bytes: &[u8]) -> u32 {
    let of_byte = |byte: &u8| match byte {
        0x80..0xC0 => 0,
        0xF0.. => 2,
        _ => 1,
    };
    bytes.iter().map(of_byte).sum()
}
