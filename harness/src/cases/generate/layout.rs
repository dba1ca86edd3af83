//! Joins a program's tokens into readable text, in the style that `[generate]` in the manifest describes.

use crate::language::Language;

/// One level of indentation.
pub const INDENT: &str = "  ";

/// A token, or the whole text of a fill.
pub struct Piece {
    pub text: String,
    /// The depth of the line that this piece starts, if it starts one.
    pub line: Option<usize>,
    /// The depth of the construct that it is in.
    pub depth: usize,
    /// Whether it came from the samples or the fills, and so is not a keyword or a sign.
    pub is_sample: bool,
}

/// The program, with LF line ends.
pub fn join(language: &Language, mut pieces: Vec<Piece>) -> String {
    if language.manifest.generate.lines_are_inferred {
        break_after_semicolons(&mut pieces);
        join_lines_in_brackets(&mut pieces, language.starts_line("]"));
        break_between_blocks(&mut pieces);
    }
    // Where a program is a list of statements, the first is not indented, and so neither are the rest.
    let margin = pieces.first().and_then(|first| first.line).unwrap_or(0);
    let mut text = pieces.first().map(|first| first.text.clone()).unwrap_or_default();
    for (previous, piece) in pieces.iter().zip(pieces.iter().skip(1)) {
        if let Some(depth) = piece.line {
            text.push('\n');
            text += &INDENT.repeat(depth.saturating_sub(margin));
        } else if previous.text.ends_with('\n') || piece.text.starts_with('\n') {
            // A line end that is a token needs no space beside it.
        } else if !is_tight(language, previous, piece) || would_fuse(language, previous, piece) {
            text.push(' ');
        }
        text += &piece.text;
    }
    if text.ends_with('\n') { text } else { text + "\n" }
}

fn break_after_semicolons(pieces: &mut [Piece]) {
    for at in 1..pieces.len() {
        if pieces[at - 1].text == ";" && pieces[at].text != ";" {
            let depth = pieces[at].depth;
            pieces[at].line.get_or_insert(depth);
        }
    }
}

/// Starts a line at a block that follows the end of another.
fn break_between_blocks(pieces: &mut [Piece]) {
    for at in 1..pieces.len() {
        let ends_block = pieces[at - 1].line.is_some() && ["}", "]"].contains(&&*pieces[at - 1].text);
        if ends_block && ["{", "["].contains(&&*pieces[at].text) {
            let depth = pieces[at].depth;
            pieces[at].line.get_or_insert(depth);
        }
    }
}

/// Where blocks are written in square brackets, those that hold lines keep them.
fn join_lines_in_brackets(pieces: &mut [Piece], has_square_blocks: bool) {
    let mut opened = Vec::new();
    for at in 0..pieces.len() {
        match pieces[at].text.as_str() {
            "(" | "[" => opened.push(at),
            ")" | "]" => {
                let first = opened.pop().map_or(at, |open| open + 1);
                let holds_lines = pieces[first..at].iter().any(|piece| piece.line.is_some());
                if !(has_square_blocks && pieces[at].text == "]" && holds_lines) {
                    pieces[first..=at].iter_mut().for_each(|piece| piece.line = None);
                }
            }
            _ => {}
        }
    }
}

/// Whether the style puts no space between two pieces, as in `f(x);`.
fn is_tight(language: &Language, left: &Piece, right: &Piece) -> bool {
    let style = &language.manifest.generate;
    let opens = |piece: &Piece| style.tight_after.contains(&piece.text);
    let opens_block = right.text == "[" && style.lines_are_inferred && language.starts_line("]");
    opens(left) || style.tight_before.contains(&right.text) || left.is_sample && opens(right) && !opens_block
}

/// Whether two pieces with no space between them could be read as one token, as `.` and `.` are.
fn would_fuse(language: &Language, left: &Piece, right: &Piece) -> bool {
    let joined = format!("{}{}", left.text, right.text);
    // The tokens are sorted, so if any starts with `joined`, the first one from there does.
    let next_token = language.rules.tokens.range(joined.clone()..).next();
    // `(*` opens a comment in many languages, and `.5` is a number.
    let is_ambiguous = joined.starts_with("(*") || left.text == "." && right.text.starts_with(char::is_numeric);
    next_token.is_some_and(|token| token.starts_with(&joined))
        || is_ambiguous && language.manifest.generate.lines_are_inferred
}
