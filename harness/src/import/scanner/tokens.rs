//! The tokens of the pack: what each of the model's terminals and lexical errors is called there, and how it is spelt.

use std::collections::{BTreeMap, BTreeSet};

use super::action::{Step, all_steps};
use super::blanks::Comment;
use super::machine::{Machine, Meaning};
use super::specimens::Specimen;
use crate::base::locale::{Text, both};
use crate::import::names::Names;
use crate::language::manifest::LineEnds;
use crate::specs::cup::{ERROR, Grammar};

const MAX_SAMPLES: usize = 5;
pub const COMMENT: &str = "comment";
pub const INVALID_CHARACTER: &str = "invalid_character";
/// The token for a rule that gives the parser something that is none of its terminals.
pub const NO_TERMINAL: &str = "unknown_token";

/// The names that tree-sitter, pl1 or the pack's other tokens have taken.
const TAKEN: [&str; 6] = ["end", "ERROR", "MISSING", COMMENT, INVALID_CHARACTER, NO_TERMINAL];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A keyword or a sign: it has one spelling, letter case aside, and is called by it.
    Literal,
    Name,
    Number,
    String,
    /// The end of a line, in a language whose grammar sees those.
    LineEnd,
    /// It has a few spellings, such as `<>` and `!=`, or is of no usual kind.
    Other,
}

#[derive(Clone, Debug)]
pub struct Token {
    /// The model's name for it, made fit for tree-sitter.
    pub name: String,
    pub role: Role,
    /// Never empty.
    pub samples: Vec<String>,
    /// The rules that give it.
    pub rules: Vec<usize>,
}

impl Token {
    /// What the pack calls it.
    pub fn kind(&self) -> &str {
        if self.role == Role::Literal { &self.samples[0] } else { &self.name }
    }
}

pub struct LexicalError {
    pub name: String,
    pub words: Text,
    /// Each is this error when a line end follows it.
    pub samples: Vec<String>,
    pub rules: Vec<usize>,
}

pub struct Tokens {
    /// By terminal. One that the scanner never gives is not here.
    pub terminals: BTreeMap<usize, Token>,
    /// The first is for a character that no rule takes.
    pub errors: Vec<LexicalError>,
    /// Every name that a rule of the grammar must not have.
    pub names: Names,
}

pub struct Evidence<'a> {
    pub machine: &'a Machine,
    pub line_ends: LineEnds,
    pub specimens: &'a [Specimen],
    pub comments: &'a [Comment],
}

impl Tokens {
    pub fn new(evidence: &Evidence, grammar: &Grammar) -> Self {
        let spelt = (ERROR + 1..grammar.terminals.len()).filter_map(|it| Some((it, evidence.token(it)?)));
        let mut terminals: BTreeMap<usize, Token> = spelt.collect();
        let errors = evidence.errors();
        let literals = terminals.values().filter(|it| it.role == Role::Literal).map(|it| it.samples[0].as_str());
        let mut names = Names::avoiding(TAKEN.into_iter().chain(errors.iter().map(|it| &*it.name)).chain(literals));
        // A keyword's own name shows only in the scanner's C, where it is apart from every spelling.
        let mut literal_names = Names::avoiding(TAKEN);
        for (&terminal, token) in &mut terminals {
            let names = if token.role == Role::Literal { &mut literal_names } else { &mut names };
            token.name = names.claim(&grammar.terminals[terminal].name);
        }
        Self { terminals, errors, names }
    }

    /// Whether every keyword can be written in either letter case, and there is one.
    pub fn ignore_case(&self, machine: &Machine) -> bool {
        let is_keyword = |it: &&Token| it.role == Role::Literal && it.kind().contains(|c: char| c.is_alphabetic());
        let keywords: Vec<&str> = self.terminals.values().filter(is_keyword).map(Token::kind).collect();
        let has_any_case =
            |word: &&str| machine.terminals(&word.to_lowercase()) == machine.terminals(&word.to_uppercase());
        !keywords.is_empty() && keywords.iter().all(has_any_case)
    }
}

fn is_plain(text: &str) -> bool {
    text.bytes().all(|byte| byte == b' ' || byte.is_ascii_graphic())
}

fn first_few(texts: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = BTreeSet::new();
    texts.filter(|text| seen.insert(text.to_lowercase())).take(MAX_SAMPLES).collect()
}

