//! What kind of thing a token with many spellings is, as far as one of its spellings shows.

use super::Language;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    Integer,
    /// A keyword or a sign.
    Literal,
    Name,
    Decimal,
    String,
    Character,
    Other,
}

impl Shape {
    pub fn of(spelling: &str) -> Self {
        let is_number = |text: &str| !text.is_empty() && text.chars().all(|c| c.is_ascii_digit());
        match spelling.chars().next() {
            _ if is_number(spelling) => Self::Integer,
            _ if spelling.split_once('.').is_some_and(|(whole, part)| is_number(whole) && is_number(part)) => {
                Self::Decimal
            }
            Some('\'') if spelling.chars().count() == "'a'".len() => Self::Character,
            Some('"' | '\'') => Self::String,
            Some(first) if first.is_alphabetic() => Self::Name,
            _ => Self::Other,
        }
    }
}

impl Language {
    /// Shapes sort by how little they ask of a compiler: a number needs no declaration, and fits most places.
    pub(crate) fn shape_of(&self, token: &String) -> Shape {
        if self.rules.is_literal(token) { Shape::Literal } else { Shape::of(&self.samples(token)[0]) }
    }
}

/// Whether a character can be part of a keyword, a name or a number.
pub fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Whether two texts would run into one word with no space between them.
pub fn would_join(left: &str, right: &str) -> bool {
    left.ends_with(is_word) && right.starts_with(is_word)
}
