//! Splits a CUP specification into tokens, as CUP's own scanner does.

use crate::specs::java;
use crate::specs::place::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A name or a keyword.
    Word,
    /// `{: … :}`. It ends at the first `:}`, even one in a Java string.
    Code,
    /// `::=`, `%prec` or any other single character.
    Punctuation,
}

pub type Token<'t> = java::Token<'t, Kind>;

/// The tokens, and the comments both outside and inside the Java.
pub fn split(text: &str) -> (Vec<Token<'_>>, Vec<Span>) {
    let (mut tokens, mut comments) = (Vec::new(), Vec::new());
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        if let Some(length) = java::comment_length(rest) {
            comments.push(start..start + length);
            rest = rest[length..].trim_start();
            continue;
        }
        let (kind, length) = next_token(rest, first);
        let span = start..start + length;
        if kind == Kind::Code {
            comments.extend(java::comments(text, inside(text, &span)));
        }
        tokens.push(Token { kind, text: &rest[..length], span });
        rest = rest[length..].trim_start();
    }
    (tokens, comments)
}

fn next_token(rest: &str, first: char) -> (Kind, usize) {
    if let Some(code) = rest.strip_prefix("{:") {
        (Kind::Code, code.find(":}").map_or(rest.len(), |end| end + 4))
    } else if java::is_word_character(first) {
        (Kind::Word, java::word_length(rest))
    } else {
        let long = ["::=", "%prec"].into_iter().find(|it| rest.starts_with(it));
        (Kind::Punctuation, long.map_or(first.len_utf8(), str::len))
    }
}

/// The Java of a `{: … :}`, which may be unclosed.
pub fn inside(text: &str, code: &Span) -> Span {
    let start = code.start + 2;
    start..if text[start..code.end].ends_with(":}") { code.end - 2 } else { code.end }
}
