//! The small valid programs in which a scanner is tried: one token is changed, or something is put between two.

use std::collections::HashSet;
use std::ops::Range;

use anyhow::Result;

use crate::cases::case::{Case, GENERATED};
use crate::language::Language;
use crate::language::reference::Token;
use crate::language::reference::reading::Reading;

/// A program with fewer tokens has too few places for anything to go.
const FEWEST_TOKENS: usize = 3;

pub struct Host {
    /// With LF line ends.
    pub text: String,
    pub tokens: Vec<Token>,
}

impl Host {
    /// The text with some bytes replaced.
    pub fn with(&self, range: Range<usize>, text: &str) -> String {
        [&self.text[..range.start], text, &self.text[range.end..]].concat()
    }

    pub fn lexeme(&self, token: &Token) -> &str {
        &self.text[token.span.clone()]
    }

    /// Whether a program is valid and has the same kinds of token.
    pub fn is_like(&self, reading: &Reading) -> bool {
        let kinds = self.tokens.iter().map(|token| &token.kind);
        reading.fault.is_none() && tokens_of(reading).map(|token| &token.kind).eq(kinds)
    }
}

fn tokens_of<'r>(reading: &'r Reading) -> impl Iterator<Item = &'r Token> {
    reading.tokens.iter().filter(|token| !reading.language.rules.extras.contains(&token.kind))
}

pub struct Hosts<'a> {
    pub language: &'a Language,
    /// The usual one first, and then by size. The small ones have the least else for a compiler to get wrong.
    pub all: Vec<Host>,
}

impl<'a> Hosts<'a> {
    /// `default` is the program that takes the default at every choice. Any smaller one leaves out something, such as
    /// the statements of a body, and is no host.
    pub fn new(language: &'a Language, default: &String, valid: &[String]) -> Self {
        let host = |program: &String| {
            let reading = language.read(program);
            let is_settled = reading.fault.is_none() && reading.open_points().is_ok_and(|points| points.is_empty());
            let tokens: Vec<Token> = tokens_of(&reading).cloned().collect();
            (is_settled && tokens.len() >= FEWEST_TOKENS).then(|| Host { text: reading.source.text().into(), tokens })
        };
        let default = host(default);
        let fewest = default.as_ref().map_or(0, |host| host.tokens.len());
        let mut seen = HashSet::new();
        let others = valid.iter().filter(|program| seen.insert(*program)).filter_map(host);
        let mut all: Vec<Host> = default.into_iter().chain(others.filter(|it| it.tokens.len() >= fewest)).collect();
        all.sort_by_key(|host| host.tokens.len());
        Self { language, all }
    }

    pub fn usual(&self) -> Option<&Host> {
        self.all.first()
    }

    /// The smallest that has a kind of token, and the last such token in it.
    pub fn with_token(&self, kind: &str) -> Option<(&Host, &Token)> {
        self.all.iter().find_map(|host| Some((host, host.tokens.iter().rfind(|token| token.kind == kind)?)))
    }

    /// A text as a case, if it touches no open point and the reference reads it as it was meant.
    pub fn case(&self, id: (&str, &str), text: &str, is_meant: impl Fn(&Reading) -> bool) -> Result<Option<Case>> {
        let program = self.language.manifest.line_ends.apply(text);
        let reading = self.language.read(&program);
        if reading.closed.is_none() || !is_meant(&reading) {
            return Ok(None);
        }
        Ok(Some(Case::of(&reading, format!("{}{GENERATED}{}", id.0, id.1))?).filter(Case::scored))
    }
}
