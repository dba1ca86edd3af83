//! From one printed line to a regular expression for that message on any program.
//!
//! Numbers, paths and echoed lexemes become wildcards. A line with no line number may be a success message, whose
//! pattern must not match its opposite, so there far less is given up: `Estado: "bien", fallos 0` keeps every word.

use super::echo::has_whole;
use super::fold::fold;
use super::place;
use super::sentence::{file_name_length, quoted_length};
use super::vocabulary::Word;

/// A pattern covers at most this many pieces of a line, and takes any text after them.
const MAX_PIECES: usize = 80;

/// After these, a number measures something and is no line.
const UNITS: [&str; 9] = ["ms", "s", "ns", "seg", "segundos", "seconds", "tokens", "lineas", "lines"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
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
struct Piece<'a> {
    shape: Shape,
    text: &'a str,
}

pub fn pattern(line: &str, program: &str) -> String {
    let mut pieces = pieces(line.trim());
    let ending = if pieces.len() > MAX_PIECES { "" } else { r"\s*$" };
    pieces.truncate(MAX_PIECES);
    let line_at = line_number_at(&pieces);
    let message = Message { pieces: &pieces, line_at, program };
    let mut body: String = (0..pieces.len()).map(|at| message.pattern_of(at)).collect();
    // A lexeme of several pieces is one wildcard.
    while let Some(twice) = [".+.+", r".+\s+.+"].into_iter().find(|twice| body.contains(twice)) {
        body = body.replace(twice, ".+");
    }
    if body == ".+" {
        body = pieces.iter().map(|piece| literal(piece.text)).collect();
    }
    format!(r"^\s*{body}{ending}")
}

struct Message<'a> {
    pieces: &'a [Piece<'a>],
    /// Which piece is the line number.
    line_at: Option<usize>,
    program: &'a str,
}

impl Message<'_> {
    fn pattern_of(&self, at: usize) -> String {
        let piece = self.pieces[at];
        match piece.shape {
            Shape::Space => r"\s+".into(),
            Shape::Path => r"\S+".into(),
            _ if self.line_at == Some(at) => r"(?<line>\d+)".into(),
            _ if self.is_lexeme(at) => ".+".into(),
            Shape::Number if self.line_at.is_some() || self.is_a_measure(at) => r"\d+".into(),
            // `fallos: 0` and `fallos: 2` are opposite messages.
            Shape::Number if piece.text != "0" => r"[1-9]\d*".into(),
            _ => literal(piece.text),
        }
    }

    fn is_a_measure(&self, at: usize) -> bool {
        is_followed_by_unit(self.pieces, at) || self.pieces[at].text.contains(['.', ','])
    }

    fn is_lexeme(&self, at: usize) -> bool {
        let Piece { shape, text } = self.pieces[at];
        let is_announced = self.is_announced(at);
        let stands_alone = self.stands_alone(at);
        match (shape, self.source_line()) {
            (Shape::Quotation, Some(_)) => true,
            (Shape::Quotation, None) => {
                let inside = text.trim_matches(|c: char| !c.is_alphanumeric());
                is_announced || !inside.chars().all(|c| c.is_alphabetic() || c == ' ') || self.program.contains(inside)
            }
            (Shape::Signs, Some(_)) => stands_alone,
            (Shape::Signs, None) => stands_alone && self.program.contains(text) && (is_announced || self.is_last(at)),
            (Shape::Number, _) => is_announced && has_whole(self.program, text),
            (Shape::Word, _) if is_announced => has_whole(self.program, text),
            (Shape::Word, Some(source)) => {
                // The language's keywords are also the words of messages, so a common word must follow a colon.
                let is_common = Word::of(&fold(text)) != Word::Other && text.len() > 1;
                has_whole(source, text) && (!is_common || self.is_last(at) || self.follows_colon(at))
            }
            _ => false,
        }
    }

    /// The line of the program that the message points at.
    fn source_line(&self) -> Option<&str> {
        let number: usize = self.pieces[self.line_at?].text.parse().unwrap_or_default();
        Some(self.program.lines().nth(number.saturating_sub(1)).unwrap_or_default())
    }

    /// Whether a word such as `token` or `cerca de` stands before the piece.
    fn is_announced(&self, at: usize) -> bool {
        let is_between = |piece: &&Piece| piece.shape == Shape::Space || [":", "=", "de"].contains(&piece.text);
        let is_separator = [":", "="].contains(&self.pieces[at].text) && !self.stands_alone(at);
        let label = self.pieces[..at].iter().rfind(|piece| !is_between(piece)).map(|piece| fold(piece.text));
        !is_separator && label.is_some_and(|it| Word::of(&it).names_a_token() || it == "cerca" || it == "near")
    }

    fn follows_colon(&self, at: usize) -> bool {
        self.pieces[..at].iter().rfind(|piece| piece.shape != Shape::Space).is_some_and(|piece| piece.text == ":")
    }

    /// Whether a space is before the piece, and after it a space, a comma, a full stop or nothing.
    fn stands_alone(&self, at: usize) -> bool {
        let is_gap = |piece: &Piece| piece.shape == Shape::Space || [",", "."].contains(&piece.text);
        at > 0 && self.pieces[at - 1].shape == Shape::Space && self.pieces.get(at + 1).is_none_or(is_gap)
    }

    fn is_last(&self, at: usize) -> bool {
        at + 1 == self.pieces.len()
    }
}

