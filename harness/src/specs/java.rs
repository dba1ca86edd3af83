//! Splits the Java inside a specification into tokens, so that a brace or a name in a string or comment
//! misleads nobody.

use super::place::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A name, a keyword or a number.
    Word,
    /// A string or a character.
    Literal,
    Comment,
    /// Any other single character.
    Punctuation,
}

#[derive(Clone, Debug)]
pub struct Token<'t, K = Kind> {
    pub kind: K,
    pub text: &'t str,
    pub span: Span,
}

pub fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

/// The length of the word that the text starts with.
pub fn word_length(text: &str) -> usize {
    text.find(|c| !is_word_character(c)).unwrap_or(text.len())
}

/// The length of the comment that the text starts with, if it does. An unclosed one runs to the end.
pub fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(text.find('\n').unwrap_or(text.len()));
    }
    let body = text.strip_prefix("/*")?;
    Some(body.find("*/").map_or(text.len(), |end| end + 4))
}

/// The length of the literal that the text starts with. An unclosed one ends with its line.
fn literal_length(text: &str, quote: char) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, c)) = characters.next() {
        match c {
            '\\' => drop(characters.next()),
            '\n' => return at,
            _ if c == quote => return at + 1,
            _ => {}
        }
    }
    text.len()
}

/// The tokens within a span of the text, comments included.
pub fn tokens(text: &str, span: Span) -> impl Iterator<Item = Token<'_>> {
    let mut rest = text.get(span.clone()).unwrap_or_default();
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let first = rest.chars().next()?;
        let (kind, length) = match comment_length(rest) {
            Some(length) => (Kind::Comment, length),
            None if first == '"' || first == '\'' => (Kind::Literal, literal_length(rest, first)),
            None if is_word_character(first) => (Kind::Word, word_length(rest)),
            None => (Kind::Punctuation, first.len_utf8()),
        };
        let start = span.end - rest.len();
        let text = &rest[..length];
        rest = &rest[length..];
        Some(Token { kind, text, span: start..start + length })
    })
}

/// The tokens within a span of the text, without the comments.
pub fn code(text: &str, span: Span) -> impl Iterator<Item = Token<'_>> {
    tokens(text, span).filter(|token| token.kind != Kind::Comment)
}

pub fn comments(text: &str, span: Span) -> impl Iterator<Item = Span> {
    tokens(text, span).filter(|token| token.kind == Kind::Comment).map(|token| token.span)
}

/// Where the brace is that closes the one at `open`.
pub fn closing_brace(text: &str, open: usize) -> Option<usize> {
    let mut depth = 0_usize;
    for token in code(text, open..text.len()) {
        match token.text {
            "{" => depth += 1,
            "}" if depth <= 1 => return Some(token.span.start),
            "}" => depth -= 1,
            _ => {}
        }
    }
    None
}

/// A file without its comments, with everything else still on the same line.
pub fn without_comments(text: &str) -> String {
    let (mut kept, mut from) = (String::new(), 0);
    for comment in comments(text, 0..text.len()) {
        kept += &text[from..comment.start];
        kept.extend(text[comment.clone()].matches('\n'));
        from = comment.end;
    }
    kept + &text[from..]
}
