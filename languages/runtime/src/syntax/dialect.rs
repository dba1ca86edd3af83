//! What a pack's manifest and parser say about its tokens, and the wording of an error at one of them.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;
use tree_sitter::{Language, Parser};

use crate::message;
use crate::outcome::Message;
use crate::source::excerpt;

/// A message lists what was expected only if there are at most this many choices.
const MOST_CHOICES: usize = 8;

/// The keys of `language.toml` that an interpreter needs.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Manifest {
    ignore_case: bool,
    tokens: BTreeMap<String, Message>,
    lexical_errors: BTreeMap<String, Message>,
    syntax_errors: Vec<String>,
}

pub(crate) struct Dialect {
    pub ignore_case: bool,
    pub(super) grammar_json: &'static str,
    /// The words for each kind of malformed token.
    pub(super) lexical_errors: BTreeMap<String, Message>,
    /// The kinds of token that the grammar takes anywhere, but that are always errors.
    pub(super) error_tokens: Vec<String>,
    token_names: BTreeMap<String, Message>,
    grammar: Language,
}

impl Dialect {
    pub fn new(grammar: Language, manifest: &str, grammar_json: &'static str) -> Self {
        let Manifest { ignore_case, tokens, lexical_errors, syntax_errors } =
            toml::from_str(manifest).expect("a built-in pack's manifest is valid");
        let error_tokens = lexical_errors.keys().cloned().chain(syntax_errors).collect();
        Self { ignore_case, grammar_json, lexical_errors, error_tokens, token_names: tokens, grammar }
    }

    pub(super) fn parser(&self) -> Parser {
        let mut parser = Parser::new();
        parser.set_language(&self.grammar).expect("a built-in pack's parser suits this tree-sitter");
        parser
    }

    /// The keywords, signs and named tokens that the parser can take in a state.
    pub(super) fn expected(&self, state: u16) -> BTreeSet<&str> {
        let symbols = self.grammar.lookahead_iterator(state).into_iter().flatten();
        let visible = symbols.filter(|&symbol| self.grammar.node_kind_is_visible(symbol));
        let kinds = visible.filter_map(|symbol| {
            let kind = self.grammar.node_kind_for_id(symbol)?;
            (!self.grammar.node_kind_is_named(symbol) || self.token_names.contains_key(kind)).then_some(kind)
        });
        kinds.collect()
    }

    /// The message of a syntax error at a token, or at the end of the file.
    pub(super) fn unexpected(&self, lexeme: Option<&str>, state: u16) -> Message {
        let Message { es, en } = match lexeme.map(excerpt) {
            Some(lexeme) => message!("no se esperaba `{lexeme}`", "unexpected `{lexeme}`"),
            None => message!("el fichero termina antes de tiempo", "the file ends too soon"),
        };
        let expected = self.expected(state);
        let likely: Vec<&str> = match expected.len() {
            ..=MOST_CHOICES => expected.into_iter().collect(),
            // After a value any operator could follow, but what is missing is nearly always one of these.
            _ => [",", ")", "]", ";"].into_iter().filter(|sign| expected.contains(sign)).collect(),
        };
        let name = |kind| self.token_names.get(kind).cloned().unwrap_or_else(|| message!("`{kind}`", "`{kind}`"));
        let (spanish, english): (Vec<_>, Vec<_>) = likely.into_iter().map(name).map(|it| (it.es, it.en)).unzip();
        if spanish.is_empty() {
            return Message { es, en };
        }
        let (spanish, english) = (spanish.join(" o "), english.join(" or "));
        message!("{es}; podría ir {spanish}", "{en}; {english} could come here")
    }
}
