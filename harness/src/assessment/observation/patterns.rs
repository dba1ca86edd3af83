//! Staff's own regular expressions, from the course file's `[patterns]`, for wording that is not understood.

use regex::Regex;
use serde::Deserialize;

use super::message_kind::MessageKind;
use super::outcome::{ErrorKind, Report};
use super::place;
use super::skeleton_log::Message;

/// They are tried on each line as it was printed, before the built-in wording.
#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Patterns {
    ignore: Vec<Pattern>,
    lexical: Vec<Pattern>,
    syntax: Vec<Pattern>,
    semantic: Vec<Pattern>,
    runtime: Vec<Pattern>,
    success: Vec<Pattern>,
}

#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
struct Pattern(Regex);

impl TryFrom<String> for Pattern {
    type Error = regex::Error;

    fn try_from(text: String) -> Result<Self, regex::Error> {
        Regex::new(&text).map(Self)
    }
}

impl Patterns {
    /// What a line says if it is to be ignored or is an error.
    pub(super) fn read(&self, message: &Message) -> Option<MessageKind> {
        if any_matches(&self.ignore, message) {
            return Some(MessageKind::Routine);
        }
        let kinds = [
            (&self.lexical, ErrorKind::Lexical),
            (&self.syntax, ErrorKind::Syntax),
            (&self.semantic, ErrorKind::Semantic),
            (&self.runtime, ErrorKind::Runtime),
        ];
        kinds.into_iter().find_map(|(patterns, kind)| {
            let found = patterns.iter().find_map(|pattern| pattern.0.captures(message.raw))?;
            let place = match found.name("line").and_then(|digits| digits.as_str().parse().ok()) {
                Some(line) => Report { line: Some(line), ..Report::default() },
                None => place::of(message),
            };
            Some(MessageKind::Error(Report { kind: Some(kind), ..place }))
        })
    }

    pub(super) fn is_success(&self, message: &Message) -> bool {
        any_matches(&self.success, message)
    }
}

fn any_matches(patterns: &[Pattern], message: &Message) -> bool {
    patterns.iter().any(|pattern| pattern.0.is_match(message.raw))
}