impl Evidence<'_> {
    fn token(&self, terminal: usize) -> Option<Token> {
        let mut own: Vec<&Specimen> =
            self.specimens.iter().filter(|it| it.meaning == Meaning::Token(Some(terminal))).collect();
        let rules: BTreeSet<usize> = own.iter().filter_map(|it| it.rule).collect();
        if own.iter().any(|it| is_plain(&it.text)) {
            own.retain(|it| is_plain(&it.text));
        }
        let first = &own.first()?.text;
        let spellings: Option<Vec<_>> = rules.iter().map(|&it| self.machine.rules[it].pattern.literals()).collect();
        let spellings = spellings.map(|all| first_few(all.concat().into_iter()));
        let is_line_end = own.iter().all(|it| it.text.trim().is_empty()) && own.iter().any(|it| it.text == "\n");
        let (role, samples) = match spellings {
            _ if is_line_end => (Role::LineEnd, vec!["\n".to_owned()]),
            Some(only) if only.len() == 1 && only[0].eq_ignore_ascii_case(first) => {
                (Role::Literal, vec![self.as_written(first, &rules)])
            }
            _ => (role_of(first, spellings.is_some()), first_few(own.iter().map(|it| it.text.clone()))),
        };
        Some(Token { name: String::new(), role, samples, rules: rules.into_iter().collect() })
    }

    /// A keyword as the model writes it or else, if it is written with classes, in lower case.
    fn as_written(&self, keyword: &str, rules: &BTreeSet<usize>) -> String {
        let written = rules.iter().map(|&rule| self.machine.rules[rule].written.trim_matches('"').to_owned());
        let is_it = |it: &String| {
            it.eq_ignore_ascii_case(keyword) && self.machine.terminals(it) == self.machine.terminals(keyword)
        };
        written.chain([keyword.to_lowercase()]).find(is_it).unwrap_or_else(|| keyword.to_owned())
    }

    /// Rules whose texts are of one sort make one kind of error.
    fn errors(&self) -> Vec<LexicalError> {
        let (name, words) = invalid_character();
        let mut errors = vec![LexicalError { name: name.into(), words, samples: Vec::new(), rules: Vec::new() }];
        let fails = |&rule: &usize| all_steps(&self.machine.rules[rule].steps).contains(&&Step::Fail);
        for rule in (0..self.machine.rules.len()).filter(fails) {
            let own = self.specimens.iter().filter(|it| it.meaning == Meaning::Error && it.rule == Some(rule));
            let (name, words) = self.sort_of_error(&own.map(|it| it.text.as_str()).collect::<Vec<_>>());
            match errors.iter_mut().find(|known| known.name == name) {
                Some(known) => known.rules.push(rule),
                None => errors.push(LexicalError { name: name.into(), words, samples: Vec::new(), rules: vec![rule] }),
            }
        }
        for error in &mut errors {
            let is_own = |rule: Option<usize>| rule.map_or(error.name == name, |rule| error.rules.contains(&rule));
            let shows_it = |text: &String| {
                let first = self.machine.split(&self.line_ends.apply(&format!("{text}\n"))).swap_remove(0);
                first.meaning == Meaning::Error && is_own(first.rule) && first.span.end >= text.len()
            };
            let texts = self.specimens.iter().filter(|it| it.lead.is_empty()).map(|it| it.text.trim_end().to_owned());
            error.samples = first_few(texts.filter(|text| !text.is_empty() && is_plain(text)).filter(shows_it));
        }
        errors
    }

    fn sort_of_error(&self, texts: &[&str]) -> (&'static str, Text) {
        let all = |test: &dyn Fn(&str) -> bool| !texts.is_empty() && texts.iter().all(|text| test(text));
        let is_word = |c: char| c.is_alphanumeric() || c == '_' || !c.is_ascii();
        if all(&|text| self.comments.iter().any(|comment| text.starts_with(&comment.open))) {
            ("unclosed_comment", both!("comentario sin cerrar", "unclosed comment"))
        } else if all(&|text| self.comments.iter().any(|comment| text == comment.close)) {
            (
                "unopened_comment",
                both!("cierre de un comentario que no se abrió", "end of a comment that was not opened"),
            )
        } else if all(&|text| text.starts_with(['"', '\''])) {
            ("malformed_string", both!("cadena sin cerrar o mal construida", "unclosed or malformed string"))
        } else if all(&|text| text.starts_with(|c: char| c.is_ascii_digit())) {
            ("malformed_number", both!("número mal construido", "malformed number"))
        } else if all(&|text| text.starts_with(|c: char| is_word(c) && !c.is_ascii_digit())) {
            ("malformed_identifier", both!("identificador mal construido", "malformed identifier"))
        } else if all(&|text| text.starts_with(is_word)) {
            ("malformed_word", both!("número o identificador mal construido", "malformed number or identifier"))
        } else if texts.iter().any(|text| text.chars().count() == 1) {
            invalid_character()
        } else {
            ("malformed_text", both!("texto no admitido", "text not allowed"))
        }
    }
}

fn invalid_character() -> (&'static str, Text) {
    (INVALID_CHARACTER, both!("carácter no admitido", "character not allowed"))
}

fn role_of(sample: &str, has_few_spellings: bool) -> Role {
    match sample.chars().next() {
        Some('"' | '\'') => Role::String,
        Some('0'..='9') => Role::Number,
        Some(c) if c.is_alphabetic() && !has_few_spellings && !sample.contains(' ') => Role::Name,
        _ => Role::Other,
    }
}
