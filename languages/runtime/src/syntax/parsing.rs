//! Parses any text in time that grows only as the text does.
//!
//! At each comment that never closes, the lexer reads to the end of the file and comes back. A text with many of them
//! would take quadratic time, so the lexer is handed the text in chunks, and only so many.

use std::ops::ControlFlow;

use tree_sitter::{ParseOptions, ParseState, Parser, Tree};

const CHUNK_BYTES: usize = 1024;
/// The lexer may read a text this many times over, and this much more.
const READINGS: usize = 32;
const SPARE_BYTES: usize = 16 << 20;

/// The tree of a text, with whatever recovery made of its errors. What the lexer may no longer read is left out.
pub fn tree_with_errors(parser: Parser, text: &str) -> Tree {
    let mut allowance = Allowance::of(text);
    parse_while(parser, text, |bytes| allowance.spend(bytes), |_| false).expect("nothing cancels this parse")
}

/// The tree of a text, unless the parser finds an error or the lexer reads too much. [`trace`](super::trace::trace)
/// can then tell which.
pub fn tree_without_errors(parser: Parser, text: &str) -> Option<Tree> {
    let mut allowance = Allowance::of(text);
    let tree = parse_while(parser, text, |bytes| allowance.spend(bytes), ParseState::has_error)?;
    (!allowance.is_spent() && !tree.root_node().has_error()).then_some(tree)
}

/// Parses a text, which seems to end once `may_read` refuses a chunk of so many bytes.
///
/// It gives up, with no tree, if `stop` holds at one of the parser's periodic checks.
pub(super) fn parse_while(
    mut parser: Parser,
    text: &str,
    mut may_read: impl FnMut(usize) -> bool,
    stop: impl Fn(&ParseState) -> bool,
) -> Option<Tree> {
    let mut read = |offset: usize, _| {
        // A chunk ends with a whole character, since it may be the last.
        let end = (offset + CHUNK_BYTES..text.len()).find(|end| text.is_char_boundary(*end)).unwrap_or(text.len());
        text.as_bytes().get(offset..end).filter(|chunk| may_read(chunk.len())).unwrap_or_default()
    };
    let mut progress =
        |state: &ParseState| if stop(state) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    parser.parse_with_options(&mut read, None, Some(ParseOptions::new().progress_callback(&mut progress)))
}

/// How many more bytes the lexer may read.
struct Allowance(usize);

impl Allowance {
    fn of(text: &str) -> Self {
        Self(READINGS * text.len() + SPARE_BYTES)
    }

    /// Says whether there was enough left.
    fn spend(&mut self, bytes: usize) -> bool {
        self.0 = self.0.saturating_sub(bytes);
        !self.is_spent()
    }

    fn is_spent(&self) -> bool {
        self.0 == 0
    }
}
