//! What every notation's reader does with tokens, whatever pattern it splits its text by.

use std::ops::Range;

use regex::Regex;

/// A token's bytes in its file, and its text.
pub type Token<'t> = (Range<usize>, &'t str);

/// The matches of a pattern within a range, without those that are `//` or `/*` comments.
pub fn split<'t>(pattern: &'static Regex, text: &'t str, range: Range<usize>) -> impl Iterator<Item = Token<'t>> {
    let offset = range.start;
    let tokens = pattern.find_iter(&text[range]).map(move |it| (offset + it.start()..offset + it.end(), it.as_str()));
    tokens.filter(|(_, token)| !token.starts_with("//") && !token.starts_with("/*"))
}

/// Where the block that some tokens start with ends, unless it is never closed.
pub fn end_of_block<'t>(tokens: impl Iterator<Item = Token<'t>>) -> Option<usize> {
    let mut depth = 0_isize;
    for (span, token) in tokens {
        match token {
            "{" | "{:" => depth += 1,
            "}" | ":}" => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            return Some(span.end);
        }
    }
    None
}

pub fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '$')
}

pub fn is_string(token: &str) -> bool {
    token.len() > 1 && token.starts_with(['"', '\'', '`'])
}

pub fn unquoted(token: &str) -> &str {
    if is_string(token) { &token[1..token.len() - 1] } else { token }
}
