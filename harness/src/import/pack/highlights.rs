//! Writes `queries/highlights.scm`. A token's colour comes from how it is spelt, since a model says no more about it.

use super::symbols::Symbols;
use crate::import::scanner::tokens::{COMMENT, Role, Token};

const BOOLEANS: [&str; 5] = ["true", "false", "cierto", "verdadero", "falso"];
const TYPES: [&str; 16] = [
    "int", "integer", "entero", "bool", "boolean", "booleano", "logico", "real", "float", "char", "caracter", "string",
    "cadena", "texto", "void", "vacio",
];
const PUNCTUATION: [&str; 10] = ["(", ")", "[", "]", "{", "}", ",", ";", ":", "."];
const CAPTURES: [&str; 8] = ["keyword", "type", "boolean", "operator", "punctuation", "variable", "number", "string"];

fn capture(token: &Token) -> Option<&'static str> {
    let spelling = token.samples[0].to_lowercase();
    Some(match token.role {
        Role::LineEnd => return None,
        Role::Name => "variable",
        Role::Number => "number",
        Role::String => "string",
        _ if BOOLEANS.contains(&spelling.as_str()) => "boolean",
        _ if TYPES.contains(&spelling.as_str()) => "type",
        _ if PUNCTUATION.contains(&spelling.as_str()) => "punctuation",
        _ if spelling.contains(char::is_alphabetic) => "keyword",
        _ => "operator",
    })
}

fn pattern(token: &Token) -> String {
    if token.role == Role::Literal {
        serde_json::Value::from(token.kind()).to_string()
    } else {
        format!("({})", token.name)
    }
}

pub fn highlights(symbols: &Symbols) -> String {
    let listed = |name: &str| {
        let patterns: Vec<String> = symbols.used().filter(|token| capture(token) == Some(name)).map(pattern).collect();
        match &patterns[..] {
            [] => String::new(),
            [only] => format!("\n{only} @{name}\n"),
            all => format!("\n[\n  {}\n] @{name}\n", all.join("\n  ")),
        }
    };
    format!(
        "; The colours of the tokens. You can edit this file.\n\n({COMMENT}) @comment\n{}",
        CAPTURES.map(listed).concat()
    )
}
