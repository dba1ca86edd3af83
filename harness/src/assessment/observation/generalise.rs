//! From one printed line to a regular expression for that message on any program.
//!
//! Numbers, paths and echoed lexemes become wildcards. A line with no line number may be a success message, whose
//! pattern must not match its opposite, so there far less is given up: `Estado: "bien", fallos 0` keeps every word.

use super::echo::has_whole;
use super::fold::fold;
use super::pieces::{MAX_PIECES, Piece, Shape, is_followed_by_unit, pieces};
use super::place;
use super::vocabulary::Word;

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
    // A pattern of wildcards alone would match every line.
    if [".+", r"\S+", r"\s+"].iter().fold(body.clone(), |rest, wildcard| rest.replace(wildcard, "")).is_empty() {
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
            Shape::Number if is_followed_by_unit(self.pieces, at) => r"[\d.,]+".into(),
            Shape::Number if self.line_at.is_some() => r"\d+".into(),
            // `fallos: 0` and `fallos: 2` are opposite messages.
            Shape::Number if piece.text != "0" => r"[1-9]\d*".into(),
            _ => literal(piece.text),
        }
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
            (Shape::Number, _) if is_announced => has_whole(self.program, text),
            (Shape::Number, Some(source)) => stands_alone && has_whole(source, text) && !self.follows_place_label(at),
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

    fn follows_place_label(&self, at: usize) -> bool {
        let label = self.pieces[..at].iter().rfind(|piece| piece.shape == Shape::Word);
        label.is_some_and(|label| Word::of(&fold(label.text)) == Word::Place)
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

/// A pattern for exactly this text, with nothing in it that would end a TOML string or steer a terminal.
fn literal(text: &str) -> String {
    let escaped = |c: char| match c {
        _ if c == '\'' || crate::base::text::is_unsafe(c) => format!(r"\x{{{:X}}}", u32::from(c)),
        '-' | '#' | '&' | '~' => c.to_string(),
        _ => regex::escape(&c.to_string()),
    };
    text.chars().map(escaped).collect()
}
