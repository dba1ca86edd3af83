//! A printed line cut into the pieces that a pattern either keeps or replaces by a wildcard.

use super::fold::fold;
use super::sentence::{file_name_length, quoted_length};
use super::vocabulary::Word;

/// A pattern covers at most this many pieces of a line, and takes any text after them.
pub const MAX_PIECES: usize = 80;

/// After these, a number measures something and is no line.
const UNITS: [&str; 9] = ["ms", "s", "ns", "seg", "segundos", "seconds", "tokens", "lineas", "lines"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Space,
    Number,
    Path,
    Quotation,
    Word,
    Signs,
    /// A terminal colour, or the skeleton's tag.
    Fixed,
}

#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub shape: Shape,
    pub text: &'a str,
}

/// The line's pieces: at most one more than [`MAX_PIECES`].
pub fn pieces(line: &str) -> Vec<Piece<'_>> {
    let mut pieces: Vec<Piece> = Vec::new();
    let mut rest = line;
    while !rest.is_empty() && pieces.len() <= MAX_PIECES {
        let follows_word = pieces.last().is_some_and(|piece| piece.shape == Shape::Word);
        let (shape, length) = first_piece(rest, follows_word);
        pieces.push(Piece { shape, text: &rest[..length] });
        rest = &rest[length..];
    }
    pieces
}

fn first_piece(text: &str, follows_word: bool) -> (Shape, usize) {
    let run = |is_in: fn(char) -> bool| Some(text.find(|c| !is_in(c)).unwrap_or(text.len())).filter(|it| *it > 0);
    let shaped = |shape: Shape, length: Option<usize>| Some((shape, length?));
    shaped(Shape::Space, run(char::is_whitespace))
        .or_else(|| shaped(Shape::Fixed, fixed_length(text)))
        .or_else(|| shaped(Shape::Quotation, quoted_length(text).filter(|_| !follows_word)))
        .or_else(|| shaped(Shape::Quotation, bracketed_length(text)))
        .or_else(|| shaped(Shape::Path, file_name_length(text)))
        .or_else(|| shaped(Shape::Number, decimal_length(text).or(run(|c| c.is_ascii_digit()))))
        .or_else(|| shaped(Shape::Word, word_length(text)))
        .unwrap_or_else(|| (Shape::Signs, signs_length(text)))
}

fn fixed_length(text: &str) -> Option<usize> {
    if text.starts_with("\x1B[") {
        return Some(text.find(|c: char| c.is_ascii_alphabetic())? + 1);
    }
    let is_tag = ["[LEXICAL ", "[SYNTAX ", "[SEMANTIC "].iter().any(|start| text.starts_with(start));
    text.find("] -").filter(|_| is_tag).map(|end| end + "] -".len())
}

/// `<$>` or `[x]`: a lexeme in brackets. `[3]` and `<3,17>` are more likely places, and `[INFO]` a tag.
fn bracketed_length(text: &str) -> Option<usize> {
    let closing = [('<', '>'), ('[', ']')].into_iter().find(|(opening, _)| text.starts_with(*opening))?.1;
    let end = text.char_indices().skip(2).find(|(_, c)| *c == closing)?.0;
    let inside = &text[1..end];
    let is_label = inside.len() > 1 && inside.chars().all(|c| c.is_ascii_uppercase());
    let is_place = inside.starts_with(|c: char| c.is_ascii_digit()) && (closing == ']' || inside.contains([',', ':']));
    (!is_label && !is_place && (!inside.contains(' ') || inside.starts_with('"'))).then_some(end + 1)
}

/// `0.25` before a unit.
fn decimal_length(text: &str) -> Option<usize> {
    let length = text.find(|c: char| !c.is_ascii_digit() && c != '.' && c != ',')?;
    let unit = text[length..].trim_start().split(|c: char| !c.is_alphabetic()).next()?;
    (text.starts_with(|c: char| c.is_ascii_digit()) && UNITS.contains(&unit)).then_some(length)
}

/// A name such as `x1` is one word, but the digits in `linea3` or `L3` are a number.
fn word_length(text: &str) -> Option<usize> {
    let letters = text.find(|c: char| !c.is_alphabetic()).unwrap_or(text.len());
    let label = fold(&text[..letters]);
    let is_label = Word::of(&label) == Word::Place || ["L", "C"].contains(&&text[..letters]);
    let whole = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
    (letters > 0).then_some(if is_label { letters } else { whole })
}

/// An operator of several characters is one piece; any other sign is a piece by itself.
fn signs_length(text: &str) -> usize {
    let operator = text.find(|c: char| !"=<>!+-*/&|".contains(c)).unwrap_or(text.len());
    operator.max(text.chars().next().map_or(0, char::len_utf8))
}

pub fn is_followed_by_unit(pieces: &[Piece], at: usize) -> bool {
    let next = pieces[at + 1..].iter().find(|piece| piece.shape != Shape::Space);
    next.is_some_and(|piece| UNITS.contains(&fold(piece.text).as_str()))
}