fn pieces(line: &str) -> Vec<Piece<'_>> {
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

/// `<$>` or `[x]`: a lexeme in brackets. One that begins with a digit is more likely a place.
fn bracketed_length(text: &str) -> Option<usize> {
    let closing = [('<', '>'), ('[', ']')].into_iter().find(|(opening, _)| text.starts_with(*opening))?.1;
    let end = text.char_indices().skip(2).find(|(_, c)| *c == closing)?.0;
    let inside = &text[1..end];
    let is_label = inside.len() > 1 && inside.chars().all(|c| c.is_ascii_uppercase());
    (!is_label && !inside.contains(' ') && !inside.starts_with(|c: char| c.is_ascii_digit())).then_some(end + 1)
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

/// The piece that the reader would take for the line; failing that, a number after `en`, `at`, `@` or a bracket.
fn line_number_at(pieces: &[Piece]) -> Option<usize> {
    // With each number replaced by its own index, the line that is read says which piece it was.
    let indexed = pieces.iter().enumerate().map(|(at, piece)| match piece.shape {
        Shape::Number => at.to_string(),
        _ => piece.text.to_owned(),
    });
    let is_number = |at: &usize| pieces.get(*at).is_some_and(|piece| piece.shape == Shape::Number);
    let is_introduced = |at: &usize| {
        let before = pieces[..*at].iter().rfind(|piece| piece.shape != Shape::Space);
        before.is_some_and(|piece| ["en", "at", "on", "in", "@", "#", "(", "["].contains(&fold(piece.text).as_str()))
    };
    let labelled = place::in_text(&indexed.collect::<String>()).0.filter(is_number);
    let unlabelled = || (0..pieces.len()).filter(is_number).find(is_introduced);
    labelled.or_else(unlabelled).filter(|at| !is_followed_by_unit(pieces, *at))
}

fn is_followed_by_unit(pieces: &[Piece], at: usize) -> bool {
    let next = pieces[at + 1..].iter().find(|piece| piece.shape != Shape::Space);
    next.is_some_and(|piece| UNITS.contains(&fold(piece.text).as_str()))
}

/// A pattern for exactly this text, with nothing in it that would end a TOML string or steer a terminal.
fn literal(text: &str) -> String {
    let escaped = |c: char| match c {
        _ if c == '\'' || crate::base::text::is_unsafe(c) => format!(r"\x{{{:X}}}", u32::from(c)),
        '-' | '#' | '&' | '~' => c.to_string(),
        _ => regex::escape(&c.to_string()),
    };
    text.chars().map(escaped).collect()
}
