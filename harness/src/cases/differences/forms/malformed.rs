//! The forms of an error that lies in how the text is cut into tokens.
//!
//! They are read from the characters around the error, and not from the token at fault, because scanners cut the same
//! text differently: `007` is one malformed number to one and three numbers to another, and is one point to both.

use std::ops::Range;

use super::form::{Found, Sort};
use crate::base::locale::{Text, both};
use crate::language::reference::Verdict;
use crate::language::reference::explain::quote;
use crate::language::shape::is_word;

/// The characters that other languages join into one sign, as in `<=` and `:=`.
const OPERATOR_CHARACTERS: &str = "+-*/<>=!&|:^%";

/// A form's key and name.
type Named = (String, Text);

/// Adds the forms of the error at some bytes of a text, the narrowest first. A syntax error seldom has any.
pub fn add_forms(text: &str, token: Range<usize>, verdict: Verdict, found: &mut Found) {
    for (key, name) in forms(text, token.clone(), verdict) {
        found.add(Sort::Error, token.start..=token.start, key, |locale| name.get(locale).to_owned());
    }
}

/// The key of the narrowest of those forms.
pub fn key(text: &str, token: Range<usize>, verdict: Verdict) -> Option<String> {
    forms(text, token, verdict).into_iter().next().map(|(key, _)| key)
}

fn forms(text: &str, token: Range<usize>, verdict: Verdict) -> Vec<Named> {
    let (before, from) = text.split_at(token.start);
    let Some(first) = from.chars().next() else { return Vec::new() };
    let is_lexical = verdict == Verdict::Lexical;
    let word = &text[before.trim_end_matches(is_word).len()..text.len() - from.trim_start_matches(is_word).len()];
    match first {
        '"' | '\'' if is_lexical => vec![quoted(first, &from[1..]), character(first)],
        _ if is_decimal(before, from) => {
            vec![(
                "number with a decimal point".into(),
                both!("un número con decimales", "a number with a decimal point"),
            )]
        }
        _ if is_word(first) && (is_lexical || before.ends_with(is_word)) => vec![malformed_word(word)],
        _ => signs(before, from, token.len()).into_iter().chain(is_lexical.then(|| character(first))).collect(),
    }
}

/// Whether the error is at the point of a number such as `3.14`, or at its start.
fn is_decimal(before: &str, from: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let point = from.trim_start_matches(is_digit);
    let has_whole_part = point.len() < from.len() || before.ends_with(is_digit);
    has_whole_part && point.strip_prefix('.').is_some_and(|decimals| decimals.starts_with(is_digit))
}

fn quoted(mark: char, rest: &str) -> Named {
    if rest.lines().next().is_some_and(|line| line.contains(mark)) {
        (
            format!("text between {mark}"),
            both!("un texto entre `{mark}` que no se admite", "a text between `{mark}` that is not allowed"),
        )
    } else if rest.contains(mark) {
        (
            format!("text between {mark} on several lines"),
            both!("un texto entre `{mark}` de varias líneas", "a text between `{mark}` that spans lines"),
        )
    } else {
        (format!("unclosed {mark}"), both!("un `{mark}` sin cerrar", "a `{mark}` that is never closed"))
    }
}

fn character(c: char) -> Named {
    let shown = quote(&c.to_string());
    (format!("character {shown}"), both!("el carácter {shown}", "the character {shown}"))
}

/// A run of letters, digits and `_`, by the first thing that is odd about it.
fn malformed_word(word: &str) -> Named {
    let is_number = word.starts_with(|c: char| c.is_ascii_digit());
    let odd = word.chars().skip(1).find(|c| if is_number { !c.is_ascii_digit() } else { !c.is_ascii_alphanumeric() });
    let (key, name) = match odd {
        _ if !word.is_ascii() && !is_number => (
            "word with a letter outside ASCII",
            both!("una palabra con letras como `ñ`", "a word with letters such as `ñ`"),
        ),
        Some('_') if is_number => {
            ("number with `_` after it", both!("un número seguido de `_`", "a number followed by `_`"))
        }
        Some(_) if is_number => {
            ("number with a letter after it", both!("un número pegado a una letra", "a number touching a letter"))
        }
        Some(_) => (
            "word with `_` inside",
            both!("una palabra con `_` tras su primer carácter", "a word with `_` after its first character"),
        ),
        None if word.starts_with('0') && word.len() > 1 => {
            ("number with a leading zero", both!("un número con ceros a la izquierda", "a number with leading zeros"))
        }
        None if is_number => {
            ("number not allowed", both!("un número que no se admite", "a number that is not allowed"))
        }
        None if word.starts_with('_') => {
            ("word that starts with `_`", both!("una palabra que empieza por `_`", "a word that starts with `_`"))
        }
        None => ("word not allowed", both!("una palabra que no se admite", "a word that is not allowed")),
    };
    (key.into(), name)
}

/// The signs of two characters that the token at fault makes with a neighbour that it touches.
fn signs(before: &str, from: &str, length: usize) -> Vec<Named> {
    let mut after = from.chars();
    let (previous, first, second) = (before.chars().last(), after.next(), after.next());
    // Two characters that the reference itself reads as one good token are no other language's sign.
    let with_next = first.zip(second).filter(|_| length != 2);
    let pairs = previous.zip(first).into_iter().chain(with_next);
    let is_sign =
        |&(a, b): &(char, char)| [a, b].iter().all(|c| OPERATOR_CHARACTERS.contains(*c)) || (a, b) == ('(', '*');
    pairs
        .filter(is_sign)
        .map(|(a, b)| (format!("sign `{a}{b}`"), both!("el signo `{a}{b}`", "the sign `{a}{b}`")))
        .collect()
}
