//! Fingerprints of the Java code inside a specification: the shape of its token runs, and its longer strings.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use super::fingerprint::Fingerprint;
use super::tokens::{Token, is_name, split};

/// Java is compared in runs of this many tokens.
const RUN: usize = 10;
/// Runs overlap, so each weighs less than a whole fingerprint.
const RUN_WEIGHT: f64 = 2.0 / RUN as f64;
/// A string shorter than this, quotes included, is too common to suggest a copy.
const SHORTEST_STRING: usize = 7;
/// The words that keep their spelling in a run's shape.
const KEPT_WORDS: &str = "boolean break case catch char else false for if instanceof int new null return String \
                          switch this throw true try void while";

/// The tokens of Java or CUP within a range, without comments.
pub fn tokens(text: &str, range: Range<usize>) -> impl Iterator<Item = Token<'_>> {
    static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"//.*|(?s:/\*.*?\*/)|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])+'|[\w$]+|::=|\{:|:\}|\S"#)
            .expect("a valid pattern")
    });
    split(&TOKEN, text, range)
}

/// The fingerprints of the Java code in a range of a specification.
pub fn fingerprints(text: &str, range: Range<usize>, file: usize) -> Vec<Fingerprint> {
    let tokens: Vec<Token> = tokens(text, range).collect();
    let shapes: Vec<&str> = tokens.iter().map(|(_, token)| anonymous(token)).collect();
    let mut fingerprints = Vec::new();
    for (run, shape) in tokens.windows(RUN).zip(shapes.windows(RUN)) {
        let span = run[0].0.start..run[RUN - 1].0.end;
        fingerprints.push(Fingerprint { weight: RUN_WEIGHT, ..Fingerprint::new(shape, file, span) });
    }
    for (span, token) in tokens {
        if token.starts_with('"') && token.len() >= SHORTEST_STRING {
            fingerprints.push(Fingerprint::new(token.to_lowercase().replace(' ', ""), file, span));
        }
    }
    fingerprints
}

/// A token with all strings made alike, and all names too.
fn anonymous(token: &str) -> &str {
    if token.starts_with('"') {
        "\""
    } else if is_name(token) && !KEPT_WORDS.split(' ').any(|word| word == token) {
        "x"
    } else {
        token
    }
}
