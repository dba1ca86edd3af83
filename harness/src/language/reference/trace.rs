//! Turns the place where the parser first had no action into the reference's [`Fault`].
//!
//! [`pl1_runtime::trace`] finds that place, for the interpreters too, and says why the syntax tree cannot.

use std::collections::BTreeSet;

use pl1_runtime::trace::{self, Stop};
use tree_sitter::Tree;

use super::{END, Fault, Token, Verdict};
use crate::base::source::Source;
use crate::language::Language;

fn token_in(source: &Source, read: &trace::Token) -> Token {
    let kind = if read.span.start == source.text().len() { END } else { &read.kind };
    Token { kind: kind.to_owned(), span: read.span.clone() }
}

impl Language {
    /// Parses with the log on, and gives the tree or the first error.
    pub(super) fn trace(&self, source: &Source) -> Result<Tree, Fault> {
        self.parse_with_log(source).map_err(|stop| self.fault_at(&stop, source))
    }

    /// Like [`Self::trace`], but the error comes with the kinds of the tokens before it.
    pub(super) fn trace_tokens(&self, source: &Source) -> Result<Tree, Box<(Fault, Vec<String>)>> {
        self.parse_with_log(source).map_err(|stop| {
            Box::new((self.fault_at(&stop, source), stop.shifted.into_iter().map(|token| token.kind).collect()))
        })
    }

    fn parse_with_log(&self, source: &Source) -> Result<Tree, Box<Stop>> {
        let error_tokens = self.rules.extras.iter().filter(|extra| self.is_error_token(extra)).cloned().collect();
        trace::trace(self.parser(), source.text(), error_tokens)
    }

    fn fault_at(&self, stop: &Stop, source: &Source) -> Fault {
        let mut token = token_in(source, &stop.token);
        // In some states the lexer reads a keyword as a name, so the kind is taken from the spelling.
        if let Some(keyword) = self.literal_spelled(&source.text()[token.span.clone()]) {
            token.kind.clone_from(keyword);
        }
        let malformed = token.kind == "ERROR" || self.manifest.lexical_errors.contains_key(&token.kind);
        Fault {
            verdict: if malformed { Verdict::Lexical } else { Verdict::Syntax },
            token,
            previous: stop.previous.as_ref().map(|previous| token_in(source, previous)),
            expected: self.expected_in(stop.state),
        }
    }

    /// The keyword or sign that has this spelling, if any has.
    pub(crate) fn literal_spelled(&self, lexeme: &str) -> Option<&String> {
        let mut literals = self.rules.tokens.difference(&self.rules.named_tokens);
        literals.find(|word| *word == lexeme || self.manifest.ignore_case && word.eq_ignore_ascii_case(lexeme))
    }

    /// The tokens that the parser can take in a state. It is exact only if the parser's states were not merged.
    fn expected_in(&self, state: u16) -> Vec<String> {
        let symbols = self.grammar.lookahead_iterator(state).into_iter().flatten();
        let kinds = symbols.filter_map(|symbol| match symbol {
            0 => Some(END),
            _ => self.grammar.node_kind_for_id(symbol).filter(|kind| {
                let named = self.rules.named_tokens.contains(*kind);
                self.rules.tokens.contains(*kind) && named == self.grammar.node_kind_is_named(symbol)
            }),
        });
        kinds.collect::<BTreeSet<_>>().into_iter().map(String::from).collect()
    }
}
