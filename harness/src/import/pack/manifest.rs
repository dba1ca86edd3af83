//! Writes `language.toml`, with only what the model alone can tell. pl1 infers the rest from the grammar.

use std::fmt::Write;

use super::symbols::{External, Symbols};
use super::title::Title;
use crate::base::locale::{Text, both};
use crate::import::findings::{Findings, OpenPoint, Test};
use crate::import::scanner::tokens::{COMMENT, Role, Token};
use crate::language::manifest::LineEnds;

/// A TOML string on one line.
fn string(text: &str) -> String {
    let is_plain = !text.contains(|c: char| c == '\'' || c.is_control());
    let escaped = || serde_json::Value::from(text).to_string().replace('\u{7F}', "\\u007F");
    if is_plain && text.contains(['"', '\\']) { format!("'{text}'") } else { escaped() }
}

fn list<T: AsRef<str>>(texts: impl IntoIterator<Item = T>) -> String {
    format!("[{}]", texts.into_iter().map(|text| string(text.as_ref())).collect::<Vec<_>>().join(", "))
}

fn entry(name: &str, words: &Text, samples: &[String]) -> String {
    format!("{name} = {{ es = {}, en = {}, samples = {} }}\n", string(&words.es), string(&words.en), list(samples))
}

pub fn manifest(symbols: &Symbols, title: &Title, findings: &Findings) -> String {
    let lexer = symbols.lexer;
    let mut toml = format!(
        "# Written by `pl1 language import`. You can edit it; pl1's docs/manifest.md explains every key.\n\
         version = 1\nname = {}\nextension = {}\nline_ends = {}\nignore_case = {}\n\
         # Whether a compiler must stop at its first error.\nstop_at_first_error = {}\n",
        string(&title.name),
        string(&title.extension),
        string(if lexer.line_ends == LineEnds::Crlf { "crlf" } else { "lf" }),
        lexer.tokens.ignore_case(&lexer.machine),
        !findings.goes_on,
    );
    let is_unused = |it: &&External| matches!(it, External::Unused(..) | External::NoTerminal);
    let unused: Vec<&str> = symbols.externals.iter().filter(is_unused).map(|it| symbols.name_of(it)).collect();
    if !unused.is_empty() {
        let _ = writeln!(
            toml,
            "# The scanner gives these tokens, but no production takes them.\nsyntax_errors = {}",
            list(unused)
        );
    }
    toml += "\n[tokens]\n";
    let named: Vec<&Token> = symbols.used().filter(|token| token.role != Role::Literal).collect();
    for token in &named {
        let is_alone = named.iter().filter(|other| other.role == token.role).count() == 1;
        toml += &entry(&token.name, &words_for(token, is_alone), &token.samples);
    }
    let comments: Vec<String> = lexer.comments.iter().map(|comment| comment.sample()).collect();
    toml += &entry(COMMENT, &both!("un comentario", "a comment"), &comments);
    toml += "\n[lexical_errors]\n";
    toml.extend(lexer.tokens.errors.iter().map(|error| entry(&error.name, &error.words, &error.samples)));
    if findings.needs_vetted_cases {
        toml += "\n# The model fails some generated cases for reasons that a pack cannot know. So none are generated, and\n\
                 # corpus/ holds those that it passes. IMPORT.md says more.\n[generate]\ncases = 0\n";
    }
    toml.extend(findings.open_points.iter().map(open_point));
    toml.extend(findings.open_examples.iter().map(|example| format!("\n{}", example.to_toml())));
    toml
}

/// The model's own name tells two tokens of one sort apart.
fn words_for(token: &Token, is_alone: bool) -> Text {
    let words = match token.role {
        Role::Name => both!("un nombre", "a name"),
        Role::Number => both!("un número", "a number"),
        Role::String => both!("una cadena", "a string"),
        Role::LineEnd => both!("un fin de línea", "a line end"),
        Role::Literal | Role::Other => {
            let spellings: Vec<String> = token.samples.iter().map(|sample| format!("`{sample}`")).collect();
            return Text::new(|locale| locale.either(&spellings));
        }
    };
    if is_alone { words } else { Text::new(|locale| format!("{} ({})", words.get(locale), token.name)) }
}

fn open_point(OpenPoint { id, words, tests }: &OpenPoint) -> String {
    let (mut texts, mut lexemes) = (Vec::new(), Vec::new());
    for test in tests {
        match test {
            Test::Text(pattern) => texts.push(pattern.as_str()),
            Test::Lexeme(token, pattern) => {
                lexemes.push(format!("{{ token = {}, matches = {} }}", list([token]), string(pattern)))
            }
        }
    }
    let mut toml = format!("\n[open_points.{id}]\nes = {}\nen = {}\n", string(&words.es), string(&words.en));
    if !texts.is_empty() {
        let _ = writeln!(toml, "text = {}", string(&texts.join("|")));
    }
    if !lexemes.is_empty() {
        let _ = writeln!(toml, "lexemes = [{}]", lexemes.join(", "));
    }
    toml
}
