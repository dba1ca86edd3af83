//! Splits a file into tokens by longest match, as a student's scanner does. The patterns are the grammar's own.
//!
//! tree-sitter reads a token only when its parser asks for one, so it cannot list the lexical errors in text that
//! recovery skips.

use std::collections::BTreeSet;
use std::ops::Range;

use regex::Regex;
use serde_json::Value;

use super::dialect::Dialect;
use crate::message;
use crate::outcome::Message;
use crate::source::excerpt;

/// What a piece of text is.
#[derive(Clone)]
pub(super) enum Class {
    /// White space or a comment.
    Blank,
    Token,
    /// The start of a token that is never finished, such as an unclosed string.
    Malformed(Message),
    /// A character that starts no token.
    Stray(Message),
}

pub(super) struct Lexer {
    literals: BTreeSet<String>,
    patterns: Vec<(Regex, Class)>,
}

impl Lexer {
    pub fn new(dialect: &Dialect) -> Self {
        let grammar: Value = serde_json::from_str(dialect.grammar_json).expect("tree-sitter wrote grammar.json");
        let extras = grammar["extras"].as_array().map_or(&[][..], Vec::as_slice);
        let class_of = |name: &String| match dialect.lexical_errors.get(name) {
            Some(words) => Class::Malformed(words.clone()),
            None if dialect.error_tokens.contains(name) => Class::Token,
            None if extras.iter().any(|extra| extra["name"] == **name) => Class::Blank,
            None => Class::Token,
        };
        let rules = grammar["rules"].as_object().into_iter().flatten();
        let named = rules.filter_map(|(name, rule)| Some((pattern(rule)?, class_of(name))));
        let spaces = extras.iter().filter_map(|extra| Some((pattern(extra)?, Class::Blank)));
        let mut literals = BTreeSet::new();
        collect_literals(&grammar["rules"], &mut literals);
        Self { literals, patterns: named.chain(spaces).collect() }
    }

    /// The piece of text that starts at a byte, unless the text ends there.
    pub fn next(&self, text: &str, start: usize) -> Option<(Range<usize>, Class)> {
        let rest = &text[start..];
        let first = rest.chars().next()?;
        let literals = self.literals.iter().filter(|it| rest.starts_with(*it)).map(|it| (it.len(), &Class::Token));
        let patterns = self.patterns.iter().filter_map(|(pattern, class)| Some((pattern.find(rest)?.end(), class)));
        // tree-sitter refuses NUL inside any token.
        let whole = literals.chain(patterns).filter(|(length, _)| !rest[..*length].contains('\0'));
        let (length, class) = match whole.max_by_key(|(length, _)| *length) {
            Some((length, class)) => (length, class.clone()),
            None => (first.len_utf8(), stray(first)),
        };
        Some((start..start + length, class))
    }
}

fn stray(character: char) -> Class {
    if character == '\'' {
        return Class::Stray(message!(
            "entre comillas simples debe haber un solo carácter",
            "single quotes must hold exactly one character"
        ));
    }
    let shown = excerpt(&character.to_string());
    Class::Stray(message!(
        "el carácter `{shown}` no pertenece al lenguaje",
        "the character `{shown}` is not part of the language"
    ))
}

/// The rule as a regular expression that matches only at the start of a text, if it is a single pattern.
fn pattern(rule: &Value) -> Option<Regex> {
    let source = rule["value"].as_str().filter(|_| rule["type"] == "PATTERN")?;
    Some(Regex::new(&format!("^(?:{source})")).expect("tree-sitter has compiled this pattern"))
}

fn collect_literals(rule: &Value, literals: &mut BTreeSet<String>) {
    match rule {
        Value::Object(_) if rule["type"] == "STRING" => literals.extend(rule["value"].as_str().map(String::from)),
        Value::Object(parts) => parts.values().for_each(|part| collect_literals(part, literals)),
        Value::Array(parts) => parts.iter().for_each(|part| collect_literals(part, literals)),
        _ => {}
    }
}
